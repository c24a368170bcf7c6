//! The syntax tree that every dialect is lowered into.
//!
//! No term or formula from the parser is more than a few thousand levels tall.

#![warn(clippy::wildcard_enum_match_arm)]

#[doc(hidden)]
pub mod visit;

use acsolver_ir::linear::Relation;
use acsolver_ir::{Name, Signature, Span};

/// A whole program.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Program {
    /// The statements in source order, apart from those in `facts`.
    pub statements: Vec<Statement>,
    /// Plain facts, kept compact because instance files have millions.
    pub facts: Facts,
}

/// Facts whose arguments are ground terms. A `#const` still applies to constants within them.
#[derive(Clone, Debug, Default)]
pub struct Facts {
    /// Consecutive facts of one predicate, and their number.
    runs: Vec<(Signature, u32)>,
    arguments: Vec<acsolver_ir::Term>,
    spans: Vec<Span>,
}

impl Facts {
    /// Adds a fact, which is strongly negated if `negative`.
    pub fn push(&mut self, name: Name, negative: bool, arguments: &[acsolver_ir::Term], at: Span) {
        let signature = Signature { name, arity: arguments.len() as u32, negative };
        match self.runs.last_mut() {
            Some((last, count)) if *last == signature => *count += 1,
            _ => self.runs.push((signature, 1)),
        }
        self.arguments.extend_from_slice(arguments);
        self.spans.push(at);
    }

    /// The facts in the order of their addition: predicate, arguments and place.
    pub fn iter(&self) -> impl Iterator<Item = (Signature, &[acsolver_ir::Term], Span)> {
        let mut rest = &self.arguments[..];
        let signatures = self.runs.iter().flat_map(|&(s, n)| std::iter::repeat_n(s, n as usize));
        signatures.zip(&self.spans).map(move |(signature, &span)| {
            let arguments;
            (arguments, rest) = rest.split_at(signature.arity as usize);
            (signature, arguments, span)
        })
    }
}

/// A statement with its place.
#[derive(Clone, Debug, PartialEq)]
pub struct Statement {
    /// What it is.
    pub kind: StatementKind,
    /// Where it stands.
    pub span: Span,
}

/// The kinds of statement. Each `body` is a conjunction.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum StatementKind {
    /// `head :- body.`
    Rule(Head, Vec<BodyLiteral>),
    /// `name: head :+ body.`
    CrRule(Option<Term>, Head, Vec<BodyLiteral>),
    /// A weak constraint, or one element of a `#minimize`; `#maximize` negates the weight.
    Weak(WeightedTuple, Vec<BodyLiteral>),
    /// `#formula F.`
    Formula(Formula),
    /// `#const name = term.`
    Const(Name, Term, ConstKind),
    /// `#show.`, which hides the atoms that no other statement shows.
    ShowNothing,
    /// `#show p/1.`
    ShowSignature(Signature),
    /// `#show term : body.`
    ShowTerm(Term, Vec<BodyLiteral>),
    /// Hides one predicate and leaves the others shown, as lparse's `hide p(_).` does.
    HideSignature(Signature),
    /// `#defined p/1.`, which silences the warning that no rule derives `p/1`.
    DefinedSignature(Signature),
    /// `#external atom : body. [value]`
    External(Atom, Vec<BodyLiteral>, Option<Term>),
    /// `#project p/1.`
    ProjectSignature(Signature),
    /// `#project atom : body.`
    ProjectAtom(Atom, Vec<BodyLiteral>),
    /// `#heuristic atom : body. [value@priority, modifier]`
    Heuristic(Box<Heuristic>),
    /// `#edge (from, to) : body.`
    Edge(Term, Term, Vec<BodyLiteral>),
    /// `name = {0..3}.`, `name = [0..3].` or `name = real(0..1).`
    Sort(Identifier, SortDefinition),
    /// One sort of a `#csort(time, money).`
    ConstraintSort(Identifier),
    /// `sort(S, T) = step.` or one item of `#domain step(S, T).`
    Domain(Domain),
    /// One predicate of a `#regular`, `#mixed` or `#defined`, with the sorts of its arguments.
    Declaration(PredicateKind, Identifier, Vec<Identifier>),
    /// A body that the user assumes or asks about. No program text has one.
    Question(Vec<BodyLiteral>),
    /// A question with its index among the questions, which the copies that grounding makes share.
    #[doc(hidden)]
    NumberedQuestion(u32, Vec<BodyLiteral>),
    /// A rule that derives no atom, with a number of the caller's choice. Each instance gets a
    /// literal that switches it on: a [`acsolver_ir::hybrid::Switch`]. No program text has one.
    #[doc(hidden)]
    Switchable(u32, Head, Vec<BodyLiteral>),
}

/// A name with its place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Identifier {
    /// The name.
    pub name: Name,
    /// Where it stands.
    pub span: Span,
}

/// Which definition of a constant wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ConstKind {
    /// An ordinary `#const`.
    Default,
    /// `[override]`, or a constant from the command line.
    Override,
}

/// The right side of a sort definition.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum SortDefinition {
    /// The values of these terms, which may be intervals.
    Set(Vec<Term>),
    /// The rationals between two bounds.
    Real(Term, Term),
}

/// Gives variables a sort in every rule.
#[derive(Clone, Debug, PartialEq)]
pub struct Domain {
    /// The sort.
    pub sort: Identifier,
    /// The variables.
    pub variables: Vec<Identifier>,
    /// Written `#domain a(X, Y).`: one atom `a(X,Y)` if the program has that predicate.
    pub joint: bool,
}

/// The paper's classes of predicate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PredicateKind {
    /// `#regular`
    Regular,
    /// `#mixed`
    Mixed,
    /// `#defined`
    Defined,
}

/// `weight@priority, terms`.
#[derive(Clone, Debug, PartialEq)]
pub struct WeightedTuple {
    /// The weight.
    pub weight: Term,
    /// The priority, which is 0 if absent.
    pub priority: Option<Term>,
    /// The rest of the tuple.
    pub terms: Vec<Term>,
}

/// A `#heuristic` statement.
#[derive(Clone, Debug, PartialEq)]
pub struct Heuristic {
    /// The atom.
    pub atom: Atom,
    /// When it applies.
    pub body: Vec<BodyLiteral>,
    /// The modifier's value.
    pub value: Term,
    /// The priority, which is 0 if absent.
    pub priority: Option<Term>,
    /// A term that evaluates to the name of a [`acsolver_ir::ground::Modifier`].
    pub modifier: Term,
}

/// The head of a rule.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Head {
    /// At least one element. A normal rule has one without a condition, and a denial has none.
    Disjunction(Vec<ConditionalLiteral>),
    /// `1 { a : b } 2`
    Choice(Aggregate<ConditionalLiteral>),
    /// `1 #sum { W,X : a : b } 2`
    Aggregate(AggregateFunction, Aggregate<HeadElement>),
}

/// A conjunct of a body.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum BodyLiteral {
    /// A plain literal.
    Literal(Literal),
    /// `a : b, c`
    Conditional(ConditionalLiteral),
    /// `1 { a : b } 2`
    Cardinality(Sign, Aggregate<ConditionalLiteral>),
    /// `1 #sum { W,X : b } 2`
    Aggregate(Sign, AggregateFunction, Aggregate<BodyElement>),
}

/// Elements in braces, with their bounds.
#[derive(Clone, Debug, PartialEq)]
pub struct Aggregate<Element> {
    /// Each reads `value relation term`: a bound on the left has been mirrored.
    pub guards: Vec<(Relation, Term)>,
    /// The elements.
    pub elements: Vec<Element>,
    /// Where it stands.
    pub span: Span,
}

/// What an aggregate computes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum AggregateFunction {
    /// `#count`
    Count,
    /// `#sum`
    Sum,
    /// `#sum+`
    SumPlus,
    /// `#min`
    Min,
    /// `#max`
    Max,
    /// Whether the elements violate a global constraint. A rule with such a head is read as the
    /// denial of its body and this aggregate, whose only guard is `> C` for `#cumulative ... <= C`.
    #[doc(hidden)]
    Violated(acsolver_ir::global::Kind),
}

/// `tuple : condition`
#[derive(Clone, Debug, PartialEq)]
pub struct BodyElement {
    /// The tuple, whose first term is the weight.
    pub tuple: Vec<Term>,
    /// The condition.
    pub condition: Vec<Literal>,
}

/// `tuple : literal : condition`
#[derive(Clone, Debug, PartialEq)]
pub struct HeadElement {
    /// The tuple, whose first term is the weight.
    pub tuple: Vec<Term>,
    /// What may be derived, and when.
    pub derived: ConditionalLiteral,
}

/// `literal : condition`
#[derive(Clone, Debug, PartialEq)]
pub struct ConditionalLiteral {
    /// The literal.
    pub literal: Literal,
    /// The condition, which may be empty.
    pub condition: Vec<Literal>,
}

/// Default negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sign {
    /// None.
    Positive,
    /// `not`
    Not,
    /// `not not`
    NotNot,
}

/// An atom, a comparison or a truth value, under default negation.
#[derive(Clone, Debug, PartialEq)]
pub struct Literal {
    /// The default negation.
    pub sign: Sign,
    /// What it negates.
    pub kind: LiteralKind,
    /// Where it stands.
    pub span: Span,
}

/// The kinds of [`Literal`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum LiteralKind {
    /// `p(X)` or `-p(X)`
    Atom(Atom),
    /// `A < B <= C`, with at least one link.
    Comparison(Term, Vec<(Relation, Term)>),
    /// `#true` or `#false`
    Boolean(bool),
}

/// A predicate with its arguments.
#[derive(Clone, Debug, PartialEq)]
pub struct Atom {
    /// The predicate's name.
    pub name: Name,
    /// Whether it is strongly negated.
    pub negative: bool,
    /// The arguments.
    pub arguments: Vec<Term>,
    /// The further argument lists of a pool, as in `p(1,2; 3)`.
    pub alternatives: Vec<Vec<Term>>,
    /// Where it stands.
    pub span: Span,
}

impl Atom {
    /// The predicate of the first argument list.
    pub fn signature(&self) -> Signature {
        Signature { name: self.name, arity: self.arguments.len() as u32, negative: self.negative }
    }
}

/// A term with its place.
#[derive(Clone, Debug, PartialEq)]
pub struct Term {
    /// What it is.
    pub kind: TermKind,
    /// Where it stands.
    pub span: Span,
}

impl Term {
    /// The terms that it is made of.
    pub fn children(&self) -> &[Term] {
        match &self.kind {
            TermKind::Function(_, terms) | TermKind::Pool(terms) => terms,
            TermKind::Interval(pair) | TermKind::Binary(_, pair) => &pair[..],
            TermKind::Unary(_, operand) => std::slice::from_ref(operand),
            TermKind::Ground(_)
            | TermKind::Decimal(_)
            | TermKind::Variable(_)
            | TermKind::Anonymous => &[],
        }
    }

    /// The terms that it is made of, to be changed.
    #[doc(hidden)]
    pub fn children_mut(&mut self) -> &mut [Term] {
        match &mut self.kind {
            TermKind::Function(_, terms) | TermKind::Pool(terms) => terms,
            TermKind::Interval(pair) | TermKind::Binary(_, pair) => &mut pair[..],
            TermKind::Unary(_, operand) => std::slice::from_mut(operand),
            TermKind::Ground(_)
            | TermKind::Decimal(_)
            | TermKind::Variable(_)
            | TermKind::Anonymous => &mut [],
        }
    }
}

/// The kinds of [`Term`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum TermKind {
    /// A finished value. The parser gives integers, strings, `#inf` and `#sup` this way, and
    /// long lists, within which a `#const` still applies.
    Ground(acsolver_ir::Term),
    /// A number written with a point. It makes a division exact, even if it is whole.
    Decimal(acsolver_ir::Term),
    /// `X`. A name with a space in it is made up by the parser, and is not to be shown.
    Variable(Name),
    /// `_`
    Anonymous,
    /// A constant or a function; with [`Name::TUPLE`], [`Name::NIL`] or [`Name::CONS`],
    /// a tuple or a list.
    Function(Name, Vec<Term>),
    /// `a;b`. The term `f(1;2)` is a pool of two functions.
    Pool(Vec<Term>),
    /// `1..n`
    Interval(Box<[Term; 2]>),
    /// An operation on one term.
    Unary(UnaryOperator, Box<Term>),
    /// An operation on two terms.
    Binary(BinaryOperator, Box<[Term; 2]>),
}

/// An operator with one operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum UnaryOperator {
    /// `-X`, on numbers and on functions.
    Minus,
    /// `~X`
    Complement,
    /// `|X|`
    Absolute,
}

/// An operator with two operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum BinaryOperator {
    /// `+`
    Add,
    /// `-`
    Subtract,
    /// `*`
    Multiply,
    /// `/`
    Divide,
    /// `\`
    Remainder,
    /// `**`
    Power,
    /// `&`
    And,
    /// `?`
    Or,
    /// `^`
    Xor,
    /// `#max(A,B)`. More operands make a tree of these.
    Max,
    /// `#min(A,B)`. More operands make a tree of these.
    Min,
}

/// A variable-free propositional formula.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Formula {
    /// `#true` or `#false`
    Boolean(bool),
    /// An atom.
    Atom(Atom),
    /// `not F`
    Not(Box<Formula>),
    /// `F & G & ...`
    And(Vec<Formula>),
    /// `F | G | ...`
    Or(Vec<Formula>),
    /// `F -> G`
    Implies(Box<[Formula; 2]>),
    /// `F <-> G`
    Equivalent(Box<[Formula; 2]>),
}
