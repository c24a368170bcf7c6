//! Decides queries on given values, for checking answers.
//!
//! It interprets the hybrid program as written, and so shares no logic with the compiler, as long
//! as equations or small sorts give the locals their values and the derivation is short. Only
//! beyond that does it evaluate the compiler's formulas.

#![warn(clippy::wildcard_enum_match_arm)]

use acsolver_ir::global::Kind;
use acsolver_ir::ground::Literal;
use acsolver_ir::hybrid::{self, Expression, Global, Goal, Query};
use acsolver_ir::linear::{Domain, Relation, Variable};
use acsolver_ir::{Failure, Interrupt, Number, Terms, unknown_variant};
use rustc_hash::FxHashMap;

use crate::arithmetic::integers;
use crate::formula::{Dag, deeper};
use crate::parameters;
use crate::recursion::Definitions;
use crate::refine::Evaluator;
use crate::translate::{self, visit_goals};

/// Decides queries on given values, apart from any compiled program.
pub struct Checker<'a> {
    program: &'a hybrid::Program,
    terms: &'a Terms,
    interrupt: Interrupt,
    symbolic: Option<(Evaluator, Definitions)>,
}

impl<'a> Checker<'a> {
    /// A checker for queries over the variables and definitions of a program.
    pub fn new(program: &'a hybrid::Program, terms: &'a Terms, interrupt: &Interrupt) -> Self {
        Self { program, terms, interrupt: interrupt.clone(), symbolic: None }
    }

    /// Whether a query holds, given the values of the variables by index and the truth of literals.
    ///
    /// # Errors
    /// If it cannot be decided, or the check is interrupted.
    pub fn holds(
        &mut self,
        query: &Query,
        values: &[Number],
        truth: &dyn Fn(Literal) -> bool,
    ) -> Result<bool, Failure> {
        self.interrupt.check()?;
        let mut interpreter = Interpreter {
            program: self.program,
            values,
            truth,
            steps: parameters::INTERPRETING_BUDGET,
            calls: FxHashMap::default(),
        };
        if let Some(result) = interpreter.query(query, &[]) {
            return Ok(result);
        }
        let (evaluator, definitions) = match &mut self.symbolic {
            Some(symbolic) => symbolic,
            empty => {
                let mut dag = Dag::new(
                    self.program.variables.iter().map(|v| v.domain.clone()),
                    &self.interrupt,
                );
                let definitions = Definitions::new(&mut dag, self.program, self.terms)?;
                empty.insert((Evaluator::new(dag), definitions))
            }
        };
        let formula = translate::query(&mut evaluator.dag, &definitions.callees, query, &[])?;
        let inputs = evaluator.dag.inputs(formula, true);
        evaluator.forget_candidate();
        evaluator.set_candidate(&inputs, &inputs, &|x: Variable| values[x.index()].clone(), truth);
        evaluator.decide(formula, &definitions.labels, query.origin)
    }
}

/// Each method gives `None` where it cannot tell.
struct Interpreter<'a> {
    program: &'a hybrid::Program,
    values: &'a [Number],
    truth: &'a dyn Fn(Literal) -> bool,
    steps: usize,
    /// The ground atoms that have been met, with their truth once it is known.
    calls: FxHashMap<(usize, Vec<Number>), Option<bool>>,
}

type Locals = Vec<Option<Number>>;

impl Interpreter<'_> {
    fn query(&mut self, query: &Query, arguments: &[Number]) -> Option<bool> {
        if !query.locals.iter().zip(arguments).all(|(local, value)| local.domain.contains(value)) {
            return Some(false);
        }
        let mut locals: Locals =
            (0..query.locals.len()).map(|index| arguments.get(index).cloned()).collect();
        let mut open: Vec<_> = (arguments.len() as u32..locals.len() as u32).collect();
        visit_goals(&query.goals, &mut |goal, _| {
            if let Goal::Not(inner, _) = goal {
                open.retain(|local| !inner.contains(local));
            }
        });
        self.search(query, &open, &query.goals, &mut locals)
    }

    /// Whether some values of the open locals make all goals hold.
    fn search(
        &mut self,
        query: &Query,
        open: &[u32],
        goals: &[Goal],
        locals: &mut Locals,
    ) -> Option<bool> {
        self.steps = self.steps.checked_sub(1)?;
        let given =
            open.iter().find_map(|&local| Some((local, vec![self.given(local, goals, locals)?])));
        let (local, values) = match (given, open.first()) {
            (Some(given), _) => given,
            (None, Some(&local)) => match &query.locals[local as usize].domain {
                Domain::Integers(parts) => {
                    (local, integers(parts, parameters::INTERPRETED_VALUES)?)
                }
                Domain::Rationals(_) => return None,
            },
            (None, None) => return self.all(query, goals, locals),
        };
        let rest: Vec<_> = open.iter().copied().filter(|&other| other != local).collect();
        let mut result = Some(false);
        for value in
            values.into_iter().filter(|value| query.locals[local as usize].domain.contains(value))
        {
            locals[local as usize] = Some(value);
            result = deeper(|| self.search(query, &rest, goals, locals));
            if result != Some(false) {
                break;
            }
        }
        locals[local as usize] = None;
        result
    }

    /// The value that an equation gives a local that stands alone on one side.
    fn given(&self, local: u32, goals: &[Goal], locals: &Locals) -> Option<Number> {
        goals.iter().find_map(|goal| {
            let Goal::Compare(left, Relation::Equal, right) = goal else { return None };
            let sides = [(left, right), (right, left)];
            let (_, other) = sides.into_iter().find(|side| *side.0 == Expression::Local(local))?;
            self.value(other, locals)
        })
    }

    fn all(&mut self, query: &Query, goals: &[Goal], locals: &mut Locals) -> Option<bool> {
        let simple =
            |goal: &&Goal| !matches!(goal, Goal::Call(..) | Goal::Not(..) | Goal::Violated(_));
        for goal in goals.iter().filter(simple).chain(goals.iter().filter(|goal| !simple(goal))) {
            let holds = match goal {
                Goal::Compare(left, relation, right) => {
                    relation.holds(self.value(left, locals)?.cmp(&self.value(right, locals)?))
                }
                Goal::Member(value, domain) => domain.contains(&self.value(value, locals)?),
                Goal::Regular(literal) => (self.truth)(*literal),
                Goal::Not(open, inner) => !deeper(|| self.search(query, open, inner, locals))?,
                Goal::Call(definition, arguments, _) => {
                    let arguments = arguments
                        .iter()
                        .map(|argument| self.value(argument, locals))
                        .collect::<Option<_>>()?;
                    deeper(|| self.call(*definition, arguments))?
                }
                Goal::Violated(global) => self.is_violated(query, global, locals)?,
                _ => unknown_variant(),
            };
            if !holds {
                return Some(false);
            }
        }
        Some(true)
    }

    /// Whether some task starts at a time when those that run exceed the capacity.
    fn is_violated(&mut self, query: &Query, global: &Global, locals: &mut Locals) -> Option<bool> {
        let mut tasks = Vec::new();
        for task in &global.tasks {
            let (start, duration) =
                (self.value(&task.start, locals)?, self.value(&task.duration, locals)?);
            let demand = self.value(&task.demand, locals)?;
            if self.all(query, std::slice::from_ref(&task.present), locals)?
                && duration.is_positive()
                && demand.is_positive()
            {
                tasks.push((&start + duration, start, demand));
            }
        }
        tasks.sort_by(|a, b| a.1.cmp(&b.1));
        if global.kind == Kind::Distinct {
            return Some(tasks.windows(2).any(|pair| pair[0].1 == pair[1].1));
        }
        let (capacity, mut running) = (self.value(&global.capacity, locals)?, Vec::new());
        Some(tasks.into_iter().any(|(end, start, demand)| {
            running.retain(|(end, _): &(Number, Number)| *end > start);
            running.push((end, demand));
            running.iter().fold(Number::ZERO, |load, (_, demand)| load + demand) > capacity
        }))
    }

    fn call(&mut self, index: usize, arguments: Vec<Number>) -> Option<bool> {
        let definition = &self.program.definitions[index];
        // Numbers that outgrow a word may square their way out of memory.
        let small =
            |value: &Number| value.to_f64().is_finite() && value.denominator().to_f64().is_finite();
        if !definition
            .parameters
            .iter()
            .zip(&arguments)
            .all(|(domain, value)| domain.contains(value))
        {
            return Some(false);
        }
        let key = (index, arguments);
        if self.calls.contains_key(&key) || !key.1.iter().all(small) {
            return self.calls.get(&key).copied().flatten();
        }
        self.calls.insert(key.clone(), None);
        let mut result = false;
        for clause in &definition.clauses {
            result = result || self.query(clause, &key.1)?;
        }
        self.calls.insert(key, Some(result));
        Some(result)
    }

    fn value(&self, expression: &Expression, locals: &Locals) -> Option<Number> {
        let value = |inner| deeper(|| self.value(inner, locals));
        match expression {
            Expression::Local(index) => locals[*index as usize].clone(),
            Expression::Sum(operands) => {
                operands.iter().try_fold(Number::ZERO, |sum, e| Some(sum + value(e)?))
            }
            Expression::Negation(inner) => Some(-value(inner)?),
            Expression::Absolute(inner) => Some(value(inner)?.abs()),
            Expression::Binary(operator, operands, _) => {
                operator.apply(&value(&operands[0])?, &value(&operands[1])?)
            }
            Expression::Conditional(literal, inner) if (self.truth)(*literal) => value(inner),
            Expression::Number(_) | Expression::Variable(_) | Expression::Conditional(..) => {
                expression.evaluate(self.values, self.truth)
            }
            _ => unknown_variant(),
        }
    }
}
