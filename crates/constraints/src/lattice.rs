//! Directions in which a polyhedron is thin, by a change of basis of the integer lattice.
//!
//! The bounded forms are brought into mixed echelon-Hermite form, narrowest first. Each then
//! depends on at most one new integer coordinate, so those coordinates are bounded, and branching
//! on them ends. For equalities this solves them over the integers, and a branch with an empty
//! side is a cut (Dillig, Dillig and Aiken). In the remaining coordinates the polyhedron holds
//! cubes of any size, so rounding succeeds (Bromberger).

use acsolver_ir::linear::{Linear, Variable};
use acsolver_ir::{Interrupt, Interrupted, Number};

use crate::delta::Delta;
use crate::forms::{Side, Term, evaluate};
use crate::parameters::NARROW_WIDTH;
use crate::polyhedron::Polyhedron;

/// One coordinate of the current basis.
struct Axis {
    /// How the variables change along it.
    step: Linear,
    /// Its value in terms of the variables; kept for integer axes only.
    reading: Linear,
    integer: bool,
    /// Whether a bounded form confines it.
    confined: bool,
}

pub(crate) struct Lattice {
    axes: Vec<Axis>,
    /// For each variable, at least the axes that change it.
    changed_by: Vec<Vec<usize>>,
    /// The confined integer axes, in the order in which they became so.
    order: Vec<usize>,
    /// The bounded forms that confine nothing yet, narrowest first.
    wide: Vec<usize>,
    pub(crate) work: u64,
}

impl Lattice {
    /// Confines the narrow forms. With `measure`, the widths come from optimisation, and after
    /// [`confine_wide`](Self::confine_wide), [`round`](Self::round) cannot fail. Without, only
    /// pairs of opposite bounds count, which is much cheaper.
    pub(crate) fn new(
        polyhedron: &mut Polyhedron,
        measure: bool,
        interrupt: &Interrupt,
    ) -> Result<Self, Interrupted> {
        let variables = (0..polyhedron.variables.len()).map(Variable::from_index);
        let axes = variables.map(|x| {
            let integer = polyhedron.forms.is_integer(x);
            Axis { step: x.into(), reading: x.into(), integer, confined: false }
        });
        let changed_by = (0..polyhedron.variables.len()).map(|axis| vec![axis]).collect();
        let mut lattice =
            Self { axes: axes.collect(), changed_by, order: Vec::new(), wide: Vec::new(), work: 0 };
        for (width, form) in widths(polyhedron, measure, interrupt)? {
            if width <= NARROW_WIDTH.into() {
                lattice.confine(polyhedron.forms.terms(form), interrupt)?;
            } else {
                lattice.wide.push(form);
            }
        }
        Ok(lattice)
    }

    /// Confines the other bounded forms too. Returns whether there were any.
    pub(crate) fn confine_wide(
        &mut self,
        polyhedron: &Polyhedron,
        interrupt: &Interrupt,
    ) -> Result<bool, Interrupted> {
        let wide = std::mem::take(&mut self.wide);
        wide.iter().try_for_each(|&form| self.confine(polyhedron.forms.terms(form), interrupt))?;
        Ok(!wide.is_empty())
    }

    /// The bounded integer terms to branch on, best first.
    pub(crate) fn directions(&self) -> impl Iterator<Item = &[Term]> {
        self.order.iter().map(|&axis| self.axes[axis].reading.terms())
    }

    /// How fast a form changes along each axis, where it does.
    fn rates(&mut self, form: &[Term]) -> Vec<(usize, Number)> {
        let mut axes: Vec<usize> =
            form.iter().flat_map(|(x, _)| &self.changed_by[x.index()]).copied().collect();
        axes.sort_unstable();
        axes.dedup();
        self.work += 8 * (axes.len() * form.len()) as u64;
        let rate = |axis: usize| {
            let step = &self.axes[axis].step;
            form.iter()
                .filter_map(|(x, a)| Some(a * coefficient(step, *x)?))
                .fold(Number::ZERO, |sum, term| sum + term)
        };
        axes.into_iter().map(|axis| (axis, rate(axis))).filter(|(_, r)| !r.is_zero()).collect()
    }

    /// Changes the basis so that a bounded form depends on one free axis at most, and confines that.
    fn confine(&mut self, form: &[Term], interrupt: &Interrupt) -> Result<(), Interrupted> {
        let (confined, mut free): (Vec<_>, Vec<_>) =
            self.rates(form).into_iter().partition(|&(axis, _)| self.axes[axis].confined);
        // Euclid's algorithm on the rates. A rational axis absorbs all others in one pass.
        let (pivot, rate) = loop {
            interrupt.check()?;
            let rank = |&index: &usize| (self.axes[free[index].0].integer, free[index].1.abs());
            let Some(least) = (0..free.len()).min_by_key(rank) else { return Ok(()) };
            let (pivot, rate) = free.swap_remove(least);
            free.retain_mut(|(axis, own)| {
                *own -= self.reduce(*axis, own, pivot, &rate) * &rate;
                !own.is_zero()
            });
            if free.is_empty() {
                break (pivot, rate);
            }
            free.push((pivot, rate));
        };
        self.axes[pivot].confined = true;
        if self.axes[pivot].integer {
            self.order.push(pivot);
            for (axis, own) in confined {
                if self.axes[axis].integer {
                    self.reduce(axis, &own, pivot, &rate);
                }
            }
        }
        Ok(())
    }

    /// Takes from an axis the multiple of `pivot` that best cancels its rate, and returns the factor.
    fn reduce(&mut self, axis: usize, own: &Number, pivot: usize, rate: &Number) -> Number {
        let mut factor = own / rate;
        if self.axes[pivot].integer {
            factor = (factor + Number::ONE / Number::from(2)).floor();
            if factor.is_zero() {
                return factor;
            }
            self.axes[pivot].reading =
                self.axes[pivot].reading.plus(&factor, &self.axes[axis].reading);
        }
        for (variable, _) in self.axes[pivot].step.terms() {
            if coefficient(&self.axes[axis].step, *variable).is_none() {
                self.changed_by[variable.index()].push(axis);
            }
        }
        self.axes[axis].step = self.axes[axis].step.plus(&-&factor, &self.axes[pivot].step);
        self.work += 8
            * (self.axes[axis].step.terms().len() + self.axes[pivot].reading.terms().len()) as u64;
        factor
    }

    /// The cube test: looks for an integer solution that agrees with a point on all
    /// [`directions`](Self::directions), in which the point must be whole.
    pub(crate) fn round(
        &mut self,
        polyhedron: &mut Polyhedron,
        point: &[Delta],
        interrupt: &Interrupt,
    ) -> Result<Option<Vec<Delta>>, Interrupted> {
        let is_loose = |axis: &Axis| axis.integer && !axis.confined;
        let mut fits = true;
        for direction in self.directions() {
            let side = polyhedron.forms.intern(direction).0;
            let value = polyhedron.forms.evaluate(side, |x| &point[x.index()]);
            fits &= polyhedron.fix(side, &value);
        }
        let bounds: Vec<_> = polyhedron.bounds().map(|(side, b)| (side, b.clone())).collect();
        for (side, mut least) in bounds {
            interrupt.check()?;
            for (axis, rate) in self.rates(polyhedron.forms.terms(side.form())) {
                // Rounding moves down along each loose axis, by less than 1.
                if is_loose(&self.axes[axis]) && rate.is_negative() == side.is_negated() {
                    least.value += rate.abs();
                }
            }
            fits &= polyhedron.restrict(side, least);
        }
        let centre = (fits && polyhedron.is_feasible(interrupt)?).then(|| polyhedron.point());
        polyhedron.release();
        Ok(centre.map(|centre| {
            let mut rounded = centre.clone();
            for axis in self.axes.iter().filter(|axis| is_loose(axis)) {
                let reading = evaluate(axis.reading.terms(), |x| &centre[x.index()]);
                let change = &Delta::from(reading.floor()) - &reading;
                for (variable, rate) in axis.step.terms() {
                    rounded[variable.index()].add_scaled(rate, &change);
                }
            }
            rounded
        }))
    }
}

fn coefficient(linear: &Linear, variable: Variable) -> Option<&Number> {
    let terms = linear.terms();
    terms.binary_search_by_key(&variable, |&(x, _)| x).ok().map(|index| &terms[index].1)
}

/// The forms that have a bound and a finite width, narrowest first.
fn widths(
    polyhedron: &mut Polyhedron,
    measure: bool,
    interrupt: &Interrupt,
) -> Result<Vec<(Number, usize)>, Interrupted> {
    let mut widths = Vec::new();
    for form in 0..polyhedron.least.len() / 2 {
        let sides = [false, true].map(|negated| Side::new(form, negated));
        let mut ends = sides.map(|side| polyhedron.least[side.index()].clone());
        if measure && ends != [None, None] {
            for (end, side) in ends.iter_mut().zip(sides) {
                *end = polyhedron.minimize(side, interrupt)?;
            }
        }
        if let [Some(low), Some(negated_high)] = ends {
            widths.push((-(low.value + negated_high.value), form));
        }
    }
    widths.sort_unstable();
    Ok(widths)
}
