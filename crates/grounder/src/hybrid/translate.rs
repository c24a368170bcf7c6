//! From analysed statements to plain ones, and the templates of their constraint parts.

mod body;
mod demand;
mod lowering;
mod rules;
mod schedule;

use acsolver_ir::linear::Relation;
use acsolver_ir::{Diagnostic, Name, Signature, Span, unknown_variant};
use acsolver_parser::ast::{
    BinaryOperator, BodyLiteral, Head, Literal, StatementKind, Term, TermKind, UnaryOperator,
    WeightedTuple, visit,
};
use rustc_hash::{FxHashMap, FxHashSet};

use self::demand::Demand;
use self::lowering::Lowering;
use self::schedule::Prefix;
use super::analysis::Analysed;
use super::dependencies::Dependencies;
use super::output::Output;
use super::syntax::{self, Variables};
use super::template::{self, Templates};
use super::variables::{Scope, Shared, Source};
use super::vocabulary::Vocabulary;
use crate::hooks::Role;

type Translated<T> = Result<T, Diagnostic>;

/// The statement that is being translated.
struct Context {
    origin: Span,
    /// The components of the predicates that it derives.
    components: Vec<u32>,
    /// Whether it is a rule of a defined predicate.
    defining: bool,
    /// The family of copies that it belongs to, if it is a copy of a defined rule.
    family: Option<u32>,
    /// Whether it only has to derive all that may hold.
    possible: bool,
    /// For each conjunct that is postponed, its template and the variables that it shares.
    aggregates: FxHashMap<usize, (usize, Shared)>,
}

/// The part of a conjunction that plain grounding cannot decide.
#[derive(Default)]
struct Constraints {
    literals: Vec<Literal>,
    aggregates: Vec<Postponed>,
}

/// An aggregate or a conditional literal among the [`Constraints`].
struct Postponed {
    conjunct: usize,
    negated: bool,
    guards: Vec<(Relation, Term)>,
}

/// Translates the statements of one program.
pub(super) struct Translator<'a, 'o> {
    vocabulary: &'a Vocabulary,
    dependencies: &'a Dependencies,
    output: &'a mut Output<'o>,
    templates: Templates,
    demand: Demand,
    /// The lengths of the tuples of weak constraints that have constraint terms.
    cost_lengths: FxHashSet<usize>,
}

impl<'a, 'o> Translator<'a, 'o> {
    /// `asked` has the demand predicates that statements mention already.
    pub(super) fn new(
        vocabulary: &'a Vocabulary,
        dependencies: &'a Dependencies,
        asked: FxHashMap<(Name, u32), Signature>,
        output: &'a mut Output<'o>,
    ) -> Self {
        let (templates, cost_lengths) = Default::default();
        Self {
            vocabulary,
            dependencies,
            output,
            templates,
            demand: Demand::new(asked),
            cost_lengths,
        }
    }

    /// Takes note of a statement before any is translated.
    pub(super) fn preview(&mut self, analysed: &Analysed) {
        self.add_defined_rule(analysed);
        if let StatementKind::Weak(tuple, _) = &analysed.statement.kind
            && std::iter::once(&tuple.weight)
                .chain(&tuple.terms)
                .any(|t| analysed.scope.occurs_in(t))
        {
            self.cost_lengths.insert(tuple.terms.len());
        }
    }

    pub(super) fn translate(&mut self, analysed: Analysed) {
        let result = match analysed.defines(self.vocabulary) {
            Some(predicate) if self.is_pure(predicate) => Ok(()),
            Some(_) => self.clause(&analysed),
            None => self.statement(analysed),
        };
        self.output.note(result);
    }

    /// Passes on a statement that needs no translation.
    pub(super) fn keep(&mut self, statement: acsolver_parser::ast::Statement) {
        self.output.statements.push(statement);
    }

    pub(super) fn finish(mut self) -> Templates {
        self.copy_called_rules();
        self.templates
    }

    fn is_pure(&self, predicate: Signature) -> bool {
        self.dependencies.is_pure(predicate, self.vocabulary)
    }

    fn context(&self, analysed: &Analysed) -> Context {
        let mut components = Vec::new();
        syntax::derived_atoms(&analysed.statement.kind, &mut |atom| {
            components.extend(self.dependencies.component(atom.signature()));
        });
        Context {
            origin: analysed.span(),
            components,
            defining: analysed.defines(self.vocabulary).is_some(),
            family: None,
            possible: false,
            aggregates: FxHashMap::default(),
        }
    }

    fn lowering<'s>(&'s self, scope: &'s Scope, context: &'s Context) -> Lowering<'s> {
        Lowering::new(self.vocabulary, self.output.terms, scope, context)
    }

    fn statement(&mut self, analysed: Analysed) -> Translated<()> {
        let mut context = self.context(&analysed);
        let Analysed { statement, globals, mut scope, .. } = analysed;
        let (mut front, span) = (statement.kind, statement.span);
        let conjuncts = syntax::take_body(&mut front);
        if matches!(front, StatementKind::NumberedQuestion(..)) {
            self.add_witnesses(&globals, &mut scope);
        }
        let conjunction = self.body(conjuncts, &scope, Prefix::default(), &mut context)?;
        let mut derived = Variables::global(&front, &[]);
        for element in syntax::head_mut(&mut front).map(syntax::head_elements).unwrap_or_default() {
            let shared = scope.shared(&Variables::of_element(&element.as_ref()));
            shared.key.iter().for_each(|&name| derived.add(name, span));
            self.ground_element(element, &scope, &conjunction.prefix, &context)?;
        }
        let mut body = conjunction.regular;
        body.extend(self.condition(&conjunction.constraints, &scope, &context)?);
        if let StatementKind::Switchable(number, head, _) = front {
            body.push(self.switch(number, &globals, &scope, span));
            front = StatementKind::Rule(head, Vec::new());
        }
        match front {
            StatementKind::CrRule(name, head, _) => {
                let is_named = |name| !syntax::is_generated(name, self.output.terms);
                let told_apart = |&name: &Name| is_named(name) || derived.contains(name);
                let regular = globals.names().filter(|&name| !scope.is_constraint(name));
                let variables = regular.filter(told_apart).collect();
                self.cr_rule(name, head, variables, body, span);
            }
            StatementKind::Weak(tuple, _) if self.cost_lengths.contains(&tuple.terms.len()) => {
                self.cost(tuple, body, &scope, &context)?;
            }
            StatementKind::ShowTerm(term, _) if scope.occurs_in(&term) => {
                let mut lowering = self.lowering(&scope, &context);
                let shape = lowering.computed(&term, "a shown term")?;
                let predicate = self.derive("shown", lowering.finish().0, body, span);
                self.templates.shown.push((predicate, shape));
            }
            StatementKind::NumberedQuestion(index, _) => {
                self.question(index, &globals, body, &scope, &context)?;
            }
            StatementKind::Rule(..)
            | StatementKind::Switchable(..)
            | StatementKind::Question(_)
            | StatementKind::Weak(..)
            | StatementKind::ShowTerm(..)
            | StatementKind::Formula(_)
            | StatementKind::Const(..)
            | StatementKind::External(..)
            | StatementKind::ProjectAtom(..)
            | StatementKind::Heuristic(_)
            | StatementKind::Edge(..)
            | StatementKind::Sort(..)
            | StatementKind::ShowNothing
            | StatementKind::ShowSignature(_)
            | StatementKind::HideSignature(_)
            | StatementKind::DefinedSignature(_)
            | StatementKind::ProjectSignature(_)
            | StatementKind::ConstraintSort(_)
            | StatementKind::Domain(_)
            | StatementKind::Declaration(..) => {
                syntax::put_body(&mut front, body);
                self.output.push(front, span);
            }
            _ => unknown_variant(),
        }
        Ok(())
    }

    /// Adds a rule for a new auxiliary predicate.
    fn derive(
        &mut self,
        purpose: &str,
        slots: Vec<Term>,
        body: Vec<BodyLiteral>,
        span: Span,
    ) -> Signature {
        let head = self.output.atom(purpose, slots, Role::Internal, span);
        let predicate = head.signature();
        self.output.statements.push(syntax::rule(head, body, span));
        predicate
    }

    /// The literal that switches an instance on. It is free, so that nothing is simplified by it.
    fn switch(&mut self, number: u32, globals: &Variables, scope: &Scope, at: Span) -> BodyLiteral {
        let is_named = |&name: &Name| !syntax::is_generated(name, self.output.terms);
        let variables: Vec<Name> =
            globals.names().filter(|&name| !scope.is_constraint(name)).filter(is_named).collect();
        let atom = self.output.atom("switch", syntax::variables(&variables, at), Role::Free, at);
        let predicate = atom.signature();
        self.templates.switches.push(template::Switch { number, predicate, variables });
        syntax::positive(atom)
    }

    /// `{ selector } :- body.` and `head :- selector.`
    fn cr_rule(
        &mut self,
        name: Option<Term>,
        head: Head,
        variables: Vec<Name>,
        body: Vec<BodyLiteral>,
        span: Span,
    ) {
        let (mut arguments, named) = (syntax::variables(&variables, span), name.is_some());
        let mut selector = arguments.clone();
        selector.extend(named.then(|| self.output.fresh_variable(span)));
        arguments.extend(name);
        let chosen = self.output.atom("selector", arguments, Role::Internal, span);
        let predicate = chosen.signature();
        self.output.statements.push(syntax::choice(chosen, body, span));
        let applied = syntax::positive(syntax::atom(predicate, selector, span));
        self.output.push(StatementKind::Rule(head, vec![applied]), span);
        self.templates.cr_rules.push(template::CrRule {
            selector: predicate,
            variables,
            named,
            origin: span,
        });
    }

    fn cost(
        &mut self,
        tuple: WeightedTuple,
        body: Vec<BodyLiteral>,
        scope: &Scope,
        context: &Context,
    ) -> Translated<()> {
        let span = tuple.weight.span;
        let zero = || Term { kind: TermKind::Ground(self.output.terms.integer(0)), span };
        let priority = tuple.priority.unwrap_or_else(zero);
        let terms: Vec<Term> = [tuple.weight, priority].into_iter().chain(tuple.terms).collect();
        let mut lowering = self.lowering(scope, context);
        let tuple = terms
            .iter()
            .map(|term| lowering.computed(term, "a cost"))
            .collect::<Translated<_>>()?;
        let slots = lowering.finish().0;
        let inputs = body::inputs(&slots);
        let predicate = self.derive("cost", slots, body, context.origin);
        self.templates.costs.push(template::Element {
            predicate,
            tuple,
            query: None,
            inputs,
            origin: span,
        });
        Ok(())
    }

    /// Gives a value variable to each named variable of a question that would have no value,
    /// or none that is linear.
    fn add_witnesses(&mut self, globals: &Variables, scope: &mut Scope) {
        for &(name, span) in &globals.list {
            if let Some(variable) = scope.constraint.get_mut(&name)
                && match &variable.source {
                    Source::Free | Source::Total(_) => true,
                    Source::Equation(term) => visit::any_subterm(term, &is_piecewise),
                    Source::Mixed(..) | Source::Witness(_) => false,
                }
                && !syntax::is_generated(name, self.output.terms)
            {
                variable.source = Source::Witness(self.templates.witnesses.len());
                self.templates.witnesses.push((name, variable.sort, span));
            }
        }
    }

    fn question(
        &mut self,
        index: u32,
        globals: &Variables,
        body: Vec<BodyLiteral>,
        scope: &Scope,
        context: &Context,
    ) -> Translated<()> {
        let mut lowering = self.lowering(scope, context);
        let mut bindings = Vec::new();
        for &(name, span) in &globals.list {
            if !syntax::is_generated(name, self.output.terms) {
                bindings
                    .push((name, lowering.computed(&syntax::variable(name, span), "a question")?));
            }
        }
        let origin = context.origin;
        let predicate = self.derive("question", lowering.finish().0, body, origin);
        self.templates.questions.push(template::Question { index, predicate, bindings });
        Ok(())
    }
}

fn is_piecewise(kind: &TermKind) -> bool {
    matches!(
        kind,
        TermKind::Unary(UnaryOperator::Absolute, _)
            | TermKind::Binary(
                BinaryOperator::Divide
                    | BinaryOperator::Remainder
                    | BinaryOperator::Max
                    | BinaryOperator::Min,
                _
            )
    )
}
