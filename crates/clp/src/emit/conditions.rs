//! Ties the conditions and costs of a program to its rules.
//!
//! A condition that only denials mention disappears with them: each becomes an implication from
//! the rest of its body. Any other keeps its atom, which is exact in both directions.

use acsolver_ir::global::Global;
use acsolver_ir::ground::{self, Atom, Body, Head, Literal};
use acsolver_ir::hybrid::{self, Condition, Expression, Pattern, Query};
use acsolver_ir::linear;
use acsolver_ir::{Failure, Interrupted};
use rustc_hash::FxHashMap;

use super::unfolding::Unfolding;
use super::{Direction, Emitter, Pending, costs, direct, globals};
use crate::formula::{Dag, Flags, Formula, Node, Stop};
use crate::parameters;
use crate::periodic::normalised;
use crate::project::{project_all, split_products};
use crate::table::{Halt, Mode, Table};
use crate::translate::{self, Callees};

const NO_CONDITION: u32 = u32::MAX;

pub(crate) fn emit_program<'a>(
    dag: &'a mut Dag,
    callees: &Callees,
    source: &hybrid::Program,
    mut program: linear::Program,
    keep: &[Literal],
) -> Result<Emitter<'a>, Failure> {
    let _span = tracing::debug_span!("conditions").entered();
    let mut conditions = Conditions::new(source, &program.ground, callees);
    for (index, condition) in source.conditions.iter().enumerate() {
        if let Some((global, rest)) = globals::split(dag, &condition.query) {
            let rest = conditions.compile(dag, &rest)?;
            conditions.globals.insert(index, (global, rest));
        } else if !direct::is_shallow(&condition.query) {
            conditions.formula(dag, index)?;
        }
    }
    let costs = costs::weights(dag, source, &program.ground, &mut conditions)?;
    conditions.observe_all(
        source,
        &program.ground,
        dag.regular_atoms().map(Atom::positive).chain(keep.iter().copied()),
    );
    let denials = conditions.take_denials(&mut program.ground);
    let mut emitter = Emitter::new(dag, program);
    emitter.program.implications.reserve(denials.rule_count());
    for (index, condition) in source.conditions.iter().enumerate() {
        if conditions.observed[index] {
            let formula = conditions.formula(emitter.dag, index)?;
            emitter.set_origin(condition.query.origin);
            emitter.reify(condition.atom, formula);
            emitter.run()?;
        }
    }
    let mut guards = Vec::new();
    for (index, denial) in denials.rules().enumerate() {
        emitter.dag.poll()?;
        emitter.set_origin(denials.origin(index));
        emitter.deny(denial.body.literals(), &mut conditions, &mut guards)?;
    }
    for (cost, weight) in source.costs.iter().zip(costs) {
        emitter.set_origin(cost.origin);
        emitter.add_cost(cost.priority, &weight)?;
    }
    Ok(emitter)
}

pub(super) struct Conditions<'a> {
    all: &'a [Condition],
    callees: &'a Callees,
    /// The index of the condition of each atom.
    by_atom: Vec<u32>,
    /// For each condition, whether it keeps its atom.
    observed: Vec<bool>,
    formulas: Vec<Option<Formula>>,
    /// The conditions that are violations of global constraints, each with its other conjuncts.
    globals: FxHashMap<usize, (Global, Formula)>,
    table: Table,
    unfolding: Unfolding,
    /// What is left of the steps for specialising.
    effort: u64,
}

impl<'a> Conditions<'a> {
    fn new(source: &'a hybrid::Program, ground: &ground::Program, callees: &'a Callees) -> Self {
        let all = &source.conditions[..];
        let mut by_atom = vec![NO_CONDITION; ground.atom_count()];
        all.iter().zip(0..).for_each(|(condition, index)| by_atom[condition.atom.index()] = index);
        let (observed, formulas) = (vec![false; all.len()], vec![None; all.len()]);
        let (table, effort) =
            (Table::new(Mode::Specialising), parameters::FAILED_SPECIALISING_BUDGET);
        Self {
            all,
            callees,
            by_atom,
            observed,
            formulas,
            globals: FxHashMap::default(),
            table,
            unfolding: Unfolding::default(),
            effort,
        }
    }

    /// The index of a literal's condition, if that is compiled away.
    fn hidden(&self, literal: Literal) -> Option<usize> {
        let index = self.by_atom[literal.atom().index()] as usize;
        self.observed.get(index).is_some_and(|observed| !observed).then_some(index)
    }

    /// Marks the conditions that anything but a denial reads, which must keep their atoms.
    fn observe_all(
        &mut self,
        source: &hybrid::Program,
        ground: &ground::Program,
        others: impl Iterator<Item = Literal>,
    ) {
        let rules =
            ground.rules().filter(|rule| !is_denial(rule)).flat_map(|rule| rule.body.literals());
        let named = source.shown.iter().chain(&source.names).map(|entry| entry.1);
        let instances = || source.questions.iter().flat_map(|question| &question.instances);
        let patterns = source.shown_values.iter().map(|entry| &entry.0);
        let patterns = patterns
            .chain(instances().flat_map(|instance| &instance.bindings).map(|entry| &entry.1));
        let literals = (rules.copied().chain(named).chain(others).chain(tests(patterns.collect())))
            .chain(source.shown_values.iter().map(|entry| entry.1))
            .chain(source.preferences.iter().map(|preference| preference.condition))
            .chain(source.projection.iter().flatten().map(|atom| atom.positive()))
            .chain(instances().map(|instance| instance.condition))
            .chain(ground.costs.iter().map(|cost| cost.condition))
            .chain(ground.edges.iter().map(|edge| edge.condition))
            .chain(ground.heuristics.iter().flat_map(|h| [h.condition, h.atom.positive()]));
        literals.for_each(|literal| {
            if let Some(index) = self.hidden(literal) {
                self.observed[index] = true;
            }
        });
    }

    /// Moves the denials that mention a hidden condition to a program of their own.
    fn take_denials(&self, ground: &mut ground::Program) -> ground::Program {
        let taken = |rule: &ground::Rule<'_>| {
            is_denial(rule) && rule.body.literals().iter().any(|&l| self.hidden(l).is_some())
        };
        let mut denials = ground::Program::default();
        for (index, rule) in ground.rules().enumerate().filter(|(_, rule)| taken(rule)) {
            denials.set_origin(ground.origin(index));
            denials.add_rule(rule.head, rule.body);
        }
        if denials.rule_count() > 0 {
            ground.retain_rules(|_, rule| !taken(&rule));
        }
        denials
    }

    fn formula(&mut self, dag: &mut Dag, index: usize) -> Result<Formula, Interrupted> {
        if let Some(known) = self.formulas[index] {
            return Ok(known);
        }
        let formula = self.compile(dag, &self.all[index].query)?;
        Ok(*self.formulas[index].insert(formula))
    }

    /// The formula of a literal, if its atom is that of a condition.
    pub(super) fn of_literal(
        &mut self,
        dag: &mut Dag,
        literal: Literal,
    ) -> Result<Option<Formula>, Interrupted> {
        Ok(match self.by_atom[literal.atom().index()] {
            NO_CONDITION => None,
            index => Some(self.formula(dag, index as usize)?.negated_if(literal.is_negative())),
        })
    }

    /// A query as a formula, with as much of its recursion and its products resolved as can be.
    fn compile(&mut self, dag: &mut Dag, query: &Query) -> Result<Formula, Interrupted> {
        dag.poll()?;
        let mut formula = translate::query(dag, self.callees, query, &[])?;
        if dag.has(formula, Flags::DEFERRED) {
            formula = self.specialise(dag, formula)?;
        }
        if dag.has(formula, Flags::NONLINEAR) {
            let linear = dag.attempt(parameters::PRODUCT_BUDGET, |dag| {
                let unfolded = dag.unfold_closed(formula)?;
                let projected = project_all(dag, unfolded)?;
                split_products(dag, projected)
            })?;
            formula = linear.unwrap_or(formula);
        }
        formula = self.unfolding.bounded(dag, formula)?;
        normalised(dag, formula)
    }

    /// Resolves the recursive calls whose constants or bounds make their answers finite.
    fn specialise(&mut self, dag: &mut Dag, formula: Formula) -> Result<Formula, Interrupted> {
        let before = dag.work();
        match dag.within(parameters::SPECIALISING_BUDGET.min(self.effort), |dag| {
            self.table.solve(dag, formula)
        }) {
            Ok(result) if !dag.has(result, Flags::NONLINEAR) => return Ok(result),
            Err(Halt::Stop(Stop::Interrupted)) => return Err(Interrupted),
            _ => self.effort = self.effort.saturating_sub(dag.work() - before),
        }
        Ok(formula)
    }
}

fn is_denial(rule: &ground::Rule<'_>) -> bool {
    matches!((rule.head, rule.body), (Head::Disjunction([]), Body::Conjunction(_)))
}

/// The literals of the conditional terms in some patterns.
fn tests(mut patterns: Vec<&Pattern>) -> Vec<Literal> {
    let (mut literals, mut expressions) = (Vec::new(), Vec::new());
    while let Some(pattern) = patterns.pop() {
        match pattern {
            Pattern::Ground(_) => {}
            Pattern::Value(expression) => expressions.push(expression),
            Pattern::Function(_, _, arguments) => patterns.extend(arguments),
        }
    }
    while let Some(expression) = expressions.pop() {
        if let Expression::Conditional(literal, _) = expression {
            literals.push(*literal);
        }
        expressions.extend(expression.children());
    }
    literals
}

impl Emitter<'_> {
    /// Makes an atom true exactly where a formula is.
    fn reify(&mut self, atom: Atom, formula: Formula) {
        let new = !self.atoms.contains_key(&formula) && !self.atoms.contains_key(&!formula);
        if new && matches!(self.dag.node(formula), Node::Atom(_)) {
            self.choose(atom);
            self.atoms.insert(formula, atom);
        }
        let mut literal = self.exact_literal(formula);
        // A condition supports nothing positively, whatever literals it mentions.
        if self.dag.has(formula, Flags::REGULAR) && !literal.is_negative() {
            let complement = self.program.ground.add_atom();
            self.rule(&[complement], &[!literal]);
            literal = complement.negative();
        }
        if literal != atom.positive() {
            self.rule(&[atom], &[literal]);
        }
    }

    /// Makes the regular literals of a denial's body imply that not all its conditions hold.
    /// `guards` is scratch space.
    fn deny(
        &mut self,
        body: &[Literal],
        conditions: &mut Conditions<'_>,
        guards: &mut Vec<Literal>,
    ) -> Result<(), Failure> {
        guards.clear();
        guards.extend(body.iter().filter(|&&literal| conditions.hidden(literal).is_none()));
        let hidden = body.iter().filter_map(|&l| Some((conditions.hidden(l)?, l.is_negative())));
        let hidden: smallvec::SmallVec<[_; 2]> = hidden.collect();
        if let [(index, negative)] = hidden[..]
            && let Some(mut constraint) = direct::comparison(self.dag, &conditions.all[index].query)
        {
            constraint.relation =
                if negative { constraint.relation } else { constraint.relation.negated() };
            match direct::normalise(self.dag, constraint) {
                Ok(constraint) => {
                    let guard = self.guard(guards);
                    self.imply(guard, constraint);
                }
                Err(false) => self.rule(&[], guards),
                Err(true) => {}
            }
            return Ok(());
        }
        if let [(index, false)] = hidden[..]
            && let Some((global, rest)) = conditions.globals.get(&index)
        {
            guards.push(self.literal(*rest, Direction::Complete));
            let guard = self.guard(guards);
            self.demand_global(guard, global)?;
            return self.run();
        }
        let parts = hidden.iter().map(|&(index, negative)| {
            Ok(conditions.formula(self.dag, index)?.negated_if(negative))
        });
        let parts = parts.collect::<Result<Vec<_>, Interrupted>>()?;
        let forbidden = self.dag.and(parts);
        if forbidden != Formula::FALSE {
            let guard = self.guard(guards);
            self.pending.push(Pending::Require(guard, !forbidden));
        }
        self.run()
    }
}
