//! `#formula`.

use crate::harness::{ATOMS, Random, Set, check, check_meaning, program};

type Meaning = Box<dyn Fn(Set, Set) -> bool>;

/// A formula, and whether it holds in a pair of worlds.
fn random_formula(random: &mut Random, depth: usize) -> (String, Meaning) {
    if depth == 0 || random.below(5) == 0 {
        return match random.below(12) {
            0 => ("#true".into(), Box::new(|_, _| true)),
            1 => ("#false".into(), Box::new(|_, _| false)),
            n => (ATOMS[n % 3].into(), Box::new(move |here, _| here >> (n % 3) & 1 == 1)),
        };
    }
    let ((left, f), (right, g)) =
        (random_formula(random, depth - 1), random_formula(random, depth - 1));
    let (connective, meaning): (_, Meaning) = match random.below(6) {
        0 => return (format!("(not {left})"), Box::new(move |_, there| !f(there, there))),
        1 => ("&", Box::new(move |here, there| f(here, there) && g(here, there))),
        2 => ("|", Box::new(move |here, there| f(here, there) || g(here, there))),
        3 => (
            "<->",
            Box::new(move |here, there| [here, there].iter().all(|&w| f(w, there) == g(w, there))),
        ),
        _ => (
            "->",
            Box::new(move |here, there| [here, there].iter().all(|&w| !f(w, there) || g(w, there))),
        ),
    };
    (format!("({left} {connective} {right})"), meaning)
}

#[test]
fn random_formulas_have_the_stable_models_of_their_reducts() {
    let mut random = Random(2);
    let compared = (0..2000).filter(|_| {
        let (text, meaning) = random_formula(&mut random, 3);
        check_meaning(&format!("#formula {text}."), meaning)
    });
    assert!(compared.count() > 1500);
}

#[test]
fn formulas_and_rules_share_their_atoms() {
    check("#formula p(1+1) | -q. r(X) :- p(X).", &["p(2) r(2)", "-q"]);
    check("#formula p & q(1/0).", &[""]);
}

#[test]
fn nested_equivalences_take_linear_size() {
    let opening: String = (0..200).map(|n| format!("(a{n} <-> ")).collect();
    assert!(
        program(&format!("#formula {opening}b{}.", ")".repeat(200))).ground.rule_count() < 3000
    );
}
