//! Constraints over helper variables, written in the user's terms.

use std::fmt::Write;

use acsolver_constraints::Store;
use acsolver_ir::ground::Literal;
use acsolver_ir::linear::{Constraint, Domain, Interval, Linear, Relation, Variable};
use acsolver_ir::{Name, Number};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::arithmetic::{DomainExt, IntervalExt, LinearExt};
use crate::formula::deeper;

/// What a helper variable stands for, in terms of earlier variables.
#[derive(Clone, Debug)]
pub(crate) enum Meaning {
    /// The dividend over a positive divisor, rounded down. The next variable is the remainder.
    Quotient(Linear, Number),
    Remainder(Linear, Number),
    /// The first term if the literal holds, and else the second.
    Choice(Literal, Linear, Linear),
    /// Any value that makes a condition true, for the local variable of this name.
    Witness(Option<Name>),
}

/// Moves the ends of the helpers' domains into the constraints. Those of a remainder go without saying.
pub(crate) fn with_explicit_bounds(
    store: &Store,
    first_helper: usize,
    meanings: &[Meaning],
) -> Store {
    let (mut domains, mut bounds) = (store.domains().to_vec(), Vec::new());
    let terms = store.constraints().iter().flat_map(|constraint| constraint.linear.terms());
    let used: FxHashSet<usize> = terms.map(|(x, _)| x.index()).collect();
    let helpers = (first_helper..).zip(meanings).filter(|(index, _)| used.contains(index));
    for (index, _) in helpers.filter(|(_, meaning)| !matches!(meaning, Meaning::Remainder(..))) {
        let (low, high) = domains[index].take_ends();
        let bound = |end: Number, relation| Constraint {
            linear: Linear::new([(Variable::from_index(index), Number::ONE)], -end),
            relation,
        };
        bounds.extend(low.map(|low| bound(low, Relation::GreaterEqual)));
        bounds.extend(high.map(|high| bound(high, Relation::LessEqual)));
    }
    let mut explicit = Store::new(domains);
    // Of constraints that imply each other, simplification drops the earlier.
    explicit.extend(bounds.into_iter().chain(store.constraints().iter().cloned()));
    explicit
}

pub(crate) struct Describer<'a> {
    pub(crate) domains: &'a [Domain],
    /// Of the last variables.
    pub(crate) meanings: &'a [Meaning],
    pub(crate) names: &'a FxHashMap<Name, String>,
    pub(crate) holds: &'a dyn Fn(Literal) -> bool,
    pub(crate) label: &'a dyn Fn(Variable) -> String,
}

impl Describer<'_> {
    pub(crate) fn constraint(&self, constraint: &Constraint) -> Option<String> {
        let term = self.expand(&constraint.linear, false);
        if self.expand(&term, true).terms().is_empty()
            || self.bounds_remainder(&term, constraint.relation)
        {
            return None;
        }
        // A difference reads best as `later - earlier >= distance`.
        let negative = term.terms().iter().filter(|(_, a)| a.is_negative()).count();
        let flip = match term.terms().len() {
            count if count == 2 * negative && !term.constant().is_zero() => {
                term.constant().is_positive()
            }
            count if count == 2 * negative => term.terms()[count - 1].1.is_negative(),
            count => 2 * negative > count,
        };
        let scale = if flip { -term.content() } else { term.content() };
        let relation = if flip { constraint.relation.mirrored() } else { constraint.relation };
        let term = term.divided(&scale);
        Some(format!(
            "{} {relation} {}",
            self.sum(&term.offset(&-term.constant())),
            -term.constant()
        ))
    }

    fn meaning(&self, variable: Variable) -> Option<&Meaning> {
        self.meanings.get((variable.index() + self.meanings.len()).checked_sub(self.domains.len())?)
    }

    /// A term with each choice replaced by its case, and each remainder by its definition if asked.
    fn expand(&self, term: &Linear, remainders: bool) -> Linear {
        let (mut terms, mut constant) = (Vec::new(), term.constant().clone());
        for (x, factor) in term.terms() {
            let inner = deeper(|| match self.meaning(*x) {
                Some(Meaning::Choice(test, then, otherwise)) => {
                    self.expand(if (self.holds)(*test) { then } else { otherwise }, remainders)
                }
                Some(Meaning::Remainder(dividend, divisor)) if remainders => self
                    .expand(dividend, true)
                    .plus(&-divisor, &Variable::from_index(x.index() - 1).into()),
                _ => Linear::from(*x),
            });
            terms.extend(inner.terms().iter().map(|(y, a)| (*y, a * factor)));
            constant += inner.constant() * factor;
        }
        Linear::new(terms, constant)
    }

    /// Whether a constraint says just that a remainder is below its divisor.
    fn bounds_remainder(&self, term: &Linear, relation: Relation) -> bool {
        let [(x, factor)] = term.terms() else { return false };
        let relation = if factor.is_negative() { relation.mirrored() } else { relation };
        relation == Relation::Less
            && matches!(self.meaning(*x), Some(Meaning::Remainder(_, divisor)) if *divisor == -term.constant() / factor)
    }

    fn sum(&self, term: &Linear) -> String {
        let mut terms = term.terms().to_vec();
        terms.sort_by_key(|(_, factor)| factor.is_negative());
        let parts = terms.iter().map(|(x, factor)| {
            let (name, tight) = deeper(|| self.variable(*x));
            let plain = factor.abs() == Number::ONE;
            let name =
                if tight || plain && factor.is_positive() { name } else { format!("({name})") };
            (factor.is_negative(), if plain { name } else { format!("{}*{name}", factor.abs()) })
        });
        let constant =
            Some(term.constant()).filter(|constant| !constant.is_zero() || terms.is_empty());
        let mut text = String::new();
        for (negative, part) in
            parts.chain(constant.map(|c| (c.is_negative(), c.abs().to_string())))
        {
            let sign =
                [["", "-"], [" + ", " - "]][usize::from(!text.is_empty())][usize::from(negative)];
            write!(text, "{sign}{part}").expect("writing to a string");
        }
        text
    }

    /// A variable, and whether it can stand as a factor without brackets.
    fn variable(&self, variable: Variable) -> (String, bool) {
        let (dividend, divisor, remainder) = match self.meaning(variable) {
            Some(Meaning::Quotient(dividend, divisor)) => (dividend, divisor, false),
            Some(Meaning::Remainder(dividend, divisor)) => (dividend, divisor, true),
            Some(Meaning::Witness(name)) => {
                let name = name.and_then(|name| self.names.get(&name)).map_or("X", String::as_str);
                return (format!("_{name}{}", variable.index()), true);
            }
            _ => return ((self.label)(variable), true),
        };
        let dividend = self.expand(dividend, false);
        let simple = matches!(dividend.terms(), [(x, _)] if dividend == (*x).into());
        let text = if simple { self.sum(&dividend) } else { format!("({})", self.sum(&dividend)) };
        let domains = dividend.terms().iter().map(|(x, a)| (&self.domains[x.index()], a));
        let range =
            domains.clone().fold(Interval::point(dividend.constant().clone()), |sum, (d, a)| {
                sum.plus(a, &d.hull())
            });
        let whole = domains.clone().all(|(domain, _)| domain.is_integer());
        let natural = range.low.is_some_and(|low| !low.is_negative());
        // `/` and `\` truncate, and helpers round down.
        let text = match (whole, natural, remainder) {
            (true, true, false) => format!("{text} / {divisor}"),
            (true, true, true) => format!("{text} \\ {divisor}"),
            (true, false, true) => format!("({text} \\ {divisor} + {divisor}) \\ {divisor}"),
            (_, _, false) => return (format!("floor({text} / {divisor})"), true),
            (false, _, true) => {
                return (format!("({text} - {divisor}*floor({text} / {divisor}))"), true);
            }
        };
        (text, false)
    }
}
