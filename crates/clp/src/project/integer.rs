//! Elimination of an integer variable, after Cooper.
//!
//! The least solution lies less than one period above a point where a plain bound turns true.
//! Cooper tries every offset within that period. Here test points may be rounded terms, so it is
//! enough to try the places where a periodic literal turns true: one for each day of a calendar's
//! week, instead of one for each minute.

use acsolver_ir::Number;
use acsolver_ir::linear::{Domain, Interval, Linear, Relation, Variable};

use super::bounds::{is_lower, is_upper, solve};
use crate::arithmetic::{DomainExt, IntervalExt, LinearExt, integers};
use crate::formula::{Atom, Dag, Facts, Formula, Outcome, Step, Stop, Substitution, Symbol};

/// An atom with one rounding of `x`, which on average cancels `x` itself.
struct Sawtooth {
    term: Linear,
    relation: Relation,
    floor: Variable,
    inner: Linear,
}

impl Dag {
    pub(super) fn integer_cases(&mut self, x: Variable, formula: Formula) -> Outcome<Vec<Formula>> {
        if let Some((modulus, offset)) = self.stride(x, &self.conjuncts(formula)) {
            let y = self.any_integer();
            let formula = self.assign(formula, x, offset.plus(&modulus, &y.into()));
            return Ok(vec![self.project(&[y], formula)?]);
        }
        let formula = self.unround_for(x, formula)?;
        if let Some(result) = self.fourier_motzkin(x, formula)? {
            return Ok(vec![result]);
        }
        let relevant = |facts: &Facts| facts.mentions(x);
        let atoms: Vec<_> =
            self.leaves(formula, &relevant).filter_map(|f| self.as_atom(f)).collect();
        let domain = self.domain(x);
        let lows = domain.parts().iter().filter_map(|part| part.low.clone());
        let mut starts: Vec<Linear> = lows.map(Linear::from).collect();
        let (mut teeth, mut period, mut irregular) = (Vec::new(), Number::ONE, None::<Number>);
        for atom in &atoms {
            if let Some((relation, bound)) = self.isolated(x, atom) {
                starts.extend((!is_upper(relation)).then(|| self.rounded(relation, &bound)));
                continue;
            }
            let own = self.trend(x, self.form(atom.form)).ok_or(Stop::GaveUp)?.1;
            period = period.lcm(&own);
            match self.sawtooth(x, atom) {
                Some(tooth) => teeth.push(tooth),
                None => irregular = Some(irregular.map_or(own.clone(), |other| other.lcm(&own))),
            }
        }
        if let Some(modulus) = irregular {
            return self.cases_by_residue(x, formula, &modulus);
        }
        starts.sort();
        starts.dedup();
        let turns =
            teeth.iter().map(|tooth| tooth.inner.coefficient(x).abs() * &period + Number::ONE);
        let turns = turns.fold(Number::ONE, |sum, count| sum + count).min(period.clone());
        let most = count(&(turns * Number::from(starts.len() as i64))).unwrap_or(MOST_POINTS);
        if let Some(values) = integers(domain.parts(), most) {
            return self.assign_each(formula, x, values.into_iter().map(Linear::from));
        }
        let mut points = Vec::new();
        for start in &starts {
            points.extend(self.turning_points(x, start, &teeth, &period)?);
        }
        points.sort();
        points.dedup();
        let mut cases = self.assign_each(formula, x, points)?;
        if domain.hull().low.is_none() {
            let far = self.at_minus_infinity(x, formula)?;
            for point in self.turning_points(x, &Linear::default(), &teeth, &period)? {
                self.spend(1)?;
                cases.push(self.substitute(far, &mut Substitution::new(self, [(x, point)])));
            }
        }
        Ok(cases)
    }

    /// The modulus and the residue of the widest congruence on an integer among some conjuncts.
    pub(super) fn stride(&self, x: Variable, conjuncts: &[Formula]) -> Option<(Number, Linear)> {
        let strides = conjuncts.iter().filter_map(|&conjunct| {
            let Sawtooth { term, floor, .. } = self.sawtooth(x, &self.as_equation(conjunct)?)?;
            let (_, value) = solve(x, &term, Relation::Equal)?;
            let modulus = value.coefficient(floor).abs();
            (self.is_integer(x) && self.is_whole(&value)).then(|| (modulus, value.without(floor)))
        });
        strides.max_by_key(|stride| stride.0.clone())
    }

    fn assign_each(
        &mut self,
        formula: Formula,
        x: Variable,
        points: impl IntoIterator<Item = Linear>,
    ) -> Outcome<Vec<Formula>> {
        let mut cases = Vec::new();
        for point in points {
            self.spend(1)?;
            match self.assign(formula, x, point) {
                Formula::TRUE => return Ok(vec![Formula::TRUE]),
                case => cases.push(case),
            }
        }
        Ok(cases)
    }

    /// The average slope of a term in `x`, and a period of its deviation from that slope.
    /// `None` if `x` stands in another function than rounding.
    pub(crate) fn trend(&self, x: Variable, term: &Linear) -> Option<(Number, Number)> {
        let (mut slope, mut period) = (term.coefficient(x), Number::ONE);
        for symbol in self.nested(x, term) {
            let Symbol::Floor(inner) = self.symbol(symbol) else { return None };
            let (own_slope, own_period) = self.trend(x, inner)?;
            period = period.lcm(&((&own_slope * &own_period).denominator() * own_period));
            slope += own_slope * term.coefficient(symbol);
        }
        Some((slope, period))
    }

    /// The rounding of an atom that mentions `x`, if there is just one, and its operand.
    fn only_rounding(&self, x: Variable, atom: &Atom) -> Option<(Variable, Linear)> {
        let mut nested = self.nested(x, self.form(atom.form));
        let floor = nested.next().filter(|_| nested.next().is_none())?;
        let Symbol::Floor(inner) = self.symbol(floor) else { return None };
        Some((floor, inner.clone()))
    }

    fn sawtooth(&self, x: Variable, atom: &Atom) -> Option<Sawtooth> {
        let (floor, inner) = self.only_rounding(x, atom)?;
        let term = self.difference(atom);
        let level = self.nested(x, &inner).next().is_none() && self.trend(x, &term)?.0.is_zero();
        level.then_some(Sawtooth { term, relation: atom.relation, floor, inner })
    }

    /// Turns each atom in which `x` stands in one rounding only into bounds on its operand.
    fn unround_for(&mut self, x: Variable, formula: Formula) -> Outcome<Formula> {
        self.rewrite(formula, &|facts: &Facts| facts.mentions(x), &mut |dag, leaf| {
            let atom = dag.as_atom(leaf.positive()).expect("an exposed variable stands in atoms");
            let term = dag.difference(&atom);
            let rounding = dag.only_rounding(x, &atom).filter(|_| term.coefficient(x).is_zero());
            let Some((floor, inner)) = rounding else { return Ok(Step::Done(leaf)) };
            let (relation, bound) = solve(floor, &term, atom.relation).expect("one of its symbols");
            let sides = match relation {
                Relation::Equal => vec![Relation::GreaterEqual, Relation::LessEqual],
                _ => vec![relation],
            };
            let sides = sides.into_iter().map(|side| match dag.rounded(side, &bound) {
                least if is_lower(side) => dag.relate(&inner, Relation::GreaterEqual, &least),
                most => dag.relate(&inner, Relation::Less, &most.offset(&Number::ONE)),
            });
            let sides: Vec<_> = sides.collect();
            let result = dag.and(sides).negated_if(leaf.is_negated());
            Ok(if result == leaf { Step::Done(leaf) } else { Step::Again(result) })
        })
    }

    /// A start, and the points within a period above it where a periodic literal may turn true.
    fn turning_points(
        &mut self,
        x: Variable,
        start: &Linear,
        teeth: &[Sawtooth],
        period: &Number,
    ) -> Outcome<Vec<Linear>> {
        let pieces = |tooth: &Sawtooth| tooth.inner.coefficient(x).abs() * period;
        let total = teeth.iter().fold(Number::ZERO, |sum, tooth| sum + pieces(tooth) + Number::ONE);
        if *period <= total {
            let offsets = 0..count(period)? as i64;
            self.spend(offsets.end as usize)?;
            return Ok(offsets.map(|offset| start.offset(&offset.into())).collect());
        }
        let mut points = vec![start.clone()];
        for tooth in teeth {
            let slope = tooth.inner.coefficient(x);
            let first = self.floor(&tooth.inner.without(x).plus(&slope, start));
            for piece in 0..=count(&pieces(tooth))? as i64 {
                self.spend(1)?;
                let level =
                    first.offset(&Number::from(if slope.is_negative() { -piece } else { piece }));
                let line = tooth
                    .term
                    .without(tooth.floor)
                    .plus(&tooth.term.coefficient(tooth.floor), &level);
                let (relation, root) =
                    solve(x, &line, tooth.relation).expect("x cancels its rounding");
                if !is_upper(relation) {
                    points.push(self.rounded(relation, &root));
                } else if piece > 0 {
                    // It turns true only where the rounding jumps to this level.
                    let excess = tooth.inner.minus(&level);
                    let (relation, jump) = match slope.is_negative() {
                        true => solve(x, &excess.offset(&Number::from(-1)), Relation::Less),
                        false => solve(x, &excess, Relation::GreaterEqual),
                    }
                    .expect("x stands in its rounding");
                    points.push(self.rounded(relation, &jump));
                }
            }
        }
        Ok(points)
    }

    /// Writes `x` as `modulus * y + residue`, which takes it out of all roundings of that period.
    fn cases_by_residue(
        &mut self,
        x: Variable,
        formula: Formula,
        modulus: &Number,
    ) -> Outcome<Vec<Formula>> {
        let domain = self.domain(x);
        if let Some(values) =
            integers(domain.parts(), count(modulus).unwrap_or(MOST_POINTS / 4) * 4)
        {
            return self.assign_each(formula, x, values.into_iter().map(Linear::from));
        }
        let range = Interval::point(Number::ZERO).plus(&(Number::ONE / modulus), &domain.hull());
        let range = Interval { low: range.low.map(|low| low.floor()), high: range.high };
        let y = self.local(Domain::of(range, true), None);
        let mut cases = Vec::new();
        for residue in 0..count(modulus)? as i64 {
            let case = self.assign(formula, x, Linear::new([(y, modulus.clone())], residue.into()));
            match self.project(&[y], case)? {
                Formula::TRUE => return Ok(vec![Formula::TRUE]),
                case => cases.push(case),
            }
        }
        Ok(cases)
    }
}

const MOST_POINTS: usize = 1 << 20;

fn count(number: &Number) -> Outcome<usize> {
    let count = number.to_i64().and_then(|count| usize::try_from(count).ok());
    count.filter(|&count| count <= MOST_POINTS).ok_or(Stop::GaveUp)
}
