//! The lparse dialect. Most of it is lowered statement by statement. What depends on other
//! statements (weights, priorities, visibility) is [`Pending`] until all have been read.

mod directive;
mod rule;
mod weight;

use acsolver_ir::linear::Relation;
use acsolver_ir::{Diagnostic, Failure, Interrupt, Signature, Span, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::ast::{Atom, BinaryOperator, ConstKind, Literal, Sign, Statement, StatementKind, Term};
use crate::constants::Constants;
use crate::construct;
use crate::lower::{Item, Lowered, fault};
use weight::Weights;

/// One of lparse's built-in functions.
#[derive(Clone, Copy)]
pub(crate) enum Builtin {
    /// An operator over any number of arguments; `None` is `mod`.
    Fold(Option<BinaryOperator>),
    /// A relation between each argument and the next.
    Test(Relation),
    Absolute,
    Complement,
    Norm,
}

pub(crate) fn builtin(name: &str, arity: usize) -> Option<Builtin> {
    use BinaryOperator::*;
    let fold = |operator| Builtin::Fold(Some(operator));
    Some(match (name, arity) {
        ("abs", 1) => Builtin::Absolute,
        ("bnot", 1) => Builtin::Complement,
        ("norm", 1) => Builtin::Norm,
        ("exp", 2) => fold(Power),
        ("assign", 2) | ("eq", 2..) => Builtin::Test(Relation::Equal),
        ("neq", 2..) => Builtin::Test(Relation::NotEqual),
        ("lt", 2..) => Builtin::Test(Relation::Less),
        ("le", 2..) => Builtin::Test(Relation::LessEqual),
        ("gt", 2..) => Builtin::Test(Relation::Greater),
        ("ge", 2..) => Builtin::Test(Relation::GreaterEqual),
        ("plus", 2..) => fold(Add),
        ("minus", 2..) => fold(Subtract),
        ("times", 2..) => fold(Multiply),
        ("div", 2..) => fold(Divide),
        ("and", 2..) => fold(And),
        ("or", 2..) => fold(Or),
        ("xor", 2..) => fold(Xor),
        ("mod", 2..) => Builtin::Fold(None),
        _ => return None,
    })
}

/// Whether a fact with this word in it may be more than a fact.
pub(crate) fn reserves(word: &str) -> bool {
    let keyword = |keyword| word.eq_ignore_ascii_case(keyword);
    builtin(word, 1).or(builtin(word, 2)).is_some() || keyword("hide") || keyword("not")
}

/// `literal : condition = weight`
#[derive(Clone, Debug)]
pub(crate) struct Element {
    literal: Literal,
    condition: Vec<Literal>,
    /// If there is none, the `weight` declarations decide.
    weight: Option<Term>,
}

/// `lower [ elements ] upper`
#[derive(Debug)]
pub(crate) struct WeightConstraint {
    sign: Sign,
    guards: Vec<(Relation, Term)>,
    elements: Vec<Element>,
    span: Span,
}

#[derive(Debug)]
pub(crate) enum Pending {
    /// A rule without its weight constraints, and those of its head and body.
    Rule(StatementKind, Option<WeightConstraint>, Vec<WeightConstraint>),
    Optimize {
        maximize: bool,
        elements: Vec<Element>,
    },
    Weight(Sign, Atom, Term),
    /// The number of answers that `compute` asks for.
    Models(Term),
    Unsupported(Box<Diagnostic>),
    HideAll,
    Hide(Signature),
    Show(Signature),
}

/// The state of the pass that resolves what is pending.
struct Resolver<'a> {
    weights: Weights<'a>,
    constants: &'a Constants,
    items: Vec<Item>,
    models: Option<u64>,
    objectives: i64,
    hide_all: Option<Span>,
    hidden: Vec<(Signature, Span)>,
    shown: Vec<(Signature, Span)>,
}

/// Replaces what is pending by statements. Also gives the number of answers that is asked for.
pub(crate) fn resolve(
    mut items: Vec<Item>,
    terms: &mut Terms,
    interrupt: &Interrupt,
) -> Result<(Vec<Item>, Option<u64>), Failure> {
    keep_first_constants(&mut items, terms);
    let constants = Constants::new(&items, terms);
    let mut resolver = Resolver {
        weights: Weights::new(&constants, terms, interrupt),
        constants: &constants,
        items: Vec::new(),
        models: None,
        objectives: 0,
        hide_all: None,
        hidden: Vec::new(),
        shown: Vec::new(),
    };
    for item in &items {
        if let Item::Statement(statement) = item
            && let StatementKind::Declaration(kind, predicate, sorts) = &statement.kind
        {
            resolver.weights.sorted.insert((predicate.name, sorts.len()), *kind);
        }
    }
    let mut errors = Vec::new();
    for item in items {
        match item {
            Item::Lparse(pending, span) => errors.extend(resolver.add(*pending, span).err()),
            other => resolver.items.push(other),
        }
        interrupt.check()?;
    }
    if !errors.is_empty() {
        return Err(Failure::Invalid(errors.into_iter().map(|error| *error).collect()));
    }
    Ok(resolver.finish())
}

/// lparse lets the first definition of a constant stand.
fn keep_first_constants(items: &mut [Item], terms: &Terms) {
    let mut first = FxHashMap::default();
    for item in items {
        if let Item::Statement(Statement { kind, span }) = item
            && let StatementKind::Const(name, _, ConstKind::Default) = kind
            && *first.entry(*name).or_insert(*span) != *span
        {
            let message = format!("`{}` is already defined, so this is ignored", terms.text(*name));
            let warning = Diagnostic::warning(*span, message);
            *item = Item::Warning(warning.with_related(first[name], "this definition stands"));
        }
    }
}

impl Resolver<'_> {
    fn emit(&mut self, kind: StatementKind, span: Span) {
        self.items.push(Item::Statement(Statement { kind, span }));
    }

    fn add(&mut self, pending: Pending, span: Span) -> Lowered<()> {
        match pending {
            Pending::Rule(rule, head, body) => {
                let rule = self.weights.complete(rule, head, body)?;
                self.emit(rule, span);
            }
            Pending::Optimize { maximize, elements } => {
                for (mut tuple, body) in self.weights.objective(elements, self.objectives)? {
                    if maximize {
                        tuple.weight = construct::negated(tuple.weight);
                    }
                    self.emit(StatementKind::Weak(tuple, construct::body(body)), span);
                }
                self.objectives += 1;
            }
            Pending::Weight(sign, atom, weight) => self.weights.declare(sign, atom, weight)?,
            Pending::Models(term) => {
                let count = self.constants.integer(&term, self.weights.terms);
                let count = count.and_then(|count| u64::try_from(count).ok()).ok_or_else(|| {
                    fault(term.span, "this is not a number of answers", "write a number, or `all`")
                })?;
                self.models = Some(count);
            }
            Pending::Unsupported(error) => return Err(error),
            Pending::HideAll => self.hide_all = Some(span),
            Pending::Hide(signature) => self.hidden.push((signature, span)),
            Pending::Show(signature) => self.shown.push((signature, span)),
        }
        Ok(())
    }

    /// `hide` and `show` cover a predicate and its strong negation, and `show` alone hides nothing.
    fn finish(mut self) -> (Vec<Item>, Option<u64>) {
        let unsigned = |signature| Signature { negative: false, ..signature };
        let shown: FxHashSet<_> =
            self.shown.iter().map(|&(signature, _)| unsigned(signature)).collect();
        self.hidden.retain(|&(signature, _)| !shown.contains(&unsigned(signature)));
        let (listed, statement): (_, fn(Signature) -> StatementKind) = match self.hide_all {
            Some(span) => {
                self.emit(StatementKind::ShowNothing, span);
                (std::mem::take(&mut self.shown), StatementKind::ShowSignature)
            }
            None => (std::mem::take(&mut self.hidden), StatementKind::HideSignature),
        };
        for (signature, span) in listed {
            let negation = Signature { negative: true, ..signature };
            self.emit(statement(unsigned(signature)), span);
            self.emit(statement(negation), span);
            self.emit(StatementKind::DefinedSignature(negation), span);
        }
        self.items.extend(self.weights.into_tables().into_iter().map(Item::Statement));
        (self.items, self.models)
    }
}
