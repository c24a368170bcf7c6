//! Aggregates with constraint terms, as goals.
//!
//! A sum is one expression with conditional terms. In an *open* aggregate, whether an element
//! holds depends on existential variables of its rule, so no literal can stand for it: the sum
//! becomes a chain of definitions over those variables, or a decision diagram of them where weights
//! and bound are constants.

use std::rc::Rc;

use acsolver_ir::hybrid::{self, Expression, Goal, Local, Operator, Pattern};
use acsolver_ir::linear::Relation;
use acsolver_ir::{Diagnostic, Interrupted, Name, Number, Span, Term};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::goals::{self, Formula};
use super::instance::Frame;
use super::tuples::{Item, Row, Space};
use super::{Collector, Halt};
use crate::hybrid::sorts::SortId;
use crate::hybrid::template::{Function, Reference, Shape, Templates};
use crate::instantiation::Atoms;

/// An aggregate, with the values of the regular variables that it shares with its rule.
type Key = (usize, SmallVec<[Term; 4]>);

/// The elements of each instance of an aggregate.
pub(super) struct Elements<'a> {
    rows: FxHashMap<Key, Vec<Row<'a>>>,
    instances: FxHashMap<Key, Rc<Instance<'a>>>,
}

impl<'a> Elements<'a> {
    pub(super) fn new(templates: &'a Templates, atoms: &'a Atoms) -> Self {
        let mut rows = FxHashMap::<Key, Vec<_>>::default();
        for (index, aggregate) in templates.aggregates.iter().enumerate() {
            for element in &aggregate.elements {
                for (slots, literal) in atoms.rows(element.predicate) {
                    let key = (index, slots[..aggregate.key].into());
                    rows.entry(key).or_default().push(Row { element, slots, literal });
                }
            }
        }
        Self { rows, instances: FxHashMap::default() }
    }
}

struct Instance<'a> {
    function: Function,
    space: Space,
    items: Vec<Item<'a>>,
}

/// A term of a sum, and when it counts.
type Summand = (Goal, Expression);

impl<'a> Collector<'a> {
    fn instance(
        &mut self,
        reference: &Reference,
        frame: &Frame<'_>,
    ) -> Result<Rc<Instance<'a>>, Halt> {
        let aggregate = &self.templates.aggregates[reference.aggregate];
        let (key, origin) = ((reference.aggregate, frame.values(&reference.key)), aggregate.origin);
        let rows = || self.elements.rows.get(&key).into_iter().flatten();
        if let Some(condition) = frame.condition.filter(|_| aggregate.recursive) {
            self.supports.extend(rows().map(|row| (condition, row.literal, origin)));
        }
        if let Some(instance) = self.elements.instances.get(&key) {
            return Ok(instance.clone());
        }
        let rows: Vec<Row<'a>> = rows().copied().collect();
        let mut local =
            |&(name, sort)| Local { name: self.user_name(name), domain: self.domain(sort) };
        let parameters =
            aggregate.parameters.as_ref().map(|all| all.iter().map(&mut local).collect());
        let (function, space) = (aggregate.function, Space { parameters, origin });
        let mut items = self.items(rows.into_iter(), &space)?;
        if function == Function::Count && space.parameters.is_none() {
            items = self.by_values(items, &space)?;
        }
        if matches!(function, Function::Count | Function::Sum | Function::SumPlus) {
            self.tell_apart(&mut items, &space, usize::from(function != Function::Count))?;
        } else if let Function::Violated(kind) = function {
            self.tell_apart(&mut items, &space, kind.fields().len())?;
        }
        let instance = Rc::new(Instance { function, space, items });
        self.elements.instances.insert(key, instance.clone());
        Ok(instance)
    }

    /// The value of a sum that is not open.
    pub(super) fn total(
        &mut self,
        reference: &Reference,
        frame: &Frame<'_>,
    ) -> Result<Expression, Halt> {
        let instance = self.instance(reference, frame)?;
        Ok(closed_sum(self.summands(&instance)).expect("a sum that fixes a variable is not open"))
    }

    fn summands(&self, instance: &Instance<'_>) -> Vec<Summand> {
        let weight = |item: &Item<'_>| match instance.function {
            Function::Count => Some(Expression::Number(Number::ONE)),
            Function::SumPlus => {
                Some(positive_part(goals::as_number(item.tuple.first()?, self.terms)?, item.origin))
            }
            Function::Any
            | Function::Sum
            | Function::Min
            | Function::Max
            | Function::Violated(_) => goals::as_number(item.tuple.first()?, self.terms),
        };
        instance
            .items
            .iter()
            .filter_map(|item| Some((item.active.clone(), weight(item)?)))
            .collect()
    }

    pub(super) fn aggregate(
        &mut self,
        reference: &Reference,
        negated: bool,
        guards: &[(Relation, Shape)],
        frame: &mut Frame<'_>,
    ) -> Result<Formula, Halt> {
        let instance = self.instance(reference, frame)?;
        let arguments = self.expressions(&reference.arguments, frame)?;
        let guards =
            guards.iter().map(|(relation, bound)| Ok((*relation, self.pattern(bound, frame)?)));
        let guards = guards.collect::<Result<Vec<_>, Halt>>()?;
        let mut value_is_defined = goals::constant(true);
        let holds = match instance.function {
            Function::Any => {
                goals::any(instance.items.iter().map(|item| bind(&item.active, &arguments)))
            }
            Function::Violated(kind) => {
                let capacity = guards.into_iter().next().map(|guard| guard.1);
                self.violation(kind, &instance.items, capacity, &arguments, instance.space.origin)?
            }
            Function::Min | Function::Max => {
                guards.iter().try_for_each(|guard| self.check_numeric(&instance, guard, frame))?;
                goals::all(guards.into_iter().map(|it| self.extremum(&instance, it, &arguments)))
            }
            Function::Count | Function::Sum | Function::SumPlus => {
                let (summands, space) = (self.summands(&instance), &instance.space);
                guards.iter().for_each(|(_, bound)| self.lint_operand(bound, space.origin));
                let value = closed_sum(summands.clone());
                match (value, self.thresholds(&summands, &guards)) {
                    (None, Some(weights)) => self.diagrams(&weights, &guards, space, &arguments)?,
                    (value, _) => {
                        let value = value.unwrap_or_else(|| {
                            let (value, call) = self.open_sum(&summands, space, arguments, frame);
                            value_is_defined = goals::single(call);
                            value
                        });
                        let compare = |(relation, bound)| {
                            goals::compare(
                                Pattern::Value(value.clone()),
                                relation,
                                bound,
                                self.terms,
                            )
                        };
                        goals::all(guards.into_iter().map(compare))
                    }
                }
            }
        };
        Ok(goals::all([value_is_defined, if negated { goals::not(holds) } else { holds }]))
    }

    /// Fails if a variable without a sort would have to equal a weight that is no number.
    fn check_numeric(
        &self,
        instance: &Instance<'_>,
        guard: &(Relation, Pattern),
        frame: &Frame<'_>,
    ) -> Result<(), Diagnostic> {
        let is_symbolic = |item: &&Item<'_>| {
            item.tuple.first().is_some_and(|weight| goals::as_number(weight, self.terms).is_none())
        };
        if let (Relation::Equal, Pattern::Value(Expression::Local(local))) = guard
            && let Local { name, domain } = &frame.locals[*local as usize]
            && *domain == self.domain(SortId::REAL)
            && let Some(item) = instance.items.iter().find(is_symbolic)
        {
            let name = self.terms.text(*name);
            let message = format!("constraint variable `{name}` cannot equal this weight");
            return Err(Diagnostic::error(item.origin, message).with_help(
                "it is no number: compare the aggregate itself, as in `#max { (T,J) : ... } > (1,z)`",
            ));
        }
        Ok(())
    }

    /// A maximum exceeds a bound if some weight does; a minimum is its mirror image.
    fn extremum(
        &self,
        instance: &Instance<'_>,
        (relation, bound): (Relation, Pattern),
        arguments: &[Expression],
    ) -> Formula {
        let is_max = instance.function == Function::Max;
        let orient = |relation: Relation| if is_max { relation } else { relation.mirrored() };
        let empty = (
            goals::constant(true),
            Pattern::Ground(if is_max { Term::INFIMUM } else { Term::SUPREMUM }),
        );
        let weights = instance.items.iter().filter_map(|item| {
            let mut weight = item.tuple.first()?.clone();
            goals::substitute(&mut weight, arguments);
            Some((bind(&item.active, arguments), weight))
        });
        let exceeds = |strict| {
            let relation = orient(if strict { Relation::Greater } else { Relation::GreaterEqual });
            let reaches = |(active, weight)| {
                goals::all([active, goals::compare(weight, relation, bound.clone(), self.terms)])
            };
            Ok::<_, std::convert::Infallible>(goals::any(
                weights.clone().chain([empty.clone()]).map(reaches),
            ))
        };
        let Ok(formula) = goals::by_lower_bounds(orient(relation), exceeds);
        formula
    }

    /// The summands with their weights, if those and all bounds are constant numbers.
    fn thresholds(
        &self,
        summands: &[Summand],
        guards: &[(Relation, Pattern)],
    ) -> Option<Vec<(Goal, Number)>> {
        let is_constant =
            |bound| matches!(goals::as_number(bound, self.terms), Some(Expression::Number(_)));
        let weight = |(active, weight): &Summand| {
            let Expression::Number(weight) = weight else { return None };
            Some((active.clone(), weight.clone()))
        };
        guards
            .iter()
            .all(|(_, bound)| is_constant(bound))
            .then(|| summands.iter().map(weight).collect())?
    }

    fn diagrams(
        &mut self,
        weights: &[(Goal, Number)],
        guards: &[(Relation, Pattern)],
        space: &Space,
        arguments: &[Expression],
    ) -> Result<Formula, Interrupted> {
        let mut conjuncts = Vec::new();
        for (relation, bound) in guards {
            let Some(Expression::Number(bound)) = goals::as_number(bound, self.terms) else {
                continue;
            };
            let exceeds = |strict| {
                let root = self.diagram(weights, bound.clone(), strict, space)?;
                Ok(root
                    .and_then(|goals| goals::all(goals.iter().map(|goal| bind(goal, arguments)))))
            };
            conjuncts.push(goals::by_lower_bounds::<Interrupted>(*relation, exceeds)?);
        }
        Ok(goals::all(conjuncts))
    }

    /// A node says that the elements from one on weigh at least, or `strict`ly more than, a number.
    fn diagram(
        &mut self,
        weights: &[(Goal, Number)],
        mut bound: Number,
        strict: bool,
        space: &Space,
    ) -> Result<Formula, Interrupted> {
        let mut steps = Vec::new();
        for (active, weight) in weights.iter().filter(|(_, weight)| !weight.is_zero()) {
            let active = goals::single(active.clone());
            steps.push((
                if weight.is_negative() { goals::not(active) } else { active },
                weight.abs(),
            ));
            bound -= weight.clone().min(Number::ZERO);
        }
        steps.sort_by(|a, b| b.1.cmp(&a.1));
        let mut rest = vec![Number::ZERO; steps.len() + 1];
        for (index, (_, weight)) in steps.iter().enumerate().rev() {
            rest[index] = &rest[index + 1] + weight;
        }
        let reaches = |sum: &Number, bound: &Number| sum > bound || !strict && sum == bound;
        let (mut nodes, mut unwritten) = (FxHashMap::default(), Vec::new());
        let mut node = |this: &mut Self, unwritten: &mut Vec<_>, step: usize, bound: Number| {
            if reaches(&Number::ZERO, &bound) || !reaches(&rest[step], &bound) {
                return goals::constant(reaches(&Number::ZERO, &bound));
            }
            let definition = *nodes.entry((step, bound.clone())).or_insert_with(|| {
                let definition = this.add_definition(space.parameters.iter().flatten(), Vec::new());
                unwritten.push((definition, step, bound));
                definition
            });
            goals::single(Goal::Call(definition, space.arguments(), space.origin))
        };
        let root = node(self, &mut unwritten, 0, bound);
        while let Some((definition, step, bound)) = unwritten.pop() {
            self.interrupt.check()?;
            let (active, weight) = &steps[step];
            let with =
                goals::all([active.clone(), node(self, &mut unwritten, step + 1, &bound - weight)]);
            let without = node(self, &mut unwritten, step + 1, bound);
            let clauses = [with, without].into_iter().flatten().map(|goals| space.query(goals));
            self.program.definitions[definition].clauses.extend(clauses);
        }
        Ok(root)
    }

    /// A new local, and a call that makes it the value of the sum.
    fn open_sum(
        &mut self,
        summands: &[Summand],
        space: &Space,
        mut arguments: Vec<Expression>,
        frame: &mut Frame<'_>,
    ) -> (Expression, Goal) {
        let total = Local { name: self.user_name(Name::TUPLE), domain: self.domain(SortId::REAL) };
        let locals: Vec<Local> =
            space.parameters.iter().flatten().chain([&total]).cloned().collect();
        let query = |goals| hybrid::Query { locals: locals.clone(), goals, origin: space.origin };
        let value = Expression::Local(locals.len() as u32 - 1);
        let zero = Goal::Compare(value.clone(), Relation::Equal, Expression::Number(Number::ZERO));
        let mut partial = self.add_definition(locals.iter(), vec![query(vec![zero])]);
        for (active, weight) in summands {
            let rest = |value| {
                let arguments = space.arguments().into_iter().chain([value]).collect();
                goals::single(Goal::Call(partial, arguments, space.origin))
            };
            let active = goals::single(active.clone());
            let with = goals::all([
                active.clone(),
                rest(goals::sum([value.clone(), goals::negation(weight.clone())])),
            ]);
            let without = goals::all([goals::not(active), rest(value.clone())]);
            partial = self.add_definition(
                locals.iter(),
                [with, without].into_iter().flatten().map(query).collect(),
            );
        }
        let value = Expression::Local(frame.locals.len() as u32);
        frame.locals.push(total);
        arguments.push(value.clone());
        (value, Goal::Call(partial, arguments, space.origin))
    }
}

/// The sum, if literals say which terms count and no weight has a parameter.
fn closed_sum(summands: Vec<Summand>) -> Option<Expression> {
    let term = |(active, weight)| {
        let Goal::Regular(literal) = active else { return None };
        (!goals::has_local(&weight)).then(|| goals::conditional(literal, weight))
    };
    summands.into_iter().map(term).collect::<Option<Vec<_>>>().map(goals::sum)
}

/// `max(weight, 0)`
fn positive_part(weight: Expression, span: Span) -> Expression {
    if let Expression::Number(number) = weight {
        return Expression::Number(number.max(Number::ZERO));
    }
    let twice = goals::sum([Expression::Absolute(Box::new(weight.clone())), weight]);
    Expression::Binary(Operator::Ratio, Box::new([twice, Expression::Number(2.into())]), span)
}

/// A goal over the parameters of an aggregate, for the values that its rule gives them.
pub(super) fn bind(goal: &Goal, arguments: &[Expression]) -> Formula {
    let &Goal::Call(definition, _, span) = goal else { return goals::single(goal.clone()) };
    goals::single(Goal::Call(definition, arguments.to_vec(), span))
}
