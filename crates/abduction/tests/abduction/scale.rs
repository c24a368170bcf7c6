//! Programs whose subsets, views or paths are too many to try one by one.

use std::collections::{BTreeSet, HashSet};
use std::num::NonZeroUsize;
use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread;
use std::time::Duration;

use acsolver_abduction::{Abduction, Answers, CrRules, Report, Supports};
use acsolver_engine::{Options, Solver};
use acsolver_ir::Interrupt;
use acsolver_ir::ground::{Atom, Body, Head, Literal, Program};

const BOTH: [Supports; 2] = [Supports::Subset, Supports::Cardinality];

#[derive(Default)]
struct Case {
    program: Program,
    rules: CrRules,
    regular: Vec<Literal>,
    names: usize,
    builds: AtomicUsize,
    interrupt: Interrupt,
}

impl Case {
    fn atom(&mut self) -> Atom {
        let atom = self.program.add_atom();
        self.regular.push(atom.positive());
        atom
    }

    fn choice(&mut self) -> Atom {
        let atom = self.atom();
        self.program.add_rule(Head::Choice(&[atom]), Body::Conjunction(&[]));
        atom
    }

    /// `head :+ .`, named by its index.
    fn cr_rule(&mut self, head: Atom) {
        let selector = self.program.add_atom();
        self.program.add_rule(Head::Choice(&[selector]), Body::Conjunction(&[]));
        self.program
            .add_rule(Head::Disjunction(&[head]), Body::Conjunction(&[selector.positive()]));
        self.rules.add_rule(selector, Some(self.names));
        self.names += 1;
    }

    /// Demands one of `size` new atoms, each of which has `copies` cr-rules.
    fn group(&mut self, size: usize, copies: usize) {
        let atoms: Vec<_> = (0..size).map(|_| self.atom()).collect();
        atoms.iter().for_each(|&atom| (0..copies).for_each(|_| self.cr_rule(atom)));
        let none: Vec<_> = atoms.iter().map(|atom| atom.negative()).collect();
        self.program.add_rule(Head::Disjunction(&[]), Body::Conjunction(&none));
    }

    /// The supports of the answers, until `flow`, which is given their number, breaks.
    fn run(
        &self,
        supports: Supports,
        threads: usize,
        flow: impl Fn(usize) -> ControlFlow<()> + Sync,
    ) -> (Vec<Vec<usize>>, Report) {
        let abduction = Abduction::new(&self.rules, supports, &self.interrupt, |_, stop| {
            self.builds.fetch_add(1, Relaxed);
            Solver::new(&self.program, &Options::default(), stop)
        });
        let (found, threads) = (Mutex::new(Vec::new()), NonZeroUsize::new(threads).unwrap());
        let answers = Answers::Determined(&self.regular);
        let abduction = abduction.unwrap().with_program(&self.program, []);
        let report = abduction.enumerate(answers, threads, |_, support| {
            let mut found = found.lock().unwrap();
            found.push(support.to_vec());
            Ok(flow(found.len()))
        });
        (found.into_inner().unwrap(), report.unwrap())
    }

    fn all(&self, supports: Supports, threads: usize) -> Vec<Vec<usize>> {
        let (found, report) = self.run(supports, threads, |_| Continue(()));
        assert!(report.complete);
        found
    }
}

fn groups(count: usize, size: usize, copies: usize) -> Case {
    let mut case = Case::default();
    (0..count).for_each(|_| case.group(size, copies));
    case
}

#[test]
fn any_number_of_threads_finds_each_support_once() {
    let case = groups(5, 5, 1);
    for (supports, threads) in BOTH.into_iter().flat_map(|s| [1, 2, 8].map(|threads| (s, threads)))
    {
        let found = case.all(supports, threads);
        assert_eq!((found.len(), BTreeSet::from_iter(&found).len()), (3125, 3125));
        assert!(found.iter().all(|support| support.iter().map(|rule| rule / 5).eq(0..5)));
    }
}

/// Random sets of 22 elements, one of each of which is demanded; and the least ways to do so.
fn hitting_sets() -> (Case, Vec<Vec<usize>>) {
    const ELEMENTS: usize = 22;
    let (mut case, mut state) = (Case::default(), 1u64);
    let mut element = || {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 33) as usize % ELEMENTS
    };
    let sets = [(); 40].map(|()| [(); 7].map(|()| element()));
    let atoms = [(); ELEMENTS].map(|()| case.atom());
    atoms.iter().for_each(|&atom| case.cr_rule(atom));
    for set in sets {
        let none = set.map(|at| atoms[at].negative());
        case.program.add_rule(Head::Disjunction(&[]), Body::Conjunction(&none));
    }
    let masks = sets.map(|set| set.iter().fold(0u32, |mask, at| mask | 1 << at));
    let hits = |chosen: u32| masks.iter().all(|mask| mask & chosen != 0);
    let members = |chosen: u32| (0..ELEMENTS).filter(move |at| chosen >> at & 1 == 1);
    let is_least = |&it: &u32| hits(it) && members(it).all(|at| !hits(it ^ 1 << at));
    let mut least: Vec<Vec<_>> =
        (0..1 << ELEMENTS).filter(is_least).map(|it| members(it).collect()).collect();
    least.sort_unstable();
    (case, least)
}

/// These are too many to block them all.
#[test]
fn thousands_of_overlapping_supports_are_each_listed_once() {
    let (mut case, mut expected) = hitting_sets();
    for _ in 0..2 {
        for threads in [1, 2, 8] {
            let mut found = case.all(Supports::Subset, threads);
            found.sort_unstable();
            assert!(found == expected, "{} of {}", found.len(), expected.len());
        }
        // Now each support has two answers.
        case.choice();
        expected = expected.into_iter().flat_map(|it| [it.clone(), it]).collect();
    }
    let most = expected.len() / 2 - 100;
    let (found, report) =
        case.run(Supports::Subset, 2, |n| if n < most { Continue(()) } else { Break(()) });
    assert!(!report.complete && found.len() >= most);
}

#[test]
fn each_support_has_all_its_answers() {
    let mut case = groups(2, 4, 1);
    (0..6).for_each(|_| _ = case.choice());
    for (supports, threads) in BOTH.into_iter().flat_map(|s| [1, 2, 8].map(|threads| (s, threads)))
    {
        assert_eq!(case.all(supports, threads).len(), 16 * 64);
    }
}

/// The first thread dawdles until another has an answer.
#[test]
fn the_answers_of_one_support_are_divided() {
    let mut case = groups(1, 1, 1);
    (0..14).for_each(|_| _ = case.choice());
    for supports in BOTH {
        let threads = Mutex::new(HashSet::new());
        let (found, report) = case.run(supports, 2, |_| {
            let mut threads = threads.lock().unwrap();
            threads.insert(thread::current().id());
            if threads.len() == 1 {
                thread::sleep(Duration::from_millis(2));
            }
            Continue(())
        });
        assert!(report.complete);
        assert_eq!((found.len(), threads.into_inner().unwrap().len()), (1 << 14, 2));
    }
}

#[test]
fn one_thread_repeats_exactly() {
    let case = groups(3, 6, 1);
    BOTH.into_iter().for_each(|supports| assert_eq!(case.all(supports, 1), case.all(supports, 1)));
}

#[test]
fn answers_with_countless_supports_are_listed_once() {
    let mut case = groups(40, 1, 2);
    case.group(4, 2);
    for (supports, threads) in BOTH.into_iter().flat_map(|s| [1, 2].map(|threads| (s, threads))) {
        assert_eq!(case.all(supports, threads).len(), 4);
    }
}

#[test]
fn a_listing_gives_the_same_answers_one_call_at_a_time() {
    let mut with_choices = groups(3, 4, 1);
    (0..3).for_each(|_| _ = with_choices.choice());
    let mut with_copies = groups(40, 1, 2);
    with_copies.group(4, 2);
    for (case, supports) in
        [&with_choices, &with_copies].iter().flat_map(|it| BOTH.map(|s| (it, s)))
    {
        let build = |_, stop: &Interrupt| Solver::new(&case.program, &Options::default(), stop);
        let abduction = Abduction::new(&case.rules, supports, &case.interrupt, build).unwrap();
        let abduction = abduction.with_program(&case.program, []);
        let mut listing = abduction.into_listing(Answers::Determined(&case.regular)).unwrap();
        let pulled =
            std::iter::from_fn(|| listing.next(|_, support| Ok(support.to_vec())).unwrap());
        assert_eq!(Vec::from_iter(pulled), case.all(supports, 1));
    }
}

#[test]
fn a_break_or_an_interrupt_stops_every_worker() {
    for supports in BOTH {
        let case = groups(30, 4, 1);
        let (found, report) =
            case.run(supports, 8, |n| if n < 50 { Continue(()) } else { Break(()) });
        assert!(!report.complete && found.len() >= 50);
        let (found, report) = case.run(supports, 8, |n| {
            if n == 50 {
                case.interrupt.raise();
            }
            Continue(())
        });
        assert!(!report.complete && (50..58).contains(&found.len()));
    }
}

#[test]
fn a_coherent_standard_part_takes_one_solver() {
    let mut case = Case::default();
    let atoms = [case.choice(), case.choice()];
    atoms.into_iter().for_each(|atom| case.cr_rule(atom));
    case.rules.add_preference(0, 1, Literal::TRUE);
    assert_eq!(case.all(Supports::Subset, 1), vec![vec![]; 4]);
    assert_eq!(case.builds.load(Relaxed), 1);
    assert_eq!(case.all(Supports::Subset, 8), vec![vec![]; 4]);
}

#[test]
fn a_long_chain_of_preferences_leaves_its_head() {
    let mut case = groups(1, 300, 1);
    (1..300).for_each(|name| case.rules.add_preference(name, name - 1, Literal::TRUE));
    BOTH.into_iter().for_each(|supports| assert_eq!(case.all(supports, 2), [[299]]));
}

/// Every pair of 20 names may be related, but no rule other than the worst can be applied.
#[test]
fn dominance_enumerates_neither_views_nor_paths() {
    let mut case = groups(1, 1, 1);
    for _ in 1..20 {
        let head = case.atom();
        case.cr_rule(head);
        case.program.add_rule(Head::Disjunction(&[]), Body::Conjunction(&[head.positive()]));
    }
    for (better, worse) in (0..20).flat_map(|better| (0..better).map(move |worse| (better, worse)))
    {
        let condition = case.choice().positive();
        case.rules.add_preference(better, worse, condition);
    }
    let (found, _) =
        case.run(Supports::Subset, 1, |n| if n < 500 { Continue(()) } else { Break(()) });
    assert_eq!(found, vec![vec![0]; 500]);
}
