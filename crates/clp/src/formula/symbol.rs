//! Terms. A term is linear over symbols, and a symbol is a variable or a function of terms.
//!
//! Rounding is the only periodic function: quotients, remainders, congruences and "is an integer"
//! are all written with it, which makes the language closed under projection.

use acsolver_ir::hybrid::Operator;
use acsolver_ir::linear::{Domain, Interval, Linear, Relation, Variable};
use acsolver_ir::{Name, Number, Span};
use smallvec::smallvec;

use super::{Dag, Facts, Flags, Formula};
use crate::arithmetic::{DomainExt, IntervalExt, LinearExt};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Symbol {
    Variable(Domain, Option<Name>),
    /// The coefficients of the integer symbols lie in `(-1/2, 1/2]`, and the constant in `[0, 1)`.
    Floor(Linear),
    Absolute(Linear),
    /// The greater of two terms, or the smaller: the relation is `>=` or `<=`, and the value is the
    /// first term where it stands in that relation to the second.
    Extremum(Relation, Linear, Linear),
    /// The first term where the formula holds, and else the second.
    Choice(Formula, Linear, Linear),
    /// An operation that waits for an operand to become a constant. Division by zero gives 0.
    Nonlinear(Operator, Linear, Linear, Span),
}

impl Symbol {
    /// The terms that it is a function of.
    pub(crate) fn operands(&self) -> impl Iterator<Item = &Linear> {
        let (first, second) = match self {
            Self::Variable(..) => (None, None),
            Self::Floor(term) | Self::Absolute(term) => (Some(term), None),
            Self::Extremum(_, a, b) | Self::Choice(_, a, b) | Self::Nonlinear(_, a, b, _) => {
                (Some(a), Some(b))
            }
        };
        first.into_iter().chain(second)
    }

    pub(crate) fn is_piecewise(&self) -> bool {
        matches!(self, Self::Absolute(_) | Self::Extremum(..) | Self::Choice(..))
    }

    /// The relation in which a piecewise symbol stands to both its pieces, whatever its test says.
    pub(crate) fn bounds_pieces(&self) -> Option<Relation> {
        match self {
            Self::Absolute(_) => Some(Relation::GreaterEqual),
            Self::Extremum(relation, ..) => Some(*relation),
            _ => None,
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct SymbolEntry {
    symbol: Symbol,
    range: Interval,
    integer: bool,
    facts: Facts,
}

impl Dag {
    pub(crate) fn symbol(&self, variable: Variable) -> &Symbol {
        &self.symbols[variable.index()].symbol
    }

    pub(crate) fn symbol_facts(&self, variable: Variable) -> &Facts {
        &self.symbols[variable.index()].facts
    }

    pub(crate) fn symbol_range(&self, variable: Variable) -> &Interval {
        &self.symbols[variable.index()].range
    }

    pub(crate) fn is_integer(&self, variable: Variable) -> bool {
        self.symbols[variable.index()].integer
    }

    /// The values that a symbol can take, or more.
    pub(crate) fn domain(&self, variable: Variable) -> Domain {
        match self.symbol(variable) {
            Symbol::Variable(domain, _) => domain.clone(),
            _ => Domain::of(self.symbol_range(variable).clone(), self.is_integer(variable)),
        }
    }

    /// Whether a term takes whole values only, going by its shape.
    pub(crate) fn is_whole(&self, term: &Linear) -> bool {
        term.constant().is_integer()
            && term.terms().iter().all(|(x, a)| a.is_integer() && self.is_integer(*x))
    }

    /// A fresh variable that the solver gives a value.
    pub(crate) fn value_variable(&mut self, domain: Domain, name: Option<Name>) -> Variable {
        self.variable(domain, name, Facts { flags: Flags::VALUE, ..Facts::default() })
    }

    /// A fresh variable to quantify over.
    pub(crate) fn local(&mut self, domain: Domain, name: Option<Name>) -> Variable {
        let locals = smallvec![Variable::from_index(self.symbols.len())];
        self.variable(domain, name, Facts { locals, ..Facts::default() })
    }

    /// A fresh local over all integers.
    pub(crate) fn any_integer(&mut self) -> Variable {
        self.local(Domain::Integers([Interval::default()].into()), None)
    }

    /// A fresh local with the domain and name of a symbol.
    pub(crate) fn local_like(&mut self, model: Variable) -> Variable {
        self.local(self.domain(model), self.name(model))
    }

    pub(crate) fn name(&self, variable: Variable) -> Option<Name> {
        match self.symbol(variable) {
            Symbol::Variable(_, name) => *name,
            _ => None,
        }
    }

    fn variable(&mut self, domain: Domain, name: Option<Name>, facts: Facts) -> Variable {
        let (range, integer) = (domain.hull(), domain.is_integer());
        let symbol = Symbol::Variable(domain, name);
        self.symbols.push(SymbolEntry { symbol, range, integer, facts });
        Variable::from_index(self.symbols.len() - 1)
    }

    fn function(&mut self, symbol: Symbol, range: Interval, integer: bool) -> Linear {
        self.work += 1;
        if let Some(value) = range.as_point() {
            return value.clone().into();
        }
        if let Some(&variable) = self.symbol_index.get(&symbol) {
            return variable.into();
        }
        let mut facts = self.facts_of_terms(symbol.operands());
        facts.size = facts.size.saturating_add(symbol.is_piecewise().into());
        match symbol {
            Symbol::Choice(test, ..) => {
                facts.absorb(&Facts { size: 0, ..self.facts(test).clone() })
            }
            Symbol::Nonlinear(..) => facts.flags = facts.flags | Flags::NONLINEAR,
            _ => {}
        }
        let variable = Variable::from_index(self.symbols.len());
        self.symbol_index.insert(symbol.clone(), variable);
        self.symbols.push(SymbolEntry { symbol, range, integer, facts });
        variable.into()
    }

    /// An interval around the values of a term. It sees that a remainder is small.
    pub(crate) fn range(&self, term: &Linear) -> Interval {
        let mut range = Interval::default();
        let mut fractions = Interval::point(Number::ZERO);
        let mut term = std::borrow::Cow::Borrowed(term);
        loop {
            let start = fractions.plus(&Number::ONE, &Interval::point(term.constant().clone()));
            let sum = term.terms().iter().fold(start, |s, (x, a)| s.plus(a, self.symbol_range(*x)));
            range = range.meet(&sum);
            let floor = term.terms().iter().rev().find_map(|(x, a)| match self.symbol(*x) {
                Symbol::Floor(inner) => Some((*x, a, inner)),
                _ => None,
            });
            let Some((floor, factor, inner)) = floor else { return range };
            let high = Number::ONE - self.grain(inner).unwrap_or(Number::ZERO);
            let fraction = Interval { low: Some(Number::ZERO), high: Some(high) };
            fractions = fractions.plus(&-factor, &fraction);
            term = std::borrow::Cow::Owned(term.without(floor).plus(factor, inner));
        }
    }

    /// For a term over integers, the greatest `1/m` of which its variable part is a multiple.
    fn grain(&self, term: &Linear) -> Option<Number> {
        let integer = term.terms().iter().all(|(x, _)| self.is_integer(*x));
        integer.then(|| term.content().gcd(&Number::ONE))
    }

    /// The greatest integer that is not above a term.
    pub(crate) fn floor(&mut self, term: &Linear) -> Linear {
        let half = Number::ONE / Number::from(2);
        let whole = term.terms().iter().filter(|(x, _)| self.is_integer(*x));
        let whole = whole.map(|(x, a)| (*x, (a - &half).ceil()));
        let whole = Linear::new(whole, term.constant().floor());
        let mut rest = term.minus(&whole);
        let Some((_, leading)) = rest.terms().first() else { return whole };
        if let Some(grain) = self.grain(&rest) {
            let negative = leading.is_negative();
            let constant = (rest.constant() / &grain).floor() * &grain;
            rest = Linear::new(rest.terms().iter().cloned(), constant);
            if negative {
                let mirrored = rest.negated().offset(&(Number::ONE - grain));
                return whole.minus(&self.floor(&mirrored));
            }
            // floor((floor(u) + n) / m) is floor((u + n) / m).
            for (x, a) in rest.terms() {
                if let (Symbol::Floor(inner), true) = (self.symbol(*x), *a == grain) {
                    let merged = rest.without(*x).plus(a, inner);
                    return whole.plus(&Number::ONE, &self.floor(&merged));
                }
            }
        }
        let Interval { low, high } = self.range(&rest);
        let range = Interval { low: low.map(|x| x.floor()), high: high.map(|x| x.floor()) };
        whole.plus(&Number::ONE, &self.function(Symbol::Floor(rest), range, true))
    }

    /// The least integer that is not below a term.
    pub(crate) fn ceil(&mut self, term: &Linear) -> Linear {
        self.floor(&term.negated()).negated()
    }

    pub(crate) fn absolute(&mut self, term: &Linear) -> Linear {
        let Interval { low, high } = self.range(term);
        if low.as_ref().is_some_and(|low| !low.is_negative()) {
            return term.clone();
        }
        if high.as_ref().is_some_and(|high| !high.is_positive()) {
            return term.negated();
        }
        let high = low.zip(high).map(|(low, high)| high.max(-low));
        let term = if term.terms()[0].1.is_negative() { term.negated() } else { term.clone() };
        let integer = self.is_whole(&term);
        self.function(Symbol::Absolute(term), Interval { low: Some(Number::ZERO), high }, integer)
    }

    /// The greater of two terms for `>=`, and the smaller for `<=`.
    pub(crate) fn extremum(&mut self, relation: Relation, a: &Linear, b: &Linear) -> Linear {
        let Interval { low, high } = self.range(&a.minus(b));
        let greater = relation == Relation::GreaterEqual;
        debug_assert!(greater || relation == Relation::LessEqual);
        if low.is_some_and(|low| !low.is_negative()) {
            return if greater { a } else { b }.clone();
        }
        if high.is_some_and(|high| !high.is_positive()) {
            return if greater { b } else { a }.clone();
        }
        let (of_a, of_b) = (self.range(a), self.range(b));
        let (inner, outer) = (of_a.meet(&of_b), of_a.join(&of_b));
        let range = match greater {
            true => Interval { low: inner.low, high: outer.high },
            false => Interval { low: outer.low, high: inner.high },
        };
        let integer = self.is_whole(a) && self.is_whole(b);
        self.function(Symbol::Extremum(relation, a.clone(), b.clone()), range, integer)
    }

    /// The first term where a formula without calls holds, and else the second.
    pub(crate) fn choice(&mut self, test: Formula, then: Linear, otherwise: Linear) -> Linear {
        if test == Formula::TRUE || then == otherwise {
            return then;
        }
        if test.is_negated() {
            return self.choice(!test, otherwise, then);
        }
        if let Some(step) = then.minus(&otherwise).as_constant() {
            let range = Interval { low: Some(Number::ZERO), high: Some(Number::ONE) };
            let indicator = Symbol::Choice(test, Number::ONE.into(), Number::ZERO.into());
            return otherwise.plus(step, &self.function(indicator, range, true));
        }
        let range = self.range(&then).join(&self.range(&otherwise));
        let integer = self.is_whole(&then) && self.is_whole(&otherwise);
        self.function(Symbol::Choice(test, then, otherwise), range, integer)
    }

    /// The test and the two values of a piecewise symbol.
    pub(crate) fn pieces(&mut self, variable: Variable) -> Option<(Formula, Linear, Linear)> {
        match self.symbol(variable).clone() {
            Symbol::Choice(test, then, otherwise) => Some((test, then, otherwise)),
            Symbol::Extremum(relation, a, b) => Some((self.relate(&a, relation, &b), a, b)),
            Symbol::Absolute(term) => {
                let negated = term.negated();
                Some((self.compare(&term, Relation::GreaterEqual), term, negated))
            }
            _ => None,
        }
    }

    /// A product, ratio, truncated quotient, remainder, maximum or minimum.
    pub(crate) fn binary(
        &mut self,
        op: Operator,
        left: &Linear,
        right: &Linear,
        at: Span,
    ) -> Linear {
        match op {
            Operator::Maximum => return self.extremum(Relation::GreaterEqual, left, right),
            Operator::Minimum => return self.extremum(Relation::LessEqual, left, right),
            _ => {}
        }
        if let Some(known) = self.range(right).as_point() {
            return self.by_constant(op, left, known);
        }
        if let (Operator::Product, Some(known)) = (op, self.range(left).as_point()) {
            return right.scaled(known);
        }
        // A factor that only literals choose is known in each case.
        for (factor, other, swapped) in [(right, left, false), (left, right, true)] {
            let facts = self.facts_of_terms([factor]);
            let chosen = facts.locals.is_empty() && !facts.has(Flags::VALUE) && facts.size <= 4;
            if let (true, Some((symbol, a))) = (chosen, factor.terms().first())
                && (op == Operator::Product || !swapped)
                && let Some((test, then, otherwise)) = self.pieces(*symbol)
            {
                let [then, otherwise] = [then, otherwise].map(|case| {
                    self.binary(op, other, &factor.without(*symbol).plus(a, &case), at)
                });
                return self.choice(test, then, otherwise);
            }
        }
        let natural = |term| self.range(term).low.is_some_and(|low| !low.is_negative());
        let low = (natural(left) && natural(right)).then_some(Number::ZERO);
        let integer = op == Operator::Quotient
            || op != Operator::Ratio && self.is_whole(left) && self.is_whole(right);
        let symbol = Symbol::Nonlinear(op, left.clone(), right.clone(), at);
        self.function(symbol, Interval { low, high: None }, integer)
    }

    fn by_constant(&mut self, op: Operator, left: &Linear, right: &Number) -> Linear {
        match op {
            Operator::Product => left.scaled(right),
            _ if right.is_zero() => Linear::default(),
            Operator::Ratio => left.divided(right),
            _ => {
                let ratio = left.divided(right);
                let positive = self.compare(&ratio, Relation::GreaterEqual);
                let down = self.floor(&ratio);
                let up = if positive == Formula::TRUE { down.clone() } else { self.ceil(&ratio) };
                let [down, up] = [down, up].map(|quotient| match op {
                    Operator::Quotient => quotient,
                    _ => left.plus(&-right, &quotient),
                });
                self.choice(positive, down, up)
            }
        }
    }

    /// The greatest symbol of a term, at any depth, that passes a test. It enters only the
    /// symbols whose facts pass `enter`.
    pub(crate) fn find_symbol(
        &self,
        term: &Linear,
        enter: &dyn Fn(&Facts) -> bool,
        test: &dyn Fn(&Symbol) -> bool,
    ) -> Option<Variable> {
        let mut pending: std::collections::BTreeSet<_> = term.terms().iter().map(|t| t.0).collect();
        while let Some(variable) = pending.pop_last() {
            if enter(self.symbol_facts(variable)) {
                let symbol = self.symbol(variable);
                if test(symbol) {
                    return Some(variable);
                }
                pending.extend(symbol.operands().flat_map(Linear::terms).map(|t| t.0));
            }
        }
        None
    }
}
