//! Elimination of an integer variable, after Cooper (1972).
//!
//! The least solution lies less than one period above a point where a plain bound turns true.
//! Cooper tries every offset within that period. Here test points may be rounded terms, so it is
//! enough to try the places where a periodic literal turns true: one for each day of a calendar's
//! week, instead of one for each minute.

use acsolver_ir::Number;
use acsolver_ir::linear::{Domain, Interval, Linear, Relation, Variable};

use super::fourier_motzkin::{
    at_minus_infinity, fourier_motzkin, is_lower, is_upper, isolated, rounded, solve_for,
};
use super::{as_equation, nested_symbols, project};
use crate::arithmetic::{DomainExt, IntervalExt, LinearExt, integers};
use crate::formula::{Atom, Dag, Facts, Formula, Outcome, Step, Stop, Substitution, Symbol};
use crate::parameters;

/// An atom with one rounding of `x`, which on average cancels `x` itself.
struct Sawtooth {
    term: Linear,
    relation: Relation,
    floor: Variable,
    inner: Linear,
}

pub(super) fn integer_cases(dag: &mut Dag, x: Variable, formula: Formula) -> Outcome<Vec<Formula>> {
    if let Some((modulus, offset)) = congruence(dag, x, &dag.conjuncts(formula)) {
        let y = dag.any_integer();
        let formula = dag.assign(formula, x, offset.plus(&modulus, &y.into()));
        return Ok(vec![project(dag, &[y], formula)?]);
    }
    let formula = unround_for(dag, x, formula)?;
    if let Some(result) = fourier_motzkin(dag, x, formula)? {
        return Ok(vec![result]);
    }
    let relevant = |facts: &Facts| facts.mentions(x);
    let atoms: Vec<_> = dag.leaves(formula, &relevant).filter_map(|f| dag.as_atom(f)).collect();
    let domain = dag.domain(x);
    let lows = domain.parts().iter().filter_map(|part| part.low.clone());
    let mut starts: Vec<Linear> = lows.map(Linear::from).collect();
    let (mut teeth, mut period, mut irregular) = (Vec::new(), Number::ONE, None::<Number>);
    for atom in &atoms {
        if let Some((relation, bound)) = isolated(dag, x, atom) {
            starts.extend((!is_upper(relation)).then(|| rounded(dag, relation, &bound)));
            continue;
        }
        let own = slope_and_period(dag, x, dag.form(atom.form)).ok_or(Stop::GaveUp)?.1;
        period = period.lcm(&own);
        match sawtooth(dag, x, atom) {
            Some(tooth) => teeth.push(tooth),
            None => irregular = Some(irregular.map_or(own.clone(), |other| other.lcm(&own))),
        }
    }
    if let Some(modulus) = irregular {
        return cases_by_residue(dag, x, formula, &modulus);
    }
    starts.sort();
    starts.dedup();
    let turns = teeth.iter().map(|tooth| tooth.inner.coefficient(x).abs() * &period + Number::ONE);
    let turns = turns.fold(Number::ONE, |sum, count| sum + count).min(period.clone());
    let most =
        count(&(turns * Number::from(starts.len() as i64))).unwrap_or(parameters::TEST_POINTS);
    if let Some(values) = integers(domain.parts(), most) {
        return assign_each(dag, formula, x, values.into_iter().map(Linear::from));
    }
    let mut points = Vec::new();
    for start in &starts {
        points.extend(turning_points(dag, x, start, &teeth, &period)?);
    }
    points.sort();
    points.dedup();
    let mut cases = assign_each(dag, formula, x, points)?;
    if domain.hull().low.is_none() {
        let far = at_minus_infinity(dag, x, formula)?;
        for point in turning_points(dag, x, &Linear::default(), &teeth, &period)? {
            dag.spend(1)?;
            cases.push(dag.substitute(far, &mut Substitution::new(dag, [(x, point)])));
        }
    }
    Ok(cases)
}

/// The modulus and the residue of the widest congruence on an integer among some conjuncts.
pub(super) fn congruence(
    dag: &Dag,
    x: Variable,
    conjuncts: &[Formula],
) -> Option<(Number, Linear)> {
    let strides = conjuncts.iter().filter_map(|&conjunct| {
        let Sawtooth { term, floor, .. } = sawtooth(dag, x, &as_equation(dag, conjunct)?)?;
        let (_, value) = solve_for(x, &term, Relation::Equal)?;
        let modulus = value.coefficient(floor).abs();
        (dag.is_integer(x) && dag.is_whole(&value)).then(|| (modulus, value.without(floor)))
    });
    strides.max_by_key(|stride| stride.0.clone())
}

fn assign_each(
    dag: &mut Dag,
    formula: Formula,
    x: Variable,
    points: impl IntoIterator<Item = Linear>,
) -> Outcome<Vec<Formula>> {
    let mut cases = Vec::new();
    for point in points {
        dag.spend(1)?;
        match dag.assign(formula, x, point) {
            Formula::TRUE => return Ok(vec![Formula::TRUE]),
            case => cases.push(case),
        }
    }
    Ok(cases)
}

/// The average slope of a term in `x`, and a period of its deviation from that slope.
/// `None` if `x` stands in another function than rounding.
pub(crate) fn slope_and_period(dag: &Dag, x: Variable, term: &Linear) -> Option<(Number, Number)> {
    let (mut slope, mut period) = (term.coefficient(x), Number::ONE);
    for symbol in nested_symbols(dag, x, term) {
        let Symbol::Floor(inner) = dag.symbol(symbol) else { return None };
        let (own_slope, own_period) = slope_and_period(dag, x, inner)?;
        period = period.lcm(&((&own_slope * &own_period).denominator() * own_period));
        slope += own_slope * term.coefficient(symbol);
    }
    Some((slope, period))
}

/// The rounding of an atom that mentions `x`, if there is just one, and its operand.
fn only_rounding(dag: &Dag, x: Variable, atom: &Atom) -> Option<(Variable, Linear)> {
    let mut nested = nested_symbols(dag, x, dag.form(atom.form));
    let floor = nested.next().filter(|_| nested.next().is_none())?;
    let Symbol::Floor(inner) = dag.symbol(floor) else { return None };
    Some((floor, inner.clone()))
}

fn sawtooth(dag: &Dag, x: Variable, atom: &Atom) -> Option<Sawtooth> {
    let (floor, inner) = only_rounding(dag, x, atom)?;
    let term = dag.difference(atom);
    let level = nested_symbols(dag, x, &inner).next().is_none()
        && slope_and_period(dag, x, &term)?.0.is_zero();
    level.then_some(Sawtooth { term, relation: atom.relation, floor, inner })
}

/// Turns each atom in which `x` stands in one rounding only into bounds on its operand.
fn unround_for(dag: &mut Dag, x: Variable, formula: Formula) -> Outcome<Formula> {
    dag.rewrite(formula, &|facts: &Facts| facts.mentions(x), &mut |dag, leaf| {
        let atom = dag.as_atom(leaf.positive()).expect("an exposed variable stands in atoms");
        let term = dag.difference(&atom);
        let rounding = only_rounding(dag, x, &atom).filter(|_| term.coefficient(x).is_zero());
        let Some((floor, inner)) = rounding else { return Ok(Step::Done(leaf)) };
        let (relation, bound) = solve_for(floor, &term, atom.relation).expect("one of its symbols");
        let sides = match relation {
            Relation::Equal => vec![Relation::GreaterEqual, Relation::LessEqual],
            _ => vec![relation],
        };
        let sides = sides.into_iter().map(|side| match rounded(dag, side, &bound) {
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
    dag: &mut Dag,
    x: Variable,
    start: &Linear,
    teeth: &[Sawtooth],
    period: &Number,
) -> Outcome<Vec<Linear>> {
    let pieces = |tooth: &Sawtooth| tooth.inner.coefficient(x).abs() * period;
    let total = teeth.iter().fold(Number::ZERO, |sum, tooth| sum + pieces(tooth) + Number::ONE);
    if *period <= total {
        let offsets = 0..count(period)? as i64;
        dag.spend(offsets.end as usize)?;
        return Ok(offsets.map(|offset| start.offset(&offset.into())).collect());
    }
    let mut points = vec![start.clone()];
    for tooth in teeth {
        let slope = tooth.inner.coefficient(x);
        let first = dag.floor(&tooth.inner.without(x).plus(&slope, start));
        for piece in 0..=count(&pieces(tooth))? as i64 {
            dag.spend(1)?;
            let level =
                first.offset(&Number::from(if slope.is_negative() { -piece } else { piece }));
            let line =
                tooth.term.without(tooth.floor).plus(&tooth.term.coefficient(tooth.floor), &level);
            let (relation, root) =
                solve_for(x, &line, tooth.relation).expect("x cancels its rounding");
            if !is_upper(relation) {
                points.push(rounded(dag, relation, &root));
            } else if piece > 0 {
                // It turns true only where the rounding jumps to this level.
                let excess = tooth.inner.minus(&level);
                let (relation, jump) = match slope.is_negative() {
                    true => solve_for(x, &excess.offset(&Number::from(-1)), Relation::Less),
                    false => solve_for(x, &excess, Relation::GreaterEqual),
                }
                .expect("x stands in its rounding");
                points.push(rounded(dag, relation, &jump));
            }
        }
    }
    Ok(points)
}

/// Writes `x` as `modulus * y + residue`, which takes it out of all roundings of that period.
fn cases_by_residue(
    dag: &mut Dag,
    x: Variable,
    formula: Formula,
    modulus: &Number,
) -> Outcome<Vec<Formula>> {
    let domain = dag.domain(x);
    if let Some(values) =
        integers(domain.parts(), count(modulus).unwrap_or(parameters::TEST_POINTS / 4) * 4)
    {
        return assign_each(dag, formula, x, values.into_iter().map(Linear::from));
    }
    let range = Interval::point(Number::ZERO).plus(&(Number::ONE / modulus), &domain.hull());
    let range = Interval { low: range.low.map(|low| low.floor()), high: range.high };
    let y = dag.local(Domain::of(range, true), None);
    let mut cases = Vec::new();
    for residue in 0..count(modulus)? as i64 {
        let case = dag.assign(formula, x, Linear::new([(y, modulus.clone())], residue.into()));
        match project(dag, &[y], case)? {
            Formula::TRUE => return Ok(vec![Formula::TRUE]),
            case => cases.push(case),
        }
    }
    Ok(cases)
}

fn count(number: &Number) -> Outcome<usize> {
    let count = number.to_i64().and_then(|count| usize::try_from(count).ok());
    count.filter(|&count| count <= parameters::TEST_POINTS).ok_or(Stop::GaveUp)
}
