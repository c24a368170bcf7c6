//! The heads `#disjoint`, `#cumulative` and `#distinct` mean what their denials do.

use acsolver::{Options, Program};
use proptest::prelude::*;
use proptest::sample::select;

use super::{answer_sets, answers, ground_text};
use crate::{loader, seeded};

const COMMON: &str = "job(1..3). { on(3); shared }. on(1;2).
    #show s/2. #show v/1. #show on/1. #show shared/0.\n";
const MIXED: &str = "t = {0..2}. w = {-1..1}. #csort(t, w). #mixed s(job,t), v(w).
    #defined odd(t). odd(1).\n";
const GROUND: &str = "t(0..2). w(-1..1). odd(1).
    1 { s(J,S) : t(S) } 1 :- job(J). 1 { v(V) : w(V) } 1.\n";

/// A rule with a global constraint, and the same in the words of the manual's denials.
fn rule_and_denial() -> impl Strategy<Value = (String, String)> {
    let start = select(&["S", "S", "S+J", "2*S-V", "#max(S,V+1)", "S/2.0", "|S-1|"][..]);
    let size = || select(&["1", "2", "J", "J-2", "V+1", "V+J-1", "0.5*J"][..]);
    let condition = select(&["#true", "on(J)", "on(J)", "S > 0", "not odd(S), on(J)"][..]);
    let body = select(&["#true", "shared", "v(B), B < 1", "s(1,B), not odd(B), shared"][..]);
    // `T` is read existentially, so the elements depend on a quantified variable.
    let open = proptest::bool::weighted(0.2);
    let capacity = select(&["1", "2", "3", "-1", "C+2"][..]);
    (0..3, start, size(), size(), condition, body, open, capacity).prop_map(
        |(kind, start, duration, demand, condition, body, open, capacity)| {
            let (condition, body) = match open {
                true => (format!("{condition}, S != T"), format!("{body}, v(C), t(T), T > C")),
                false => (condition.to_owned(), format!("{body}, v(C)")),
            };
            let (of, key) = (format!("s(J,S), v(V), {condition}"), if open { "T" } else { "0" });
            let (head, violated) = match kind {
                0 => (
                    format!("#distinct {{ {start},J : {of} }}"),
                    format!("e({key},I,X,_,_), e({key},K,X,_,_), I < K"),
                ),
                1 => (
                    format!("#disjoint {{ {start},{duration},J : {of} }}"),
                    format!("e({key},I,X,D,_), e({key},K,Y,E,_), I != K, E > 0, X <= Y < X+D"),
                ),
                _ => (
                    format!("#cumulative {{ {start},{duration},{demand},J : {of} }} <= {capacity}"),
                    format!(
                        "e({key},_,Y,E,R), E > 0, R > 0,
                         #sum+ {{ Q,I : e({key},I,X,D,Q), X <= Y < X+D }} > {capacity}"
                    ),
                ),
            };
            let elements = format!("e({key},J,{start},{duration},{demand}) :- t(T), {of}.");
            (format!("{head} :- {body}."), format!("{elements}\n:- {body}, {violated}."))
        },
    )
}

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn a_head_has_the_answer_sets_of_its_denial((rule, denial) in rule_and_denial()) {
        let expected = answer_sets(loader(&format!("{COMMON}{GROUND}{denial}")));
        for declarations in [MIXED, GROUND] {
            let text = format!("{COMMON}{declarations}{rule}");
            prop_assert_eq!(&answer_sets(loader(&text)), &expected, "{}", text);
            let ground = ground_text(&text);
            prop_assert_eq!(&answer_sets(loader(&ground)), &expected, "{}", ground);
        }
        // Values that move to the earliest of their store must still be an answer set.
        let options = Options::new().constraints(true).ranges(true);
        for answer in crate::answers_with(loader(&format!("{COMMON}{MIXED}{rule}")), options) {
            prop_assert!(expected.contains(&format!("{answer} []")), "{}", answer);
        }
    }
}

#[test]
fn a_duration_may_depend_on_a_choice() {
    let text = "#mixed s(job,nat). job(a;b). 1 { takes(a,3); takes(a,5) } 1. takes(b,1).
        #disjoint { S,D,J : s(J,S), takes(J,D) }.
        :- s(a,S), S > 0. #show s/2. #show takes(D) : takes(a,D).";
    assert_eq!(answers(text), ["s(a,0) s(b,3) takes(3)", "s(a,0) s(b,5) takes(5)"]);
}

#[test]
fn elements_with_one_tuple_count_once() {
    let text = "#mixed s(job,nat). job(a;b). needs(a,saw;a,drill;b,saw). :- s(a,S), S > 0.
        #disjoint { S,4,J : s(J,S), needs(J,Tool); S,4,a : s(a,S) }. #show s/2.";
    assert_eq!(answers(text), ["s(a,0) s(b,4)"]);
}

#[test]
fn rational_tasks_are_kept_apart_exactly() {
    let text = "span = real(0..1). #mixed s(job,span). job(a;b). :- s(a,S), s(b,T), T < S.
        #disjoint { S,0.75,J : s(J,S) }. #show s/2.";
    assert_eq!(answers(text), ["s(a,0) s(b,0.75)"]);
}

#[test]
fn any_terms_can_be_distinct() {
    let colours = "1 { c(N,(red;green;1)) } 1 :- N = 1..3. #distinct { C,N : c(N,C) }.";
    assert_eq!(answers(colours).len(), 6);
    let cells = "b = {0..1}. #csort(b). p(1..3). #mixed at(p,b,b).
        #distinct { (X,Y),P : at(P,X,Y) }.";
    assert_eq!(answer_sets(loader(cells)).len(), 4 * 3 * 2);
}

#[test]
fn no_pairs_are_made() {
    let text = "job(1..300). #mixed s(job,nat). #disjoint { S,2,J : s(J,S) }.";
    assert!(ground_text(text).len() < 300 * 100);
    let program: Program = text.parse().unwrap();
    let summary =
        program.solve_with(&Options::new().verify(true), |_| std::ops::ControlFlow::Continue(()));
    let count = |name| summary.as_ref().unwrap().statistics().find(|entry| entry.0.ends_with(name));
    assert_eq!(count("global constraints").unwrap().1, 1);
    assert!(count("implications").unwrap().1 < 300);
}

#[test]
fn what_cannot_express_a_head_says_so() {
    let text = "{ a; b }.\n#distinct { 1,a : a; 1,b : b }.";
    let refusal = loader(text).ground().unwrap().write_aspif(Vec::new()).unwrap_err();
    assert!(refusal.to_string().contains("`#distinct`"), "{refusal}");
}
