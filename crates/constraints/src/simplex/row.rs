//! Sparse equations with coprime integer coefficients: machine words while they fit.

use acsolver_ir::{Number, gcd};

/// The sum of `coefficient * column` is 0.
#[derive(Clone, Default)]
pub(super) struct Row {
    /// Ascending.
    columns: Vec<u32>,
    /// The coefficients, none of them 0 or `i64::MIN`, unless `big` holds them.
    words: Vec<i64>,
    big: Vec<Number>,
    /// At least the size of each word.
    magnitude: u64,
}

/// What adding one row to another does to a column.
pub(super) enum Change {
    Gained(u32),
    Lost(u32),
}

impl Row {
    /// The row for terms with ascending columns and rational coefficients other than 0.
    pub(super) fn new(terms: Vec<(u32, Number)>) -> Self {
        let (columns, big) = terms.into_iter().unzip();
        let mut row = Self { columns, big, ..Self::default() };
        row.reduce_big();
        row
    }

    #[inline]
    pub(super) fn columns(&self) -> &[u32] {
        &self.columns
    }

    #[inline]
    pub(super) fn position(&self, column: u32) -> Option<usize> {
        self.columns.binary_search(&column).ok()
    }

    #[inline]
    pub(super) fn coefficient(&self, position: usize) -> Number {
        self.words.get(position).map_or_else(|| self.big[position].clone(), |&word| word.into())
    }

    #[inline]
    pub(super) fn is_negative(&self, position: usize) -> bool {
        self.words.get(position).map_or_else(|| self.big[position].is_negative(), |&word| word < 0)
    }

    pub(super) fn negate(&mut self) {
        self.words.iter_mut().for_each(|word| *word = -*word);
        self.big.iter_mut().for_each(|number| *number = -&*number);
    }

    pub(super) fn remove(&mut self, position: usize) {
        self.columns.remove(position);
        if self.big.is_empty() {
            self.words.remove(position);
        } else {
            self.big.remove(position);
        }
    }

    /// Becomes a positive multiple of `row` plus a multiple of `pivot`, such that the terms at the
    /// two positions cancel. That of `pivot` is negative.
    pub(super) fn eliminate(
        &mut self,
        (row, own): (&Self, usize),
        (pivot, other): (&Self, usize),
        changed: impl FnMut(Change),
    ) {
        let columns = [&row.columns[..], &pivot.columns[..]];
        self.columns.clear();
        self.words.clear();
        self.big.clear();
        if !row.big.is_empty() || !pivot.big.is_empty() {
            let (p, q) = (-pivot.coefficient(other), row.coefficient(own));
            let common = p.gcd(&q);
            let (p, q) = (p / &common, q / &common);
            let (left, right) = (|i| row.coefficient(i) * &p, |j| pivot.coefficient(j) * &q);
            merge(columns, left, right, &mut self.columns, &mut self.big, changed);
            return self.reduce_big();
        }
        let (p, q) = (-pivot.words[other], row.words[own]);
        let common = gcd(p.unsigned_abs(), q.unsigned_abs()) as i64;
        let (p, q) = if common == 1 { (p, q) } else { (p / common, q / common) };
        let size =
            |factor: i64, row: &Self| u128::from(factor.unsigned_abs()) * u128::from(row.magnitude);
        if size(p, row) + size(q, pivot) <= i64::MAX as u128 {
            let (left, right) = (|i: usize| row.words[i] * p, |j: usize| pivot.words[j] * q);
            merge(columns, left, right, &mut self.columns, &mut self.words, changed);
            self.reduce_words();
        } else {
            let left = |i: usize| i128::from(row.words[i]) * i128::from(p);
            let right = |j: usize| i128::from(pivot.words[j]) * i128::from(q);
            let mut wide = Vec::with_capacity(row.columns.len() + pivot.columns.len());
            merge(columns, left, right, &mut self.columns, &mut wide, changed);
            self.reduce_wide(&wide);
        }
    }

    fn reduce_words(&mut self) {
        let mut common = self.words.last().map_or(1, |word| word.unsigned_abs());
        for word in &self.words {
            if common == 1 {
                break;
            }
            common = gcd(word.unsigned_abs(), common);
        }
        if common > 1 {
            self.words.iter_mut().for_each(|word| *word /= common as i64);
        }
        self.measure();
    }

    fn reduce_wide(&mut self, wide: &[i128]) {
        let mut common = 0;
        for value in wide {
            let mut rest = value.unsigned_abs();
            while common != 1 && rest != 0 && (common == 0 || !rest.is_multiple_of(common)) {
                (common, rest) = (rest, common % rest);
            }
        }
        self.big.extend(wide.iter().map(|value| Number::from(value / common as i128)));
        self.shrink();
    }

    fn reduce_big(&mut self) {
        let mut common = Number::ZERO;
        for number in &self.big {
            if common != Number::ONE || !number.is_integer() {
                common = common.gcd(number);
            }
        }
        if common != Number::ONE {
            self.big.iter_mut().for_each(|number| *number = &*number / &common);
        }
        self.shrink();
    }

    /// Goes back to words if all coefficients fit.
    fn shrink(&mut self) {
        let word = |number: &Number| number.to_i64().filter(|&word| word != i64::MIN);
        if self.big.iter().all(|number| word(number).is_some()) {
            self.words.extend(self.big.drain(..).filter_map(|number| word(&number)));
            self.measure();
        }
    }

    fn measure(&mut self) {
        self.magnitude = self.words.iter().fold(0, |bits, word| bits | word.unsigned_abs());
    }
}

/// Adds two sparse vectors, given by their columns and their values by position.
#[inline]
fn merge<T: std::ops::Add<Output = T> + Default + PartialEq>(
    [first, second]: [&[u32]; 2],
    left: impl Fn(usize) -> T,
    right: impl Fn(usize) -> T,
    columns: &mut Vec<u32>,
    values: &mut Vec<T>,
    mut changed: impl FnMut(Change),
) {
    let mut i = 0;
    for (j, &column) in second.iter().enumerate() {
        while i < first.len() && first[i] < column {
            columns.push(first[i]);
            values.push(left(i));
            i += 1;
        }
        let mut value = right(j);
        if first.get(i) == Some(&column) {
            value = value + left(i);
            i += 1;
            if value == T::default() {
                changed(Change::Lost(column));
                continue;
            }
        } else {
            changed(Change::Gained(column));
        }
        columns.push(column);
        values.push(value);
    }
    columns.extend_from_slice(&first[i..]);
    values.extend((i..first.len()).map(left));
}
