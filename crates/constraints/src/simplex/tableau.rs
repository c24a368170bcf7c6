//! The equations of the simplex, each solved for its basic column.
//!
//! A basic column occurs in its own row only, with a negative coefficient. Rows relate changes of
//! values, so they have no constants, and a column that can never change may be left out.

use acsolver_ir::Number;

use super::row::{Change, Row};

const NONE: u32 = u32::MAX;

#[derive(Default)]
struct Column {
    /// The rows that mention it, among stale and repeated ones.
    rows: Vec<u32>,
    /// How many rows mention it.
    count: u32,
    basic_in: Option<u32>,
}

#[derive(Default)]
pub(super) struct Tableau {
    rows: Vec<Row>,
    /// The basic column of each row, or `NONE` if the row is vacant.
    basic: Vec<u32>,
    vacant: Vec<u32>,
    columns: Vec<Column>,
    /// For each row, the last visit of a column that met it.
    visited: Vec<u64>,
    visits: u64,
    scratch: Row,
    /// The number of coefficients written, as a measure of effort.
    pub(super) work: u64,
}

impl Tableau {
    pub(super) fn grow(&mut self, columns: usize) {
        self.columns.resize_with(columns, Column::default);
    }

    /// The row of a column, if it is basic.
    #[inline]
    pub(super) fn row_of(&self, column: u32) -> Option<&Row> {
        self.columns[column as usize].basic_in.map(|row| &self.rows[row as usize])
    }

    #[inline]
    pub(super) fn height(&self, column: u32) -> u32 {
        self.columns[column as usize].count
    }

    /// Lists the basic columns that depend on a non-basic one, each with its rate of change.
    pub(super) fn dependants(&mut self, column: u32, out: &mut Vec<(u32, Number)>) {
        out.clear();
        self.visit(column, |row, basic, position| {
            let own = row.position(basic).expect("a row mentions its basic column");
            out.push((basic, row.coefficient(position) / -row.coefficient(own)));
        });
    }

    /// Calls `meet` with each row that mentions a column, its basic column, and the position of
    /// the mention. Stale rows leave the column's list.
    fn visit(&mut self, column: u32, mut meet: impl FnMut(&Row, u32, usize)) {
        self.visits += 1;
        self.columns[column as usize].rows.retain(|&index| {
            let index = index as usize;
            let first = std::mem::replace(&mut self.visited[index], self.visits) != self.visits;
            let position = first.then(|| self.rows[index].position(column)).flatten();
            position.inspect(|&at| meet(&self.rows[index], self.basic[index], at)).is_some()
        });
    }

    /// Adds the row `basic = terms` for a column that no row mentions.
    pub(super) fn add_row(&mut self, basic: u32, mut terms: Vec<(u32, Number)>) {
        let substituted: Vec<u32> = terms.iter().map(|&(column, _)| column).collect();
        terms.push((basic, Number::from(-1)));
        terms.sort_unstable_by_key(|&(column, _)| column);
        let mut row = Row::new(terms);
        for column in substituted {
            let Some(pivot) = self.columns[column as usize].basic_in else { continue };
            let pivot = &self.rows[pivot as usize];
            if let (Some(own), Some(other)) = (row.position(column), pivot.position(column)) {
                self.scratch.eliminate((&row, own), (pivot, other), |_| {});
                std::mem::swap(&mut row, &mut self.scratch);
                self.work += row.columns().len() as u64;
            }
        }
        let index = self.vacant.pop().unwrap_or_else(|| {
            self.rows.push(Row::default());
            self.basic.push(NONE);
            self.visited.push(0);
            self.rows.len() as u32 - 1
        });
        for &column in row.columns() {
            self.columns[column as usize].gain(index);
        }
        self.columns[basic as usize].basic_in = Some(index);
        (self.rows[index as usize], self.basic[index as usize]) = (row, basic);
        self.tidy(index);
    }

    /// Removes the row of a basic column.
    pub(super) fn remove_row(&mut self, basic: u32) {
        let Some(index) = self.columns[basic as usize].basic_in.take() else { return };
        for &column in std::mem::take(&mut self.rows[index as usize]).columns() {
            self.columns[column as usize].count -= 1;
        }
        self.basic[index as usize] = NONE;
        self.vacant.push(index);
    }

    /// Makes `entering` basic in the row of `leaving`, which is left out from now on if `constant`.
    pub(super) fn pivot(&mut self, leaving: u32, entering: u32, constant: bool) {
        let index = self.columns[leaving as usize].basic_in.take().expect("the column is basic");
        let mut pivot = std::mem::take(&mut self.rows[index as usize]);
        if let Some(position) = pivot.position(leaving).filter(|_| constant) {
            pivot.remove(position);
            self.columns[leaving as usize].count = 0;
        }
        let position = pivot.position(entering).expect("the row mentions the column");
        if !pivot.is_negative(position) {
            pivot.negate();
        }
        let mut targets = std::mem::take(&mut self.columns[entering as usize].rows);
        for &target in &targets {
            let row = &mut self.rows[target as usize];
            let Some(own) = row.position(entering) else { continue };
            self.scratch.eliminate((row, own), (&pivot, position), |change| match change {
                Change::Gained(column) => self.columns[column as usize].gain(target),
                Change::Lost(column) => self.columns[column as usize].count -= 1,
            });
            std::mem::swap(row, &mut self.scratch);
            self.work += row.columns().len() as u64;
        }
        targets.clear();
        targets.push(index);
        self.columns[entering as usize] = Column { rows: targets, count: 1, basic_in: Some(index) };
        (self.rows[index as usize], self.basic[index as usize]) = (pivot, entering);
        self.tidy(index);
    }

    /// Keeps the lists of a row's columns within a multiple of their true lengths.
    fn tidy(&mut self, row: u32) {
        for position in 0..self.rows[row as usize].columns().len() {
            let column = self.rows[row as usize].columns()[position];
            let Column { rows, count, .. } = &self.columns[column as usize];
            if rows.len() > 4 * *count as usize + 32 {
                self.visit(column, |_, _, _| {});
            }
        }
    }
}

impl Column {
    #[inline]
    fn gain(&mut self, row: u32) {
        self.rows.push(row);
        self.count += 1;
    }
}
