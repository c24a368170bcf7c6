//! The primal simplex method, from values that satisfy all bounds.

use acsolver_ir::{Interrupt, Interrupted, Number};

use super::{Simplex, Status};
use crate::delta::Delta;
use crate::forms::{Forms, Side};

/// After this many steps of length 0 in a row, Bland's rule takes over.
const STALLS: u32 = 30;

impl Simplex {
    /// Moves to a solution in which a side is least, and returns its value unless it has no bound.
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
        let least = loop {
            interrupt.check()?;
            let Some((entering, up)) =
                self.improving(objective, side.is_negated(), stalls > STALLS)
            else {
                break Some(self.columns[side.form()].value.clone().negate_if(side.is_negated()));
            };
            let Some((step, blocker, limit)) = self.ratio_test(entering, up) else { break None };
            stalls = if step == Delta::ZERO { stalls + 1 } else { 0 };
            if blocker == entering {
                self.shift(entering, &step.negate_if(!up));
            } else {
                self.pivot(blocker, limit, entering);
            }
        };
        self.objective = None;
        Ok(least)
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
    fn ratio_test(&mut self, entering: u32, up: bool) -> Option<(Delta, u32, usize)> {
        self.tableau.dependants(entering, &mut self.dependants);
        self.dependants.push((entering, Number::ONE));
        let steps = self.dependants.iter().filter_map(|(index, rate)| {
            let (column, rises) = (&self.columns[*index as usize], up != rate.is_negative());
            let room = &column.limits[usize::from(rises)].as_ref()?.value - &column.value;
            let step = room.negate_if(!rises).scaled(&(Number::ONE / rate.abs()));
            Some((step, *index, usize::from(rises)))
        });
        steps.min()
    }
}
