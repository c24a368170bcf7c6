//! The primal simplex method: it moves one column, and no bound that holds stops holding.

use acsolver_ir::{Interrupt, Interrupted, Number};

use super::{Nogood, Simplex, Status};
use crate::delta::Delta;
use crate::forms::{Forms, Side};
use crate::parameters::DEGENERATE_PIVOTS;

enum Step {
    Taken,
    /// The objective can move no further.
    Blocked,
    /// The objective can move without end.
    Unbounded,
}

impl Simplex {
    /// From values within all bounds, moves to a solution in which a side is least, and returns its
    /// value unless it has no bound.
    pub(crate) fn minimize(
        &mut self,
        forms: &Forms,
        side: Side,
        interrupt: &Interrupt,
    ) -> Result<Option<Delta>, Interrupted> {
        self.attach(forms, side.form());
        let objective = side.form() as u32;
        self.objective = Some(objective);
        let mut stalls = 0;
        let bounded = loop {
            interrupt.check()?;
            match self.step(objective, side.is_negated(), &mut stalls) {
                Step::Taken => {}
                Step::Blocked => break true,
                Step::Unbounded => break false,
            }
        };
        self.objective = None;
        Ok(bounded.then(|| self.columns[side.form()].value.clone().negate_if(side.is_negated())))
    }

    /// Moves a violated column to its bound, or finds the bounds that keep it from there.
    pub(super) fn repair(
        &mut self,
        column: u32,
        interrupt: &Interrupt,
    ) -> Result<Result<(), Nogood>, Interrupted> {
        let mut stalls = 0;
        while let Some(limit) = self.columns[column as usize].violated() {
            interrupt.check()?;
            if let Step::Blocked = self.step(column, limit == 0, &mut stalls) {
                return Ok(Err(self.explain(column, limit == 0)));
            }
        }
        Ok(Ok(()))
    }

    /// Moves the objective `up` or down, until one more bound is met.
    fn step(&mut self, objective: u32, up: bool, stalls: &mut u32) -> Step {
        let Some((entering, up)) = self.improving(objective, up, *stalls > DEGENERATE_PIVOTS)
        else {
            return Step::Blocked;
        };
        let Some((length, blocker, limit)) = self.ratio_test(objective, entering, up) else {
            return Step::Unbounded;
        };
        *stalls = if length == Delta::ZERO { *stalls + 1 } else { 0 };
        if blocker == entering {
            self.shift(entering, &length.negate_if(!up));
        } else {
            self.pivot(blocker, limit, entering);
        }
        Step::Taken
    }

    /// A non-basic column that moves the objective `up` or down, and the way it must go.
    fn improving(&self, objective: u32, up: bool, bland: bool) -> Option<(u32, bool)> {
        let column = &self.columns[objective as usize];
        if column.status == Status::Constant || !column.can_move(up) {
            return None;
        }
        let Some(row) = self.tableau.row_of(objective) else { return Some((objective, up)) };
        let mut movable = self
            .levers(objective, up)
            .filter(|&(column, up)| self.columns[column as usize].can_move(up));
        if bland {
            return movable.next();
        }
        movable.max_by_key(|&(column, _)| row.position(column).map(|at| row.coefficient(at).abs()))
    }

    /// How far a non-basic column can move, the least column that stops it, and by which limit.
    /// A violated bound stops nothing, except that the objective need not go beyond its own.
    fn ratio_test(
        &mut self,
        objective: u32,
        entering: u32,
        up: bool,
    ) -> Option<(Delta, u32, usize)> {
        self.tableau.dependants(entering, &mut self.dependants);
        self.dependants.push((entering, Number::ONE));
        let steps = self.dependants.iter().filter_map(|(index, rate)| {
            let column = &self.columns[*index as usize];
            let ahead = usize::from(up != rate.is_negative());
            let limit = match column.violated() {
                Some(limit) if *index == objective => limit,
                Some(limit) if limit == ahead => return None,
                _ => ahead,
            };
            let room = &column.limits[limit].as_ref()?.value - &column.value;
            let length = room.negate_if(ahead == 0).scaled(&(Number::ONE / rate.abs()));
            Some((length, *index, limit))
        });
        steps.min()
    }
}
