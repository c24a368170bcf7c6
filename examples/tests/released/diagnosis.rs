//! Two lamps are dark. Each has its own bulb, and they share a fuse. What may be broken?

use std::num::NonZeroUsize;
use std::ops::ControlFlow;

use acsolver_abduction::engine::{Options, Solver};
use acsolver_abduction::ir::ground::{Body, Head, Program};
use acsolver_abduction::ir::{Failure, Interrupt};
use acsolver_abduction::{Abduction, Answers, CrRules, Supports};

pub(crate) fn main() -> Result<(), Failure> {
    let parts = ["left bulb", "right bulb", "fuse"];
    let (mut program, mut rules) = (Program::default(), CrRules::new());
    let broken = parts.map(|_| program.add_atom());
    program.add_rule(Head::Choice(&broken), Body::Conjunction(&[]));
    broken.iter().for_each(|&selector| rules.add_rule(selector, None));
    for bulb in &broken[..2] {
        let lit = [bulb.negative(), broken[2].negative()];
        program.add_rule(Head::Disjunction(&[]), Body::Conjunction(&lit));
    }

    let identity = broken.map(|atom| atom.positive());
    let threads = std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN);
    for supports in [Supports::Subset, Supports::Cardinality] {
        println!("{supports:?}:");
        let build = |_, stop: &Interrupt| Solver::new(&program, &Options::default(), stop);
        let abduction = Abduction::new(&rules, supports, &Interrupt::new(), build)?;
        abduction.enumerate(Answers::Determined(&identity), threads, |_, support| {
            let names: Vec<_> = support.iter().map(|&rule| parts[rule]).collect();
            println!("  {}", names.join(" and "));
            Ok(ControlFlow::Continue(()))
        })?;
    }
    Ok(())
}
