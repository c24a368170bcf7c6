//! An exact simplex over bounds, after Dutertre and de Moura.
//!
//! Each form is a column. The values always satisfy the rows, and those of non-basic columns lie
//! within their bounds; [`Simplex::check`] mends the basic ones. Backtracking only restores bounds.
//! A form has a row only while it matters: from its first bound until a pivot meets it without one.

mod primal;
mod row;
mod tableau;

use acsolver_engine::Lit;
use acsolver_ir::linear::Variable;
use acsolver_ir::{Interrupt, Interrupted, Number};

use self::tableau::Tableau;
use crate::delta::Delta;
use crate::forms::{Forms, Side};
use crate::parameters::PIVOTS_BEFORE_PRIMAL;

/// True literals whose bounds contradict each other.
pub(crate) type Nogood = Vec<Lit>;

#[derive(Clone)]
struct Limit {
    value: Delta,
    /// `Lit::TRUE` marks a bound that is in force at every check.
    reason: Lit,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Status {
    /// Not in the tableau, and its value is stale.
    #[default]
    Absent,
    Variable,
    Slack,
    /// Fixed for good and left out of all rows.
    Constant,
}

#[derive(Default)]
struct Column {
    value: Delta,
    /// The lower and the upper bound.
    limits: [Option<Limit>; 2],
    status: Status,
    suspect: bool,
}

impl Column {
    /// The index of the limit that the value violates.
    #[inline]
    fn violated(&self) -> Option<usize> {
        match &self.limits {
            [Some(lower), _] if self.value < lower.value => Some(0),
            [_, Some(upper)] if self.value > upper.value => Some(1),
            _ => None,
        }
    }

    /// Whether a value within the bounds can move up, or else down.
    #[inline]
    fn can_move(&self, up: bool) -> bool {
        self.limits[usize::from(up)].as_ref().is_none_or(|limit| limit.value != self.value)
    }

    fn is_free(&self) -> bool {
        matches!(self.limits, [None, None])
    }

    fn is_constant(&self) -> bool {
        matches!(&self.limits, [Some(a), Some(b)]
            if a.reason == Lit::TRUE && b.reason == Lit::TRUE && a.value == b.value)
    }
}

#[derive(Default)]
pub(crate) struct Simplex {
    tableau: Tableau,
    columns: Vec<Column>,
    /// Replaced limits, each with the caller's time.
    trail: Vec<(usize, Side, Option<Limit>)>,
    /// Includes all columns that violate a bound.
    suspects: Vec<u32>,
    dependants: Vec<(u32, Number)>,
    /// The column that is being optimised, which keeps its row.
    objective: Option<u32>,
    pub(crate) pivots: u64,
}

impl Simplex {
    /// A measure of the effort so far.
    pub(crate) fn work(&self) -> u64 {
        self.tableau.work + 16 * self.pivots
    }

    pub(crate) fn value(&self, forms: &Forms, variable: Variable) -> &Delta {
        static ZERO: Delta = Delta::ZERO;
        self.columns.get(forms.side_of(variable).form()).map_or(&ZERO, |column| &column.value)
    }

    /// Whether some bound may be violated.
    pub(crate) fn needs_check(&self) -> bool {
        !self.suspects.is_empty()
    }

    /// Demands `side >= least` until `time` is undone. Times must not fall.
    pub(crate) fn assert(
        &mut self,
        forms: &Forms,
        side: Side,
        least: Delta,
        reason: Lit,
        time: usize,
    ) -> Result<(), Nogood> {
        self.attach(forms, side.form());
        let upper = side.is_negated();
        let value = least.negate_if(upper);
        let beyond = |a: &Delta, b: &Delta| if upper { a < b } else { a > b };
        let column = &mut self.columns[side.form()];
        let own = &column.limits[usize::from(upper)];
        if own.as_ref().is_some_and(|old| !beyond(&value, &old.value)) {
            return Ok(());
        }
        if let Some(other) = &column.limits[usize::from(!upper)]
            && beyond(&value, &other.value)
        {
            return Err(vec![reason, other.reason]);
        }
        let change = beyond(&value, &column.value).then(|| &value - &column.value);
        let old = column.limits[usize::from(upper)].replace(Limit { value, reason });
        self.trail.push((time, side, old));
        let index = side.form() as u32;
        match change {
            Some(_) if column.status == Status::Constant => return Err(vec![reason]),
            Some(_) if self.tableau.row_of(index).is_some() => self.suspect(index),
            Some(change) => self.shift(index, &change),
            None => {}
        }
        Ok(())
    }

    /// Takes back the bounds asserted at `time` or later.
    pub(crate) fn undo(&mut self, time: usize) {
        while let Some((_, side, old)) = self.trail.pop_if(|(asserted, ..)| *asserted >= time) {
            self.columns[side.form()].limits[usize::from(side.is_negated())] = old;
        }
    }

    /// Gives a form a current value and, unless it is a variable, a row.
    fn attach(&mut self, forms: &Forms, form: usize) {
        if self.columns.len() < forms.len() {
            self.columns.resize_with(forms.len(), Column::default);
            self.tableau.grow(forms.len());
        }
        if self.columns[form].status != Status::Absent {
            return;
        }
        if forms.terms(form).len() == 1 {
            self.columns[form].status = Status::Variable;
            return;
        }
        let value = forms.evaluate(Side::new(form, false), |x| self.value(forms, x));
        (self.columns[form].value, self.columns[form].status) = (value, Status::Slack);
        let terms = forms.terms(form).iter().map(|(x, a)| (forms.side_of(*x).form(), a));
        let terms = terms.filter(|&(column, _)| self.columns[column].status != Status::Constant);
        let terms = terms.map(|(column, a)| (column as u32, a.clone())).collect();
        self.tableau.add_row(form as u32, terms);
    }

    #[inline]
    fn suspect(&mut self, column: u32) {
        if !std::mem::replace(&mut self.columns[column as usize].suspect, true) {
            self.suspects.push(column);
        }
    }

    /// Changes the value of a non-basic column, and those that depend on it.
    fn shift(&mut self, index: u32, change: &Delta) {
        let mut dependants = std::mem::take(&mut self.dependants);
        self.tableau.dependants(index, &mut dependants);
        for (basic, rate) in &dependants {
            let column = &mut self.columns[*basic as usize];
            if column.status == Status::Slack && column.is_free() && self.objective != Some(*basic)
            {
                column.status = Status::Absent;
                self.tableau.remove_row(*basic);
            } else {
                column.value.add_scaled(rate, change);
                self.suspect(*basic);
            }
        }
        self.dependants = dependants;
        let column = &mut self.columns[index as usize];
        column.value = &column.value + change;
    }

    /// Finds values within all bounds, or bounds that allow none.
    pub(crate) fn check(
        &mut self,
        interrupt: &Interrupt,
    ) -> Result<Result<(), Nogood>, Interrupted> {
        // Blind pivots are cheap and usually suffice, but they can wander, and even cycle.
        let patience = self.pivots + PIVOTS_BEFORE_PRIMAL + 2 * self.suspects.len() as u64;
        loop {
            interrupt.check()?;
            let Some((leaving, limit)) = self.choose_leaving() else { return Ok(Ok(())) };
            if self.pivots >= patience {
                if let Err(nogood) = self.repair(leaving, interrupt)? {
                    return Ok(Err(nogood));
                }
            } else if let Some(entering) = self.choose_entering(leaving, limit == 0) {
                self.pivot(leaving, limit, entering);
            } else {
                return Ok(Err(self.explain(leaving, limit == 0)));
            }
        }
    }

    /// A violated column with a short row, and the limit that it violates.
    fn choose_leaving(&mut self) -> Option<(u32, usize)> {
        self.suspects.retain(|&index| {
            let column = &mut self.columns[index as usize];
            column.suspect = column.violated().is_some();
            column.suspect
        });
        let length = |column| self.tableau.row_of(column).map_or(0, |row| row.columns().len());
        let rank = |&column: &u32| (length(column), column);
        let leaving = self.suspects.iter().copied().min_by_key(rank)?;
        Some((leaving, self.columns[leaving as usize].violated()?))
    }

    /// The non-basic columns of a row, each with the way it must go to move the basic one `up`.
    fn levers(&self, basic: u32, up: bool) -> impl Iterator<Item = (u32, bool)> {
        let row = self.tableau.row_of(basic).expect("the column is basic");
        let columns = row.columns().iter().enumerate().filter(move |&(_, &other)| other != basic);
        columns.map(move |(position, &column)| (column, up != row.is_negative(position)))
    }

    /// A column that can mend the row: one without bounds if possible, and in few other rows.
    fn choose_entering(&self, leaving: u32, up: bool) -> Option<u32> {
        let levers = self.levers(leaving, up);
        let movable = levers.filter_map(|(column, up)| {
            self.columns[column as usize].can_move(up).then_some(column)
        });
        movable.min_by_key(|&column| {
            (!self.columns[column as usize].is_free(), self.tableau.height(column))
        })
    }

    /// Moves a basic column to one of its limits by changing `entering`, which takes its place.
    fn pivot(&mut self, leaving: u32, limit: usize, entering: u32) {
        let column = &self.columns[leaving as usize];
        let row = self.tableau.row_of(leaving).expect("the column is basic");
        let coefficient = |column| row.coefficient(row.position(column).expect("it is in the row"));
        let target = &column.limits[limit].as_ref().expect("the limit exists").value;
        let change =
            (&column.value - target).scaled(&(coefficient(leaving) / coefficient(entering)));
        let constant = column.is_constant();
        self.shift(entering, &change);
        self.tableau.pivot(leaving, entering, constant);
        if constant {
            self.columns[leaving as usize].status = Status::Constant;
        }
        self.suspect(entering);
        self.pivots += 1;
    }

    /// The bounds that keep a basic column from moving as it must.
    fn explain(&self, basic: u32, up: bool) -> Nogood {
        let limits = self.levers(basic, up).chain([(basic, !up)]);
        limits
            .filter_map(|(column, up)| {
                self.columns[column as usize].limits[usize::from(up)].as_ref()
            })
            .map(|limit| limit.reason)
            .filter(|&reason| reason != Lit::TRUE)
            .collect()
    }
}
