//! The values of a constraint sort, from the constant terms that define it.

use acsolver_ir::linear::{Domain, Interval};
use acsolver_ir::{Diagnostic, Name, Number, Span, Terms, unknown_variant};
use acsolver_parser::ast::{Identifier, SortDefinition, Term, TermKind, visit};

use crate::instantiation::evaluate;

/// What the statements so far say about a constraint sort.
#[derive(Default)]
pub(super) struct Draft {
    pub(super) defined: bool,
    ranges: Vec<Interval>,
    real: Option<Interval>,
}

impl Draft {
    pub(super) fn add_definition(
        &mut self,
        sort: Identifier,
        definition: &SortDefinition,
        terms: &mut Terms,
    ) -> Result<(), Diagnostic> {
        self.defined = true;
        match definition {
            SortDefinition::Set(members) => {
                members.iter().try_for_each(|member| self.add_range(sort.name, member, terms))
            }
            SortDefinition::Real(low, high) => {
                let interval = interval(sort.name, low, high, false, terms)?;
                match self.real.replace(interval.clone()) {
                    Some(earlier) if earlier != interval => Err(redefined(sort, terms)),
                    _ => Ok(()),
                }
            }
            _ => unknown_variant(),
        }
    }

    pub(super) fn add_range(
        &mut self,
        sort: Name,
        member: &Term,
        terms: &mut Terms,
    ) -> Result<(), Diagnostic> {
        let (low, high) = if let TermKind::Interval(ends) = &member.kind {
            (&ends[0], &ends[1])
        } else {
            (member, member)
        };
        self.ranges.push(interval(sort, low, high, true, terms)?);
        Ok(())
    }

    pub(super) fn finish(mut self, sort: Identifier, terms: &Terms) -> Result<Domain, Diagnostic> {
        match self.real {
            Some(interval) if self.ranges.is_empty() => return Ok(Domain::Rationals(interval)),
            Some(_) => return Err(redefined(sort, terms)),
            None => {}
        }
        self.ranges.retain(|range| !is_empty(range));
        self.ranges.sort_by(|a, b| a.low.cmp(&b.low));
        self.ranges.dedup_by(|next, last| {
            let ends = last.high.as_ref().zip(next.low.as_ref());
            let touches = ends.is_none_or(|(high, low)| *low <= high + Number::ONE);
            if touches {
                last.high = last.high.take().zip(next.high.take()).map(|(a, b)| a.max(b));
            }
            touches
        });
        Ok(Domain::Integers(self.ranges.into()))
    }
}

fn is_empty(interval: &Interval) -> bool {
    interval.low.as_ref().zip(interval.high.as_ref()).is_some_and(|(low, high)| low > high)
}

/// Whether a domain has any value.
pub(in crate::hybrid) fn is_inhabited(domain: &Domain) -> bool {
    match domain {
        Domain::Integers(ranges) => !ranges.is_empty(),
        Domain::Rationals(interval) => !is_empty(interval),
    }
}

pub(in crate::hybrid) fn derived_sort(name: Name, span: Span, terms: &Terms) -> Diagnostic {
    let name = terms.text(name);
    Diagnostic::error(span, format!("constraint sort `{name}` must be given by facts alone"))
        .with_help(format!(
            "write `{name} = {{0..horizon}}.` with `#const horizon = 100.`, and put bounds that \
             depend on other predicates into denials"
        ))
}

fn redefined(sort: Identifier, terms: &Terms) -> Diagnostic {
    let message = format!("real sort `{}` has a second definition", terms.text(sort.name));
    Diagnostic::error(sort.span, message).with_help(
        "a real sort is one interval: keep one definition, and exclude values by denials",
    )
}

/// The interval between two constant terms, which `#inf` and `#sup` leave open.
fn interval(
    sort: Name,
    low: &Term,
    high: &Term,
    whole: bool,
    terms: &mut Terms,
) -> Result<Interval, Diagnostic> {
    let mut end = |term: &Term, open| {
        let value = evaluate(term, &|_| None, terms)?;
        match value.and_then(|value| terms.as_number(value)) {
            Some(number) if number.is_integer() || !whole => Ok(Some(number)),
            None if value == Some(open) => Ok(None),
            _ => Err(bad_bound(sort, term, value, whole, terms)),
        }
    };
    let low = end(low, acsolver_ir::Term::INFIMUM)?;
    Ok(Interval { low, high: end(high, acsolver_ir::Term::SUPREMUM)? })
}

fn bad_bound(
    sort: Name,
    term: &Term,
    value: Option<acsolver_ir::Term>,
    whole: bool,
    terms: &Terms,
) -> Diagnostic {
    let (sort, kind) = (terms.text(sort), if whole { "an integer" } else { "a number" });
    let mut constant = None;
    visit::subterms(term, &mut |inner| {
        if let TermKind::Function(name, arguments) = &inner.kind
            && arguments.is_empty()
        {
            constant.get_or_insert(terms.text(*name));
        }
    });
    let help = match constant {
        Some(name) => {
            format!("give `{name}` a value, by `#const {name} = 100.` or `-c {name}=100`")
        }
        None if value.is_some_and(|value| terms.as_number(value).is_some()) => {
            format!("for fractions, write `{sort} = real(LOW..HIGH).`")
        }
        None => format!("list integers and ranges, as in `{sort} = {{0..59, 120..179}}.`"),
    };
    Diagnostic::error(term.span, format!("constraint sort `{sort}` needs {kind} here"))
        .with_help(help)
}
