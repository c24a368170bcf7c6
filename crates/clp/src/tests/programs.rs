//! Programs whose compiled size must not follow that of their sorts or of their normal forms.

use acsolver_ir::Number;
use acsolver_ir::ground::Literal;
use acsolver_ir::hybrid::{Expression, Goal, Operator};
use acsolver_ir::linear::Relation::{self, *};
use acsolver_ir::linear::{Domain, Interval};

use super::build::*;
use crate::Compiled;

const TRILLION: i64 = 1_000_000_000_000;

fn is(left: Expression, relation: Relation, right: i64) -> Goal {
    Goal::Compare(left, relation, number(right))
}

fn back(index: u32, distance: i64) -> Expression {
    sum(local(index), number(-distance))
}

fn rest(term: Expression, divisor: i64) -> Expression {
    binary(term, Operator::Remainder, number(divisor))
}

fn numbers<const N: usize>(values: [i64; N]) -> [Number; N] {
    values.map(Number::from)
}

fn store(compiled: &Compiled) -> Vec<String> {
    let constraints =
        compiled.program().implications.iter().map(|implication| &implication.constraint);
    let mut lines: Vec<_> = constraints
        .filter_map(|c| compiled.describe(c, &|_| true, &|x| format!("v{}", x.index())))
        .collect();
    lines.sort();
    lines
}

/// Compiles the first definition, called with one variable for each parameter.
fn relation(
    sort: &Domain,
    arity: usize,
    definitions: &[&[(usize, &[Goal])]],
) -> (Compiled, Literal) {
    let (mut builder, sorts) = (Builder::default(), |count| vec![sort.clone(); count]);
    let variables: Vec<_> = (0..arity).map(|_| builder.variable(sort.clone())).collect();
    for clauses in definitions {
        let clauses = clauses.iter().map(|&(locals, goals)| query(&sorts(locals), goals));
        builder.define(&sorts(arity), clauses.collect::<Vec<_>>());
    }
    let holds = builder.observe(query(&[], [call(0, variables)]));
    (builder.compile(u64::MAX).unwrap(), holds)
}

/// Checks that a relation closes, and its value at some points.
fn assert_closed<const N: usize>(
    (compiled, holds): (Compiled, Literal),
    points: impl IntoIterator<Item = [i64; N]>,
    expected: impl Fn([i64; N]) -> bool,
) {
    assert!(compiled.refiner().is_none() && compiled.program().implications.len() < 200);
    let mut session = Session::new(&compiled);
    for point in points {
        assert_eq!(session.admits(&numbers(point), &[holds]), expected(point), "at {point:?}");
    }
}

fn near_both_ends() -> impl Iterator<Item = [i64; 1]> {
    (0..30).chain(TRILLION - 30..=TRILLION).map(|x| [x])
}

#[test]
fn a_denied_comparison_hangs_on_the_body() {
    let mut builder = Builder::default();
    let before = builder.choice();
    let [a, b] = [(); 2].map(|()| builder.variable(integers(0, 100)));
    builder.demand(
        before,
        query(&[], [Goal::Compare(sum(a.clone(), number(7)), Greater, b)]),
        false,
    );
    builder.demand(before, query(&[], [is(a, Greater, 100)]), false);
    let compiled = builder.compile(u64::MAX).unwrap();
    let program = compiled.program();
    assert!(compiled.chosen_atoms().is_empty());
    assert_eq!(program.implications[0].guard, before);
    assert_eq!(store(&compiled), ["v1 - v0 >= 7"]);
}

#[test]
fn an_atom_is_free_unless_some_values_fit_neither_of_its_literals() {
    let mut builder = Builder::default();
    let [x, y] = [(); 2].map(|()| builder.variable(integers(0, 100)));
    let small = builder.observe(query(&[], [is(x.clone(), Less, 10)]));
    let large = builder.observe(query(&[], [is(x, Greater, 90)]));
    builder.demand(large, query(&[], [is(y.clone(), Less, 5)]), true);
    let middle = [is(y.clone(), Greater, 20), is(y, Less, 30)];
    builder.demand(Literal::TRUE, query(&[], middle), false);
    let compiled = builder.compile(u64::MAX).unwrap();
    assert_eq!(compiled.chosen_atoms().len(), 3);
    assert_eq!(compiled.free_atoms(), [small.atom()]);
}

#[test]
fn opening_hours_close_into_a_remainder() {
    let (mut builder, time) = (Builder::default(), [integers(0, TRILLION)]);
    let t = builder.variable(time[0].clone());
    let clauses = [Goal::Member(local(0), integers(540, 1020)), call(0, [back(0, 1440)])];
    builder.define(&time, clauses.map(|goal| query(&time, [goal])));
    builder.demand(Literal::TRUE, query(&[], [call(0, [t])]), true);
    assert_eq!(
        store(&builder.compile(u64::MAX).unwrap()),
        [r"v0 \ 1440 <= 1020", r"v0 \ 1440 >= 540"]
    );
}

#[test]
fn several_periods_close() {
    let coins = relation(
        &integers(0, TRILLION),
        1,
        &[&[
            (1, &[is(local(0), Equal, 0)]),
            (1, &[call(0, [back(0, 6)])]),
            (1, &[call(0, [back(0, 10)])]),
        ]],
    );
    assert_closed(coins, near_both_ends(), |[x]| x % 2 == 0 && ![2, 4, 8, 14].contains(&x));
}

#[test]
fn a_subtraction_game_closes() {
    let moves =
        [1, 3, 4].map(|take| [is(local(0), GreaterEqual, take), not(call(0, [back(0, take)]))]);
    let wins = relation(&naturals(), 1, &[&moves.each_ref().map(|goals| (1, &goals[..]))]);
    assert_closed(wins, near_both_ends(), |[x]| ![0, 2].contains(&(x % 7)));
}

#[test]
fn a_guarded_translation_of_a_pair_closes() {
    let reaches = relation(
        &integers(0, TRILLION),
        2,
        &[&[
            (2, &[Goal::Compare(local(0), Equal, local(1))]),
            (2, &[call(0, [local(0), back(1, 5)]), is(rest(local(1), 20), NotEqual, 3)]),
        ]],
    );
    let points = [0, 3, 8, 11].into_iter().flat_map(|x| near_both_ends().map(move |[y]| [x, y]));
    assert_closed(reaches, points, |[x, y]| {
        y >= x && (y - x) % 5 == 0 && (x + 5..=y).step_by(5).take(4).all(|stop| stop % 20 != 3)
    });
}

#[test]
fn translations_that_take_turns_close() {
    let counts = relation(
        &naturals(),
        2,
        &[&[
            (2, &[is(local(0), Equal, 0), is(local(1), Equal, 0)]),
            (2, &[call(0, [back(0, 1), back(1, 1)]), is(rest(local(0), 24), GreaterEqual, 16)]),
            (2, &[call(0, [back(0, 1), local(1)]), is(rest(local(0), 24), Less, 16)]),
        ]],
    );
    let open = |t: i64| t / 24 * 8 + (t % 24 - 15).max(0);
    let points = near_both_ends().flat_map(|[t]| [[t, open(t)], [t, open(t) + 1]]);
    assert_closed(counts, points, |[t, count]| count == open(t));
}

#[test]
fn negation_between_pairs_closes() {
    let alternates = relation(
        &integers(0, TRILLION),
        2,
        &[&[
            (2, &[Goal::Compare(local(0), Equal, local(1))]),
            (2, &[Goal::Compare(local(0), Less, local(1)), not(call(0, [local(0), back(1, 1)]))]),
        ]],
    );
    assert_closed(alternates, near_both_ends().map(|[y]| [7, y]), |[x, y]| {
        y >= x && (y - x) % 2 == 0
    });
}

#[test]
fn a_conjunction_of_disjunctions_is_not_multiplied_out() {
    let (mut builder, sorts) = (Builder::default(), vec![integers(0, 100); 30]);
    let variables: Vec<_> = sorts.iter().map(|sort| builder.variable(sort.clone())).collect();
    let sides = [is(local(0), Less, 10), is(local(0), Greater, 90)];
    let extreme = builder.define(&sorts[..1], sides.map(|side| query(&sorts[..1], [side])));
    let all = builder.define(
        &sorts,
        [query(&sorts, (0..30).map(|i| call(extreme, [local(i)])).collect::<Vec<_>>())],
    );
    let holds = builder.observe(query(&[], [not(call(all, variables))]));
    let compiled = builder.compile(u64::MAX).unwrap();
    assert!(compiled.program().implications.len() <= 8 * sorts.len());
    let mut session = Session::new(&compiled);
    assert!(!session.admits(&numbers([95; 30]), &[holds]));
    assert!(session.admits(&numbers([95; 29]), &[holds]));
}

#[test]
fn a_long_chain_that_calls_each_link_twice_is_linear() {
    const LINKS: usize = 3_000;
    let (mut builder, time) = (Builder::default(), [naturals()]);
    let (t, flag) = (builder.variable(naturals()), builder.choice());
    for link in 0..LINKS {
        let [other, next] = [builder.choice(), flag].map(Goal::Regular);
        let cases = [[other, call(link + 1, [back(0, -2)])], [call(link + 1, [back(0, -2)]), next]];
        builder.define(&time, cases.map(|goals| query(&time, goals)));
    }
    builder.define(&time, [query(&time, [is(local(0), Equal, 10_000)])]);
    builder.demand(Literal::TRUE, query(&[], [call(0, [t])]), true);
    let compiled = builder.compile(u64::MAX).unwrap();
    assert!(compiled.program().ground.rule_count() < 8 * LINKS);
    assert_eq!(
        Session::new(&compiled).solve(&[], &[flag]).unwrap().unwrap()[0],
        Number::from(4_000)
    );
}

#[test]
fn alternatives_with_exponentially_many_instances_share_their_call() {
    let (mut builder, time) = (Builder::default(), [naturals()]);
    let t = builder.variable(naturals());
    for link in 0..12 {
        let cases = [0, 3i64.pow(11 - link as u32)].map(|weight| call(link + 1, [back(0, weight)]));
        builder.define(&time, cases.map(|goal| query(&time, [goal])));
    }
    let flag = builder.choice();
    builder.define(&time, [query(&time, [is(local(0), Equal, 0), Goal::Regular(flag)])]);
    builder.demand(Literal::TRUE, query(&[], [call(0, [t])]), true);
    let compiled = builder.compile(5_000).unwrap();
    assert!(compiled.refiner().is_none() && compiled.program().implications.len() < 500);
    let (mut session, sum) = (Session::new(&compiled), 3i64.pow(11) + 3i64.pow(5) + 1);
    assert_eq!([sum, sum + 1].map(|t| session.admits(&numbers([t]), &[])), [true, false]);
}

#[test]
fn a_listed_rate_makes_a_product_linear() {
    let (mut builder, real) = (Builder::default(), [Domain::Rationals(Interval::default())]);
    let [t, y] = [integers(0, 1000), real[0].clone()].map(|sort| builder.variable(sort));
    let rates = ["2.45", "3"].map(|rate| Expression::Number(Number::from_decimal(rate).unwrap()));
    builder.define(&real, rates.map(|rate| query(&real, [Goal::Compare(local(0), Equal, rate)])));
    let fare = Goal::Compare(y.clone(), Equal, binary(local(0), Operator::Product, t.clone()));
    let holds = builder.observe(query(&real, [fare, call(0, [local(0)])]));
    let mut session = Session::new(&builder.compile(u64::MAX).unwrap());
    assert_eq!(
        [49, 50, 60].map(|y| session.admits(&numbers([20, y]), &[holds])),
        [true, false, true]
    );

    builder.observe(query(&[], [is(binary(t, Operator::Product, y), Greater, 2)]));
    assert!(builder.compile(u64::MAX).unwrap_err().to_string().contains("not linear"));
}

#[test]
fn a_negative_loop_names_its_predicates() {
    let (mut builder, time) = (Builder::default(), [integers(0, TRILLION)]);
    builder
        .define(&time, [query(&time, [is(local(0), Greater, 5_000), not(call(1, [back(0, 1)]))])]);
    builder.define(&time, [query(&time, [not(call(0, [back(0, -1)]))])]);
    let message = builder.compile(u64::MAX).unwrap_err().to_string();
    assert!(message.starts_with("`d0` and `d1` depend negatively on each other"), "{message}");
}

#[test]
fn simplification_hides_no_negative_loop() {
    let (positive, negative) = (call(0, []), not(call(0, [])));
    for bodies in [vec![positive, negative.clone()], vec![not(negative)]] {
        let mut builder = Builder::default();
        builder.define(&[], bodies.into_iter().map(|goal| query(&[], [goal])).collect::<Vec<_>>());
        assert_eq!(
            builder.compile(u64::MAX).unwrap_err().to_string(),
            "`d0` depends negatively on itself"
        );
    }
}

#[test]
fn factorials_are_evaluated_in_both_directions() {
    let product = Goal::Compare(local(1), Equal, binary(local(0), Operator::Product, local(2)));
    let (compiled, holds) = relation(
        &naturals(),
        2,
        &[&[
            (2, &[is(local(0), Equal, 0), is(local(1), Equal, 1)]),
            (3, &[call(0, [back(0, 1), local(2)]), product]),
        ]],
    );
    let mut session = Session::new(&compiled);
    let values = session.solve(&numbers([20]), &[holds]).unwrap().unwrap();
    assert_eq!(values[1], Number::from((1..=20).product::<i64>()));
    assert!(
        !session.admits(&numbers([5, 121]), &[holds])
            && !session.admits(&numbers([5, 120]), &[!holds])
    );
}

#[test]
fn membership_in_an_infinite_relation_is_decided_within_bounds() {
    let (mut builder, sorts) = (Builder::default(), vec![naturals(); 4]);
    let f = builder.variable(naturals());
    let small = [is(local(0), Less, 2), Goal::Compare(local(1), Equal, local(0))];
    let add = Goal::Compare(local(1), Equal, sum(local(2), local(3)));
    let step = [call(0, [back(0, 1), local(2)]), call(0, [back(0, 2), local(3)]), add];
    builder.define(&sorts[..2], [query(&sorts[..2], small), query(&sorts, step)]);
    let holds = builder.observe(query(&sorts[..1], [call(0, [local(0), f])]));
    let mut session = Session::new(&builder.compile(u64::MAX).unwrap());
    assert_eq!(
        [89, 100, 832_040].map(|f| session.admits(&numbers([f]), &[holds])),
        [true, false, true]
    );
}

#[test]
fn a_recursion_without_end_is_an_error() {
    let square = binary(local(0), Operator::Product, local(0));
    let (compiled, holds) =
        relation(&naturals(), 1, &[&[(1, &[is(local(0), Equal, 5)]), (1, &[call(0, [square])])]]);
    let failure = Session::new(&compiled).solve(&numbers([2]), &[holds]).unwrap_err();
    assert!(failure.to_string().contains("the recursion of `d0` does not end"), "{failure}");
}
