use acsolver_ir::Terms;
use acsolver_parser::Options;

use crate::{read, read_with, refused};

/// The members of `#s`, sorted as text.
#[track_caller]
fn members(sorts: &str) -> String {
    let (text, mut terms) =
        (format!("#const n = 2. sorts {sorts} predicates rules display #s."), Terms::default());
    let parsed =
        read_with(&text, &mut terms, &Options::default()).unwrap_or_else(|e| panic!("{e}"));
    let facts = parsed.program.facts.iter();
    let mut members: Vec<_> = facts.map(|(_, row, _)| terms.display(row[0]).to_string()).collect();
    members.sort();
    members.join(" ")
}

#[test]
fn every_form_of_sort_has_its_members() {
    assert_eq!(members("#s = 0..n."), "0 1 2");
    assert_eq!(members("# s = x..z."), "x y z");
    assert_eq!(members("#s = ay..bb."), "ay az ba bb");
    assert_eq!(members("#s = p1..p3."), "p1 p2 p3");
    assert_eq!(members("#s = {a, f(n, g(b)), a}."), "a f(2,g(b))");
    assert_eq!(members("#t = {x,y}. #s = [a,b][#t][n..2]."), "ax2 ay2 bx2 by2");
    assert_eq!(members("#s = [1..2][0..1]."), "10 11 20 21");
    assert_eq!(members("#t = 1..4. #s = {a} + #t * {2,3,5} - ({3} + {b})."), "2 a");
    assert_eq!(members("#t = 1..3. #s = f(#t(X), #t(Y)) : X < Y + {a}."), "a f(1,2) f(1,3) f(2,3)");
    assert_eq!(
        members("#t = 1..2. #s = f(#t(X), #t(Y), #t(Z)) : not(X = Y or Y = Z) and X <= Y."),
        "f(1,2,1)"
    );
    assert_eq!(members("#big = f(#nat, #nat). #s = #big * {f(1,2), f(a,2), b}."), "f(1,2)");
}

#[test]
fn large_sorts_are_not_listed() {
    let program = read(
        "#maxint = 1000000000. sorts #pair = p(#nat(X), #nat(Y)) : X < Y. #all = #pair + {none}.
         predicates at(#all). far(#pair).
         rules at(p(1, 999999999)). far(P) :- at(P). at(p(X+1, Y)) :- far(p(X, Y)), X < 3.",
    )
    .program;
    assert_eq!(program.facts.iter().count(), 1);
    assert!(program.statements.len() < 10);
}

#[test]
fn shared_parts_take_no_exponential_time() {
    let doubling: String = (1..200).map(|n| format!("#s{n} = #s{0} + #s{0}.", n - 1)).collect();
    let program =
        format!("sorts #s0 = f(#nat,#nat). {doubling} predicates p(#s199). q(#nat). rules");
    read(&format!("{program} p(X) :- q(X). q(X) :- p(X)."));
    refused(&format!("{program} p(f(a,a))."), &["outside its sort"]);
}

#[test]
fn type_errors_are_located() {
    let head = "sorts #s = {a, f(a)}. #n = 1..3. predicates p(#s). q(#n). rules\n";
    for (rules, words) in [
        ("r(a).", ["2:1", "undeclared predicate `r/1`"]),
        (":- not p(a, a).", ["2:8", "undeclared predicate `p/2`"]),
        (":- #t(X).", ["2:4", "undefined sort `#t`"]),
        ("p(b).", ["2:3", "`b` is outside its sort `#s`"]),
        ("q(2+2).", ["2:3", "`4` is outside"]),
        ("q(1..4).", ["2:3", "`4` is outside"]),
        (":- #count { X : p(g(X)) } > 1.", ["2:19", "`g/1` occurs in no sort"]),
        ("p(X+1) :- q(X).", ["2:3", "has no numbers"]),
        ("#s(a).", ["2:1", "cannot be derived"]),
        ("display r.", ["2:9", "undeclared predicate"]),
    ] {
        refused(&format!("{head}{rules}"), &words);
    }
    assert!(read(&format!("{head}q(f(X)).")).diagnostics[1].message.contains("no instance"));
}

#[test]
fn faulty_declarations_are_refused() {
    for (text, words) in [
        ("#s = #t + {a}. #t = {b}. predicates", "undefined sort `#t`"),
        ("#step = {a}. predicates p(#stpe).", "did you mean `#step`"),
        ("#s = {a}. #s = {b}. predicates", "defined twice"),
        ("#nat = {a}. predicates", "built in"),
        ("#s = 3..1. predicates", "ends before"),
        ("#s = abc..b. predicates", "ends before"),
        ("#s = 1..n. predicates", "undefined constant `n`"),
        ("#s = {f(a)}. #t = [a][#s]. predicates", "records"),
        ("#s = [a][0..100000][0..100000]. predicates", "more than"),
        ("#s = {a}. #t = f(#s(X), #s(X)). predicates", "two fields"),
        ("#s = {a}. #t = f(#s(X), #s) : X < Y. predicates", "names no field"),
        ("#s = {X}. predicates", "not a ground term"),
        ("#s = {a}. p(#s). predicates", "under the keyword `predicates`"),
        ("predicates p(). p().", "declared twice"),
    ] {
        refused(&format!("sorts {text}"), &["test:1:", words]);
    }
}
