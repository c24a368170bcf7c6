//! Jobs that need more of a resource than it offers, in the user's terms.

use std::fmt;

use acsolver_ir::global::Kind;

use crate::{Error, Interrupt, Number, Program, Symbol, search};

/// Jobs that must all run between two times, and need more than their resource offers there.
/// Values that must differ are jobs of length 1 on one machine.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Overload {
    /// The labels of the values at which the jobs start, sorted. A fixed start has none.
    pub starts: Vec<Symbol>,
    /// No job can start before this.
    pub from: Number,
    /// No job can end after this.
    pub to: Number,
    /// The sum of their durations, each times its demand.
    pub need: Number,
    /// The part of that need which comes from jobs with a fixed start.
    pub fixed: Number,
    /// What the resource offers at one time; 1 for a machine.
    pub capacity: Number,
    kind: Kind,
}

/// The overload that refutes a program without search, if one does.
pub(super) fn find(program: &Program, interrupt: &Interrupt) -> Result<Option<Overload>, Error> {
    let parts = &*program.0;
    let found =
        search::overload(&parts.problem, interrupt).map_err(|it| parts.context.error(it))?;
    Ok(found.map(|found| {
        let variables =
            found.starts.iter().flat_map(|x| parts.problem.hybrid.variables.get(x.index()));
        let mut starts: Vec<_> = variables.map(|variable| parts.symbol(variable.label)).collect();
        starts.sort();
        let (from, to, need, capacity) = (found.from, found.to, found.energy, found.capacity);
        Overload { starts, from, to, need, fixed: found.fixed_energy, capacity, kind: found.kind }
    }))
}

impl fmt::Display for Overload {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { from, to, need, capacity, .. } = self;
        let span = to - from;
        match self.kind {
            Kind::Distinct => {
                let last = to - Number::ONE;
                write!(f, "These values must differ, but {need} of them lie in {from}..{last}")
            }
            Kind::Cumulative if *capacity != Number::ONE => write!(
                f,
                "These jobs need {need} units of work between {from} and {to}, where a capacity of \
                 {capacity} gives {}",
                span * capacity
            ),
            Kind::Disjoint | Kind::Cumulative => {
                write!(f, "These jobs need {need} units of time between {from} and {to}")
            }
        }?;
        match self.kind {
            _ if self.fixed.is_zero() => Ok(()),
            Kind::Distinct => write!(f, ", counting {} that are fixed", self.fixed),
            Kind::Disjoint | Kind::Cumulative => {
                write!(f, ", counting {} for others with fixed starts", self.fixed)
            }
        }
    }
}
