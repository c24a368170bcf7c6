//! Finds the cheapest answer of a ground program.
//!
//! ```prolog
//! { a; b }.
//! :- not a, not b.
//! :~ a. [3]
//! :~ b. [2]
//! ```

use std::ops::ControlFlow;

use acsolver_search::ir::ground::{Body, Cost, Head};
use acsolver_search::ir::{Failure, Interrupt, Terms, hybrid};
use acsolver_search::{Problem, Request, Solution, Solver, clp};

fn main() -> Result<(), Failure> {
    let mut hybrid = hybrid::Program::default();
    let ground = &mut hybrid.ground;
    let [a, b] = [ground.add_atom(), ground.add_atom()];
    ground.add_rule(Head::Choice(&[a, b]), Body::Conjunction(&[]));
    ground.add_rule(Head::Disjunction(&[]), Body::Conjunction(&[a.negative(), b.negative()]));
    for (atom, weight) in [(a, 3), (b, 2)] {
        ground.costs.push(Cost { priority: 0, weight: weight.into(), condition: atom.positive() });
    }

    let interrupt = Interrupt::new();
    let compiled = clp::compile(&mut hybrid, &Terms::default(), &[], &interrupt)?;
    let problem = Problem { hybrid, compiled, merged: Vec::new() };
    let read = |solution: &Solution<'_>| Ok([a, b].map(|atom| solution.holds(atom.positive())));
    let mut print = |[a, b]: [bool; 2]| {
        println!("a: {a}, b: {b}");
        ControlFlow::Continue(())
    };
    let summary = Solver::single_shot(problem.into()).solve(
        Request::default(),
        &interrupt,
        &read,
        &mut print,
    )?;
    println!("the least cost is {}", summary.costs[0]);
    Ok(())
}
