//! The constraint parts of statements, with slots for the values of regular terms.
//!
//! Each template belongs to an auxiliary predicate whose arguments are its slots, so plain
//! grounding evaluates the regular terms, and each atom that it finds gives one instance.

use acsolver_ir::linear::Relation;
use acsolver_ir::{Name, Signature, Span};

use super::sorts::SortId;

/// The position of an argument of the auxiliary predicate.
pub(super) type Slot = usize;

/// A term that is a number.
#[derive(Clone, Debug)]
pub(super) enum Arithmetic {
    Slot(Slot, Span),
    /// The value of a mixed atom: its declaration, regular arguments and position.
    Value(usize, Vec<Slot>, usize),
    Witness(usize),
    Local(u32),
    /// The value of a sum or count.
    Total(Reference),
    Negation(Box<Arithmetic>),
    Absolute(Box<Arithmetic>),
    Binary(Operation, Box<[Arithmetic; 2]>, Span),
}

#[derive(Clone, Debug)]
pub(super) enum Operation {
    Add,
    Subtract,
    Multiply,
    Ratio,
    /// Truncates, unless one of these slots holds a fraction.
    Quotient(Vec<Slot>),
    Remainder,
    Maximum,
    Minimum,
}

/// A term of any kind.
#[derive(Clone, Debug)]
pub(super) enum Shape {
    Slot(Slot),
    Number(Arithmetic),
    /// A function with its name, strong negation and arguments.
    Function(Name, bool, Vec<Shape>),
}

/// A conjunct.
#[derive(Clone, Debug)]
pub(super) enum Test {
    Compare(Shape, Relation, Shape, Span),
    Member(Arithmetic, SortId),
    /// The term has a value.
    Evaluate(Arithmetic),
    /// A defined atom, with its regular and its constraint arguments.
    Call(Signature, Vec<Slot>, Vec<Arithmetic>, Span),
    /// An aggregate lies within these bounds, or it does not if `negated`.
    Aggregate {
        reference: Reference,
        negated: bool,
        guards: Vec<(Relation, Shape)>,
    },
    Not(Vec<Test>),
}

/// An instance of an [`Aggregate`].
#[derive(Clone, Debug)]
pub(super) struct Reference {
    pub(super) aggregate: usize,
    /// The regular variables that it shares with its rule.
    pub(super) key: Vec<Slot>,
    /// The values of its parameters.
    pub(super) arguments: Vec<Arithmetic>,
}

/// A conjunction over existential locals.
#[derive(Clone, Debug)]
pub(super) struct Query {
    pub(super) locals: Vec<(Name, SortId)>,
    pub(super) tests: Vec<Test>,
    pub(super) origin: Span,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Function {
    /// Whether any element holds.
    #[default]
    Any,
    Count,
    Sum,
    SumPlus,
    Min,
    Max,
    /// Whether the elements violate a global constraint.
    Violated(acsolver_ir::global::Kind),
}

/// An aggregate that plain grounding cannot turn into rules.
#[derive(Debug, Default)]
pub(super) struct Aggregate {
    pub(super) function: Function,
    /// The number of leading slots by which its elements name their instance.
    pub(super) key: usize,
    /// If it is *open*, the variables of its rule that no mixed atom fixes.
    pub(super) parameters: Option<Vec<(Name, SortId)>>,
    pub(super) elements: Vec<Element>,
    /// Whether a positive loop may pass through it.
    pub(super) recursive: bool,
    pub(super) origin: Span,
}

/// An element of an aggregate, or a weak constraint.
#[derive(Debug)]
pub(super) struct Element {
    pub(super) predicate: Signature,
    pub(super) tuple: Vec<Shape>,
    /// In an open aggregate, the constraint part of the condition, over the parameters.
    pub(super) query: Option<Query>,
    /// The variables that each slot is computed from.
    pub(super) inputs: Vec<Vec<Name>>,
    pub(super) origin: Span,
}

/// A rule of a defined predicate. Its first slots are the regular arguments of the head.
pub(super) struct Clause {
    pub(super) predicate: Signature,
    pub(super) head: Signature,
    pub(super) query: Query,
}

/// A cr-rule. The slots of its selector are its variables, and then its name.
pub(super) struct CrRule {
    pub(super) selector: Signature,
    pub(super) variables: Vec<Name>,
    pub(super) named: bool,
    pub(super) origin: Span,
}

/// One of the bodies that a question becomes when its pools are expanded.
pub(super) struct Question {
    pub(super) index: u32,
    pub(super) predicate: Signature,
    pub(super) bindings: Vec<(Name, Shape)>,
}

/// A switchable statement. The slots of its predicate are its variables.
pub(super) struct Switch {
    pub(super) number: u32,
    pub(super) predicate: Signature,
    pub(super) variables: Vec<Name>,
}

/// All that is left to do after plain grounding.
#[derive(Default)]
pub(super) struct Templates {
    /// For each declaration of a mixed predicate with values, the tuples of regular arguments.
    pub(super) mixed: Vec<(usize, Signature)>,
    pub(super) witnesses: Vec<(Name, SortId, Span)>,
    pub(super) conditions: Vec<(Signature, Query)>,
    pub(super) clauses: Vec<Clause>,
    pub(super) aggregates: Vec<Aggregate>,
    /// Each tuple is the weight, the priority and the other terms.
    pub(super) costs: Vec<Element>,
    pub(super) shown: Vec<(Signature, Shape)>,
    pub(super) cr_rules: Vec<CrRule>,
    pub(super) questions: Vec<Question>,
    pub(super) switches: Vec<Switch>,
}
