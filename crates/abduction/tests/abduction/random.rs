//! Random programs with cr-rules and preferences.

use std::collections::BTreeSet;
use std::num::NonZeroUsize;
use std::ops::ControlFlow::Continue;
use std::sync::Mutex;

use acsolver_abduction::{Abduction, Answers, Backend, Guide, Supports};
use acsolver_engine::{Lit, Options, Solver};
use acsolver_ir::{Failure, Interrupt};
use proptest::collection::vec;
use proptest::option;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::definitions::{CrProgram, REGULAR, Rule, atom, bits};
use crate::table::Table;

fn atoms(sizes: std::ops::RangeInclusive<usize>) -> impl Strategy<Value = u32> {
    vec(0..REGULAR, sizes).prop_map(|bits| bits.into_iter().fold(0, |set, bit| set | 1 << bit))
}

fn rule() -> impl Strategy<Value = Rule> {
    let head = prop_oneof![6 => atoms(1..=1), 1 => atoms(2..=2)];
    let part = || prop_oneof![3 => Just(0), 1 => atoms(1..=2)];
    (prop::bool::weighted(0.2), head, part(), part())
        .prop_map(|(choice, head, positive, negative)| Rule { choice, head, positive, negative })
}

/// Denials that ask for atoms make the standard part incoherent.
fn denial() -> impl Strategy<Value = Rule> {
    (atoms(0..=1), atoms(1..=3)).prop_map(|(positive, negative)| Rule {
        choice: false,
        head: 0,
        positive,
        negative,
    })
}

fn program() -> impl Strategy<Value = CrProgram> {
    let cr_rules = vec((rule(), option::weighted(0.9, 0..4usize)), 1..=5);
    let preferences = vec((0..5usize, 0..5usize, option::weighted(0.6, 0..REGULAR)), 0..=6);
    (vec(rule(), 0..=3), vec(denial(), 1..=4), cr_rules, preferences).prop_map(
        |(rules, denials, cr_rules, preferences)| CrProgram {
            standard: [rules, denials].concat(),
            cr_rules,
            preferences,
        },
    )
}

fn supports() -> impl Strategy<Value = Supports> {
    prop_oneof![Just(Supports::Subset), Just(Supports::Cardinality)]
}

fn model(solver: &impl Backend, program: &CrProgram) -> u32 {
    let all = 0..REGULAR + program.cr_rules.len();
    all.filter(|&bit| solver.value(solver.lit(atom(bit).positive()))).map(|bit| 1 << bit).sum()
}

/// Checks each candidate against the stable models, and minimises by trying each bound in turn.
struct Checking<'a>(&'a CrProgram);

impl<S: Backend> Guide<S> for Checking<'_> {
    fn candidate(&self, solver: &mut S, support: &[usize]) -> Result<(), Failure> {
        let model = model(solver, self.0);
        assert!(self.0.stable_models().contains(&model));
        assert_eq!(support, bits(model >> REGULAR).collect::<Vec<_>>());
        Ok(())
    }

    fn minimise(&self, solver: &mut S) -> Result<Option<usize>, Failure> {
        let rules = self.0.cr_rules.len();
        let unused: Vec<Lit> =
            (0..rules).map(|rule| solver.lit(atom(REGULAR + rule).negative())).collect();
        for most in 0..=rules {
            let bound = solver.new_lit();
            solver.add_at_least(bound, &unused, rules - most);
            if solver.solve(&[bound])? {
                solver.add_clause(&[bound]);
                return Ok(Some(most));
            }
        }
        Ok(None)
    }
}

/// Streams the answers, told apart by the atoms in `shown`, and then chooses those with an atom.
fn check<S: Backend>(
    program: &CrProgram,
    supports: Supports,
    shown: u32,
    (threads, is_guided): (usize, bool),
    build: impl Fn(&Interrupt) -> Result<S, Failure> + Sync,
) -> Result<(), Failure> {
    let (expected, (ground, rules)) = (program.answer_sets(supports), program.ground());
    let checking = Checking(program);
    let abduce = || {
        let guide = is_guided.then_some::<&dyn Guide<S>>(&checking);
        Abduction::guided(&rules, supports, &Interrupt::new(), |_, stop| build(stop), guide)
            .map(|it| if threads == 2 { it } else { it.with_program(&ground, []) })
    };
    let literals: Vec<_> = bits(shown).map(|bit| atom(bit).positive()).collect();
    let answers = match literals.len() {
        REGULAR => Answers::Determined(&literals),
        _ => Answers::Projected(&literals),
    };
    let found = Mutex::new(Vec::new());
    let threads = NonZeroUsize::new(threads).unwrap();
    let report = abduce()?.enumerate(answers, threads, |solver, support| {
        let model = model(solver, program);
        assert!(expected.contains(&model), "{model:b} is no answer set");
        assert_eq!(support, bits(model >> REGULAR).collect::<Vec<_>>());
        found.lock().unwrap().push(model & shown);
        Ok(Continue(()))
    })?;
    assert!(report.complete);
    let mut found = found.into_inner().unwrap();
    found.sort_unstable();
    let distinct: BTreeSet<_> = expected.iter().map(|model| model & shown).collect();
    assert_eq!(found, Vec::from_iter(distinct));

    let abduction = abduce()?;
    let mut solver = abduction.solver(threads.get() - 1, &Interrupt::new())?;
    solver.add_clause(&[solver.lit(atom(0).positive())]);
    let mut chosen = Vec::new();
    let _ = solver.for_each_model(&[], None, &mut |solver| {
        chosen.push(model(solver, program));
        Ok(Continue(()))
    })?;
    chosen.sort_unstable();
    assert_eq!(chosen, Vec::from_iter(expected.into_iter().filter(|model| model & 1 == 1)));
    Ok(())
}

fn shown() -> impl Strategy<Value = u32> {
    prop_oneof![3 => Just((1 << REGULAR) - 1), 1 => atoms(0..=4)]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: ProptestConfig::default().cases * 8,
        rng_seed: RngSeed::Fixed(5),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn the_engine_meets_the_definitions(
        program in program(),
        supports in supports(),
        shown in shown(),
        threads in prop_oneof![4 => Just(1), 2 => Just(2), 1 => Just(8)],
        (seed, stress, is_guided) in any::<(u64, bool, bool)>(),
    ) {
        let (ground, options) = (program.ground().0, Options::default().seed(seed).stress(stress));
        check(&program, supports, shown, (threads, is_guided), |stop| Solver::new(&ground, &options, stop))?;
    }

    #[test]
    fn another_backend_meets_the_definitions(
        program in program(),
        supports in supports(),
        shown in shown(),
        threads in 1..=2usize,
    ) {
        let (models, atoms) = (program.stable_models(), REGULAR + program.cr_rules.len());
        check(&program, supports, shown, (threads, false), |_| Ok(Table::new(&models, atoms)))?;
    }
}
