//! Enumeration and projection without blocking clauses.
//!
//! The part of the space that is left is described by a path of projected literals, which the
//! solver takes as further assumptions. A model extends the path until it fixes the projection; a
//! branch that is done flips the last literal that has not been flipped yet. Learnt clauses never
//! depend on the path, so they stay valid afterwards.
//!
//! After Gebser, Kaufmann and Schaub (2009).

use acsolver_ir::Failure;

use crate::kernel::Reason;
use crate::parameters::FLIP_WINDOW;
use crate::search::Goal;
use crate::{Lit, Outcome, Solver};

/// Visits models one by one, in memory that does not grow with their number.
///
/// Its state lies outside the solver: between steps the caller may add constraints and run other
/// searches, and may drop it at any time. For one model, `Solver::solve` is faster.
pub struct Enumeration {
    /// The assumptions, and then the path.
    path: Vec<Lit>,
    /// The places in `path` whose other sign is yet to be visited, in ascending order.
    open: Vec<usize>,
    projection: Projection,
    is_exhausted: bool,
    /// A moving average of how many literals a flip implies.
    usual_flip: f64,
}

/// Whether each variable is projected. Those beyond its end are not.
struct Projection(Vec<bool>);

impl Projection {
    fn contains(&self, lit: &Lit) -> bool {
        self.0.get(lit.var().index()) == Some(&true)
    }
}

impl Enumeration {
    /// Visits each stable model (set of atoms) under the assumptions once.
    pub fn new(solver: &mut Solver, assumptions: &[Lit]) -> Self {
        solver.config.elimination = false;
        solver.kernel.restore_eliminated();
        Self::over(assumptions, vec![true; solver.program_vars])
    }

    /// Visits one model for each assignment to `projection` that has one.
    pub fn projected(solver: &mut Solver, assumptions: &[Lit], projection: &[Lit]) -> Self {
        let mut is_projected = vec![false; solver.var_count()];
        for var in projection.iter().map(|lit| lit.var()) {
            solver.kernel.freeze(var);
            solver.kernel.order.include(var);
            is_projected[var.index()] = true;
        }
        Self::over(assumptions, is_projected)
    }

    /// [`projected`](Self::projected) if there is a projection, and else [`new`](Self::new).
    #[doc(hidden)]
    pub fn onto(solver: &mut Solver, assumptions: &[Lit], projection: Option<&[Lit]>) -> Self {
        match projection {
            Some(projection) => Self::projected(solver, assumptions, projection),
            None => Self::new(solver, assumptions),
        }
    }

    fn over(assumptions: &[Lit], is_projected: Vec<bool>) -> Self {
        Self {
            path: assumptions.to_vec(),
            open: Vec::new(),
            projection: Projection(is_projected),
            is_exhausted: false,
            usual_flip: 0.0,
        }
    }

    /// Moves the solver to the next model.
    pub fn next(&mut self, solver: &mut Solver) -> Result<Outcome, Failure> {
        let mut settled_at = solver.kernel.counters.propagations;
        while !self.is_exhausted {
            solver.assume(&self.path);
            // Each step up the path repeats the late implications with all that follows from them.
            // Once that has cost more than a jump would, they are made where they belong.
            let (kernel, propagations) = (&solver.kernel, solver.kernel.counters.propagations);
            if propagations - settled_at > 2 * kernel.assignment.var_count() as u64 {
                settled_at = propagations;
                solver.backtrack(kernel.earliest_due().unwrap_or(u32::MAX));
            }
            match solver.run(Goal::Branch)? {
                Outcome::Paused => return Ok(Outcome::Paused),
                Outcome::Exhausted => self.close(solver.search.refuted),
                Outcome::Model => {
                    self.weigh_flip(solver);
                    self.extend(solver);
                    self.close(self.path.len());
                    return Ok(Outcome::Model);
                }
            }
        }
        Ok(Outcome::Exhausted)
    }

    /// Whether it is known without search that no model is left.
    pub fn is_exhausted(&self) -> bool {
        self.is_exhausted
    }

    /// Gives up the outermost branch that is yet to be visited, and returns its assumptions.
    #[doc(hidden)]
    pub fn split(&mut self, solver: &Solver) -> Option<Vec<Lit>> {
        // Only a paused search still stands below the path.
        let (assignment, level) = (&solver.kernel.assignment, self.path.len() as u32);
        if self.open.is_empty()
            && !self.is_exhausted
            && solver.search.assumptions == self.path
            && assignment.level() > level
        {
            let mut below = assignment.trail[assignment.end_of(level)..].iter();
            let lit = *below.find(|lit| self.projection.contains(lit))?;
            self.open.push(self.path.len());
            self.path.push(lit);
        }
        let place = (!self.open.is_empty()).then(|| self.open.remove(0))?;
        Some(self.path[..place].iter().copied().chain([!self.path[place]]).collect())
    }

    /// The last decisions are flipped most often, so one that implies much is moved ahead.
    fn weigh_flip(&mut self, solver: &mut Solver) {
        let (Some(flipped), kernel) = (self.path.last(), &mut solver.kernel) else { return };
        let level = self.path.len() as u32;
        let implied =
            (kernel.assignment.end_of(level) - kernel.assignment.end_of(level - 1)) as f64;
        self.usual_flip += (implied - self.usual_flip) / FLIP_WINDOW;
        if implied > self.usual_flip {
            kernel.order.bump(flipped.var(), &kernel.assignment);
        }
    }

    /// Extends the path so that it implies the projection of the solver's model.
    fn extend(&mut self, solver: &mut Solver) {
        let is_projected = |lit: &Lit| self.projection.contains(lit);
        let (assignment, start) = (&solver.kernel.assignment, self.path.len());
        self.path.extend(solver.decisions().take_while(is_projected));
        // These decisions stand where the assumptions would, so their levels can be kept.
        solver.search.assumptions.extend_from_slice(&self.path[start..]);
        // What follows another decision need not follow from the path, so all of it is added:
        // the decisions first, as they tend to imply the rest.
        let rest = &assignment.trail[assignment.end_of(self.path.len() as u32)..];
        let rest = rest.iter().copied().filter(is_projected);
        let is_decision = |lit: &Lit| assignment.reason(lit.var()) == Reason::Decision;
        self.path.extend(rest.clone().filter(is_decision));
        self.path.extend(rest.filter(|lit| !is_decision(lit)));
        self.open.extend(start..self.path.len());
    }

    /// Leaves the branch below a prefix of the path.
    fn close(&mut self, prefix: usize) {
        self.open.truncate(self.open.partition_point(|&place| place < prefix));
        match self.open.pop() {
            Some(place) => {
                self.path.truncate(place + 1);
                self.path[place] = !self.path[place];
            }
            None => self.is_exhausted = true,
        }
    }
}
