//! Random formulas with clauses that cr-rules may waive. Under stress, their searches are long
//! enough to take turns, to share lemmas and to be divided.

use std::collections::BTreeSet;
use std::num::NonZeroUsize;
use std::ops::ControlFlow::Continue;
use std::sync::Mutex;

use acsolver_abduction::{Abduction, Answers, CrRules, Supports};
use acsolver_engine::{Options, Solver};
use acsolver_ir::Interrupt;
use acsolver_ir::ground::{Body, Head, Literal, Program};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const VARIABLES: usize = 14;
/// The first so many clauses may be waived.
const SOFT: usize = 64;

/// Variables, each with the value that satisfies the clause.
type Clause = [(usize, bool); 3];

/// The assignments that break only soft clauses, and a minimal set of them; each with that set.
fn expected(clauses: &[Clause], supports: Supports) -> Vec<(u32, u64)> {
    let broken = |values: u32| {
        let is_broken =
            |clause: &Clause| clause.iter().all(|&(at, to)| (values >> at & 1 == 1) != to);
        let set = clauses.iter().rev().fold(0, |set, it| set << 1 | u128::from(is_broken(it)));
        Some((values, u64::try_from(set).ok()?))
    };
    let mut views: Vec<_> = (0..1 << VARIABLES).filter_map(broken).collect();
    let sets: BTreeSet<_> = views.iter().map(|&(_, set)| (set.count_ones(), set)).collect();
    views.retain(|&(_, set)| {
        let mut smaller = sets.iter().take_while(|&&(size, _)| size < set.count_ones());
        !smaller.any(|&(_, other)| supports == Supports::Cardinality || other & !set == 0)
    });
    views
}

fn ground(clauses: &[Clause]) -> (Program, CrRules, Vec<Literal>) {
    let (mut program, mut rules) = (Program::default(), CrRules::new());
    let atoms: Vec<_> = (0..VARIABLES + SOFT).map(|_| program.add_atom()).collect();
    program.add_rule(Head::Choice(&atoms), Body::Conjunction(&[]));
    for (index, clause) in clauses.iter().enumerate() {
        let fails = |&(at, to): &(usize, bool)| match to {
            true => atoms[at].negative(),
            false => atoms[at].positive(),
        };
        let mut body: Vec<_> = clause.iter().map(fails).collect();
        if let Some(&selector) = atoms.get(VARIABLES + index) {
            rules.add_rule(selector, None);
            body.push(selector.negative());
        }
        program.add_rule(Head::Disjunction(&[]), Body::Conjunction(&body));
    }
    (program, rules, atoms.iter().map(|atom| atom.positive()).collect())
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(5),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn long_searches_meet_the_definitions(
        clauses in vec(prop::array::uniform3((0..VARIABLES, any::<bool>())), 80..110),
        supports in prop_oneof![3 => Just(Supports::Subset), 1 => Just(Supports::Cardinality)],
        seed in any::<u64>(),
    ) {
        let (expected, (program, rules, atoms)) = (expected(&clauses, supports), ground(&clauses));
        let options = Options::default().seed(seed).stress(true);
        for threads in [1, 2, 8].into_iter().filter_map(NonZeroUsize::new) {
            let build = |_, stop: &Interrupt| Solver::new(&program, &options, stop);
            let abduction = Abduction::new(&rules, supports, &Interrupt::new(), build)?;
            let abduction = abduction.with_program(&program, []);
            let found = Mutex::new(Vec::new());
            let report = abduction.enumerate(Answers::Determined(&atoms), threads, |solver, support| {
                let values = (0..VARIABLES).map(|at| u32::from(solver.holds(atoms[at])) << at);
                found.lock().unwrap().push((values.sum(), support.iter().map(|at| 1 << at).sum()));
                Ok(Continue(()))
            })?;
            let mut found = found.into_inner().unwrap();
            found.sort_unstable();
            prop_assert!(report.complete);
            prop_assert_eq!(&found, &expected, "{} threads", threads);
        }
    }
}
