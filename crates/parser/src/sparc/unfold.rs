//! Membership in a sort, as literals that need the large sorts as little as possible.
//!
//! `on(B, L)` is in `on(#block(X), #place(Y)) : X != Y` where `#block(B), #place(L), B != L`. A
//! variable is in a large sort of records where it equals such a pattern, and in a large range
//! where it lies between the bounds. These literals test a term that is bound otherwise, and
//! enumerate one that is not. A union gives alternatives, each of which needs a copy of the rule.
//! Where there would be too many, the sort's own predicate stands in.

use acsolver_ir::linear::Relation;
use acsolver_ir::{Name, Span};

use super::Translator;
use super::sorts::{Shape, SortId, Test};
use crate::ast::{Literal, LiteralKind, Sign, Term, TermKind};
use crate::construct::{self, compare};
use crate::parameters::{MAX_CASES, UNFOLDED_SORTS};

/// A disjunction of conjunctions.
pub(super) type Cases = Vec<Vec<Literal>>;

/// Terms with a sort that they are sure to be in.
pub(super) type Known = Vec<(Term, SortId)>;

pub(super) fn always() -> Cases {
    vec![Vec::new()]
}

pub(super) fn both(left: &Cases, right: &Cases) -> Option<Cases> {
    let join = |first: &'_ Vec<Literal>| {
        right.iter().map(|second| [&first[..], second].concat()).collect::<Cases>()
    };
    (left.len() * right.len() <= MAX_CASES.max(left.len()))
        .then(|| left.iter().flat_map(join).collect())
}

pub(super) fn either(mut left: Cases, right: Cases) -> Option<Cases> {
    left.extend(right);
    if left.iter().any(Vec::is_empty) {
        return Some(always());
    }
    (left.len() <= MAX_CASES).then_some(left)
}

/// The conjunction of some parts, or else their disjunction.
fn connect(all: bool, mut parts: impl Iterator<Item = Option<Cases>>) -> Option<Cases> {
    match all {
        true => parts.try_fold(always(), |left, right| both(&left, &right?)),
        false => parts.try_fold(Vec::new(), |left, right| either(left, right?)),
    }
}

fn constant(holds: bool) -> Cases {
    if holds { always() } else { Vec::new() }
}

fn test_cases(test: &Test, fields: &[Term], inside: bool) -> Option<Cases> {
    match test {
        Test::Compare(left, relation, right) => {
            let relation = if inside { *relation } else { relation.negated() };
            Some(vec![vec![compare(fields[*left].clone(), relation, fields[*right].clone())]])
        }
        Test::All(tests) | Test::Any(tests) => {
            let all = matches!(test, Test::All(_)) == inside;
            connect(all, tests.iter().map(|test| test_cases(test, fields, inside)))
        }
    }
}

/// One attempt to unfold.
struct Unfolding<'t, 'a> {
    translator: &'t mut Translator<'a>,
    known: &'t Known,
    steps: usize,
}

impl Translator<'_> {
    /// The predicate of a sort. One that is only a part of a definition gets a name of its own.
    pub(super) fn sort_name(&mut self, sort: SortId) -> Name {
        let name = self.sorts[sort]
            .name
            .unwrap_or_else(|| self.terms.name(&format!("#sort'{}", sort.index())));
        self.sorts[sort].name = Some(name);
        self.named.entry(name).or_insert(sort);
        name
    }

    pub(super) fn want(&mut self, sort: SortId) {
        if !std::mem::replace(&mut self.sorts[sort].wanted, true) {
            self.wanted.push(sort);
        }
    }

    /// Asks for the sorts that these literals mention.
    pub(super) fn keep(&mut self, cases: &Cases) {
        for literal in cases.iter().flatten() {
            if let LiteralKind::Atom(atom) = &literal.kind
                && let Some(&sort) = self.named.get(&atom.name)
            {
                self.want(sort);
            }
        }
    }

    /// Membership, or its negation, through the sort's own predicate.
    pub(super) fn by_name(&mut self, sort: SortId, term: &Term, inside: bool) -> Cases {
        let atom = construct::atom(self.sort_name(sort), vec![term.clone()], term.span);
        vec![vec![construct::literal(if inside { Sign::Positive } else { Sign::Not }, atom)]]
    }

    /// The cases in which a term is in a sort, or is not.
    pub(super) fn member(
        &mut self,
        sort: SortId,
        term: &Term,
        inside: bool,
        known: &Known,
    ) -> Cases {
        Unfolding { translator: self, known, steps: 0 }.member(sort, term, inside)
    }

    /// The bodies of the rules for a large sort, over the predicates of its parts.
    pub(super) fn definition(&mut self, sort: SortId, variable: &Term) -> Cases {
        let cases = match *self.sorts[sort].shape.clone() {
            Shape::Union(ref parts) => {
                parts.iter().flat_map(|&part| self.by_name(part, variable, true)).collect()
            }
            Shape::Record(name, ref sorts, ref test) => {
                let fields: Vec<_> =
                    sorts.iter().map(|_| self.fresh.variable(variable.span, self.terms)).collect();
                let mut body = vec![equals_record(variable, name, &fields)];
                for (&sort, field) in sorts.iter().zip(&fields) {
                    body.extend(self.by_name(sort, field, true).concat());
                }
                self.satisfy(test, &fields, body, variable.span)
            }
            Shape::Intersection(left, right) | Shape::Difference(left, right) => {
                let inside = matches!(*self.sorts[sort].shape, Shape::Intersection(..));
                vec![
                    [self.by_name(left, variable, true), self.by_name(right, variable, inside)]
                        .concat()
                        .concat(),
                ]
            }
            Shape::Range(low, high) => self.between(low, high, variable, true),
            Shape::Listed => Vec::new(),
        };
        self.keep(&cases);
        cases
    }

    /// The cases in which `body` and a test hold. Each conjunct that is not a comparison gets a
    /// predicate, so that their number stays linear.
    fn satisfy(&mut self, test: &Test, fields: &[Term], body: Vec<Literal>, span: Span) -> Cases {
        match (test_cases(test, fields, true), test) {
            (Some(cases), _) => cases.into_iter().map(|case| [&body[..], &case].concat()).collect(),
            (None, Test::All(tests)) => {
                let mut all = body.clone();
                for test in tests {
                    let name = self.terms.name(&format!("#test'{}", self.items.len()));
                    let atom = construct::atom(name, fields.to_vec(), span);
                    self.emit(crate::ast::StatementKind::HideSignature(atom.signature()), span);
                    for case in self.satisfy(test, fields, body.clone(), span) {
                        self.emit(construct::rule(Some(atom.clone()), case), span);
                    }
                    all.push(construct::literal(Sign::Positive, atom));
                }
                vec![all]
            }
            (None, Test::Any(tests)) => tests
                .iter()
                .flat_map(|test| self.satisfy(test, fields, body.clone(), span))
                .collect(),
            (None, Test::Compare(..)) => Vec::new(),
        }
    }

    /// Every term that is not a number is greater than all numbers.
    fn between(&mut self, low: i64, high: i64, term: &Term, inside: bool) -> Cases {
        let [low, high] = [low, high].map(|bound| construct::integer(bound, term.span, self.terms));
        let bounded = |relation, bound| compare(term.clone(), relation, bound);
        match inside {
            true => {
                vec![vec![bounded(Relation::GreaterEqual, low), bounded(Relation::LessEqual, high)]]
            }
            false => {
                vec![vec![bounded(Relation::Less, low)], vec![bounded(Relation::Greater, high)]]
            }
        }
    }

    /// Records that a term is in a sort, and what follows for its fields.
    pub(super) fn learn(&self, term: &Term, mut sort: SortId, known: &mut Known) {
        known.push((term.clone(), sort));
        let TermKind::Function(name, fields) = &term.kind else { return };
        loop {
            match &*self.sorts[sort].shape {
                Shape::Union(parts) => {
                    let fits = |part: &&SortId| {
                        self.sorts[**part].functors.contains(&(*name, fields.len()))
                    };
                    let [only] = parts.iter().filter(fits).collect::<Vec<_>>()[..] else { return };
                    sort = *only;
                }
                Shape::Intersection(left, _) | Shape::Difference(left, _) => sort = *left,
                Shape::Record(_, sorts, _) => {
                    return fields
                        .iter()
                        .zip(sorts)
                        .for_each(|(field, &sort)| self.learn(field, sort, known));
                }
                Shape::Listed | Shape::Range(..) => return,
            }
        }
    }
}

fn equals_record(term: &Term, name: Name, fields: &[Term]) -> Literal {
    compare(term.clone(), Relation::Equal, construct::function(name, fields.to_vec(), term.span))
}

impl Unfolding<'_, '_> {
    fn member(&mut self, sort: SortId, term: &Term, inside: bool) -> Cases {
        self.steps += 1;
        let Translator { sorts, terms, .. } = &mut *self.translator;
        let possible = match &term.kind {
            TermKind::Ground(value) => {
                return constant(sorts.contains(sort, *value, terms) == inside);
            }
            TermKind::Function(name, fields) => {
                sorts[sort].functors.contains(&(*name, fields.len()))
            }
            TermKind::Binary(..) => sorts[sort].numeric,
            _ => true,
        };
        if !possible {
            return constant(!inside);
        }
        let mut known = self.known.iter().filter(|(other, _)| construct::same(term, other));
        if known.any(|&(_, inner)| sorts.includes(sort, inner, terms)) {
            return constant(inside);
        }
        // Matching a pattern against a list would scan the list, so a record is always taken apart.
        let is_small = sorts[sort].members.is_some();
        let worthwhile = !is_small || inside && matches!(term.kind, TermKind::Function(..));
        let unfolded =
            (worthwhile && self.steps < UNFOLDED_SORTS).then(|| self.unfold(sort, term, inside));
        let unfolded = unfolded.flatten().filter(|cases| !is_small || cases.len() <= 1);
        unfolded.unwrap_or_else(|| self.translator.by_name(sort, term, inside))
    }

    fn unfold(&mut self, sort: SortId, term: &Term, inside: bool) -> Option<Cases> {
        let (all, parts) = match *self.translator.sorts[sort].shape.clone() {
            Shape::Listed => return None,
            Shape::Range(low, high) => {
                return Some(self.translator.between(low, high, term, inside));
            }
            Shape::Record(name, ref sorts, ref test) => {
                return self.record(name, sorts, test, term, inside);
            }
            Shape::Union(ref parts) => {
                (!inside, parts.iter().map(|&part| (part, inside)).collect())
            }
            Shape::Intersection(left, right) => (inside, vec![(left, inside), (right, inside)]),
            Shape::Difference(left, right) => (inside, vec![(left, inside), (right, !inside)]),
        };
        connect(all, parts.into_iter().map(|(part, inside)| Some(self.member(part, term, inside))))
    }

    fn record(
        &mut self,
        name: Name,
        sorts: &[SortId],
        test: &Test,
        term: &Term,
        inside: bool,
    ) -> Option<Cases> {
        if let TermKind::Function(_, fields) = &term.kind {
            let members = sorts
                .iter()
                .zip(fields)
                .map(|(&sort, field)| Some(self.member(sort, field, inside)));
            return connect(inside, members.chain([test_cases(test, fields, inside)]));
        } else if !inside {
            // No literal says that a variable does not match a pattern.
            return None;
        }
        let Translator { fresh, terms, .. } = &mut *self.translator;
        let fields: Vec<_> = sorts.iter().map(|_| fresh.variable(term.span, terms)).collect();
        let matches = vec![vec![equals_record(term, name, &fields)]];
        both(
            &matches,
            &self.record(name, sorts, test, &construct::function(name, fields, term.span), true)?,
        )
    }
}
