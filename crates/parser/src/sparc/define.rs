//! Evaluates sort definitions.

use acsolver_ir::{Diagnostic, Name, Span, Term};

use super::sorts::{Shape, SortId};
use super::syntax::Expression;
use super::{Pending, Translator};
use crate::ast::{self, Identifier, TermKind};
use crate::lower::{Item, Lowered, fault};
use crate::parameters::{MAX_NAMES, MAX_NESTING};
use crate::syntax_error::{closest, too_deep};

/// SPARC's `#maxint` if the program has none.
const MAX_INT: i64 = 2000;

fn too_many_names(span: Span) -> Box<Diagnostic> {
    let message = format!("this makes more than {MAX_NAMES} names, or very long ones");
    fault(span, message, "use records such as `b(#number)`, which need not be listed")
}

impl Translator<'_> {
    /// Without `#maxint`, `#nat` reaches at least as far as any range of the program.
    pub(super) fn define_nat(&mut self, items: &[Item]) -> Lowered<()> {
        let (mut written, mut greatest, mut place) = (None, MAX_INT, Span::NONE);
        for item in items {
            let Item::Sparc(pending, span) = item else { continue };
            match &**pending {
                Pending::MaxInt(term) => {
                    let value =
                        self.constants.integer(term, self.terms).filter(|&value| value >= 0);
                    let error = || {
                        fault(
                            term.span,
                            "`#maxint` must be a natural number",
                            "write `#maxint = 100.`",
                        )
                    };
                    (written, place) = (Some(value.ok_or_else(error)?), *span);
                }
                Pending::Sort(_, expression) => greatest = greatest.max(self.greatest(expression)),
                _ => {}
            }
        }
        self.nat = self.sorts.add(Shape::Range(0, written.unwrap_or(greatest)), place, self.terms);
        let name = self.terms.name("#nat");
        self.sorts[self.nat].name = Some(name);
        self.named.insert(name, self.nat);
        Ok(())
    }

    fn greatest(&mut self, expression: &Expression) -> i64 {
        let greatest = match expression {
            Expression::Set(terms) => {
                let last = |term| ast::Term::children(term).last().unwrap_or(term);
                terms.iter().filter_map(|term| self.constants.integer(last(term), self.terms)).max()
            }
            Expression::Sum(parts) => parts.iter().map(|(_, part)| self.greatest(part)).max(),
            Expression::Intersection(parts) | Expression::Concatenation(parts, _) => {
                parts.iter().map(|part| self.greatest(part)).max()
            }
            Expression::Named(_) | Expression::Record(..) => None,
        };
        greatest.unwrap_or(0)
    }

    pub(super) fn lookup(&self, sort: Identifier) -> Lowered<SortId> {
        self.named.get(&sort.name).copied().ok_or_else(|| {
            let text = self.terms.text(sort.name);
            let help = match closest(text, self.named.keys().map(|&name| self.terms.text(name))) {
                Some(near) => format!("did you mean `{near}`?"),
                None => "define it under `sorts`, above the sorts that use it".to_owned(),
            };
            fault(sort.span, format!("undefined sort `{text}`"), help)
        })
    }

    pub(super) fn define(
        &mut self,
        sort: Identifier,
        expression: &Expression,
        span: Span,
    ) -> Lowered<()> {
        let text = self.terms.text(sort.name).to_owned();
        match self.named.get(&sort.name) {
            Some(&first) if first == self.nat => {
                return Err(fault(
                    sort.span,
                    "`#nat` is built in",
                    "set its bound with `#maxint`, or rename this sort",
                ));
            }
            Some(&first) => {
                let error = fault(
                    sort.span,
                    format!("sort `{text}` is defined twice"),
                    "unite the two with `+`",
                );
                return Err(error
                    .with_related(self.sorts[first].span, "first defined here")
                    .into());
            }
            None => {}
        }
        // A faulty definition still defines its name, so that its uses raise no more errors.
        let outcome = self.evaluate(expression, span);
        let mut id = *outcome.as_ref().unwrap_or(&self.nat);
        if self.sorts[id].name.is_some() {
            id = self.sorts.add(Shape::Union(vec![id]), span, self.terms);
        }
        self.sorts[id].name = Some(sort.name);
        self.named.insert(sort.name, id);
        if self.sorts[id].members.as_ref().is_some_and(Vec::is_empty) {
            self.warn(Diagnostic::warning(span, format!("sort `{text}` is empty")));
        }
        outcome.map(drop)
    }

    fn add(&mut self, shape: Shape, span: Span) -> Lowered<SortId> {
        let id = self.sorts.add(shape, span, self.terms);
        // The caller reports an interruption in place of this error.
        if self.sorts[id].height > MAX_NESTING || self.interrupt.is_raised() {
            return Err(too_deep(span).with_help("define the sort in fewer steps").into());
        }
        Ok(id)
    }

    fn union(&mut self, parts: Vec<SortId>, span: Span) -> Lowered<SortId> {
        match parts[..] {
            [only] if self.sorts[only].height < MAX_NESTING => Ok(only),
            _ => self.add(Shape::Union(parts), span),
        }
    }

    fn evaluate(&mut self, expression: &Expression, span: Span) -> Lowered<SortId> {
        match expression {
            Expression::Named(sort) => self.lookup(*sort),
            Expression::Set(terms) => self.set(terms, span),
            Expression::Record(name, fields, test) => {
                let fields: Vec<_> =
                    fields.iter().map(|&field| self.lookup(field)).collect::<Lowered<_>>()?;
                self.symbols.insert((*name, fields.len()));
                self.add(Shape::Record(*name, fields, test.clone()), span)
            }
            Expression::Sum(summands) => {
                let mut parts = Vec::new();
                for (minus, summand) in summands {
                    let mut part = self.evaluate(summand, span)?;
                    if *minus {
                        let left = self.union(std::mem::take(&mut parts), span)?;
                        part = self.add(Shape::Difference(left, part), span)?;
                    }
                    parts.push(part);
                }
                self.union(parts, span)
            }
            Expression::Intersection(factors) => {
                let first = self.evaluate(&factors[0], span)?;
                factors[1..].iter().try_fold(first, |left, factor| {
                    let right = self.evaluate(factor, span)?;
                    self.add(Shape::Intersection(left, right), span)
                })
            }
            Expression::Concatenation(parts, place) => self.concatenate(parts, *place, span),
        }
    }

    fn set(&mut self, elements: &[ast::Term], span: Span) -> Lowered<SortId> {
        let (mut members, mut parts) = (Vec::new(), Vec::new());
        for element in elements {
            if let TermKind::Interval(bounds) = &element.kind {
                parts.push(self.range(bounds, element.span, span)?);
                continue;
            }
            let error = || {
                fault(
                    element.span,
                    "this is not a ground term",
                    "define records like this: `f(#s)`",
                )
            };
            members.push(self.constants.value(element, self.terms).ok_or_else(error)?);
        }
        if !members.is_empty() || parts.is_empty() {
            parts.push(self.list(members, span));
        }
        self.union(parts, span)
    }

    fn list(&mut self, members: Vec<Term>, span: Span) -> SortId {
        // Constants can make terms that share their parts.
        let (mut pending, mut seen) = (members.clone(), rustc_hash::FxHashSet::default());
        while let Some(term) = pending.pop() {
            if let Some((symbol, fields)) = self.terms.as_function(term) {
                self.symbols.insert((symbol.name, fields.len()));
                pending.extend(fields.iter().filter(|&&field| seen.insert(field)));
            }
        }
        self.sorts.listed(members, span, self.terms)
    }

    fn range(&mut self, bounds: &[ast::Term; 2], place: Span, span: Span) -> Lowered<SortId> {
        let values = bounds.each_ref().map(|bound| self.constants.value(bound, self.terms));
        let identifier = |value: Option<Term>| match self.terms.as_function(value?)? {
            (symbol, []) if symbol.name != Name::TUPLE => Some(self.terms.text(symbol.name)),
            _ => None,
        };
        let reversed =
            || fault(place, "this range ends before it starts", "put the smaller bound first");
        match (values.map(|value| self.terms.as_integer(value?)), values.map(identifier)) {
            ([Some(low), Some(high)], _) if low <= high => self.add(Shape::Range(low, high), span),
            (_, [Some(first), Some(last)]) if first <= last && first.len() <= last.len() => {
                let names = identifiers(first, last).ok_or_else(|| too_many_names(place))?;
                Ok(self.list_words(&names, span))
            }
            ([Some(_), Some(_)], _) | (_, [Some(_), Some(_)]) => Err(reversed()),
            (_, [Some(name), _] | [_, Some(name)]) => {
                let help = format!("define it with `#const {name} = 10.`, or pass `-c {name}=10`");
                Err(fault(place, format!("undefined constant `{name}` in a range"), help))
            }
            _ => Err(fault(
                place,
                "a range needs two integers or two identifiers",
                "write `1..9` or `a..z`",
            )),
        }
    }

    fn list_words(&mut self, words: &[String], span: Span) -> SortId {
        let word = |word: &String| match word.parse() {
            Ok(number) => self.terms.integer(number),
            Err(_) => self.constants.symbol(self.terms.name(word), self.terms),
        };
        let members = words.iter().map(word).collect();
        self.list(members, span)
    }

    fn concatenate(&mut self, parts: &[Expression], place: Span, span: Span) -> Lowered<SortId> {
        if let [only] = parts {
            return self.evaluate(only, span);
        }
        let mut words = vec![String::new()];
        for part in parts {
            let sort = self.evaluate(part, span)?;
            let suffixes = self.words(sort, place)?;
            let longest = |words: &[String]| words.iter().map(String::len).max().unwrap_or(0);
            let count = words.len().saturating_mul(suffixes.len());
            if count > MAX_NAMES || count * (longest(&words) + longest(&suffixes)) > 64 * MAX_NAMES
            {
                return Err(too_many_names(place));
            }
            words = words
                .iter()
                .flat_map(|word| suffixes.iter().map(move |suffix| format!("{word}{suffix}")))
                .collect();
        }
        Ok(self.list_words(&words, span))
    }

    /// The members of a sort of numbers and identifiers, as text.
    fn words(&mut self, sort: SortId, place: Span) -> Lowered<Vec<String>> {
        let found = &self.sorts[sort];
        if found.functors.iter().any(|&(_, arity)| arity > 0) {
            let help = "only numbers and identifiers can be joined";
            return Err(fault(place, "a concatenation cannot have a sort with records", help));
        }
        match (&found.members, &*found.shape) {
            (Some(members), _) => {
                Ok(members.iter().map(|&m| self.terms.display(m).to_string()).collect())
            }
            (None, &Shape::Range(low, high)) if high.abs_diff(low) < MAX_NAMES as u64 => {
                Ok((low..=high).map(|value| value.to_string()).collect())
            }
            _ => Err(too_many_names(place)),
        }
    }
}

/// The identifiers between two others, both in length and in the order of the dictionary.
/// They are spelt with lower-case letters, and with the other kinds of character in the bounds.
fn identifiers(first: &str, last: &str) -> Option<Vec<String>> {
    let uses = |kind: fn(&char) -> bool| first.chars().chain(last.chars()).any(|c| kind(&c));
    let kinds: [fn(&char) -> bool; 3] =
        [char::is_ascii_digit, char::is_ascii_uppercase, |&c| c == '_'];
    let kinds: Vec<_> = kinds.into_iter().filter(|&kind| uses(kind)).collect();
    let alphabet: Vec<_> = ('0'..='z')
        .filter(|c| c.is_ascii_lowercase() || kinds.iter().any(|kind| kind(c)))
        .collect();
    let (mut names, mut pending) = (Vec::new(), vec![String::new()]);
    while let Some(prefix) = pending.pop() {
        if prefix.len() < last.len() {
            let longer = alphabet.iter().rev().map(|&next| format!("{prefix}{next}"));
            let floor = &first[..first.len().min(prefix.len() + 1)];
            pending.extend(longer.filter(|longer| (floor..=last).contains(&longer.as_str())));
        }
        if prefix.len() >= first.len() {
            names.push(prefix);
        }
        if names.len() > MAX_NAMES || last.len() > 64 {
            return None;
        }
    }
    Some(names)
}
