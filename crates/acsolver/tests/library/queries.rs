//! Queries, in a closed and in an open world.

use acsolver::{Options, World};

use crate::loader;

fn ask(program: &str, body: &str, world: World) -> String {
    let replies = loader(program).query(body, world, &Options::new()).unwrap().unwrap();
    replies.iter().map(ToString::to_string).collect::<Vec<_>>().join("; ")
}

#[test]
fn an_open_world_lists_what_sorts_leave_unknown() {
    let facts = "flies(a). -flies(b).";
    for sorts in [
        "bird = {a, b, c}. #regular flies(bird).",
        "bird = {a, b, c}. sort(X) = bird.",
        "sorts #bird = {a, b, c}. predicates flies(#bird). rules",
    ] {
        let ask = |body| ask(&format!("{sorts} {facts}"), body, World::Open);
        assert_eq!(ask("flies(X)"), "X = a: true; X = c: unknown", "{sorts}");
        assert_eq!(ask("-flies(X)"), "X = b: true; X = c: unknown", "{sorts}");
        assert_eq!([ask("flies(b)"), ask("-flies(c)")], ["false", "unknown"], "{sorts}");
    }
    assert_eq!(ask("-flies(b).", "flies(X)", World::Open), "unknown");
}

#[test]
fn an_anonymous_variable_is_false_only_if_all_its_values_are() {
    let facts = "-p(1,1). -p(2,1). -p(2,2).";
    for sorts in ["s = {1..2}. #regular p(s,s).", "sorts #s = 1..2. predicates p(#s,#s). rules"] {
        let ask = |body| ask(&format!("{sorts} {facts}"), body, World::Open);
        assert_eq!([ask("p(1,_)"), ask("p(2,_)")], ["unknown", "false"], "{sorts}");
        assert_eq!(ask("p(X,_)"), "X = 1: unknown", "{sorts}");
    }
    assert_eq!(ask(facts, "p(2,_)", World::Open), "unknown");
}

#[test]
fn sparc_asks_about_bodies_in_a_closed_world() {
    let program = "sorts #s = 1..3. predicates p(#s). q(#s). rules p(1). p(2). q(2).";
    assert_eq!(ask(program, "p(X), q(X)", World::ByDialect), "X = 2: true");
    assert_eq!(ask(program, "not q(1)", World::ByDialect), "true");
    assert_eq!(ask(program, "q(1+1)", World::ByDialect), "true");
}

#[test]
fn instances_with_the_same_bindings_are_one() {
    let program = "s = {1..2}. t = {0..10}. #csort(t). #mixed at(s,t).
        :- at(1,T), T > 2. :- at(2,T), T < 8. 1 { p(1;2) } 1.";
    for body in ["at(_,T)", "at(1..2,T)", "at((2;1),T)"] {
        assert_eq!(ask(program, body, World::Closed), "T in 0..10", "{body}");
    }
    assert_eq!(ask(program, "p(1;2)", World::Closed), "true");
}

#[test]
fn terms_that_are_linear_in_pieces_have_ranges() {
    let program = "s = {1..2}. t = {0..10}. #csort(t). #mixed at(s,t). { on(1..2) }.";
    for (body, range) in [
        ("at(1,X), D = X/2", "D in 0..5"),
        (r"at(1,X), D = X\3", "D in 0..2"),
        ("at(1,X), at(2,Y), D = |X-Y|", "D in 0..10"),
        ("D = #sum { X,I : at(I,X), on(I) }", "D in 0..20"),
    ] {
        assert!(ask(program, body, World::Closed).ends_with(range), "{body}");
    }
}

#[test]
fn queries_reach_defined_predicates_and_respect_supports() {
    let program =
        "#defined even(nat). even(X) :- X = 2*Y, nat(Y). #mixed x(nat). :- x(X), not even(X).
        :- x(X), X > 9, not big. :- x(X), X < 3. big :+ .";
    let replies = ["even(4)", "even(5)", "big", "x(4)", "x(X)"];
    assert_eq!(
        replies.map(|body| ask(program, body, World::Closed)),
        ["true", "false", "false", "unknown", "X in 4..8"]
    );
}

#[test]
fn a_sparc_literal_is_asked_in_an_open_world_however_it_is_spelt() {
    let program = "sorts #s = {a,b,c}. predicates f(#s). rules f(a). -f(b).";
    for body in
        ["f(c)", "f(c) .", " f ( c ) ", "f(c) % why)", "f(c). % why", "% why\n-f(c)", "¬f(c)"]
    {
        assert_eq!(ask(program, body, World::ByDialect), "unknown", "{body}");
    }
    assert_eq!(ask(program, "¬f(a) .", World::ByDialect), "false");
    assert_eq!(ask(program, "#s(d)", World::ByDialect), "false");
    let undeclared = loader(program).query("g(c)", World::ByDialect, &Options::new());
    assert!(matches!(undeclared, Err(acsolver::Error::Invalid(errors)) if errors.len() == 1));
    let named = ask(program, "f(Anonymous__1)", World::ByDialect);
    assert_eq!(named, "Anonymous__1 = a: true; Anonymous__1 = c: unknown");
}
