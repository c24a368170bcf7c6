//! Exact elimination of existential quantifiers, without a normal form.
//!
//! Variables go one at a time, each from the conjuncts that mention it. An equation is solved for
//! it if there is one. Plain bounds are paired off (`fourier_motzkin`). Otherwise finitely many
//! test points are substituted, by `cooper` for an integer and by `virtual_substitution` for a
//! rational. A variable that stands in a recursive call or in a product stays quantified, unless the
//! formula lists its values (`product`).

mod cooper;
mod fourier_motzkin;
mod product;
mod virtual_substitution;

use acsolver_ir::Interrupted;
use acsolver_ir::linear::{Linear, Relation, Variable};
use rustc_hash::FxHashMap;

pub(crate) use self::cooper::slope_and_period;
use self::cooper::{congruence, integer_cases};
pub(crate) use self::fourier_motzkin::{at_minus_infinity, is_lower, is_upper, isolated};
use self::product::cases_by_value;
pub(crate) use self::product::{find_nonlinear, split_products};
use self::virtual_substitution::rational_cases;
use crate::formula::{Atom, Dag, Facts, Flags, Formula, Node, Outcome, Step, Symbol, deeper};
use crate::parameters;
use crate::simplify::without_redundant_bounds;

/// Quantifies over locals with non-empty domains, and eliminates them where that is cheap.
pub(crate) fn exists(
    dag: &mut Dag,
    variables: &[Variable],
    body: Formula,
) -> Result<Formula, Interrupted> {
    if !variables.iter().any(|&x| dag.mentions(body, x)) {
        return Ok(body);
    }
    let budget = parameters::PROJECTION_BUDGET
        + parameters::PROJECTION_BUDGET_PER_LEAF
            * u64::from(dag.facts(body).size.min(parameters::DISTRIBUTED_SIZE));
    if let Some(result) = dag.attempt(budget, |dag| project(dag, variables, body))? {
        return Ok(result);
    }
    let mut body = body;
    for &x in variables {
        if let Some(term) = solution(dag, x, &dag.conjuncts(body)) {
            body = dag.assign(body, x, term);
        }
    }
    Ok(dag.bind(variables, body))
}

/// Quantifies over locals with non-empty domains, and eliminates all that can be.
pub(crate) fn project(dag: &mut Dag, variables: &[Variable], body: Formula) -> Outcome<Formula> {
    deeper(|| {
        let (mut variables, mut body) = (variables.to_vec(), body);
        let mut stuck = Vec::new();
        loop {
            dag.spend(1)?;
            variables.retain(|&x| dag.mentions(body, x));
            if variables.is_empty() {
                return Ok(body);
            }
            if dag.is_disjunction(body) && dag.facts(body).size <= parameters::DISTRIBUTED_SIZE {
                return dag.any(dag.disjuncts(body), |dag, case| project(dag, &variables, case));
            }
            let conjuncts = pull_up(dag, &mut variables, body);
            let open = variables.iter().copied().filter(|x| !stuck.contains(x));
            let Some(x) = cheapest_variable(dag, open, &conjuncts) else {
                return Ok(bind_narrowly(dag, &variables, conjuncts));
            };
            let (inner, mut outer): (Vec<_>, _) =
                conjuncts.iter().partition(|&&f| dag.mentions(f, x));
            match elimination_cases(dag, x, &inner)? {
                Some(cases) => {
                    let result = dag
                        .any(cases, |dag, case| Outcome::Ok(without_redundant_bounds(dag, case)))?;
                    let form = dag.only_form(result).filter(|_| dag.facts(result).size > 2);
                    outer.push(form.map_or(result, |form| dag.as_union(result, form)));
                    stuck.clear();
                }
                None => {
                    outer.extend(inner);
                    stuck.push(x);
                }
            }
            body = dag.and(outer);
        }
    })
}

/// Eliminates the quantifiers within a formula as far as that can be done.
pub(crate) fn project_all(dag: &mut Dag, formula: Formula) -> Outcome<Formula> {
    dag.rewrite(formula, &|facts: &Facts| facts.has(Flags::EXISTS), &mut |dag, leaf| {
        let Node::Exists(variables, body) = dag.node(leaf).clone() else {
            return Ok(Step::Enter);
        };
        let body = project_all(dag, body)?;
        Ok(Step::Done(project(dag, &variables, body)?.negated_if(leaf.is_negated())))
    })
}

/// The conjuncts, with the quantifiers among them that share a variable merged into this one.
fn pull_up(dag: &mut Dag, variables: &mut Vec<Variable>, body: Formula) -> Vec<Formula> {
    let (mut conjuncts, mut pending) = (Vec::new(), dag.conjuncts(body));
    pending.reverse();
    while let Some(next) = pending.pop() {
        match dag.node(next).clone() {
            Node::Exists(inner, body)
                if !next.is_negated() && variables.iter().any(|&x| dag.mentions(next, x)) =>
            {
                let (fresh, body) = dag.renamed(&inner, body);
                variables.extend(fresh);
                pending.extend(dag.conjuncts(body));
            }
            _ => conjuncts.push(next),
        }
    }
    conjuncts
}

fn bind_narrowly(dag: &mut Dag, variables: &[Variable], conjuncts: Vec<Formula>) -> Formula {
    let bound = |f: &Formula| variables.iter().any(|&x| dag.mentions(*f, x));
    let (inner, mut outer): (Vec<_>, Vec<_>) = conjuncts.into_iter().partition(bound);
    let inner = dag.and(inner);
    outer.push(dag.bind(variables, inner));
    dag.and(outer)
}

/// The variable whose elimination promises the smallest result.
pub(crate) fn cheapest_variable(
    dag: &mut Dag,
    variables: impl Iterator<Item = Variable>,
    conjuncts: &[Formula],
) -> Option<Variable> {
    let mut variables = variables.peekable();
    let first = variables.next()?;
    if variables.peek().is_none() {
        return Some(first);
    }
    std::iter::once(first).chain(variables).min_by_key(|&x| {
        let inner: Vec<_> = conjuncts.iter().copied().filter(|&f| dag.mentions(f, x)).collect();
        let size: u64 = inner.iter().map(|&f| u64::from(dag.facts(f).size)).sum();
        let rank = match solution(dag, x, &inner) {
            Some(term) => u8::from(dag.is_integer(x) && !dag.is_whole(&term)),
            None if congruence(dag, x, &inner).is_some() => 3,
            None if inner.iter().any(|&f| is_rounded(dag, x, f)) => 4,
            None => 2 + u8::from(dag.is_integer(x)),
        };
        (rank, size)
    })
}

/// Whether a formula is a comparison in which a variable stands within another symbol.
fn is_rounded(dag: &Dag, x: Variable, formula: Formula) -> bool {
    matches!(dag.node(formula), Node::Atom(atom) if nested_symbols(dag, x, dag.form(atom.form)).next().is_some())
}

/// The other symbols of a term that depend on a variable.
fn nested_symbols<'a>(
    dag: &'a Dag,
    x: Variable,
    term: &'a Linear,
) -> impl Iterator<Item = Variable> + 'a {
    term.terms().iter().map(|t| t.0).filter(move |&y| y != x && dag.symbol_facts(y).mentions(x))
}

/// Formulas without `x` whose disjunction says that some `x` satisfies the conjuncts, which
/// all mention it. `None` if it cannot be eliminated.
pub(crate) fn elimination_cases(
    dag: &mut Dag,
    x: Variable,
    conjuncts: &[Formula],
) -> Outcome<Option<Vec<Formula>>> {
    dag.spend(conjuncts.len())?;
    let whole = dag.and(conjuncts.iter().copied());
    if !dag.mentions(whole, x) {
        return Ok(Some(vec![whole]));
    }
    let conjuncts = dag.conjuncts(whole);
    if let Some(term) = solution(dag, x, &conjuncts) {
        return Ok(Some(vec![dag.assign(whole, x, term)]));
    }
    let blocked =
        dag.leaves(whole, &|facts: &Facts| facts.mentions(x)).any(|leaf| blocks(dag, x, leaf));
    if let Some(disjunction) = worth_distributing(dag, x, &conjuncts, blocked) {
        let rest = dag.and(conjuncts.iter().copied().filter(|&f| f != disjunction));
        let cases = dag.disjuncts(disjunction).into_iter().map(|case| {
            let case = dag.and([case, rest]);
            project(dag, &[x], case)
        });
        return cases.collect::<Outcome<_>>().map(Some);
    }
    if blocked {
        return cases_by_value(dag, x, whole);
    }
    let exposed = expose(dag, x, whole)?;
    if exposed != whole {
        return Ok(Some(vec![project(dag, &[x], exposed)?]));
    }
    match dag.is_integer(x) {
        true => integer_cases(dag, x, whole).map(Some),
        false => rational_cases(dag, x, whole).map(Some),
    }
}

/// Whether a leaf that mentions a variable keeps it from being eliminated.
fn blocks(dag: &Dag, x: Variable, leaf: Formula) -> bool {
    let Node::Atom(atom) = dag.node(leaf) else {
        return dag.has(leaf, Flags::RECURSIVE | Flags::NONLINEAR);
    };
    let enter = |facts: &Facts| facts.has(Flags::NONLINEAR) && facts.mentions(x);
    let nonlinear = |symbol: &Symbol| matches!(symbol, Symbol::Nonlinear(..));
    dag.has(leaf, Flags::NONLINEAR)
        && dag.find_symbol(dag.form(atom.form), &enter, &nonlinear).is_some()
}

/// A disjunction that is the only one, or that gives the variable a value in each case.
fn worth_distributing(
    dag: &Dag,
    x: Variable,
    conjuncts: &[Formula],
    blocked: bool,
) -> Option<Formula> {
    let all: Vec<_> = conjuncts.iter().copied().filter(|&f| dag.is_disjunction(f)).collect();
    let mut small =
        all.iter().copied().filter(|&f| dag.facts(f).size <= parameters::DISTRIBUTED_SIZE);
    if all.len() == 1 && (!blocked || conjuncts.len() == 1) {
        return small.next();
    }
    let mut memo = FxHashMap::default();
    small.filter(|&f| determines(dag, x, f, &mut memo)).max_by_key(|&f| dag.facts(f).size)
}

fn determines(
    dag: &Dag,
    x: Variable,
    formula: Formula,
    memo: &mut FxHashMap<Formula, bool>,
) -> bool {
    let Node::And(children) = dag.node(formula) else {
        return solution(dag, x, &[formula]).is_some();
    };
    if !dag.mentions(formula, x) {
        return false;
    }
    if let Some(&known) = memo.get(&formula) {
        return known;
    }
    let result = deeper(|| match formula.is_negated() {
        true => children.iter().all(|&child| determines(dag, x, !child, memo)),
        false => children.iter().any(|&child| determines(dag, x, child, memo)),
    });
    memo.insert(formula, result);
    result
}

/// The value that one of the conjuncts gives a variable, a whole one for preference.
pub(crate) fn solution(dag: &Dag, x: Variable, conjuncts: &[Formula]) -> Option<Linear> {
    let solutions = conjuncts
        .iter()
        .filter(|&&f| dag.mentions(f, x))
        .filter_map(|&f| isolated(dag, x, &as_equation(dag, f)?).map(|(_, term)| term));
    solutions.min_by_key(|term| (!dag.is_whole(term), term.terms().len()))
}

/// The atom of an equation, or of a bound that leaves its form one value.
fn as_equation(dag: &Dag, formula: Formula) -> Option<Atom> {
    dag.as_atom(formula).filter(|atom| {
        let range = dag.form_range(atom.form);
        match atom.relation {
            Relation::LessEqual => range.low.as_ref() == Some(&atom.bound),
            Relation::GreaterEqual => range.high.as_ref() == Some(&atom.bound),
            relation => relation == Relation::Equal,
        }
    })
}

/// Unfolds calls, quantifiers and case distinctions until `x` stands in atoms only, and in
/// no other symbols than roundings.
fn expose(dag: &mut Dag, x: Variable, formula: Formula) -> Outcome<Formula> {
    let relevant = |facts: &Facts| facts.mentions(x);
    dag.rewrite(formula, &relevant, &mut |dag, leaf| {
        let replacement = match dag.node(leaf).clone() {
            Node::Exists(variables, body) => project(dag, &variables, body)?,
            Node::Atom(atom) => {
                let term = dag.difference(&atom);
                let enter = |facts: &Facts| facts.size > 0 && facts.mentions(x);
                match dag.find_symbol(&term, &enter, &Symbol::is_piecewise) {
                    Some(symbol) => dag.split(&term, atom.relation, symbol),
                    None => return Ok(Step::Done(leaf)),
                }
            }
            _ => dag.unfold(leaf.positive()),
        };
        Ok(Step::Again(replacement.negated_if(leaf.is_negated())))
    })
}
