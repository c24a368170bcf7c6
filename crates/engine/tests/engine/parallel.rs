//! The pool, and enumerations that are divided by guiding paths.

use std::collections::HashSet;
use std::ops::ControlFlow::{Break, Continue};
use std::sync::Mutex;
use std::thread;

use acsolver_engine::Options;
use acsolver_engine::parallel::{self, GuidingPaths};
use acsolver_ir::Interrupt;
use acsolver_ir::ground::{Body, Head, Program};

use crate::generate::{blank, model, solver};

const ATOMS: usize = 12;

fn free_choices() -> Program {
    let (mut program, atoms) = blank(ATOMS);
    program.add_rule(Head::Choice(&atoms), Body::Conjunction(&[]));
    program
}

/// Each worker assumes a variable of its own, which must stay out of the paths that it gives away.
#[test]
fn workers_divide_the_models_without_overlap() {
    let (program, paths) = (free_choices(), GuidingPaths::new(Vec::new()));
    let (found, threads) = (Mutex::new(Vec::new()), Mutex::new(HashSet::new()));
    parallel::run(3, |worker| {
        let mut solver = solver(&program, &Options::default().preset(worker));
        let own = (0..=worker).map(|_| solver.new_var().positive()).last().unwrap();
        let visit = |solver: &mut _| {
            found.lock().unwrap().push(model(solver, ATOMS));
            let mut threads = threads.lock().unwrap();
            threads.insert(thread::current().id());
            // The first worker dawdles until another has a model.
            if threads.len() == 1 {
                drop(threads);
                thread::sleep(std::time::Duration::from_millis(2));
            }
            Ok(Continue(()))
        };
        paths.enumerate(&mut solver, &[own], None, visit).unwrap();
    });
    let found = found.into_inner().unwrap();
    assert!(paths.is_complete() && threads.into_inner().unwrap().len() > 1);
    assert_eq!((found.len(), HashSet::<&_>::from_iter(&found).len()), (1 << ATOMS, 1 << ATOMS));
}

#[test]
fn a_break_releases_the_workers_that_wait() {
    let (program, paths) = (free_choices(), GuidingPaths::new(Vec::new()));
    parallel::run(4, |_| {
        let mut solver = solver(&program, &Options::default());
        paths.enumerate(&mut solver, &[], None, |_| Ok(Break(()))).unwrap();
    });
    assert!(paths.is_cancelled() && !paths.is_complete());
}

#[test]
fn the_winner_of_a_race_stops_the_others() {
    let stops = [(); 3].map(|()| Interrupt::new());
    let task = |worker: usize| {
        while worker != 1 && !stops[worker].is_raised() {
            thread::yield_now();
        }
        worker
    };
    assert_eq!(parallel::race(&stops, task, drop), 1);
    assert!(!stops[1].is_raised());
}
