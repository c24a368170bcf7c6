//! Comparisons in normal form: a form, which comparisons share, against a bound.

use acsolver_ir::Number;
use acsolver_ir::linear::{Domain, Interval, Linear, Relation, Variable};

use super::{Dag, Formula, Node, Substitution, Symbol, deeper};
use crate::arithmetic::{DomainExt, IntervalExt, LinearExt};
use crate::parameters;

/// A term without a constant, whose coefficients are coprime integers, the first one positive.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Form(u32);

#[derive(Clone, Debug)]
pub(super) struct FormEntry {
    term: Linear,
    range: Interval,
    integer: bool,
    /// Whether all its symbols are variables.
    plain: bool,
}

/// In a node, the relation is `<=`, `=`, or `<` on a form that is not whole.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Atom {
    pub(crate) form: Form,
    pub(crate) relation: Relation,
    pub(crate) bound: Number,
}

impl Dag {
    pub(crate) fn form(&self, form: Form) -> &Linear {
        &self.forms[form.0 as usize].term
    }

    pub(crate) fn form_range(&self, form: Form) -> &Interval {
        &self.forms[form.0 as usize].range
    }

    pub(crate) fn is_whole_form(&self, form: Form) -> bool {
        self.forms[form.0 as usize].integer
    }

    /// The form of one variable.
    pub(crate) fn form_of(&mut self, variable: Variable) -> Form {
        self.intern_form(variable.into())
    }

    fn intern_form(&mut self, term: Linear) -> Form {
        self.work += 1 + term.terms().len() as u64 / 4;
        if let Some(&form) = self.form_index.get(&term) {
            return form;
        }
        let integer = self.is_whole(&term);
        let range = if integer { self.range(&term).whole() } else { self.range(&term) };
        let plain = term.terms().iter().all(|t| matches!(self.symbol(t.0), Symbol::Variable(..)));
        let form = Form(self.forms.len() as u32);
        self.form_index.insert(term.clone(), form);
        self.forms.push(FormEntry { term, range, integer, plain });
        form
    }

    /// What a formula says if it is a comparison, negated or not. It is not strict on a whole form.
    pub(crate) fn as_atom(&self, formula: Formula) -> Option<Atom> {
        let Node::Atom(atom) = self.node(formula) else { return None };
        Some(match atom.relation {
            _ if !formula.is_negated() => atom.clone(),
            Relation::LessEqual if self.is_whole_form(atom.form) => {
                let bound = &atom.bound + Number::ONE;
                Atom { form: atom.form, relation: Relation::GreaterEqual, bound }
            }
            relation => Atom { relation: relation.negated(), ..atom.clone() },
        })
    }

    /// The term that an atom compares with 0.
    pub(crate) fn difference(&self, atom: &Atom) -> Linear {
        self.form(atom.form).offset(&-&atom.bound)
    }

    /// `left relation right`.
    pub(crate) fn relate(&mut self, left: &Linear, relation: Relation, right: &Linear) -> Formula {
        self.compare(&left.minus(right), relation)
    }

    /// `term relation 0`.
    pub(crate) fn compare(&mut self, term: &Linear, relation: Relation) -> Formula {
        let Some((_, leading)) = term.terms().first() else {
            return relation.holds(term.constant().cmp(&Number::ZERO)).into();
        };
        let (scale, relation) = match leading.is_negative() {
            true => (-term.content(), relation.mirrored()),
            false => (term.content(), relation),
        };
        let scaled = term.terms().iter().map(|(x, a)| (*x, a / &scale));
        let form = self.intern_form(Linear::new(scaled, Number::ZERO));
        self.bound(form, relation, -(term.constant() / scale))
    }

    /// `form relation bound`.
    pub(crate) fn bound(&mut self, form: Form, relation: Relation, bound: Number) -> Formula {
        let FormEntry { range, integer, plain, .. } = &self.forms[form.0 as usize];
        let (relation, bound) = match relation {
            Relation::Greater | Relation::GreaterEqual | Relation::NotEqual => {
                return !self.bound(form, relation.negated(), bound);
            }
            Relation::Less if *integer => (Relation::LessEqual, bound.ceil() - Number::ONE),
            Relation::LessEqual if *integer => (relation, bound.floor()),
            Relation::Equal if *integer && !bound.is_integer() => return Formula::FALSE,
            _ => (relation, bound),
        };
        let holds = |end: &Option<Number>| end.as_ref().map(|end| relation.holds(end.cmp(&bound)));
        match relation {
            Relation::Equal if !range.contains(&bound) => return Formula::FALSE,
            Relation::Equal if range.as_point().is_some() => return Formula::TRUE,
            Relation::Equal => {}
            _ if holds(&range.high) == Some(true) => return Formula::TRUE,
            _ if holds(&range.low) == Some(false) => return Formula::FALSE,
            _ => {}
        }
        let atom = Atom { form, relation, bound };
        let simpler = match plain {
            true => None,
            false => deeper(|| {
                self.split_extremum(&atom)
                    .or_else(|| self.split_small(&atom))
                    .or_else(|| self.unround(&atom))
                    .or_else(|| self.unshift(&atom))
            }),
        };
        simpler.unwrap_or_else(|| self.intern(Node::Atom(atom)))
    }

    /// An inequality on one maximum or minimum, as a junction of inequalities on its operands:
    /// `max(a,b) <= c` is `a <= c & b <= c`. That needs no test, and takes linear space.
    fn split_extremum(&mut self, atom: &Atom) -> Option<Formula> {
        let term = self.difference(atom);
        let mut piecewise = term.terms().iter().filter(|(x, _)| self.symbol_facts(*x).size > 0);
        let (symbol, factor) = piecewise.next().filter(|_| piecewise.next().is_none())?;
        let Symbol::Extremum(side, a, b) = self.symbol(*symbol).clone() else { return None };
        if atom.relation == Relation::Equal
            || self.symbol_facts(*symbol).size > parameters::EXTREMUM_SPLITS
        {
            return None;
        }
        let rest = term.without(*symbol);
        let cases = [a, b].map(|case| self.compare(&rest.plus(factor, &case), atom.relation));
        let both = (side == Relation::GreaterEqual) == factor.is_positive();
        Some(if both { self.and(cases) } else { self.or(cases) })
    }

    fn split_small(&mut self, atom: &Atom) -> Option<Formula> {
        if !(1..=parameters::EAGER_SPLITS)
            .contains(&self.facts_of_terms([self.form(atom.form)]).size)
        {
            return None;
        }
        let term = self.difference(atom);
        let symbol = self.find_symbol(&term, &|facts| facts.size > 0, &Symbol::is_piecewise)?;
        Some(self.split(&term, atom.relation, symbol))
    }

    /// `term relation 0`, by the cases of one of its piecewise symbols.
    pub(crate) fn split(&mut self, term: &Linear, relation: Relation, symbol: Variable) -> Formula {
        let (test, then, otherwise) = self.pieces(symbol).expect("a piecewise symbol");
        let [then, otherwise] = [then, otherwise].map(|case| {
            let mut substitution = Substitution::new(self, [(symbol, case)]);
            let term = self.substitute_term(term, &mut substitution);
            self.compare(&term, relation)
        });
        // |u| is the greater of u and -u, so a monotone comparison needs no test.
        let factor = term.coefficient(symbol);
        let monotone = matches!(self.symbol(symbol), Symbol::Absolute(_))
            && !factor.is_zero()
            && self.facts_of_terms([&term.without(symbol)]).size == 0;
        match (monotone, relation) {
            (true, Relation::Less | Relation::LessEqual) if factor.is_positive() => {
                self.and([then, otherwise])
            }
            (true, Relation::Less | Relation::LessEqual) => self.or([then, otherwise]),
            _ => self.select(test, then, otherwise),
        }
    }

    /// Drops a rounding that is compared with an integer: `floor(u) <= n` is `u < n + 1`.
    fn unround(&mut self, atom: &Atom) -> Option<Formula> {
        let terms = self.form(atom.form).terms();
        let (floor, factor, inner) =
            terms.iter().rev().find_map(|(x, a)| match self.symbol(*x) {
                Symbol::Floor(inner) if a.abs() == Number::ONE => Some((*x, a, inner)),
                _ => None,
            })?;
        // An equation with other symbols is worth more as it is: it can be solved for them.
        if !self.is_whole_form(atom.form) || atom.relation == Relation::Equal && terms.len() > 1 {
            return None;
        }
        let excess = inner.plus(factor, &self.difference(atom).without(floor));
        let below_next = excess.offset(&Number::from(-1));
        Some(match atom.relation {
            Relation::Equal => {
                let low = self.compare(&excess, Relation::GreaterEqual);
                let high = self.compare(&below_next, Relation::Less);
                self.and([low, high])
            }
            _ if factor.is_positive() => self.compare(&below_next, Relation::Less),
            _ => self.compare(&excess, Relation::GreaterEqual),
        })
    }

    /// Writes a bound on `(n + c) mod m` as bounds on `n mod m`, which all shifts then share.
    fn unshift(&mut self, atom: &Atom) -> Option<Formula> {
        let form = self.form(atom.form);
        let (floor, factor) = form.terms().last()?;
        let Symbol::Floor(inner) = self.symbol(*floor) else { return None };
        let (modulus, dividend) = (-factor, form.without(*floor));
        let (ratio, shift) = (dividend.divided(&modulus), inner.constant() * &modulus);
        if !shift.is_positive() || !self.is_whole_form(atom.form) || ratio.terms() != inner.terms()
        {
            return None;
        }
        let remainder = dividend.plus(&-&modulus, &self.floor(&ratio));
        let unwrapped = self.compare(&remainder.offset(&(shift - &modulus)), Relation::Less);
        let [then, otherwise] = [-&atom.bound, -(&atom.bound + modulus)]
            .map(|offset| self.compare(&remainder.offset(&offset), atom.relation));
        let result = self.select(unwrapped, then, otherwise);
        Some(self.only_form(result).map_or(result, |form| self.as_union(result, form)))
    }

    /// Says that a term lies in an interval.
    pub(crate) fn between(&mut self, term: &Linear, interval: &Interval) -> Formula {
        let ends = [(&interval.low, Relation::GreaterEqual), (&interval.high, Relation::LessEqual)];
        let bounds = ends.map(|(end, relation)| match end {
            Some(end) => self.compare(&term.offset(&-end), relation),
            None => Formula::TRUE,
        });
        self.and(bounds)
    }

    /// Says that a term lies in a domain.
    pub(crate) fn member(&mut self, term: &Linear, domain: &Domain) -> Formula {
        match term.terms() {
            [] => return domain.contains(term.constant()).into(),
            [(x, a)] if *a == Number::ONE && term.constant().is_zero() => {
                if matches!(self.symbol(*x), Symbol::Variable(own, _) if own == domain) {
                    return Formula::TRUE;
                }
            }
            _ => {}
        }
        let parts: Vec<_> = domain.parts().iter().map(|part| self.between(term, part)).collect();
        let inside = self.or(parts);
        if !domain.is_integer() || self.is_whole(term) {
            return inside;
        }
        let floor = self.floor(term);
        let whole = self.relate(term, Relation::LessEqual, &floor);
        self.and([inside, whole])
    }
}
