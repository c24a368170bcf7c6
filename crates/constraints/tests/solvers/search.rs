//! Guarded constraints within the engine. A wrong explanation loses models or gives a wrong core.

use std::collections::BTreeSet;

use acsolver_constraints::{Arithmetic, Extreme, Optimum};
use acsolver_engine::{Enumeration, Lit, Options, Outcome, Solver};
use acsolver_ir::ground::{Atom, Body, Head, Literal};
use acsolver_ir::linear::{Constraint, Domain, Implication, Linear, Program, Relation};
use acsolver_ir::{Interrupt, Number, Span};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::generate::{System, colourings, compare, config, differences, integers, systems, var};
use crate::oracle::{self, assert_solution};

const ATOMS: usize = 4;

/// A program that chooses freely among its atoms.
pub(crate) fn choices(count: usize, domains: Vec<Domain>) -> (Program, Vec<Atom>) {
    let mut program = Program::default();
    program.domains = domains;
    let atoms: Vec<_> = (0..count).map(|_| program.ground.add_atom()).collect();
    program.ground.add_rule(Head::Choice(&atoms), Body::Conjunction(&[]));
    (program, atoms)
}

pub(crate) fn demand(program: &mut Program, guard: Literal, constraint: Constraint) {
    program.implications.push(Implication { guard, constraint, origin: Span::NONE });
}

pub(crate) fn start(program: &Program, seed: u64) -> (Solver, Arithmetic) {
    let options = Options::default().seed(seed).stress(seed % 2 == 1);
    let mut solver = Solver::new(&program.ground, &options, &Interrupt::new()).unwrap();
    let arithmetic = Arithmetic::attach(&mut solver, program, None).unwrap();
    (solver, arithmetic)
}

pub(crate) fn statistic(solver: &Solver, name: &str) -> u64 {
    solver.statistics().into_iter().find(|&(own, _)| own == name).map_or(0, |(_, count)| count)
}

/// A system whose constraints hang on atoms.
#[derive(Clone, Debug)]
struct Guarded {
    system: System,
    /// For each constraint, an atom and the value for which it is demanded.
    guards: Vec<(usize, bool)>,
    seed: u64,
}

fn guarded(system: impl Strategy<Value = System>) -> impl Strategy<Value = Guarded> {
    (system, vec((0..ATOMS, any::<bool>()), 12), 0..100u64)
        .prop_map(|(system, guards, seed)| Guarded { system, guards, seed })
}

fn any_shape() -> impl Strategy<Value = System> {
    prop_oneof![4 => systems(10), 1 => colourings(12)]
}

impl Guarded {
    /// The solver with the first `count` constraints, and the atoms' literals.
    fn start(&self, count: usize) -> (Solver, Arithmetic, Vec<Lit>) {
        let (domains, ends) = self.system.declared();
        let (mut program, atoms) = choices(ATOMS, domains);
        ends.into_iter().for_each(|end| demand(&mut program, Literal::TRUE, end));
        for (constraint, &(atom, value)) in
            self.system.constraints.iter().zip(&self.guards).take(count)
        {
            let guard = if value { atoms[atom].positive() } else { atoms[atom].negative() };
            demand(&mut program, guard, constraint.clone());
        }
        let (solver, arithmetic) = start(&program, self.seed);
        let lits = atoms.iter().map(|atom| solver.lit(atom.positive())).collect();
        (solver, arithmetic, lits)
    }

    fn demanded(&self, truth: &[bool]) -> Vec<Constraint> {
        let pairs = self.system.constraints.iter().zip(&self.guards);
        pairs.filter(|&(_, &(atom, value))| truth[atom] == value).map(|(c, _)| c.clone()).collect()
    }

    fn models(&self) -> BTreeSet<Vec<bool>> {
        let all =
            (0..1 << ATOMS).map(|bits| (0..ATOMS).map(|atom| bits >> atom & 1 == 1).collect());
        all.filter(|truth: &Vec<_>| {
            oracle::is_feasible(&self.system.domains, &self.demanded(truth))
        })
        .collect()
    }
}

fn truth(solver: &Solver, lits: &[Lit]) -> Vec<bool> {
    lits.iter().map(|&lit| solver.value(lit)).collect()
}

fn signed(lit: Lit, value: bool) -> Lit {
    if value { lit } else { !lit }
}

proptest! {
    #![proptest_config(config(500))]

    #[test]
    fn enumerates_the_feasible_choices(case in guarded(any_shape())) {
        let (mut solver, arithmetic, lits) = case.start(usize::MAX);
        let mut enumeration = Enumeration::projected(&mut solver, &[], &lits);
        let mut found = BTreeSet::new();
        while enumeration.next(&mut solver)? == Outcome::Model {
            let (truth, values) = (truth(&solver, &lits), arithmetic.values(&solver));
            let (store, demanded) = (arithmetic.store(&solver), case.demanded(&truth));
            assert_solution(&case.system.domains, &demanded, &values);
            assert_solution(store.domains(), store.constraints(), &values);
            for claim in &demanded {
                prop_assert!(store.entails(claim, &Interrupt::new())?);
            }
            prop_assert!(found.insert(truth));
        }
        prop_assert_eq!(found, case.models());
    }

    #[test]
    fn cores_are_contradictory(case in guarded(any_shape()), calls in vec(vec((0..ATOMS, any::<bool>()), 0..5), 8)) {
        let (mut solver, _, lits) = case.start(usize::MAX);
        let models = case.models();
        for call in calls {
            let allows = |assumed: &[Lit]| {
                let holds = |model: &[bool], lit| (0..ATOMS).any(|atom| signed(lits[atom], model[atom]) == lit);
                models.iter().any(|model| assumed.iter().all(|&lit| holds(model, lit)))
            };
            let assumed: Vec<_> = call.iter().map(|&(atom, value)| signed(lits[atom], value)).collect();
            let solved = solver.solve(&assumed)? == Outcome::Model;
            prop_assert_eq!(solved, allows(&assumed));
            prop_assert!(solved || !allows(solver.core()));
        }
    }

    #[test]
    fn constraints_may_come_at_any_model(case in guarded(any_shape()), early in 0..4usize) {
        let (mut solver, arithmetic, lits) = case.start(early);
        for (constraint, &(atom, value)) in case.system.constraints.iter().zip(&case.guards).skip(early) {
            solver.solve(&[])?;
            let guard = signed(lits[atom], value);
            if atom % 2 == 0 {
                arithmetic.imply(&mut solver, guard, constraint);
            } else {
                let holds = arithmetic.literal(&mut solver, constraint);
                solver.add_clause(&[!guard, holds]);
            }
        }
        let mut found = BTreeSet::new();
        while solver.solve(&[])? == Outcome::Model {
            let truth = truth(&solver, &lits);
            assert_solution(&case.system.domains, &case.demanded(&truth), &arithmetic.values(&solver));
            let other: Vec<_> = lits.iter().zip(&truth).map(|(&lit, &v)| signed(lit, !v)).collect();
            solver.add_clause(&other);
            prop_assert!(found.insert(truth));
        }
        prop_assert_eq!(found, case.models());
    }

    #[test]
    fn improving_gives_solutions_and_ends_at_the_minimum(case in guarded(systems(5))) {
        let (mut solver, arithmetic, lits) = case.start(usize::MAX);
        if solver.solve(&[])? == Outcome::Model {
            let (term, values) = (&case.system.term, arithmetic.values(&solver));
            let exact = Extreme::from(arithmetic.minimum(&mut solver, term)?);
            prop_assert_eq!(Extreme::from(arithmetic.improve(&mut solver, term, 1 << 40)?), exact.clone());
            match arithmetic.improve(&mut solver, term, 0)? {
                Optimum::Attained(value, better) | Optimum::Limit(value, better) => {
                    assert_solution(&case.system.domains, &case.demanded(&truth(&solver, &lits)), &better);
                    prop_assert!(value <= term.evaluate(&values) && value <= term.evaluate(&better));
                }
                _ => prop_assert_eq!(exact, Extreme::Unbounded),
            }
        }
    }

    #[test]
    fn models_have_earliest_values_and_exact_minima(case in guarded(differences(8))) {
        let (mut solver, arithmetic, lits) = case.start(usize::MAX);
        let System { domains, term, .. } = &case.system;
        let mut enumeration = Enumeration::projected(&mut solver, &[], &lits);
        while enumeration.next(&mut solver)? == Outcome::Model {
            let demanded = case.demanded(&truth(&solver, &lits));
            let points = oracle::points(domains).into_iter();
            let earliest = points.filter(|point| demanded.iter().all(|c| c.holds(point))).min();
            prop_assert_eq!(Some(arithmetic.values(&solver)), earliest);
            let least = Extreme::from(arithmetic.minimum(&mut solver, term)?);
            prop_assert_eq!(Some(least), oracle::minimum(domains, &demanded, term));
        }
    }
}

#[test]
fn each_set_gets_the_cheapest_solver_until_it_outgrows_it() {
    let (large, small) = (integers(Some(0), Some(1 << 40)), integers(Some(0), Some(9)));
    let domains = [vec![large; 4], vec![small; 2]].concat();
    let (mut program, _) = choices(0, domains);
    for coefficients in [&[1, -1][..], &[0, 0, 2, 3], &[0, 0, 0, 0, 2, 3]] {
        demand(&mut program, Literal::TRUE, compare(coefficients, Relation::Equal, 7));
    }
    let (mut solver, arithmetic) = start(&program, 0);
    let sets = |solver: &mut Solver| {
        assert_eq!(solver.solve(&[]).unwrap(), Outcome::Model);
        ["difference logic", "integer bounds", "simplex"]
            .map(|name| statistic(solver, &format!("sets by {name}")))
    };
    assert_eq!(sets(&mut solver), [1, 1, 1]);
    arithmetic.imply(&mut solver, Lit::TRUE, &compare(&[3], Relation::Greater, 100));
    assert_eq!(sets(&mut solver), [1, 1, 1]);
    arithmetic.imply(&mut solver, Lit::TRUE, &compare(&[1, 0, 0, 0, -50], Relation::Equal, 0));
    assert_eq!(sets(&mut solver), [0, 0, 2]);
    assert_eq!(arithmetic.values(&solver), [100, 93, 2, 1, 2, 1].map(Into::into));
}

/// Tasks that must not overlap, with the sum of their lengths as the optimum.
#[test]
fn one_machine_needs_the_sum_of_the_lengths() {
    let lengths = [3, 1, 4, 1, 5, 9];
    for (horizon, outcome) in [(23, Outcome::Model), (22, Outcome::Exhausted)] {
        let domains =
            lengths.iter().map(|length| integers(Some(0), Some(horizon - length))).collect();
        let (mut program, atoms) = choices(15, domains);
        let pairs = (0..6).flat_map(|a| (0..a).map(move |b| (a, b)));
        for ((a, b), atom) in pairs.zip(atoms) {
            for (guard, first, second) in [(atom.positive(), a, b), (atom.negative(), b, a)] {
                let mut gap = [0; 6];
                (gap[first], gap[second]) = (-1, 1);
                demand(&mut program, guard, compare(&gap, Relation::GreaterEqual, lengths[first]));
            }
        }
        assert_eq!(start(&program, 1).0.solve(&[]).unwrap(), outcome);
    }
}

#[test]
fn queens_are_counted_through_value_literals() {
    let (mut program, _) = choices(0, vec![integers(Some(1), Some(7)); 7]);
    for (a, b) in (0..7).flat_map(|a| (0..a).map(move |b| (a, b))) {
        let mut gap = [0; 7];
        (gap[a], gap[b]) = (1, -1);
        for slope in [-1, 0, 1] {
            demand(
                &mut program,
                Literal::TRUE,
                compare(&gap, Relation::NotEqual, slope * (a - b) as i64),
            );
        }
    }
    let (mut solver, arithmetic) = start(&program, 3);
    let mut count = 0;
    while solver.solve(&[]).unwrap() == Outcome::Model {
        count += 1;
        let differs = |(x, value): (usize, Number)| Constraint {
            linear: Linear::new([(var(x), Number::ONE)], -value),
            relation: Relation::NotEqual,
        };
        let others = arithmetic.values(&solver).into_iter().enumerate().map(differs);
        let others: Vec<_> = others.map(|other| arithmetic.literal(&mut solver, &other)).collect();
        solver.add_clause(&others);
    }
    assert_eq!(count, 40);
}
