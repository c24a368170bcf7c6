//! A small model of AC(C) programs, which the generators build and the reference solver reads.
//!
//! The product only ever sees its printed form, so the two share not even a parser.

mod build;
mod print;
mod value;

pub(crate) use build::{atom, choice, compare, constant, denial, number, positive, rule, variable};
pub(crate) use value::{Ratio, Value};

/// The name of a predicate, function, sort or variable. A leading `-` is strong negation.
pub(crate) type Name = &'static str;

/// The function that joins the head of a list to its tail.
pub(crate) const CONS: Name = "[|]";

/// The mixed predicate without constraint arguments, and its strong negation.
pub(crate) const SWITCH: [Name; 2] = ["on", "-on"];

/// The variable that aggregates assign to, which ranges beyond the universe.
pub(crate) const ASSIGNED: Name = "N";

/// The priorities that costs may have.
pub(crate) const PRIORITIES: std::ops::RangeInclusive<i64> = -1..=3;

/// Whether a variable is a constraint variable: the generators start those with T, U, V or W.
pub(crate) fn is_constraint_variable(name: Name) -> bool {
    name.starts_with(['T', 'U', 'V', 'W'])
}

#[derive(Clone, Debug)]
pub(crate) enum Term {
    Constant(Value),
    Variable(Name),
    /// A tuple if the name is empty.
    Function(Name, Vec<Term>),
    Negation(Box<Term>),
    Absolute(Box<Term>),
    Binary(Operator, Box<[Term; 2]>),
    Pool(Vec<Term>),
    /// `#max(...)` or `#min(...)`.
    Extreme(Function, Vec<Term>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Sum,
    Difference,
    Product,
    /// `/` between integers.
    Quotient,
    /// `/` with a decimal or a real variable on one side.
    Ratio,
    Remainder,
    Interval,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    Less,
    AtMost,
    Greater,
    AtLeast,
    Equal,
    Unequal,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sign {
    Positive,
    Not,
    NotNot,
}

#[derive(Clone, Debug)]
pub(crate) struct Atom {
    pub(crate) name: Name,
    pub(crate) arguments: Vec<Term>,
}

#[derive(Clone, Debug)]
pub(crate) enum Literal {
    Atom(Sign, Atom),
    /// A chain of comparisons.
    Compare(Sign, Term, Vec<(Relation, Term)>),
    /// A sort used as a predicate.
    Member(Name, Term),
    Conditional(Box<Literal>, Vec<Literal>),
    Aggregate(Sign, Aggregate),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Function {
    /// Bare braces, which count literals.
    Braces,
    Count,
    Sum,
    SumPlus,
    Min,
    Max,
}

#[derive(Clone, Debug)]
pub(crate) struct Aggregate {
    pub(crate) function: Function,
    pub(crate) elements: Vec<Element>,
    pub(crate) left: Option<(Term, Relation)>,
    pub(crate) right: Option<(Relation, Term)>,
}

/// In heads and bare braces, the first of the literals is the one that is derived or counted.
#[derive(Clone, Debug)]
pub(crate) struct Element {
    pub(crate) tuple: Vec<Term>,
    pub(crate) literals: Vec<Literal>,
}

#[derive(Clone, Debug)]
pub(crate) enum Head {
    /// Atoms, possibly under `not` or conditional. A denial has none.
    Disjunction(Vec<Literal>),
    Aggregate(Aggregate),
    Global(Global, Vec<Element>),
}

/// A global constraint, which tells what the tuples of its elements start with.
#[derive(Clone, Debug)]
pub(crate) enum Global {
    /// A start and a duration.
    Disjoint,
    /// A start, a duration and a demand on this capacity.
    Cumulative(Term),
    /// A value.
    Distinct,
}

#[derive(Clone, Debug)]
pub(crate) enum Formula {
    Truth(bool),
    Atom(Atom),
    Not(Box<Formula>),
    Binary(Connective, Box<[Formula; 2]>),
}

/// From tightest to loosest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Connective {
    And,
    Or,
    Implies,
    Equivalent,
}

/// The three ways to write a cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CostStyle {
    Weak,
    Minimize,
    Maximize,
}

/// What a statement does for each instance of its body.
#[derive(Clone, Debug)]
pub(crate) enum Effect {
    Derive(Head),
    /// A cr-rule, with its name.
    Restore(Option<Term>, Atom),
    /// The tuple starts with the weight and the priority.
    Cost(CostStyle, Vec<Term>),
    Show(Term),
    Edge(Term, Term),
    /// The value and the modifier.
    Heuristic(Atom, i64, Name),
    Formula(Formula),
    /// The initial value: `true`, `false` or `free`.
    External(Atom, Name),
}

#[derive(Clone, Debug)]
pub(crate) struct Statement {
    pub(crate) effect: Effect,
    pub(crate) body: Vec<Literal>,
}

#[derive(Clone, Debug)]
pub(crate) enum Extent {
    /// A regular sort.
    Listed(Vec<Value>),
    /// A constraint sort: a union of ranges.
    Integers(Vec<(i64, i64)>),
    Reals(i64, i64),
    /// `int`, `nat`, `real` or `term`.
    BuiltIn,
}

#[derive(Clone, Debug)]
pub(crate) struct Sort {
    pub(crate) name: Name,
    pub(crate) extent: Extent,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Regular,
    Mixed,
    Defined,
}

#[derive(Clone, Debug)]
pub(crate) struct Declaration {
    pub(crate) kind: Kind,
    pub(crate) name: Name,
    pub(crate) sorts: Vec<Name>,
}

/// A constraint argument of a mixed atom.
#[derive(Clone, Debug)]
pub(crate) struct Unknown {
    pub(crate) predicate: Name,
    /// The regular arguments, which come first.
    pub(crate) arguments: Vec<Value>,
    /// The values to try. For integers, no answer set has any other.
    pub(crate) candidates: Vec<Ratio>,
}

/// A generated program. It prints as source text.
#[derive(Clone, Debug, Default)]
pub(crate) struct Program {
    /// The values of regular variables. No other value is an argument of a body atom that holds.
    pub(crate) universe: Vec<Value>,
    pub(crate) sorts: Vec<Sort>,
    pub(crate) declarations: Vec<Declaration>,
    /// Variables with a declared sort.
    pub(crate) typed: Vec<(Name, Name)>,
    pub(crate) unknowns: Vec<Unknown>,
    /// Whether some unknown is a rational, so that its candidates are only a sample.
    pub(crate) dense: bool,
    pub(crate) statements: Vec<Statement>,
    /// How many of the first statements keep the answer sets among the candidates.
    pub(crate) confining: usize,
    /// Whether an atom and its strong negation may both hold. It is for the reference alone.
    pub(crate) paraconsistent: bool,
    /// Whether its text alone tells what an explanation can list.
    pub(crate) explicable: bool,
    /// The signatures to show, if not all.
    pub(crate) shown: Option<Vec<(Name, usize)>>,
    pub(crate) projected: Vec<(Name, usize)>,
    /// A body to assume. It is not part of the printed program.
    pub(crate) assumption: Vec<Literal>,
}

impl Program {
    pub(crate) fn declaration(&self, atom: &Atom) -> Option<&Declaration> {
        let name = atom.name.trim_start_matches('-');
        self.declarations.iter().find(|it| it.name == name)
    }

    pub(crate) fn is_defined(&self, name: Name) -> bool {
        self.declarations.iter().any(|it| it.name == name && it.kind == Kind::Defined)
    }

    pub(crate) fn has_values(&self, name: &str) -> bool {
        self.unknowns.iter().any(|unknown| unknown.predicate == name)
    }

    pub(crate) fn extent(&self, sort: Name) -> &Extent {
        self.sorts.iter().find(|it| it.name == sort).map_or(&Extent::BuiltIn, |it| &it.extent)
    }

    pub(crate) fn has(&self, test: impl Fn(&Effect) -> bool) -> bool {
        self.statements.iter().any(|statement| test(&statement.effect))
    }
}

impl Relation {
    pub(crate) fn holds<T: Ord>(self, left: &T, right: &T) -> bool {
        match self {
            Self::Less => left < right,
            Self::AtMost => left <= right,
            Self::Greater => left > right,
            Self::AtLeast => left >= right,
            Self::Equal => left == right,
            Self::Unequal => left != right,
        }
    }

    /// The relation with its sides swapped.
    pub(crate) fn converse(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::AtMost => Self::AtLeast,
            Self::Greater => Self::Less,
            Self::AtLeast => Self::AtMost,
            Self::Equal | Self::Unequal => self,
        }
    }
}
