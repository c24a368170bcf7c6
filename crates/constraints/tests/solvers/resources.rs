//! Global constraints, and the same resources spelt out, against a search through all values.

use std::collections::BTreeSet;

use acsolver_constraints::{Arithmetic, Structure};
use acsolver_engine::{Outcome, Random, Solver};
use acsolver_ir::global::{Global, Kind, Task};
use acsolver_ir::ground::{Atom, Body, Head, Literal};
use acsolver_ir::linear::{Constraint, Linear, Program, Relation, Variable};
use acsolver_ir::{Interrupt, Number, Span};

use crate::generate::integers;
use crate::search::{choices, demand, start};

pub(crate) fn point(index: usize, offset: i64) -> Linear {
    Linear::new([(Variable::from_index(index), Number::ONE)], offset.into())
}

pub(crate) fn constant(value: i64) -> Linear {
    Number::from(value).into()
}

pub(crate) fn at_most(left: &Linear, right: &Linear) -> Constraint {
    Constraint { linear: left.plus(&Number::from(-1), right), relation: Relation::LessEqual }
}

pub(crate) fn pick(random: &mut Random, low: i64, high: i64) -> i64 {
    low + (random.next() % (high - low + 1) as u64) as i64
}

fn rule(program: &mut Program, head: &[Atom], body: &[Literal]) {
    program.ground.add_rule(Head::Disjunction(head), Body::Conjunction(body));
}

fn free(program: &mut Program) -> Literal {
    let atom = program.ground.add_atom();
    program.ground.add_rule(Head::Choice(&[atom]), Body::Conjunction(&[]));
    atom.positive()
}

fn conjunction(program: &mut Program, body: &[Literal]) -> Literal {
    let atom = program.ground.add_atom();
    rule(program, &[atom], body);
    atom.positive()
}

fn exact(program: &mut Program, constraint: Constraint) -> Literal {
    let literal = free(program);
    demand(program, !literal, constraint.negated());
    demand(program, literal, constraint);
    literal
}

fn precedes(first: &Task, second: &Task) -> Constraint {
    at_most(&first.start.plus(&Number::ONE, &first.duration), &second.start)
}

/// Writes a machine as pairs, in one of four ways.
pub(crate) fn spell_pairs(program: &mut Program, global: &Global, way: u64) {
    for (index, a) in global.tasks.iter().enumerate() {
        for b in &global.tasks[..index] {
            let both = [global.guard, a.present, b.present];
            let guards = match way % 4 {
                0 => {
                    let orders = [(); 2].map(|()| program.ground.add_atom());
                    rule(program, &orders, &both);
                    orders.map(Atom::positive)
                }
                1 => {
                    let order = free(program);
                    [order, !order]
                        .map(|order| conjunction(program, &[&both[..], &[order]].concat()))
                }
                2 => {
                    let orders = [(); 2].map(|()| free(program));
                    rule(program, &[], &[&both[..], &orders.map(|order| !order)].concat());
                    orders
                }
                _ => {
                    let [first, second] =
                        [precedes(a, b), precedes(b, a)].map(|it| !exact(program, it));
                    let overlap = conjunction(program, &[first, second]);
                    rule(program, &[], &[&both[..], &[overlap]].concat());
                    continue;
                }
            };
            demand(program, guards[0], precedes(a, b));
            demand(program, guards[1], precedes(b, a));
        }
    }
}

/// Writes a capacity as a sum at each start. Demands and the capacity are constants.
pub(crate) fn spell_sums(program: &mut Program, global: &Global) {
    let word = |term: &Linear| term.constant().to_i64().unwrap();
    for (index, at) in global.tasks.iter().enumerate() {
        let running = global.tasks.iter().enumerate().map(|(other, task)| {
            if other == index {
                return task.present;
            }
            let begun = exact(program, at_most(&task.start, &at.start));
            let complete = exact(program, precedes(task, at));
            conjunction(program, &[task.present, begun, !complete])
        });
        let literals = &running.collect::<Vec<_>>();
        let weights = &global.tasks.iter().map(|task| word(&task.demand)).collect::<Vec<_>>();
        let excess = program.ground.add_atom();
        let body = Body::Weight { bound: word(&global.capacity) + 1, literals, weights };
        program.ground.add_rule(Head::Disjunction(&[excess]), body);
        rule(program, &[], &[excess.positive(), global.guard, at.present]);
    }
}

const ATOMS: usize = 3;

/// A small problem: windows, a few differences, and one resource. With `is_plain`, it can be spelt out.
fn problem(random: &mut Random, is_plain: bool) -> (Program, Vec<Atom>, Global, Vec<[i64; 2]>) {
    let count = pick(random, 3, 6) as usize;
    let lows: Vec<_> = (0..count).map(|_| pick(random, -2, 3)).collect();
    let mut ranges: Vec<_> = lows.iter().map(|&low| [low, low + pick(random, 0, 5)]).collect();
    ranges.push([pick(random, i64::from(is_plain) * 2 - 1, 1), 3]);
    // Some bounds are constraints over an endless domain, and some lie beyond machine words.
    let endless = pick(random, 0, 3);
    let domain = |&[low, high]: &[i64; 2]| match endless {
        0 => integers(None, None),
        1 if !is_plain && low < 0 => integers(Some(i64::MIN), None),
        _ => integers(Some(low), Some(high)),
    };
    let (mut program, atoms) = choices(ATOMS, ranges.iter().map(domain).collect());
    for (index, &[low, high]) in ranges.iter().enumerate() {
        demand(&mut program, Literal::TRUE, at_most(&constant(low), &point(index, 0)));
        demand(&mut program, Literal::TRUE, at_most(&point(index, 0), &constant(high)));
    }
    let literal =
        |random: &mut Random, odds: i64| match pick(random, 0, odds * ATOMS as i64) as usize {
            index @ ..ATOMS => atoms[index].positive(),
            _ => Literal::TRUE,
        };
    for _ in 0..pick(random, 0, 3) {
        let [a, b] = [(); 2].map(|()| pick(random, 0, count as i64 - 1) as usize);
        demand(
            &mut program,
            literal(random, 1),
            at_most(&point(a, pick(random, -2, 2)), &point(b, 0)),
        );
    }
    let kind = [Kind::Disjoint, Kind::Cumulative, Kind::Distinct][pick(random, 0, 2) as usize];
    let amount =
        |random: &mut Random, is_free: bool, may_vary: bool, most: i64| match pick(random, 0, 9) {
            _ if !is_free => constant(1),
            0 | 1 if may_vary => point(count, 0),
            2 if !is_plain => point(count, 0).scaled(&Number::from(2)),
            _ => constant(pick(random, i64::from(is_plain), most)),
        };
    let tasks = (0..count).map(|index| Task {
        present: literal(random, 3),
        start: match pick(random, 0, 9) {
            0 if !is_plain => point(index, -3).scaled(&Number::from(-1)),
            1 if !is_plain => point(index, 1).plus(&Number::ONE, &point(count, 0)),
            2 if !is_plain => constant(2),
            _ => point(index, 0),
        },
        duration: amount(random, kind != Kind::Distinct, true, 3),
        demand: amount(random, kind == Kind::Cumulative, !is_plain, 3),
    });
    let tasks = tasks.collect();
    let capacity = amount(random, kind == Kind::Cumulative, !is_plain, 6);
    let global = Global { guard: literal(random, 6), kind, tasks, capacity, origin: Span::NONE };
    (program, atoms, global, ranges)
}

/// Whether values satisfy a program and a global, by the definition.
fn satisfies(program: &Program, global: &Global, truth: usize, values: &[Number]) -> bool {
    let holds = |literal: Literal| {
        literal == Literal::TRUE || truth >> (literal.atom().index() - 1) & 1 == 1
    };
    let tasks = global.tasks.iter().filter(|task| holds(task.present));
    let tasks = tasks.map(|task| {
        [&task.start, &task.duration, &task.demand].map(|it| it.evaluate(values).to_i64().unwrap())
    });
    let tasks: Vec<_> = tasks.filter(|task| task[1] > 0 && task[2] > 0).collect();
    let load = |time| {
        tasks
            .iter()
            .filter(|it| (it[0]..it[0] + it[1]).contains(&time))
            .map(|it| it[2])
            .sum::<i64>()
    };
    program.implications.iter().all(|it| !holds(it.guard) || it.constraint.holds(values))
        && (!holds(global.guard)
            || tasks
                .iter()
                .all(|task| Number::from(load(task[0])) <= global.capacity.evaluate(values)))
}

fn has_solution(
    ranges: &[[i64; 2]],
    values: &mut Vec<Number>,
    test: &dyn Fn(&[Number]) -> bool,
) -> bool {
    let Some(&[low, high]) = ranges.get(values.len()) else { return test(values) };
    (low..=high).any(|value| {
        values.push(value.into());
        let is_found = has_solution(ranges, values, test);
        values.pop();
        is_found
    })
}

/// Asks one solver about every choice of the atoms, and returns the structure that it has found.
fn compare(seed: u64, is_spelt: bool) -> Structure {
    let (plain, atoms, global, ranges) = problem(&mut Random::new(seed), is_spelt);
    let mut program = plain.clone();
    match global.kind {
        _ if !is_spelt => program.globals.push(global.clone()),
        Kind::Cumulative => spell_sums(&mut program, &global),
        _ => spell_pairs(&mut program, &global, seed / 2),
    }
    let (mut solver, arithmetic) = start(&program, seed);
    for truth in 0..1 << ATOMS {
        let lit = |(index, atom): (usize, &Atom)| {
            solver.lit(if truth >> index & 1 == 1 { atom.positive() } else { atom.negative() })
        };
        let assumptions: Vec<_> = atoms.iter().enumerate().map(lit).collect();
        arithmetic.set_diving(&mut solver, seed.is_multiple_of(3));
        let test = |values: &[Number]| satisfies(&plain, &global, truth, values);
        if solver.solve(&assumptions).unwrap() != Outcome::Model {
            assert!(
                !has_solution(&ranges, &mut Vec::new(), &test),
                "seed {seed}: a solution is lost"
            );
            continue;
        }
        assert!(test(&arithmetic.values(&solver)), "seed {seed}: the values are wrong");
        // The latest corner of the store is a solution as well.
        let total =
            (0..ranges.len()).fold(constant(0), |sum, x| sum.plus(&Number::ONE, &point(x, 0)));
        let latest = arithmetic.store(&solver).maximum(&total, &Interrupt::new()).unwrap();
        assert!(
            matches!(latest, acsolver_constraints::Optimum::Attained(_, values) if test(&values)),
            "seed {seed}"
        );
    }
    arithmetic.structure(&solver)
}

#[test]
fn global_constraints_have_the_solutions_of_their_definition() {
    (0..400).for_each(|seed| _ = compare(seed, false));
}

#[test]
fn resources_that_are_found_lose_no_solution() {
    let found: Vec<_> = (0..400).map(|seed| compare(seed, true)).collect();
    let kinds = found
        .iter()
        .map(|it| [&it.machines, &it.capacities, &it.all_different].map(|it| !it.is_empty()));
    let kinds: BTreeSet<_> =
        kinds.flat_map(|found| (0..3).filter(move |&kind| found[kind])).collect();
    assert_eq!(kinds.len(), 3, "the generator reaches every kind");
}

/// Tasks that need one unit of time more than they have, with `slack` more allowed.
fn crowd(kind: Kind, count: usize, slack: i64) -> (Program, Global) {
    let duration =
        |index: usize| if kind == Kind::Distinct { 1 } else { 2 + (index / 2 % 5) as i64 };
    let capacity = if kind == Kind::Cumulative { 2 } else { 1 };
    let end = (0..count).map(duration).sum::<i64>() / capacity - 1 + slack;
    let (mut program, _) = choices(0, vec![integers(Some(0), None); count]);
    let tasks = (0..count).map(|index| {
        demand(
            &mut program,
            Literal::TRUE,
            at_most(&point(index, duration(index)), &constant(end)),
        );
        Task {
            present: Literal::TRUE,
            start: point(index, 0),
            duration: constant(duration(index)),
            demand: constant(1),
        }
    });
    let tasks = tasks.collect();
    (
        program,
        Global {
            guard: Literal::TRUE,
            kind,
            tasks,
            capacity: constant(capacity),
            origin: Span::NONE,
        },
    )
}

fn decide(program: &Program, conflicts: u64) -> (Outcome, Solver, Arithmetic) {
    let (mut solver, arithmetic) = start(program, 0);
    solver.set_conflict_budget(Some(conflicts));
    (solver.solve(&[]).unwrap(), solver, arithmetic)
}

#[test]
fn an_overload_needs_no_search_however_it_is_written() {
    for kind in [Kind::Disjoint, Kind::Cumulative, Kind::Distinct] {
        for way in 0..5 {
            let (mut program, global) = crowd(kind, 24, 0);
            match kind {
                _ if way == 4 => program.globals.push(global),
                Kind::Cumulative => spell_sums(&mut program, &global),
                _ => spell_pairs(&mut program, &global, way),
            }
            let (outcome, solver, arithmetic) = decide(&program, 5);
            assert_eq!(outcome, Outcome::Exhausted, "{kind:?} in way {way}");
            let overload = arithmetic.overload(&solver).unwrap();
            assert_eq!((overload.kind, overload.starts.len()), (kind, 24));
            assert!(overload.energy > (overload.to - overload.from) * overload.capacity);
        }
    }
}

#[test]
fn many_written_tasks_are_placed_by_a_dive() {
    for kind in [Kind::Disjoint, Kind::Cumulative, Kind::Distinct] {
        let (mut program, global) = crowd(kind, 300, 10);
        program.globals.push(global.clone());
        let (outcome, solver, arithmetic) = decide(&program, 50);
        assert_eq!(outcome, Outcome::Model, "{kind:?}");
        assert!(satisfies(&program, &global, 0, &arithmetic.values(&solver)));
    }
}

#[test]
fn tasks_that_must_overlap_are_refuted_on_an_endless_domain() {
    for (kind, count) in [(Kind::Disjoint, 40), (Kind::Cumulative, 4)] {
        let (_, global) = crowd(kind, count, 0);
        let (mut program, _) = choices(0, vec![integers(Some(0), None); count]);
        for [a, b] in [[0, 1], [1, 2], [2, 0]] {
            demand(&mut program, Literal::TRUE, at_most(&point(a, 0), &point(b, 0)));
        }
        program.globals.push(global);
        assert_eq!(decide(&program, 10_000).0, Outcome::Exhausted, "{kind:?}");
    }
}

#[test]
fn an_overload_is_seen_where_durations_are_ends_minus_starts() {
    const COUNT: usize = 12;
    let (mut program, mut global) = crowd(Kind::Disjoint, COUNT, 0);
    program.domains.extend(vec![integers(Some(0), None); COUNT]);
    for (index, task) in global.tasks.iter_mut().enumerate() {
        let (end, length) =
            (point(COUNT + index, 0), task.start.plus(&Number::ONE, &task.duration));
        demand(&mut program, Literal::TRUE, at_most(&length, &end));
        task.duration = end.plus(&Number::from(-1), &task.start);
    }
    program.globals.push(global);
    assert_eq!(decide(&program, 5).0, Outcome::Exhausted);
}

#[test]
fn tasks_that_no_propagator_sees_are_placed_by_posting_precedences() {
    for (domain, factor) in [(integers(None, None), 1), (integers(Some(0), None), 15)] {
        let (_, mut global) = crowd(Kind::Cumulative, 24, 0);
        global.tasks.iter_mut().for_each(|task| task.start = task.start.scaled(&factor.into()));
        let (mut program, _) = choices(0, vec![domain; 24]);
        program.globals.push(global.clone());
        let (outcome, solver, arithmetic) = decide(&program, 20);
        assert_eq!(outcome, Outcome::Model, "starts times {factor}");
        assert!(satisfies(&program, &global, 0, &arithmetic.values(&solver)));
    }
}
