//! The minimality check for components with a head cycle.
//!
//! Source pointers let a disjunction derive all of its atoms, so a candidate that passes them may
//! still have a smaller model of its reduct. A second solver for each such component looks for one,
//! with the candidate as its assumptions. The atoms that it drops are an unfounded set.
//!
//! After Gebser, Kaufmann and Schaub (2013).

use acsolver_ir::{Interrupt, Interrupted};
use rustc_hash::FxHashMap;

use super::{Element, Loops, Support};
use crate::{Assignment, Context, Event, Lit, Options, Outcome, Solver, Stop, Theory, Var};

struct Rule {
    support: Support,
    heads: Vec<u32>,
    elements: Vec<Element>,
}

/// An atom of the component.
struct HeadCycleAtom {
    /// In the main solver.
    lit: Lit,
    /// In the tester: the smaller model has it.
    kept: Lit,
}

struct Tester {
    solver: Solver,
    rules: Vec<Rule>,
    members: FxHashMap<u32, HeadCycleAtom>,
    /// The tester's copy of each variable of the main solver that it reads.
    inputs: FxHashMap<Var, Var>,
}

pub(super) struct Minimality {
    testers: Vec<Tester>,
    checks: u64,
}

impl Minimality {
    /// The check, unless no component has a head cycle. Its variables are those of the loops.
    pub(super) fn new(loops: &Loops, interrupt: &Interrupt) -> Result<Option<Self>, Interrupted> {
        let component = |support: usize| loops.components[loops.heads[support][0] as usize];
        let (mut places, mut testers) = (FxHashMap::default(), Vec::new());
        for (index, support) in loops.supports.iter().enumerate() {
            interrupt.check()?;
            if !support.is_choice && loops.heads[index].len() > 1 {
                places.entry(component(index)).or_insert_with(|| {
                    testers.push(Tester::new(interrupt));
                    testers.len() - 1
                });
            }
        }
        if testers.is_empty() {
            return Ok(None);
        }
        for (atom, (&lit, component)) in (0..).zip(loops.atoms.iter().zip(&loops.components)) {
            if let Some(&place) = places.get(component) {
                let tester = &mut testers[place];
                tester
                    .members
                    .insert(atom, HeadCycleAtom { lit, kept: tester.solver.new_var().positive() });
            }
        }
        for (index, &support) in loops.supports.iter().enumerate() {
            if let Some(&place) = places.get(&component(index)) {
                let (heads, elements) =
                    (loops.heads[index].to_vec(), loops.elements[index].to_vec());
                testers[place].rules.push(Rule { support, heads, elements });
            }
        }
        testers.iter_mut().try_for_each(Tester::encode)?;
        Ok(Some(Self { testers, checks: 0 }))
    }
}

impl Tester {
    fn new(interrupt: &Interrupt) -> Self {
        let solver = Solver::empty(&Options::default().elimination(false), interrupt);
        Self {
            solver,
            rules: Vec::new(),
            members: FxHashMap::default(),
            inputs: FxHashMap::default(),
        }
    }

    /// Says that the kept atoms are a proper subset of the true ones, and a model of the reduct.
    fn encode(&mut self) -> Result<(), Interrupted> {
        let Self { solver, rules, members, inputs } = self;
        let mut input = |lit: Lit, solver: &mut Solver| {
            inputs.entry(lit.var()).or_insert_with(|| solver.new_var()).lit(!lit.is_negative())
        };
        let mut some_dropped = Vec::new();
        for member in members.values() {
            solver.kernel.interrupt.check()?;
            let (holds, dropped) = (input(member.lit, solver), solver.new_var().positive());
            solver.add_clause(&[!member.kept, holds]);
            solver.add_clause(&[!dropped, holds]);
            solver.add_clause(&[!dropped, !member.kept]);
            some_dropped.push(dropped);
        }
        solver.add_clause(&some_dropped);
        for Rule { support, heads, elements } in rules.iter() {
            solver.kernel.interrupt.check()?;
            let mut clause = vec![!input(support.lit, solver)];
            let failures = elements.iter().map(|element| match element.atom {
                Some(atom) => (!members[&atom].kept, element.weight),
                None => (!input(element.lit, solver), element.weight),
            });
            let failures: Vec<_> = failures.collect();
            if let Some(bound) = support.bound {
                let falls_short = solver.new_var().positive();
                let terms =
                    failures.iter().map(|&(lit, weight)| (!lit, -weight)).collect::<Vec<_>>();
                solver.add_weight_constraint(falls_short, &terms, 1 - bound);
                clause.push(falls_short);
            } else {
                clause.extend(failures.iter().map(|failure| failure.0));
            }
            if support.is_choice {
                for member in heads.iter().map(|head| &members[head]) {
                    let holds = input(member.lit, solver);
                    solver.add_clause(&[&clause[..], &[!holds, member.kept]].concat());
                }
            } else {
                clause.extend(heads.iter().map(|head| members[head].kept));
                solver.add_clause(&clause);
            }
        }
        Ok(())
    }

    /// Unless an applicable disjunction has two true atoms, the sources are a proof of minimality.
    fn is_needed(&self, candidate: &Assignment) -> bool {
        self.rules.iter().any(|rule| {
            let true_heads =
                rule.heads.iter().filter(|head| candidate.is_true(self.members[head].lit));
            !rule.support.is_choice && candidate.is_true(rule.support.lit) && true_heads.count() > 1
        })
    }

    fn test(&mut self, cx: &mut Context<'_>) -> Result<(), Stop> {
        let copy = |(outer, inner): (&Var, &Var)| inner.lit(cx.is_true(outer.positive()));
        let mut assumptions: Vec<(usize, Lit)> =
            self.inputs.iter().map(|input| (cx.position(*input.0), copy(input))).collect();
        // In the order of the trail, successive candidates share the longest prefix.
        assumptions.sort_unstable();
        let assumptions: Vec<Lit> = assumptions.into_iter().map(|(_, lit)| lit).collect();
        let ticks = self.solver.kernel.counters.ticks;
        let outcome = self.solver.solve(&assumptions).map_err(|failure| cx.fail(failure))?;
        cx.kernel.counters.ticks += self.solver.kernel.counters.ticks - ticks;
        if outcome == Outcome::Model { cx.add_lemma(&self.loop_clause(cx)) } else { Ok(()) }
    }

    /// The false clause: one of the dropped atoms is false, or a rule derives one from outside them.
    fn loop_clause(&self, candidate: &Assignment) -> Vec<Lit> {
        let is_kept = |member: &HeadCycleAtom| self.solver.value(member.kept);
        let is_dropped = |member: &HeadCycleAtom| candidate.is_true(member.lit) && !is_kept(member);
        let earliest = |lit: &Lit| candidate.position(lit.var());
        let dropped = self.members.values().filter(|member| is_dropped(member));
        let mut clause = Vec::from_iter(dropped.map(|member| !member.lit).min_by_key(earliest));
        for Rule { support, heads, elements } in &self.rules {
            let heads = heads.iter().map(|head| &self.members[head]);
            let mut atoms = elements.iter().filter_map(|element| element.atom);
            let is_internal =
                support.bound.is_none() && atoms.any(|atom| is_dropped(&self.members[&atom]));
            if is_internal || !heads.clone().any(is_dropped) {
                continue;
            }
            let rivals = heads.filter(|member| !support.is_choice && is_kept(member));
            let inapplicable = Some(support.lit).filter(|&lit| candidate.is_false(lit));
            match rivals.map(|member| !member.lit).chain(inapplicable).min_by_key(earliest) {
                Some(lit) => clause.push(lit),
                None => clause
                    .extend(elements.iter().map(|e| e.lit).filter(|&lit| candidate.is_false(lit))),
            }
        }
        clause
    }
}

impl Theory for Minimality {
    fn propagate(&mut self, _: &[Event], _: &mut Context<'_>) -> Result<(), Stop> {
        Ok(())
    }

    fn explain(&mut self, _: Lit, _: u32, _: &Assignment, _: &mut Vec<Lit>) {
        unreachable!("nothing is implied");
    }

    fn undo(&mut self, _: u32) {}

    fn check(&mut self, cx: &mut Context<'_>) -> Result<(), Stop> {
        let mut result = Ok(());
        for tester in &mut self.testers {
            if tester.is_needed(cx) {
                self.checks += 1;
                // The candidate is total, so a lemma changes no value, and all can be gathered.
                result = tester.test(cx).and(result);
                cx.poll()?;
            }
        }
        result
    }

    fn statistics(&self, statistics: &mut Vec<(&'static str, u64)>) {
        statistics.push(("minimality checks", self.checks));
    }
}
