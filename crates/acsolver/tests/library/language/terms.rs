//! What no finite grounding can stand in for: lists, rationals and huge sorts.

use acsolver::Options;

use super::{STEPS, answers};
use crate::{answers_with, loader};

const LISTS: &str = "
    #defined member(term, term), append(term, term, term), size(term, term).
    member(X, [X|_]).  member(X, [_|T]) :- member(X, T).
    append([], L, L).  append([H|T], L, [H|R]) :- append(T, L, R).
    size([], 0).       size([_|T], N+1) :- size(T, N).
";

fn with_lists(rules: &str) -> Vec<String> {
    answers(&format!("{LISTS}{rules}"))
}

#[test]
fn calls_bind_what_they_leave_open() {
    assert_eq!(with_lists("p(X) :- member(X, [a,b])."), ["p(a) p(b)"]);
    assert_eq!(with_lists("p(V) :- member((k,V), [(k,1),(l,2)])."), ["p(1)"]);
    assert_eq!(with_lists("p(L) :- append([a], [b], L)."), ["p([a,b])"]);
    assert_eq!(with_lists("p(A,B) :- append(A, B, [a])."), ["p([],[a]) p([a],[])"]);
    assert_eq!(with_lists("p(N) :- size(L, N), append([a], [b,c], L)."), ["p(3)"]);
    assert_eq!(with_lists("p(N) :- N = #count { X : member(X, [a,b,a]) }."), ["p(2)"]);
    assert_eq!(with_lists("p :- not member(_, []). q :- not member(_, [a])."), ["p"]);
}

#[test]
fn grounding_decides_pure_predicates() {
    let sort = "s(X) :- member(X, [a,b,c]), not member(X, [b]).
                t(X) :- s(X), not member(X, [c]). #mixed m(t). #show m/1. :- -m(_).";
    assert_eq!(with_lists(sort), ["m(a)"]);
}

#[test]
fn a_negated_call_can_end_a_recursion() {
    let paths = "#defined path(term, term, term). e(a,b). e(b,c). e(c,a). e(d,a). #show r/1.
                 path(X, X, _). path(X, Y, Seen) :- e(X,Z), not member(Z, Seen), path(Z, Y, [Z|Seen]).
                 r(Y) :- path(a, Y, [a]).";
    assert_eq!(with_lists(paths), ["r(a) r(b) r(c)"]);
    let nested = "#defined small(term), big(term), up(term).
                  small(N) :- N < 2. big(N) :- not small(N). up(N) :- big(N). up(N) :- up(N+1), not big(N).";
    assert_eq!(
        answers(&format!("{nested} n(0). n(N+1) :- n(N), not big(N), up(N).")),
        ["n(0) n(1) n(2)"]
    );
    let chosen = "#defined stop(term). { early }. stop(1) :- early. stop(2). n(0). n(N+1) :- n(N), not stop(N).";
    assert_eq!(answers(chosen), ["early n(0) n(1)", "n(0) n(1) n(2)"]);
}

#[test]
fn calls_with_constraints_bind_regular_arguments() {
    let text = "#defined slot(term, time). slot(early, T) :- T < 2. slot(late, T) :- T > 2.
                in(Name) :- at(0,T), slot(Name, T). #show in/1.";
    assert_eq!(answers(&format!("{STEPS}{text}")), ["", "in(early)", "in(late)"]);
}

#[test]
fn division_truncates_between_integers_only() {
    let holds = |body: &str| {
        let text = format!(
            "#mixed i(int), r(real). :- i(I), I != 3. :- r(R), R != 3. half(0.5).
             ok :- i(I), r(R), half(H), {body}. #show ok/0."
        );
        answers(&text) == ["ok"]
    };
    for exact in ["R/2", "I/2.0", "(I + 0*H)/2", "I*1.0/2"] {
        assert!(holds(&format!("{exact} = 1.5")), "{exact}");
    }
    assert!(holds("I/2 = 1") && holds("D = I, D/2 = 1.5") && holds("int(D), D = R, D/2 = 1"));
    assert!(holds("R = 3, R < W < R + 1") && !holds("I = 3, I = 2*N"));
    assert!(holds("I = 2*N") && !holds("I = 2*N, int(N)"));
    assert_eq!(answers("#mixed x(real). :- x(X), 3*X != 1. p(1.0/3)."), ["p(1/3) x(1/3)"]);
}

#[test]
fn huge_ranges_are_not_enumerated() {
    let text = "time = {0..1000000000000}. #csort(time). #mixed t(time). #defined open(time).
                open(500000000000..900000000000). :- t(T), not open(T). :- t(T), T = 0..899999999999.";
    assert_eq!(answers(text), ["t(900000000000)"]);
}

#[test]
fn a_question_changes_no_answer_set() {
    let text = format!("{STEPS}none = {{}}. #csort(none). {{ p }}. #show p/0.");
    let assuming = |body| answers_with(loader(&text).assume(body), Options::new());
    assert_eq!(assuming("at(0,T), time(U), T < U"), ["", "p"]);
    assert_eq!(assuming("p, not at(0,T)"), ["p"]);
    assert_eq!(assuming("none(U)"), [""; 0]);
}

#[test]
fn an_empty_extremum_is_no_number() {
    let chosen =
        format!("{STEPS} :- not at(0,1). :- not at(1,2). {{ on(0) }}. #show on/1. #show p/0.");
    let with = |rule| answers(&format!("{chosen} {rule}"));
    assert_eq!(with("p :- M = #min { T : at(S,T), on(S) }, M > 3."), ["on(0)", "p"]);
    assert_eq!(with("p :- M = #max { T : at(S,T), on(S) }, M < 0."), ["on(0)", "p"]);
    assert_eq!(with("p :- M = #max { T : at(S,T), on(S) }, M + 1 < 0."), ["", "on(0)"]);
    let both = "p :- A = #min { T : at(S,T), on(S) }, B = #max { T : at(S,T), on(S) }, A > B.";
    assert_eq!(with(both), ["on(0)", "p"]);
}

#[test]
fn equal_tuples_have_equal_parts() {
    let with = |rule| answers(&format!("{STEPS} :- not at(0,1). #show p/0. {rule}"));
    assert_eq!(with("p :- at(0,T), (A,B) = (T,foo), A > 0, B != bar."), ["p"]);
    assert_eq!(with("p :- #count { B : at(0,T), f(_,g(B)) = f(T,g(foo)) } = 1."), ["p"]);
}

#[test]
fn many_distinct_values_are_counted() {
    let jobs = "t = {0..100}. #csort(t). j = {1..40}. #mixed s(j,t). #show.";
    let rules = ":- s(J,T), T < J. :- #count { T : s(_,T) } > 3.";
    assert_eq!(crate::answers(&format!("{jobs} {rules}")).len(), 1);
    let counted = r":- j(J), not s(J, J\7). #show n(N) : N = #count { T : s(_,T) }.";
    assert_eq!(crate::answers(&format!("{jobs} {counted}")), ["n(7)"]);
}

#[test]
fn recursion_through_division_is_bounded_by_the_candidate() {
    let program = "#mixed x(nat). #defined p(nat). p(1). p(N) :- N > 1, p(N/10).
        :- x(N), not p(N). :- x(N), N < 2000000.";
    assert_eq!(answers(program), ["x(10000000)"]);
}

#[test]
fn a_sum_of_many_coins_is_ruled_out() {
    let program = "#mixed x(nat). :- not x(1000).
        :- x(N), nat(A), nat(B), nat(C), N = 199*A + 349*B + 499*C.";
    assert_eq!(crate::answers(program), ["x(1000)"]);
}
