//! Partly ground programs: regular variables are instantiated, constraint variables are not.
//!
//! Mixed and defined atoms split an AC(C) program, so the part of a body that mentions them
//! is replaced by an atom that is true exactly where that part is: a [`Condition`].

use crate::ground::{self, Atom, Literal};
use crate::linear::{Domain, Relation, Variable};
use crate::{Name, Number, Signature, Span, Term};

/// An arithmetic term over constraint variables.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Expression {
    /// A constant.
    Number(Number),
    /// One of [`Program::variables`].
    Variable(Variable),
    /// One of the [`Query::locals`] of the enclosing query, by index.
    Local(u32),
    /// The sum of any number of terms.
    Sum(Vec<Expression>),
    /// `-X`.
    Negation(Box<Expression>),
    /// `|X|`.
    Absolute(Box<Expression>),
    /// An operation that is linear only if the right operands turn out to be constants.
    Binary(Operator, Box<[Expression; 2]>, Span),
    /// The term if the literal holds, and else 0: an element of a `#sum`.
    Conditional(Literal, Box<Expression>),
}

/// The operator of an [`Expression::Binary`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Operator {
    /// `*`.
    Product,
    /// `/` over the rationals.
    Ratio,
    /// `/` of integers, truncated toward zero.
    Quotient,
    /// `\`: what the truncated quotient leaves, with the sign of the dividend.
    Remainder,
    /// `#max`: the greater operand. Neither has to be a constant.
    Maximum,
    /// `#min`: the smaller operand. Neither has to be a constant.
    Minimum,
}

impl Expression {
    /// The value, given those of the variables by index and the truth of literals.
    /// There is none if it divides by zero or mentions a local.
    pub fn evaluate(&self, values: &[Number], holds: &dyn Fn(Literal) -> bool) -> Option<Number> {
        let value = |inner: &Self| inner.evaluate(values, holds);
        Some(match self {
            Self::Number(number) => number.clone(),
            Self::Variable(variable) => values[variable.index()].clone(),
            Self::Local(_) => return None,
            Self::Sum(terms) => {
                terms.iter().try_fold(Number::ZERO, |sum, term| Some(sum + value(term)?))?
            }
            Self::Negation(inner) => -value(inner)?,
            Self::Absolute(inner) => value(inner)?.abs(),
            Self::Conditional(literal, inner) if holds(*literal) => value(inner)?,
            Self::Conditional(..) => Number::ZERO,
            Self::Binary(operator, operands, _) => {
                operator.apply(&value(&operands[0])?, &value(&operands[1])?)?
            }
        })
    }

    /// The terms that it is made of.
    #[doc(hidden)]
    pub fn children(&self) -> &[Self] {
        match self {
            Self::Number(_) | Self::Variable(_) | Self::Local(_) => &[],
            Self::Sum(terms) => terms,
            Self::Binary(_, pair, _) => &pair[..],
            Self::Negation(inner) | Self::Absolute(inner) | Self::Conditional(_, inner) => {
                std::slice::from_ref(inner)
            }
        }
    }

    /// The terms that it is made of, to be changed.
    #[doc(hidden)]
    pub fn children_mut(&mut self) -> &mut [Self] {
        match self {
            Self::Number(_) | Self::Variable(_) | Self::Local(_) => &mut [],
            Self::Sum(terms) => terms,
            Self::Binary(_, pair, _) => &mut pair[..],
            Self::Negation(inner) | Self::Absolute(inner) | Self::Conditional(_, inner) => {
                std::slice::from_mut(inner)
            }
        }
    }

    /// Visits each occurrence of a local.
    #[doc(hidden)]
    pub fn visit_locals(&self, visit: &mut impl FnMut(u32)) {
        if let Self::Local(local) = self {
            visit(*local);
        }
        self.children().iter().for_each(|child| child.visit_locals(visit));
    }
}

impl Operator {
    /// Whether its right operand is a divisor.
    #[doc(hidden)]
    pub fn divides(self) -> bool {
        match self {
            Self::Ratio | Self::Quotient | Self::Remainder => true,
            Self::Product | Self::Maximum | Self::Minimum => false,
        }
    }

    /// The result, unless it divides by zero.
    pub fn apply(self, left: &Number, right: &Number) -> Option<Number> {
        Some(match self {
            Self::Product => left * right,
            Self::Maximum => left.max(right).clone(),
            Self::Minimum => left.min(right).clone(),
            _ if right.is_zero() => return None,
            Self::Ratio => left / right,
            Self::Quotient => (left / right).trunc(),
            Self::Remainder => left - (left / right).trunc() * right,
        })
    }
}

/// A conjunct of a [`Query`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Goal {
    /// A comparison.
    Compare(Expression, Relation, Expression),
    /// The value lies in a constraint sort.
    Member(Expression, Domain),
    /// A literal of the ground part. No positive loop passes through it.
    Regular(Literal),
    /// A defined atom: an index into [`Program::definitions`], and the constraint arguments.
    Call(usize, Vec<Expression>, Span),
    /// No values of these locals, which occur nowhere else, make all the goals hold.
    Not(Vec<u32>, Vec<Goal>),
    /// A global constraint does not hold. Only a denial asks this, and under no negation.
    #[doc(hidden)]
    Violated(Box<Global>),
}

/// A head `#disjoint`, `#cumulative` or `#distinct`, over terms that may be rational or have locals.
///
/// It means what [`crate::global::Global`] does, except that `#distinct` only compares the starts.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Global {
    /// How it was written.
    pub kind: crate::global::Kind,
    /// One for each tuple.
    pub tasks: Vec<Task>,
    /// The bound of a `#cumulative`, and else 1.
    pub capacity: Expression,
}

/// An element of a [`Global`]. What its tuple does not give is 1.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Task {
    /// Whether it counts: a regular literal, or a call if that depends on locals.
    pub present: Goal,
    /// When it starts.
    pub start: Expression,
    /// How long it runs.
    pub duration: Expression,
    /// How much of the capacity it takes.
    pub demand: Expression,
}

impl Goal {
    /// Visits the goal and the goals under its negations, outermost first.
    #[doc(hidden)]
    pub fn visit_subgoals<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        match self {
            Self::Not(_, goals) => goals.iter().for_each(|goal| goal.visit_subgoals(visit)),
            Self::Violated(global) => global.tasks.iter().for_each(|task| visit(&task.present)),
            Self::Compare(..) | Self::Member(..) | Self::Regular(_) | Self::Call(..) => {}
        }
    }

    /// Visits the outermost terms of the goal and of the goals under its negations.
    #[doc(hidden)]
    pub fn visit_terms<'a>(&'a self, visit: &mut impl FnMut(&'a Expression)) {
        self.visit_subgoals(&mut |goal| match goal {
            Self::Compare(left, _, right) => [left, right].into_iter().for_each(&mut *visit),
            Self::Member(value, _) => visit(value),
            Self::Call(_, values, _) => values.iter().for_each(&mut *visit),
            Self::Violated(global) => {
                let terms = global.tasks.iter().flat_map(|t| [&t.start, &t.duration, &t.demand]);
                terms.chain([&global.capacity]).for_each(&mut *visit);
            }
            Self::Regular(_) | Self::Not(..) => {}
        });
    }
}

/// A constraint variable of a rule that no mixed atom fixes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Local {
    /// Its name in the source.
    pub name: Name,
    /// Its sort.
    pub domain: Domain,
}

/// A conjunction of goals, read existentially: some values of the locals make all of them hold.
///
/// Values for which any of its terms divides by zero, under a negation too, are no solution.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Query {
    /// The locals, including those that a [`Goal::Not`] binds.
    pub locals: Vec<Local>,
    /// The goals. Sort memberships of arguments are among them.
    pub goals: Vec<Goal>,
    /// The statement that it comes from.
    pub origin: Span,
}

/// An atom that stands in no head, and is true exactly where its query holds.
#[derive(Clone, Debug)]
pub struct Condition {
    /// The atom.
    pub atom: Atom,
    /// Its meaning.
    pub query: Query,
}

/// A defined predicate for one tuple of regular arguments: a relation over numbers.
#[derive(Clone, Debug)]
pub struct Definition {
    /// The predicate applied to the regular arguments, for messages.
    pub label: Term,
    /// The sorts of the constraint arguments. The relation holds only within them.
    pub parameters: Vec<Domain>,
    /// The instances of its rules. The first locals of each are the parameters, in order.
    pub clauses: Vec<Query>,
}

/// A variable that has a value in each answer.
#[derive(Clone, Debug)]
pub struct ValueVariable {
    /// How a constraint store prints it: `at(1)` for the value of the mixed atom `at(1,T)`.
    pub label: Term,
    /// Its sort.
    pub domain: Domain,
    /// Whether it belongs to a mixed atom. If not, it is a witness for a [`Question`].
    pub mixed: bool,
    /// The declaration that gives its sort.
    pub origin: Span,
}

/// A term with holes that the values of an answer fill.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Pattern {
    /// No hole.
    Ground(Term),
    /// A number, without locals.
    Value(Expression),
    /// A function with its name, strong negation and arguments.
    Function(Name, bool, Vec<Pattern>),
}

/// A weight over constraint variables that an answer pays.
#[derive(Clone, Debug)]
pub struct Cost {
    /// Greater priorities count first.
    pub priority: i64,
    /// The weight, without locals. An [`Expression::Conditional`] carries its condition.
    pub weight: Expression,
    /// The statement that it comes from.
    pub origin: Span,
}

/// An instance of a cr-rule: `{selector} :- body.` and `head :- selector, body.`
#[derive(Clone, Debug)]
pub struct CrRule {
    /// True where the rule is applied, which its body must hold for.
    pub selector: Atom,
    /// Its name. Several instances may share one.
    pub name: Option<Term>,
    /// The values of its regular variables.
    pub bindings: Vec<(Name, Term)>,
    /// The statement.
    pub origin: Span,
}

/// An instance of a switchable statement, which applies only where its literal holds.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct Switch {
    /// The number that the statement was given.
    pub statement: u32,
    /// A freely chosen atom, which stands positively in the bodies of this instance alone.
    pub literal: Literal,
    /// The values of its named regular variables.
    pub bindings: Vec<(Name, Term)>,
}

/// An atom `prefer(better, worse)` that may hold.
#[derive(Clone, Copy, Debug)]
pub struct Preference {
    /// The name of the preferred rule.
    pub better: Term,
    /// The name of the other.
    pub worse: Term,
    /// When it holds.
    pub condition: Literal,
}

/// A body that the user asks about or assumes. It adds no answer set and removes none.
#[derive(Clone, Debug, Default)]
pub struct Question {
    /// The instances of its regular variables that may hold.
    pub instances: Vec<Instance>,
}

/// An instance of a [`Question`].
#[derive(Clone, Debug)]
pub struct Instance {
    /// True exactly where the instance holds, given the values of its witnesses.
    pub condition: Literal,
    /// The named variables in order of appearance: ground if regular, and values if not.
    pub bindings: Vec<(Name, Pattern)>,
}

/// A partly ground AC(C) program.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Program {
    /// The propositional part. Given the truth of the conditions, the regular atoms and the
    /// selectors of an answer set determine all its other atoms.
    pub ground: ground::Program,
    /// The atoms that are the user's own, shown or not: they tell answers apart.
    pub regular: Vec<Atom>,
    /// The regular atoms by name, facts included. Filled only on request.
    pub names: Vec<(Term, Literal)>,
    /// The terms to show, each with its condition. A term may repeat.
    pub shown: Vec<(Term, Literal)>,
    /// The mixed atoms and computed terms to show, each with its condition.
    pub shown_values: Vec<(Pattern, Literal)>,
    /// The atoms that `--project` tells answers apart by: those of `#project` if there is any
    /// such statement. Otherwise this is `None`, and the shown atoms serve.
    pub projection: Option<Vec<Atom>>,
    /// The value variables, by index.
    pub variables: Vec<ValueVariable>,
    /// The atoms that stand for the constraint parts of bodies.
    pub conditions: Vec<Condition>,
    /// The defined predicates that are called.
    pub definitions: Vec<Definition>,
    /// The costs over constraint variables; the others are in the ground part.
    pub costs: Vec<Cost>,
    /// The cr-rules.
    pub cr_rules: Vec<CrRule>,
    /// The preferences among them.
    pub preferences: Vec<Preference>,
    /// The questions, in the order of their statements.
    pub questions: Vec<Question>,
    /// The instances of the switchable statements.
    #[doc(hidden)]
    pub switches: Vec<Switch>,
    /// The predicates whose atoms can hold without being in `names`, under either sign: the defined
    /// ones, the mixed ones with values, and the constraint sorts.
    #[doc(hidden)]
    pub unground_predicates: Vec<Signature>,
}
