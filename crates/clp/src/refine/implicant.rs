//! A convex region around a candidate in which a formula stays true: a model-based
//! generalisation, as in Spacer (Komuravelli, Gurfinkel and Chaki, 2014).
//!
//! The derivation is replayed on symbolic arguments, and each comparison on its way is kept. A
//! rounding or a factor keeps its value. Wherever the replay ends, by its budget or in a cycle,
//! the rest is *pinned*: whatever it reads keeps the candidate's value. So any cut is sound.

use acsolver_ir::ground::Literal;
use acsolver_ir::hybrid::Operator;
use acsolver_ir::linear::{Constraint, Interval, Linear, Relation, Variable};
use acsolver_ir::{Interrupted, Number};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Evaluator;
use super::patterns::{CallPattern, CallPatterns};
use crate::arithmetic::{IntervalExt, LinearExt};
use crate::formula::{Dag, Flags, Formula, Kind, Node, Outcome, Stop, Symbol, deeper};
use crate::parameters;
use crate::project::{cheapest_variable, elimination_cases, exists};
use crate::table::{Halt, Table, around, next_call};

pub(super) struct Implicant<'a> {
    table: &'a mut Table,
    /// Present until the first recursive call, if that may be asked in another mode.
    patterns: Option<&'a mut CallPatterns>,
    value: &'a dyn Fn(Variable) -> Number,
    holds: &'a dyn Fn(Literal) -> bool,
    /// Literals, and comparisons of value variables.
    parts: Vec<Formula>,
    ranges: FxHashMap<Variable, Interval>,
    /// The formulas that have been entered, and whether the region implies them yet.
    entered: FxHashMap<Formula, bool>,
    pinned: FxHashSet<Formula>,
    replayed: u32,
}

impl<'a> Implicant<'a> {
    /// Literals and constraints that hold on the candidate and imply a formula that holds on it.
    pub(super) fn around(
        evaluator: &'a mut Evaluator,
        value: &'a dyn Fn(Variable) -> Number,
        holds: &'a dyn Fn(Literal) -> bool,
        formula: Formula,
        generalise: bool,
    ) -> Result<(Vec<Literal>, Vec<Constraint>), Interrupted> {
        let Evaluator { dag, table, patterns, .. } = evaluator;
        let patterns = generalise.then_some(patterns);
        let (ranges, entered, pinned) = Default::default();
        let mut implicant = Self {
            table,
            patterns,
            value,
            holds,
            parts: Vec::new(),
            ranges,
            entered,
            pinned,
            replayed: 0,
        };
        if dag.attempt(parameters::REPLAY_BUDGET, |dag| implicant.justify(dag, formula))?.is_none()
        {
            implicant.parts.clear();
            implicant.pinned.clear();
            implicant.pin(dag, formula);
        }
        let (mut literals, mut constraints) = (Vec::new(), Vec::new());
        let all = dag.and(implicant.parts);
        for part in dag.conjuncts(all) {
            literals.extend(dag.as_regular(part));
            constraints.extend(
                dag.as_atom(part)
                    .map(|a| Constraint { linear: dag.difference(&a), relation: a.relation }),
            );
        }
        Ok((literals, constraints))
    }

    fn evaluate(&mut self, dag: &mut Dag, formula: Formula) -> Outcome<Option<Formula>> {
        match self.table.solve(dag, formula) {
            Ok(result) => Ok(Some(result)),
            Err(Halt::Stop(stop)) => Err(stop),
            Err(_) => Ok(None),
        }
    }

    fn is_true(&mut self, dag: &mut Dag, formula: Formula) -> Outcome<bool> {
        Ok(self.evaluate(dag, formula)? == Some(Formula::TRUE))
    }

    /// Narrows the region until it implies a formula that holds on the candidate.
    fn justify(&mut self, dag: &mut Dag, formula: Formula) -> Outcome<()> {
        dag.spend(1)?;
        match self.entered.get(&formula) {
            Some(true) => return Ok(()),
            None if dag.has(formula, Flags::ANSWER) => {}
            _ => {
                self.pin(dag, formula);
                return Ok(());
            }
        }
        self.entered.insert(formula, false);
        deeper(|| self.replay(dag, formula))?;
        self.entered.insert(formula, true);
        Ok(())
    }

    fn replay(&mut self, dag: &mut Dag, formula: Formula) -> Outcome<()> {
        let negated = formula.is_negated();
        match dag.node(formula).clone() {
            Node::True | Node::Regular(_) => self.parts.push(formula),
            Node::Atom(_) => {
                let atom = dag.as_atom(formula).expect("an atom");
                let term = self.linear(dag, &dag.difference(&atom))?;
                self.keep(dag, &term, atom.relation);
            }
            Node::And(children) if negated => {
                let mut cases: Vec<_> = children.iter().map(|&child| !child).collect();
                cases.sort_by_key(|&case| {
                    (self.entered.get(&case) != Some(&true), dag.has(case, Flags::UNRESOLVED))
                });
                for case in cases {
                    if self.is_true(dag, case)? {
                        return self.justify(dag, case);
                    }
                }
                self.pin(dag, formula);
            }
            Node::And(children) => {
                let mut children = children.to_vec();
                children.sort_by_key(|&child| dag.has(child, Flags::UNRESOLVED));
                children.into_iter().try_for_each(|child| self.justify(dag, child))?;
            }
            _ if self.replayed >= parameters::REPLAYED_STEPS => self.pin(dag, formula),
            Node::Call(callee, arguments) => {
                self.replayed += 1;
                if let Some(answer) = self.generalised(dag, formula)? {
                    return self.justify(dag, answer);
                }
                let arguments =
                    arguments.iter().map(|term| self.linear(dag, term)).collect::<Outcome<_>>()?;
                let call = dag.bare_call(callee, arguments).negated_if(negated);
                let next = if call == formula { dag.unfold(call) } else { call };
                self.justify(dag, next)?;
            }
            Node::Exists(variables, body) => {
                self.replayed += 1;
                match self.simpler(dag, &variables, body, negated)? {
                    Some(simpler) => self.justify(dag, simpler.negated_if(negated))?,
                    None => self.pin(dag, formula),
                }
            }
        }
        Ok(())
    }

    /// What a quantifier amounts to in the region, after one step towards eliminating it.
    fn simpler(
        &mut self,
        dag: &mut Dag,
        variables: &[Variable],
        body: Formula,
        negated: bool,
    ) -> Outcome<Option<Formula>> {
        let mut conjuncts = dag.conjuncts(body);
        let Some(index) = next_call(dag, &conjuncts) else {
            return self.without_variable(dag, variables, conjuncts, negated);
        };
        let first = conjuncts[index];
        let generalised = self.generalised(dag, first.negated_if(negated))?;
        conjuncts[index] = match dag.node(first).clone() {
            _ if let Some(answer) = generalised => answer.negated_if(negated),
            Node::Call(callee, arguments) => {
                let parameters = dag.predicate(callee).parameters.clone();
                let fixed = |term: &Linear| dag.facts_of_terms([term]).locals.is_empty();
                let fixed: Vec<_> = arguments.iter().map(fixed).collect();
                let mut pattern: Vec<_> = parameters.iter().map(|&x| Linear::from(x)).collect();
                for index in (0..fixed.len()).filter(|&index| fixed[index]) {
                    pattern[index] = self.fix(dag, &arguments[index])?.into();
                }
                // An argument outside its sort makes the quantifier's other conjuncts false.
                if dag.sorts(callee, &pattern) == Formula::FALSE {
                    return Ok(None);
                }
                let goal = dag.bare_call(callee, pattern.into());
                let Some(answer) = self.evaluate(dag, goal)? else { return Ok(None) };
                self.pin(dag, goal.negated_if(first.is_negated() != negated));
                dag.apply(callee, answer, &arguments).negated_if(first.is_negated())
            }
            _ if dag.is_disjunction(first) => {
                let cases = dag.any(dag.disjuncts(first), |dag, case| {
                    conjuncts[index] = case;
                    let body = dag.and(conjuncts.iter().copied());
                    exists(dag, variables, body)
                });
                return Ok(Some(cases?));
            }
            _ => return Ok(None),
        };
        let body = dag.and(conjuncts);
        Ok(Some(exists(dag, variables, body)?))
    }

    /// What implies a call, negated or not, in the region, from its answer in the mode that is due.
    fn generalised(&mut self, dag: &mut Dag, call: Formula) -> Outcome<Option<Formula>> {
        let Node::Call(callee, arguments) = dag.node(call).clone() else { return Ok(None) };
        let Some(patterns) = self.patterns.take_if(|_| dag.predicate(callee).kind != Kind::Closed)
        else {
            return Ok(None);
        };
        let facts: Vec<_> = arguments.iter().map(|term| dag.facts_of_terms([term])).collect();
        let varies = |&p: &usize| facts[p].locals.is_empty() && facts[p].has(Flags::VALUE);
        let positions: Vec<_> = (0..facts.len()).filter(varies).collect();
        let Some((mode, budget)) = patterns.due(callee, &positions, dag.work()) else {
            return Ok(None);
        };
        let (mut pattern, mut context, mut kept) = (Vec::new(), Formula::TRUE, Vec::new());
        for (position, &x) in dag.predicate(callee).parameters.clone().iter().enumerate() {
            let argument = &arguments[position];
            let fixed = match mode {
                _ if !positions.contains(&position) => argument.terms().is_empty(),
                CallPattern::Output(free) => position != free,
                CallPattern::Bounded(_) => false,
            };
            if fixed || mode == CallPattern::Bounded(position) {
                let term = self.linear(dag, argument)?;
                let value = self.at_candidate(&term);
                let range = if fixed { Interval::point(value) } else { around(&value) };
                context = if fixed { context } else { dag.between(&x.into(), &range) };
                kept.push(dag.between(&term, &range));
                pattern.push(range.as_point().map_or(x.into(), |value| value.clone().into()));
            } else {
                pattern.push(Linear::from(x));
            }
        }
        if dag.sorts(callee, &pattern) == Formula::FALSE {
            return Ok(None);
        }
        let (goal, start) = (dag.bare_call(callee, pattern.into()), dag.work());
        let answer = dag.within(budget, |dag| self.table.solve_where(dag, goal, context));
        patterns.record(callee, mode, (start, dag.work()), answer.is_ok());
        let answer = match answer {
            Ok(answer) => answer,
            Err(Halt::Stop(Stop::Interrupted)) => return Err(Stop::Interrupted),
            Err(_) => return Ok(None),
        };
        kept.into_iter().try_for_each(|bounds| self.justify(dag, bounds))?;
        self.pin(dag, goal.negated_if(call.is_negated()));
        Ok(Some(dag.apply(callee, answer, &arguments).negated_if(call.is_negated())))
    }

    /// Model-based projection: of the cases that eliminate a variable, only a true one is followed.
    fn without_variable(
        &mut self,
        dag: &mut Dag,
        variables: &[Variable],
        conjuncts: Vec<Formula>,
        negated: bool,
    ) -> Outcome<Option<Formula>> {
        let x =
            cheapest_variable(dag, variables.iter().copied(), &conjuncts).ok_or(Stop::GaveUp)?;
        let (inner, outer): (Vec<_>, Vec<_>) = conjuncts.iter().partition(|&&f| dag.mentions(f, x));
        let Some(cases) = elimination_cases(dag, x, &inner)? else { return Ok(None) };
        let outer = dag.and(outer);
        let mut all = Vec::new();
        for case in cases.into_iter().flat_map(|case| dag.disjuncts(case)).collect::<Vec<_>>() {
            let body = dag.and([outer, case]);
            let case = dag.bind(variables, body);
            if !negated && self.is_true(dag, case)? {
                return Ok(Some(case));
            }
            all.push(case);
        }
        Ok((negated && all.len() <= parameters::REPLAYED_CASES).then(|| dag.or(all)))
    }

    /// Keeps the values of the variables that a formula reads, and the literals that help it.
    fn pin(&mut self, dag: &mut Dag, formula: Formula) {
        if !dag.has(formula, Flags::ANSWER) || !self.pinned.insert(formula) {
            return;
        }
        let inputs = dag.inputs(formula, true);
        for x in inputs.variables {
            self.keep(dag, &Linear::from(x).offset(&-(self.value)(x)), Relation::Equal);
        }
        let helpful = inputs.literals.into_iter().filter(|&literal| (self.holds)(literal));
        self.parts.extend(helpful.map(|literal| dag.regular(literal)));
    }

    fn at_candidate(&self, term: &Linear) -> Number {
        term.terms().iter().fold(term.constant().clone(), |sum, (x, a)| sum + a * (self.value)(*x))
    }

    /// Keeps the value of a term, and returns it.
    fn fix(&mut self, dag: &mut Dag, term: &Linear) -> Outcome<Number> {
        let term = self.linear(dag, term)?;
        let value = self.at_candidate(&term);
        self.keep(dag, &term.offset(&-&value), Relation::Equal);
        Ok(value)
    }

    /// Keeps a comparison of value variables with 0, or the side of a disequation that holds.
    fn keep(&mut self, dag: &mut Dag, term: &Linear, relation: Relation) {
        let relation = match relation {
            Relation::NotEqual if self.at_candidate(term).is_negative() => Relation::Less,
            Relation::NotEqual => Relation::Greater,
            relation => relation,
        };
        let part = dag.compare(term, relation);
        self.parts.push(part);
        if let (Some(atom), &[(x, _)]) = (dag.as_atom(part), term.terms()) {
            let end = |applies: bool| applies.then(|| atom.bound.clone());
            let low = end(!atom.relation.holds(std::cmp::Ordering::Less));
            let high = end(!atom.relation.holds(std::cmp::Ordering::Greater));
            let range = self.ranges.entry(x).or_insert_with(|| dag.symbol_range(x).clone());
            *range = range.meet(&Interval { low, high });
        }
    }

    /// A linear term over value variables that a term equals, in the region narrowed for it.
    fn linear(&mut self, dag: &mut Dag, term: &Linear) -> Outcome<Linear> {
        let mut sum = Linear::from(term.constant().clone());
        for (symbol, factor) in term.terms() {
            dag.spend(1)?;
            sum = sum.plus(factor, &deeper(|| self.linear_symbol(dag, *symbol))?);
        }
        Ok(sum)
    }

    fn linear_symbol(&mut self, dag: &mut Dag, symbol: Variable) -> Outcome<Linear> {
        Ok(match dag.symbol(symbol).clone() {
            Symbol::Variable(..) => match self.ranges.get(&symbol).and_then(Interval::as_point) {
                Some(value) => value.clone().into(),
                None => symbol.into(),
            },
            Symbol::Floor(inner) => {
                let inner = self.linear(dag, &inner)?;
                let floor = self.at_candidate(&inner).floor();
                self.keep(dag, &inner.offset(&-&floor), Relation::GreaterEqual);
                self.keep(dag, &inner.offset(&-(&floor + Number::ONE)), Relation::Less);
                floor.into()
            }
            Symbol::Nonlinear(operator, left, right, span) => {
                let (open, fixed) =
                    if operator == Operator::Product { (right, left) } else { (left, right) };
                let (fixed, open) = (self.fix(dag, &fixed)?, self.linear(dag, &open)?);
                let term = dag.binary(operator, &open, &fixed.into(), span);
                self.linear(dag, &term)?
            }
            Symbol::Absolute(_) | Symbol::Extremum(..) | Symbol::Choice(..) => {
                let (test, then, otherwise) = dag.pieces(symbol).expect("a piecewise symbol");
                let holds = self.is_true(dag, test)?;
                self.justify(dag, test.negated_if(!holds))?;
                self.linear(dag, if holds { &then } else { &otherwise })?
            }
        })
    }
}
