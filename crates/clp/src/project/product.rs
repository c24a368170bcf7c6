//! Case distinctions on values, for variables that stand in products or recursive calls.

use acsolver_ir::linear::{Linear, Relation, Variable};
use acsolver_ir::{Number, Span};

use super::fourier_motzkin::isolated;
use crate::arithmetic::{IntervalExt, LinearExt};
use crate::formula::{
    Dag, Facts, Flags, Form, Formula, Node, Outcome, Substitution, Symbol, deeper,
};
use crate::parameters;

/// Eliminates `x` by the few values that a formula leaves it, or its distance to other symbols.
pub(super) fn cases_by_value(
    dag: &mut Dag,
    x: Variable,
    formula: Formula,
) -> Outcome<Option<Vec<Formula>>> {
    let relevant = |facts: &Facts| facts.mentions(x);
    let recursive = dag.leaves(formula, &relevant).any(|leaf| dag.has(leaf, Flags::RECURSIVE));
    let most = if recursive { parameters::ARGUMENT_VALUES } else { parameters::FACTOR_VALUES };
    let mut forms = vec![dag.form_of(x)];
    if recursive {
        let atoms = dag.conjuncts(formula).into_iter().filter_map(|f| dag.as_atom(f));
        forms.extend(atoms.filter(|atom| isolated(dag, x, atom).is_some()).map(|atom| atom.form));
        forms.dedup();
    }
    let found =
        forms.into_iter().filter_map(|form| Some((form, known_values(dag, formula, form, most)?)));
    let Some((form, values)) = found.min_by_key(|(_, values)| values.len()) else {
        return Ok(None);
    };
    let term = dag.form(form).clone();
    let cases = values.into_iter().map(|value| {
        dag.spend(1)?;
        let solution = Linear::from(value).minus(&term.without(x)).divided(&term.coefficient(x));
        Ok(dag.assign(formula, x, solution))
    });
    cases.collect::<Outcome<_>>().map(Some)
}

/// The few values that a formula leaves a form. A sort is not enumerated, however small,
/// unless it is no more than a flag or a sign.
fn known_values(dag: &mut Dag, formula: Formula, form: Form, most: usize) -> Option<Vec<Number>> {
    let values = dag.few_values(formula, form, most)?;
    let count = Number::from(values.len() as i64);
    let narrowed = dag.form_range(form).width().is_none_or(|width| count <= width);
    (narrowed || values.len() <= 3 || !dag.is_whole_form(form)).then_some(values)
}

/// Makes the products linear that have a factor whose values the formula lists.
pub(crate) fn split_products(dag: &mut Dag, formula: Formula) -> Outcome<Formula> {
    if !dag.has(formula, Flags::NONLINEAR) {
        return Ok(formula);
    }
    dag.spend(1)?;
    deeper(|| match dag.node(formula).clone() {
        Node::Exists(variables, body) => {
            let body = split_products(dag, body)?;
            Ok(dag.bind(&variables, body).negated_if(formula.is_negated()))
        }
        Node::And(children) => {
            let result = match split_on_factor(dag, formula.positive())? {
                Some(result) => result,
                None => {
                    let children = children.iter().map(|&child| split_products(dag, child));
                    let children = children.collect::<Outcome<Vec<_>>>()?;
                    dag.and(children)
                }
            };
            Ok(result.negated_if(formula.is_negated()))
        }
        _ => Ok(formula),
    })
}

fn split_on_factor(dag: &mut Dag, formula: Formula) -> Outcome<Option<Formula>> {
    let products = products(dag, formula);
    let factors = products.iter().flat_map(|&product| dag.symbol(product).operands());
    let symbols: Vec<_> = factors.flat_map(Linear::terms).map(|term| term.0).collect();
    for x in symbols {
        let form = dag.form_of(x);
        if matches!(dag.symbol(x), Symbol::Variable(..))
            && let Some(values) = known_values(dag, formula, form, parameters::FACTOR_VALUES)
        {
            let result = dag.any(values, |dag, value| {
                let mut substitution = Substitution::new(dag, [(x, value.clone().into())]);
                let instance = dag.substitute(formula, &mut substitution);
                let parts =
                    [dag.bound(form, Relation::Equal, value), split_products(dag, instance)?];
                Outcome::Ok(dag.and(parts))
            });
            return result.map(Some);
        }
    }
    Ok(None)
}

/// A non-linear symbol of each leaf that has one.
fn products(dag: &Dag, formula: Formula) -> Vec<Variable> {
    let relevant = |facts: &Facts| facts.has(Flags::NONLINEAR);
    let nonlinear = |symbol: &Symbol| matches!(symbol, Symbol::Nonlinear(..));
    let terms =
        dag.inner_leaves(formula, &relevant).into_iter().flat_map(|leaf| match dag.node(leaf) {
            Node::Atom(atom) => std::slice::from_ref(dag.form(atom.form)),
            Node::Call(_, arguments) => arguments,
            _ => &[],
        });
    terms.filter_map(|term| dag.find_symbol(term, &relevant, &nonlinear)).collect()
}

/// The place and operator of a term of a formula that is not linear.
pub(crate) fn find_nonlinear(
    dag: &Dag,
    formula: Formula,
) -> Option<(acsolver_ir::hybrid::Operator, Span)> {
    products(dag, formula).into_iter().find_map(|product| match dag.symbol(product) {
        Symbol::Nonlinear(operator, _, _, span) => Some((*operator, *span)),
        _ => None,
    })
}
