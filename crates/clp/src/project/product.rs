//! Case distinctions on values, for variables that stand in products or recursive calls.

use acsolver_ir::linear::{Linear, Relation, Variable};
use acsolver_ir::{Number, Span};

use crate::arithmetic::{IntervalExt, LinearExt};
use crate::formula::{
    Dag, Facts, Flags, Form, Formula, Node, Outcome, Substitution, Symbol, deeper,
};

/// So many values of a factor count as known.
const MOST_FACTORS: usize = 4096;
/// So many values of an argument of a recursive call are tried one by one.
const MOST_ARGUMENTS: usize = 16;

impl Dag {
    /// Eliminates `x` by the few values that a formula leaves it, or its distance to other symbols.
    pub(super) fn cases_by_value(
        &mut self,
        x: Variable,
        formula: Formula,
    ) -> Outcome<Option<Vec<Formula>>> {
        let relevant = |facts: &Facts| facts.mentions(x);
        let recursive =
            self.leaves(formula, &relevant).any(|leaf| self.has(leaf, Flags::RECURSIVE));
        let most = if recursive { MOST_ARGUMENTS } else { MOST_FACTORS };
        let mut forms = vec![self.form_of(x)];
        if recursive {
            let atoms = self.conjuncts(formula).into_iter().filter_map(|f| self.as_atom(f));
            forms.extend(
                atoms.filter(|atom| self.isolated(x, atom).is_some()).map(|atom| atom.form),
            );
            forms.dedup();
        }
        let found = forms
            .into_iter()
            .filter_map(|form| Some((form, self.known_values(formula, form, most)?)));
        let Some((form, values)) = found.min_by_key(|(_, values)| values.len()) else {
            return Ok(None);
        };
        let term = self.form(form).clone();
        let cases = values.into_iter().map(|value| {
            self.spend(1)?;
            let solution =
                Linear::from(value).minus(&term.without(x)).divided(&term.coefficient(x));
            Ok(self.assign(formula, x, solution))
        });
        cases.collect::<Outcome<_>>().map(Some)
    }

    /// The few values that a formula leaves a form. A sort is not enumerated, however small,
    /// unless it is no more than a flag or a sign.
    fn known_values(&mut self, formula: Formula, form: Form, most: usize) -> Option<Vec<Number>> {
        let values = self.few_values(formula, form, most)?;
        let count = Number::from(values.len() as i64);
        let narrowed = self.form_range(form).width().is_none_or(|width| count <= width);
        (narrowed || values.len() <= 3 || !self.is_whole_form(form)).then_some(values)
    }

    /// Makes the products linear that have a factor whose values the formula lists.
    pub(crate) fn linearise(&mut self, formula: Formula) -> Outcome<Formula> {
        if !self.has(formula, Flags::NONLINEAR) {
            return Ok(formula);
        }
        self.spend(1)?;
        deeper(|| match self.node(formula).clone() {
            Node::Exists(variables, body) => {
                let body = self.linearise(body)?;
                Ok(self.bind(&variables, body).negated_if(formula.is_negated()))
            }
            Node::And(children) => {
                let result = match self.split_on_factor(formula.positive())? {
                    Some(result) => result,
                    None => {
                        let children = children.iter().map(|&child| self.linearise(child));
                        let children = children.collect::<Outcome<Vec<_>>>()?;
                        self.and(children)
                    }
                };
                Ok(result.negated_if(formula.is_negated()))
            }
            _ => Ok(formula),
        })
    }

    fn split_on_factor(&mut self, formula: Formula) -> Outcome<Option<Formula>> {
        let products = self.products(formula);
        let factors = products.iter().flat_map(|&product| self.symbol(product).operands());
        let symbols: Vec<_> = factors.flat_map(Linear::terms).map(|term| term.0).collect();
        for x in symbols {
            let form = self.form_of(x);
            if matches!(self.symbol(x), Symbol::Variable(..))
                && let Some(values) = self.known_values(formula, form, MOST_FACTORS)
            {
                let result = self.any(values, |dag, value| {
                    let mut substitution = Substitution::new(dag, [(x, value.clone().into())]);
                    let instance = dag.substitute(formula, &mut substitution);
                    let parts = [dag.bound(form, Relation::Equal, value), dag.linearise(instance)?];
                    Outcome::Ok(dag.and(parts))
                });
                return result.map(Some);
            }
        }
        Ok(None)
    }

    /// A non-linear symbol of each leaf that has one.
    fn products(&self, formula: Formula) -> Vec<Variable> {
        let relevant = |facts: &Facts| facts.has(Flags::NONLINEAR);
        let nonlinear = |symbol: &Symbol| matches!(symbol, Symbol::Nonlinear(..));
        let terms = self.inner_leaves(formula, &relevant).into_iter().flat_map(|leaf| {
            match self.node(leaf) {
                Node::Atom(atom) => std::slice::from_ref(self.form(atom.form)),
                Node::Call(_, arguments) => arguments,
                _ => &[],
            }
        });
        terms.filter_map(|term| self.find_symbol(term, &relevant, &nonlinear)).collect()
    }

    /// The place and operator of a term of a formula that is not linear.
    pub(crate) fn nonlinear_term(
        &self,
        formula: Formula,
    ) -> Option<(acsolver_ir::hybrid::Operator, Span)> {
        self.products(formula).into_iter().find_map(|product| match self.symbol(product) {
            Symbol::Nonlinear(operator, _, _, span) => Some((*operator, *span)),
            _ => None,
        })
    }
}
