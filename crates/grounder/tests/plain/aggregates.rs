//! Aggregates and conditional literals.

use crate::harness::{ATOMS, NONE, Random, Set, check, check_facts, check_meaning, program};

#[test]
fn aggregates_over_facts_are_evaluated() {
    check_facts(
        "v(1;-2;a). r(C,S,P,L,G) :- C = #count { X : v(X) }, S = #sum { X : v(X) },
           P = #sum+ { X : v(X) }, L = #min { X : v(X) }, G = #max { X : v(X) }. #show r/5.",
        "r(3,-1,1,-2,a)",
    );
    check_facts("r(L,G) :- L = #min {}, G = #max {}. s :- #sum { 1 } < a.", "r(#sup,#inf) s");
}

#[test]
fn tuples_form_a_set() {
    check_facts("r(S) :- S = #sum { 1; 1; 1,a; 1,#inf; 2 }.", "r(5)");
    check_facts("a. r(N) :- N = { a; a; not not a; 1 < 2; 1 < 2 }.", "a r(4)");
    check_facts("r(N) :- N = { 0 != 1..U : U = 1..2 }.", "r(2)");
}

#[test]
fn assignments_take_every_possible_value() {
    check(
        "{ p(-2;3) }. s(S) :- S = #sum { X : p(X) }. #show s/1.",
        &["s(0)", "s(-2)", "s(3)", "s(1)"],
    );
    check(
        "{ p(1;2) }. m(M) :- M = #min { X : p(X) } < 9. #show m/1.",
        &["", "m(1)", "m(1)", "m(2)"],
    );
    check_facts("p(N) :- N+1 = #count { 1; 2 }.", "p(1)");
}

#[test]
fn weights_may_be_fractions() {
    check("{ a; b }. :- #sum { 0.5 : a; 1.0/3 : b } != 5.0/6.", &["a b"]);
    check("{ a }. s(S) :- S = #sum { 0.25 : a; 1 }.", &["s(1)", "a s(1.25)"]);
}

#[test]
fn aggregates_stand_in_heads() {
    check("#sum { X : p(X) : X = 1..3 } = 3.", &["p(3)", "p(1) p(2)"]);
    check("#max { X : p(X) : X = 1..3 } = 2.", &["p(2)", "p(1) p(2)"]);
    check("#sum { x : a; 2 : b } >= 0.", &["", "b"]);
    check("#sum+ { -1 : b; 2 : b } < 2.", &[""]);
}

#[test]
fn recursion_through_aggregates_grounds_only_what_is_reached() {
    check_facts(
        "s(a,b,60;a,c,30;b,c,30;c,d,50). k(a;b;c;d).
         c(X,Y) :- k(X), k(Y), #sum { S,X : s(X,Y,S); S,Z : c(X,Z), s(Z,Y,S) } > 50. #show c/2.",
        "c(a,b) c(a,c)",
    );
    check_facts(
        "p(0). p(X+1) :- p(X), q(Y) : Y = 0..X. q(X) :- p(X), X < 2.",
        "p(0) p(1) p(2) q(0) q(1)",
    );
    check("p(1). p(N+1) :- N = #count { X : p(X) }, N < 3.", NONE);
}

#[test]
fn equal_aggregates_share_their_atom() {
    let atoms = |text: &str| program(text).ground.atom_count();
    let once = "{ p(1..5) }. a :- 3 { p(X) }.";
    assert_eq!(atoms(&format!("{once} b :- #sum {{ 2,Y : p(Y) }} > 4.")), atoms(once) + 1);
}

#[test]
fn values_that_are_filtered_out_make_no_rules() {
    let text = "{ p(1..500) }. c(N) :- N = #count { X : p(X) }, 1 < N < 4.";
    assert!(program(text).ground.rule_count() < 10);
}

/// A conjunction of atoms, each with its number of negations.
struct Condition(Vec<(usize, usize)>);

impl Condition {
    fn random(random: &mut Random) -> Self {
        let literal =
            |random: &mut Random| (random.below(ATOMS.len()), random.below(6).saturating_sub(3));
        Self((0..=random.below(2)).map(|_| literal(random)).collect())
    }

    fn text(&self) -> String {
        let literals = self.0.iter().map(|&(atom, nots)| "not ".repeat(nots) + ATOMS[atom]);
        literals.collect::<Vec<_>>().join(", ")
    }

    fn holds(&self, here: Set, there: Set) -> bool {
        self.0.iter().all(|&(atom, nots)| ([here, !there, there][nots] >> atom) & 1 == 1)
    }
}

type Meaning = Box<dyn Fn(Set, Set) -> bool>;

/// An aggregate, and whether it holds with its conditions evaluated in a pair of worlds.
fn random_aggregate(random: &mut Random) -> (String, Meaning) {
    let function = ["#sum", "#sum", "#count", "#sum+", "#min", "#max"][random.below(6)];
    let relation = ["<", "<=", "=", "!=", "!=", ">=", ">"][random.below(7)];
    let bound = random.below(4) as i64 - 1;
    let element = |random: &mut Random| (random.below(5) as i64 - 2, Condition::random(random));
    let elements: Vec<_> = (0..=random.below(3)).map(|_| element(random)).collect();
    let listed: Vec<_> =
        elements.iter().map(|(weight, it)| format!("{weight} : {}", it.text())).collect();
    let meaning = move |here, there| {
        let held = elements.iter().filter(|(_, condition)| condition.holds(here, there));
        let set: std::collections::BTreeSet<i64> = held.map(|&(weight, _)| weight).collect();
        let value = match function {
            "#sum" => set.iter().sum(),
            "#sum+" => set.range(0..).sum(),
            "#count" => set.len() as i64,
            "#min" => set.first().copied().unwrap_or(i64::MAX),
            _ => set.last().copied().unwrap_or(i64::MIN),
        };
        let sign = ["<", "=", ">"][(value.cmp(&bound) as i8 + 1) as usize];
        if relation == "!=" { sign != "=" } else { relation.contains(sign) }
    };
    (format!("{function} {{ {} }} {relation} {bound}", listed.join("; ")), Box::new(meaning))
}

fn random_body(random: &mut Random) -> (String, Meaning) {
    let (condition, atom) = (Condition::random(random), random.below(ATOMS.len()));
    match random.below(4) {
        0 => (condition.text(), Box::new(move |here, there| condition.holds(here, there))),
        1 => (
            format!("{} : {}", ATOMS[atom], condition.text()),
            Box::new(move |here, there| !condition.holds(here, there) || here >> atom & 1 == 1),
        ),
        _ => random_aggregate(random),
    }
}

#[test]
fn random_recursive_programs_have_the_answer_sets_of_ferraris() {
    let mut random = Random(1);
    let compared = (0..3000).filter(|_| {
        let rules: Vec<_> =
            (0..3).map(|_| (random.below(ATOMS.len()), random_body(&mut random))).collect();
        let text: String = rules
            .iter()
            .map(|(head, (body, _))| format!("{} :- {body}.\n", ATOMS[*head]))
            .collect();
        check_meaning(&text, |here, there| {
            rules.iter().all(|(head, (_, holds))| {
                here >> head & 1 == 1 || !(holds(here, there) && holds(there, there))
            })
        })
    });
    assert!(compared.count() > 2000);
}
