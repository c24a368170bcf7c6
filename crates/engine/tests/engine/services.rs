//! Budgets, interruption, heuristics, propagation and portfolios.

use acsolver_engine::{Exchange, Options, Outcome, Solver};
use acsolver_ir::ground::{Body, Head, Heuristic, Literal, Modifier};
use acsolver_ir::{Failure, Interrupt};

use crate::families::{count, deny, derive, matching};
use crate::generate::{blank, counter, solver};

#[test]
fn an_interrupt_stops_translation_and_search() {
    let (program, interrupt) = (matching(14, 13, 1).0, Interrupt::new());
    let mut solver = Solver::new(&program, &Options::default(), &interrupt).unwrap();
    let search = std::thread::spawn(move || solver.solve(&[]));
    interrupt.raise();
    assert!(matches!(search.join().unwrap(), Err(Failure::Interrupted(_))));
    assert!(Solver::new(&program, &Options::default(), &interrupt).is_err());
}

#[test]
fn members_of_a_portfolio_pause_and_share_clauses() {
    let program = matching(8, 7, 1).0;
    let join = |(preset, exchange)| {
        let mut solver = solver(&program, &Options::default().preset(preset));
        solver.join(exchange);
        solver
    };
    let mut members: Vec<_> = Exchange::among(2).into_iter().enumerate().map(join).collect();
    for turn in 0.. {
        let member = &mut members[turn % 2];
        member.set_conflict_budget(Some(100));
        match member.solve(&[]).unwrap() {
            Outcome::Paused => assert!(member.conflicts() >= 100 * (turn as u64 / 2 + 1)),
            outcome => {
                assert_eq!(outcome, Outcome::Exhausted);
                break;
            }
        }
    }
    assert!(members.iter().map(|member| counter(member, "imported clauses")).sum::<u64>() > 0);
}

#[test]
fn heuristic_statements_choose_the_first_model() {
    let (mut program, atoms) = blank(4);
    let [a, b, c, d] = atoms[..] else { unreachable!() };
    program.add_rule(Head::Choice(&atoms), Body::Conjunction(&[]));
    deny(&mut program, &[a.positive(), b.positive()]);
    let statement = |atom, modifier, value, priority, condition| Heuristic {
        atom,
        modifier,
        value,
        priority,
        condition,
    };
    program.heuristics = vec![
        statement(a, Modifier::True, 1, 0, Literal::TRUE),
        statement(b, Modifier::True, 2, 0, Literal::TRUE),
        statement(c, Modifier::Sign, 1, 1, b.positive()),
        statement(c, Modifier::Sign, -1, 0, Literal::TRUE),
        statement(d, Modifier::Sign, 1, 0, a.positive()),
    ];
    let mut solver = solver(&program, &Options::default());
    for (assumed, expected) in
        [(Literal::TRUE, [false, true, true, false]), (b.negative(), [true, false, false, true])]
    {
        assert_eq!(solver.solve(&[solver.lit(assumed)]).unwrap(), Outcome::Model);
        assert_eq!([a, b, c, d].map(|atom| solver.holds(atom.positive())), expected);
    }
}

/// `{a}. b :- a. c :- not a.` has one variable, but each atom keeps its own level and sign.
#[test]
fn the_highest_level_wins_among_equivalent_and_complementary_atoms() {
    let (mut program, atoms) = blank(3);
    let [a, b, c] = atoms[..] else { unreachable!() };
    program.add_rule(Head::Choice(&[a]), Body::Conjunction(&[]));
    derive(&mut program, b, &[a.positive()]);
    derive(&mut program, c, &[a.negative()]);
    let statement = |(atom, modifier, value, priority)| Heuristic {
        atom,
        modifier,
        value,
        priority,
        condition: Literal::TRUE,
    };
    let (yes, no) = (Modifier::True, Modifier::False);
    for (higher, lower, expected) in [
        ((a, yes, 9, 0), (c, yes, 1, 0), true),
        ((c, yes, 9, 0), (a, yes, 1, 5), false),
        ((b, no, 2, 0), (a, yes, 1, 0), false),
        ((b, yes, -1, 0), (a, no, -2, 0), true),
    ] {
        for statements in [[higher, lower], [lower, higher]] {
            program.heuristics = statements.map(statement).into();
            let mut solver = solver(&program, &Options::default());
            assert_eq!(solver.solve(&[]).unwrap(), Outcome::Model);
            assert_eq!(solver.holds(a.positive()), expected);
            assert_eq!(count(&mut solver), 2);
        }
    }
}

#[test]
fn propagation_finds_unfounded_sets_and_decides_nothing() {
    let (mut program, atoms) = blank(4);
    let [switch, free, p, q] = atoms[..] else { unreachable!() };
    program.add_rule(Head::Choice(&[switch, free]), Body::Conjunction(&[]));
    derive(&mut program, p, &[switch.positive()]);
    derive(&mut program, p, &[q.positive()]);
    derive(&mut program, q, &[p.positive()]);
    let mut solver = solver(&program, &Options::default());
    assert!(solver.propagate(&[solver.lit(switch.negative())]).unwrap());
    let values = [free, p, q].map(|atom| solver.assignment().value(solver.lit(atom.positive())));
    assert_eq!(values, [None, Some(false), Some(false)]);
    assert!(!solver.propagate(&[solver.lit(switch.negative()), solver.lit(q.positive())]).unwrap());
}
