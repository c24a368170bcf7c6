//! Helper variables for the symbols that are no value variables.

use acsolver_ir::ground::Literal;
use acsolver_ir::linear::{Constraint, Domain, Interval, Linear, Relation, Variable};
use acsolver_ir::{Failure, Number};
use rustc_hash::FxHashMap;

use super::Emitter;
use crate::arithmetic::{DomainExt, LinearExt};
use crate::describe::Meaning;
use crate::errors;
use crate::formula::{Symbol, deeper};

pub(crate) struct Helpers {
    /// The number of value variables, which keep their indexes.
    first: usize,
    /// The helper of each symbol. That of a rounding is the quotient; the remainder follows it.
    pub(crate) variables: FxHashMap<Variable, Variable>,
    pub(crate) meanings: Vec<Meaning>,
    /// The indexes of the implications that define helpers, in ascending order.
    pub(crate) definitions: Vec<usize>,
}

impl Helpers {
    pub(super) fn new(first: usize) -> Self {
        Self {
            first,
            variables: FxHashMap::default(),
            meanings: Vec::new(),
            definitions: Vec::new(),
        }
    }
}

impl Emitter<'_> {
    /// A term over the solver's variables, with remainders where they make it shorter.
    pub(super) fn output_term(&mut self, term: &Linear) -> Result<Linear, Failure> {
        let first = self.helpers.first;
        if term.terms().last().is_none_or(|(x, _)| x.index() < first) {
            return Ok(term.clone());
        }
        let terms = term.terms().iter().map(|(x, a)| Ok((self.output(*x)?, a.clone())));
        let terms = terms.collect::<Result<Vec<_>, Failure>>()?;
        let mut term = Linear::new(terms, term.constant().clone());
        for (quotient, _) in term.terms().to_vec().into_iter().rev() {
            let meaning =
                quotient.index().checked_sub(first).map(|index| &self.helpers.meanings[index]);
            if let Some(Meaning::Quotient(dividend, divisor)) = meaning {
                let multiple = dividend.minus(&Variable::from_index(quotient.index() + 1).into());
                let other =
                    term.without(quotient).plus(&(term.coefficient(quotient) / divisor), &multiple);
                if other.terms().len() < term.terms().len() {
                    term = other;
                }
            }
        }
        Ok(term)
    }

    /// The solver's variable for a symbol.
    pub(super) fn output(&mut self, symbol: Variable) -> Result<Variable, Failure> {
        if symbol.index() < self.helpers.first {
            return Ok(symbol);
        }
        if let Some(&known) = self.helpers.variables.get(&symbol) {
            return Ok(known);
        }
        let variable = deeper(|| self.new_helper(symbol))?;
        self.helpers.variables.insert(symbol, variable);
        Ok(variable)
    }

    fn new_helper(&mut self, symbol: Variable) -> Result<Variable, Failure> {
        let domain = self.dag.domain(symbol);
        match self.dag.symbol(symbol).clone() {
            Symbol::Variable(_, name) => Ok(self.add_variable(domain, Meaning::Witness(name))),
            Symbol::Nonlinear(operator, _, _, span) => {
                Err(errors::nonlinear_term(operator, span, self.origin).into())
            }
            Symbol::Floor(inner) => self.division(domain, &inner),
            Symbol::Absolute(_) | Symbol::Extremum(..) | Symbol::Choice(..) => {
                let (test, then, otherwise) = self.dag.pieces(symbol).expect("a piecewise symbol");
                let test = self.exact_literal(test);
                let (then, otherwise) = (self.output_term(&then)?, self.output_term(&otherwise)?);
                let variable = self
                    .add_variable(domain, Meaning::Choice(test, then.clone(), otherwise.clone()));
                let [then, otherwise] =
                    [then, otherwise].map(|case| Linear::from(variable).minus(&case));
                // These hold in both cases, and bound the variable before the test is decided.
                if let Some(relation) = self.dag.symbol(symbol).bounds_pieces() {
                    self.define(Literal::TRUE, then.clone(), relation);
                    self.define(Literal::TRUE, otherwise.clone(), relation);
                }
                let relation = match self.dag.symbol(symbol) {
                    Symbol::Extremum(relation, ..) => relation.mirrored(),
                    _ => Relation::Equal,
                };
                self.define(test, then, relation);
                self.define(!test, otherwise, relation);
                Ok(variable)
            }
        }
    }

    fn division(&mut self, domain: Domain, ratio: &Linear) -> Result<Variable, Failure> {
        let divisor = ratio.content().gcd(ratio.constant()).denominator();
        let dividend = ratio.scaled(&divisor);
        let whole = self.dag.is_whole(&dividend);
        let dividend = self.output_term(&dividend)?;
        let high = Some(if whole { &divisor - Number::ONE } else { divisor.clone() });
        let residues = Domain::of(Interval { low: Some(Number::ZERO), high }, whole);
        let quotient =
            self.add_variable(domain, Meaning::Quotient(dividend.clone(), divisor.clone()));
        let remainder =
            self.add_variable(residues, Meaning::Remainder(dividend.clone(), divisor.clone()));
        let parts =
            Linear::new([(quotient, divisor.clone()), (remainder, Number::ONE)], Number::ZERO);
        self.define(Literal::TRUE, dividend.minus(&parts), Relation::Equal);
        if !whole {
            self.define(Literal::TRUE, Linear::from(remainder).offset(&-divisor), Relation::Less);
        }
        Ok(quotient)
    }

    fn add_variable(&mut self, domain: Domain, meaning: Meaning) -> Variable {
        self.program.domains.push(domain);
        self.helpers.meanings.push(meaning);
        Variable::from_index(self.program.domains.len() - 1)
    }

    fn define(&mut self, guard: Literal, linear: Linear, relation: Relation) {
        self.helpers.definitions.push(self.program.implications.len());
        self.imply(guard, Constraint { linear, relation });
    }
}
