//! Proposals of the list scheduler and kept orders, as assumptions of the solver.

use acsolver_constraints::Arithmetic;
use acsolver_engine::{Lit, Outcome, Random, Solver};
use acsolver_ir::global::{Global, Kind, Task};
use acsolver_ir::ground::Literal;
use acsolver_ir::linear::{Linear, Program};
use acsolver_ir::{Interrupt, Number, Span};

use crate::generate::integers;
use crate::resources::{at_most, constant, pick, point, spell_pairs, spell_sums};
use crate::search::{choices, demand, start};

const JOBS: usize = 4;
const STEPS: usize = 3;
const END: usize = JOBS * STEPS;

/// Jobs that visit each resource once, and a variable that follows them all.
fn shop(seed: u64, kind: Kind, is_spelt: bool) -> Program {
    let mut random = Random::new(seed);
    let (mut program, _) = choices(0, vec![integers(Some(0), None); END + 1]);
    let mut tasks = vec![Vec::new(); STEPS];
    for job in 0..JOBS {
        let first = pick(&mut random, 0, 2) as usize;
        for step in 0..STEPS {
            let (index, duration) = (job * STEPS + step, pick(&mut random, 2, 9));
            let next = if step + 1 < STEPS { index + 1 } else { END };
            demand(&mut program, Literal::TRUE, at_most(&point(index, duration), &point(next, 0)));
            let demand = constant(if kind == Kind::Cumulative {
                pick(&mut random, 1, 3).min(1 + job as i64)
            } else {
                1
            });
            let task = Task {
                present: Literal::TRUE,
                start: point(index, 0),
                duration: constant(duration),
                demand,
            };
            tasks[(first + step) % STEPS].push(task);
        }
    }
    for tasks in tasks {
        let capacity = constant(if kind == Kind::Cumulative { 3 } else { 1 });
        let global = Global { guard: Literal::TRUE, kind, tasks, capacity, origin: Span::NONE };
        match kind {
            _ if !is_spelt => program.globals.push(global),
            Kind::Cumulative => spell_sums(&mut program, &global),
            _ => spell_pairs(&mut program, &global, seed),
        }
    }
    program
}

fn makespan(solver: &mut Solver, arithmetic: Arithmetic, assumptions: &[Lit]) -> Option<Number> {
    (solver.solve(assumptions).unwrap() == Outcome::Model)
        .then(|| arithmetic.values(solver)[END].clone())
}

fn shorter_than(solver: &mut Solver, arithmetic: Arithmetic, end: &Number) -> Lit {
    let guard = solver.new_var().positive();
    arithmetic.imply(solver, guard, &at_most(&point(END, 1), &Linear::from(end.clone())));
    guard
}

#[test]
fn proposals_are_schedules_and_reach_the_optimum_of_small_shops() {
    for seed in 0..16 {
        let kind = [Kind::Disjoint, Kind::Cumulative][seed as usize / 4 % 2];
        let (mut solver, arithmetic) = start(&shop(seed, kind, seed < 8), 0);
        let mut scheduler =
            arithmetic.list_scheduler(&mut solver, &point(END, 0), &[], seed).unwrap();
        assert!(scheduler.improve(0, &Interrupt::new()), "a dispatch rule gives a schedule");
        let proposal = arithmetic.propose_order(&mut solver, &scheduler);
        let first = makespan(&mut solver, arithmetic, &proposal).unwrap();
        scheduler.improve(200_000, &Interrupt::new());
        let proposal = arithmetic.propose(&mut solver, &scheduler);
        let last = makespan(&mut solver, arithmetic, &proposal).unwrap();
        assert!(last <= first);
        let shorter = shorter_than(&mut solver, arithmetic, &last);
        assert_eq!(makespan(&mut solver, arithmetic, &[shorter]), None, "seed {seed}");
    }
}

#[test]
fn a_kept_order_allows_nothing_shorter_until_its_tasks_are_freed() {
    let (mut solver, arithmetic) = start(&shop(1, Kind::Disjoint, false), 0);
    // One job after the other is a schedule, and a long one.
    let values: Vec<_> = (0..=END as i64).map(|index| Number::from(10 * index)).collect();
    let kept = arithmetic.keep_order(&mut solver, &values, &|_| true, &|_| false);
    let serial = makespan(&mut solver, arithmetic, &[kept]).unwrap();
    assert!(serial < values[END], "the times are not kept");
    let shorter = shorter_than(&mut solver, arithmetic, &serial);
    assert_eq!(makespan(&mut solver, arithmetic, &[kept, shorter]), None);
    let kept =
        arithmetic.keep_order(&mut solver, &values, &|_| true, &|start| start.index() >= STEPS);
    assert!(makespan(&mut solver, arithmetic, &[kept, shorter]).is_some());
}
