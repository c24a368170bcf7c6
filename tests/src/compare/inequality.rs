//! Reads and evaluates the entries of a printed store, such as `at(1) - at(0) >= 20`.

use crate::model::{Ratio, Relation};

/// The values of the labels.
pub(super) struct Scope<'a> {
    pub(super) labels: &'a [String],
    pub(super) point: &'a [Ratio],
    /// Whether the values of `at` are rationals.
    pub(super) dense: bool,
}

const RELATIONS: [(&str, Relation); 6] = [
    (" <= ", Relation::AtMost),
    (" >= ", Relation::AtLeast),
    (" != ", Relation::Unequal),
    (" < ", Relation::Less),
    (" > ", Relation::Greater),
    (" = ", Relation::Equal),
];

fn sides(text: &str) -> Option<(&str, Relation, &str)> {
    RELATIONS.iter().find_map(|(symbol, relation)| {
        text.split_once(symbol).map(|(left, right)| (left, *relation, right))
    })
}

/// The truth of an entry, unless it is malformed.
pub(super) fn evaluate(text: &str, scope: &Scope) -> Option<bool> {
    let (left, relation, right) = sides(text)?;
    let value = |rest| {
        let mut reader = Reader { rest, scope };
        reader.sum().filter(|_| reader.rest.is_empty()).map(|(value, _)| value)
    };
    Some(relation.holds(&value(left)?, &value(right)?))
}

/// Whether an entry bounds a label or the difference of two.
pub(super) fn is_difference(text: &str, labels: &[String]) -> bool {
    sides(text).is_some_and(|(left, relation, right)| {
        let terms: Vec<_> = left.split(" - ").collect();
        let plain = terms.len() <= 2 && terms.iter().all(|term| labels.iter().any(|it| it == term));
        plain && relation != Relation::Unequal && Ratio::parse(right).is_some()
    })
}

struct Reader<'a> {
    rest: &'a str,
    scope: &'a Scope<'a>,
}

/// A value, and whether its type is integer.
type Typed = (Ratio, bool);

impl Reader<'_> {
    fn eat(&mut self, token: &str) -> bool {
        self.rest.trim_start().strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn sum(&mut self) -> Option<Typed> {
        let mut sum = self.product()?;
        while let Some(sign) = [("+", 1), ("-", -1)].into_iter().find(|it| self.eat(it.0)) {
            let term = self.product()?;
            sum = (sum.0 + term.0 * sign.1.into(), sum.1 && term.1);
        }
        Some(sum)
    }

    fn product(&mut self) -> Option<Typed> {
        let mut left = self.factor()?;
        while let Some(operator) = ["*", "/", "\\"].into_iter().find(|it| self.eat(it)) {
            let right = self.factor()?;
            let integer = left.1 && right.1;
            let value = match operator {
                "*" => left.0 * right.0,
                "/" if integer => (left.0 / right.0).truncated(),
                "/" => left.0 / right.0,
                _ => left.0 - (left.0 / right.0).truncated() * right.0,
            };
            left = (value, integer);
        }
        Some(left)
    }

    fn factor(&mut self) -> Option<Typed> {
        if self.eat("-") {
            return self.factor().map(|(value, integer)| (-value, integer));
        }
        if self.eat("floor(") {
            let (dividend, _) = self.factor().filter(|_| self.eat("/"))?;
            let exact = dividend / self.factor().filter(|_| self.eat(")"))?.0;
            return Some((exact.truncated() - i64::from(exact < exact.truncated()).into(), true));
        }
        if self.eat("(") {
            return self.sum().filter(|_| self.eat(")"));
        }
        if self.eat("|") {
            return self.sum().filter(|_| self.eat("|")).map(|(value, it)| (value.abs(), it));
        }
        let Scope { labels, point, dense } = self.scope;
        if let Some((label, value)) = labels.iter().zip(*point).find(|(label, _)| self.eat(label)) {
            return Some((*value, !(*dense && label.starts_with("at"))));
        }
        let text = self.rest.trim_start();
        let end = text.find(|it: char| !it.is_ascii_digit() && !"./".contains(it));
        let (number, rest) = text.split_at(end.unwrap_or(text.len()));
        self.rest = rest;
        Some((Ratio::parse(number)?, !number.contains(['.', '/'])))
    }
}
