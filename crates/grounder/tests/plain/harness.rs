//! Grounds text, and finds stable models by trying every set of atoms.

use acsolver_grounder::{Grounded, Options, ground};
use acsolver_ir::ground::{Atom, Body, Head, Literal, Program};
use acsolver_ir::{Diagnostic, Failure, Sources, Terms};

pub(crate) struct Run {
    pub(crate) sources: Sources,
    pub(crate) terms: Terms,
    pub(crate) result: Result<Grounded, Failure>,
}

pub(crate) fn run_with(text: &str, options: impl FnOnce() -> Options) -> Run {
    let (mut sources, mut terms) = (Sources::default(), Terms::default());
    let file = sources.add("test.lp", text.to_owned()).unwrap();
    let parsed = acsolver_parser::parse(&[file], &mut sources, &mut terms, &Default::default());
    let result = ground(parsed.unwrap().program, &mut terms, &options());
    Run { sources, terms, result }
}

pub(crate) fn run(text: &str) -> Run {
    run_with(text, Options::default)
}

pub(crate) fn program(text: &str) -> acsolver_ir::hybrid::Program {
    run(text).result.unwrap().program
}

/// The errors, or else the warnings, each as the text that it points at, its message and its help.
pub(crate) fn messages(text: &str) -> Vec<String> {
    let Run { sources, result, .. } = run(text);
    let diagnostics = match result {
        Ok(grounded) => grounded.diagnostics,
        Err(Failure::Invalid(errors)) => errors,
        Err(other) => panic!("{other}"),
    };
    let line = |it: Diagnostic| {
        let (place, help) = (sources.excerpt(it.span), it.help.unwrap_or_default());
        format!("{:?} at {place}: {} ({help})", it.severity, it.message)
    };
    diagnostics.into_iter().map(line).collect()
}

/// Compares the shown atoms of all answer sets, repetitions included.
#[track_caller]
pub(crate) fn check(text: &str, expected: &[impl AsRef<str>]) {
    let Run { terms, result, .. } = run(text);
    let program = result.unwrap().program;
    let answer = |model| {
        let shown = program.shown.iter().filter(|&&(_, literal)| holds(literal, model, model));
        sorted(shown.map(|&(term, _)| terms.display(term).to_string()))
    };
    let found = sorted(stable_models(&program.ground).map(answer));
    let words = |it: &str| sorted(it.split_whitespace().map(str::to_owned));
    assert_eq!(found, sorted(expected.iter().map(|it| words(it.as_ref()))), "{text}");
}

/// Checks that grounding alone finds the only answer set.
#[track_caller]
pub(crate) fn check_facts(text: &str, expected: &str) {
    let Run { terms, result, .. } = run(text);
    let program = result.unwrap().program;
    assert!(program.regular.is_empty(), "{text} is not decided");
    let found = sorted(program.shown.iter().map(|&(term, _)| terms.display(term).to_string()));
    assert_eq!(found, sorted(expected.split_whitespace().map(str::to_owned)), "{text}");
}

pub(crate) const NONE: &[&str] = &[];

fn sorted<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut items: Vec<_> = items.collect();
    items.sort();
    items
}

/// A set of atoms, as bits.
pub(crate) type Set = u32;

/// Whether a set has a proper subset that passes a test.
pub(crate) fn has_smaller(set: Set, test: impl Fn(Set) -> bool) -> bool {
    let subsets = std::iter::successors(Some(set), |&subset| Some(subset.checked_sub(1)? & set));
    subsets.skip(1).any(test)
}

/// The size of the largest program whose models are searched.
pub(crate) const MOST_ATOMS: usize = 18;

fn stable_models(program: &Program) -> impl Iterator<Item = Set> {
    assert!(program.atom_count() <= MOST_ATOMS, "too many atoms to try every set");
    (0..1 << (program.atom_count() - 1)).filter(|&there| {
        satisfies(program, there, there)
            && !has_smaller(there, |here| satisfies(program, here, there))
    })
}

fn contains(set: Set, atom: Atom) -> bool {
    (set << 1 | 1) >> atom.index() & 1 == 1
}

fn holds(literal: Literal, here: Set, there: Set) -> bool {
    if literal.is_negative() {
        !contains(there, literal.atom())
    } else {
        contains(here, literal.atom())
    }
}

/// Whether `here` is a model of the reduct by `there`.
fn satisfies(program: &Program, here: Set, there: Set) -> bool {
    program.rules().all(|rule| {
        let applies = match rule.body {
            Body::Conjunction(literals) => literals.iter().all(|&it| holds(it, here, there)),
            Body::Weight { bound, literals, weights } => {
                let held = literals.iter().zip(weights).filter(|&(&it, _)| holds(it, here, there));
                held.map(|(_, weight)| weight).sum::<i64>() >= bound
            }
        };
        !applies
            || match rule.head {
                Head::Disjunction(atoms) => atoms.iter().any(|&atom| contains(here, atom)),
                Head::Choice(atoms) => {
                    atoms.iter().all(|&it| contains(here, it) || !contains(there, it))
                }
            }
    })
}

/// A seeded source of small numbers.
pub(crate) struct Random(pub(crate) u64);

impl Random {
    pub(crate) fn below(&mut self, bound: usize) -> usize {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound
    }
}

/// The atoms of the random programs.
pub(crate) const ATOMS: [&str; 3] = ["a", "b", "c"];

/// Compares a program over [`ATOMS`] with its meaning in the logic of here-and-there, unless it
/// grounds to too many atoms. Tells whether it did.
pub(crate) fn check_meaning(text: &str, is_model: impl Fn(Set, Set) -> bool) -> bool {
    let stable = (0..1 << ATOMS.len()).filter(|&there| {
        is_model(there, there) && !has_smaller(there, |here| is_model(here, there))
    });
    let names = |set: Set| {
        let members = (0..ATOMS.len()).filter(|atom| set >> atom & 1 == 1);
        members.map(|atom| ATOMS[atom]).collect::<Vec<_>>().join(" ")
    };
    let is_small = program(text).ground.atom_count() <= 14;
    if is_small {
        check(text, &stable.map(names).collect::<Vec<_>>());
    }
    is_small
}
