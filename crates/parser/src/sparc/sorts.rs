//! Sets of ground terms, as a graph of definitions. A small set also has the list of its members.

use std::ops::{Index, IndexMut};

use acsolver_ir::linear::Relation;
use acsolver_ir::{Name, Span, Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::parameters::LISTED_SORT;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct SortId(usize);

impl SortId {
    pub(super) fn index(self) -> usize {
        self.0
    }
}

/// A condition on the fields of a record, by position.
#[derive(Clone, Debug)]
pub(crate) enum Test {
    Compare(usize, Relation, usize),
    All(Vec<Test>),
    Any(Vec<Test>),
}

impl Test {
    fn holds(&self, fields: &[Term], terms: &Terms) -> bool {
        match self {
            Self::Compare(left, relation, right) => {
                relation.holds(terms.compare(fields[*left], fields[*right]))
            }
            Self::All(tests) => tests.iter().all(|test| test.holds(fields, terms)),
            Self::Any(tests) => tests.iter().any(|test| test.holds(fields, terms)),
        }
    }
}

#[derive(Clone, Debug)]
pub(super) enum Shape {
    /// Given by its members alone.
    Listed,
    Range(i64, i64),
    Record(Name, Vec<SortId>, Test),
    Union(Vec<SortId>),
    Intersection(SortId, SortId),
    Difference(SortId, SortId),
}

impl Shape {
    fn parts(&self) -> Vec<SortId> {
        match self {
            Self::Listed | Self::Range(..) => Vec::new(),
            Self::Record(_, parts, _) | Self::Union(parts) => parts.clone(),
            Self::Intersection(left, right) | Self::Difference(left, right) => vec![*left, *right],
        }
    }
}

pub(super) struct Sort {
    pub(super) shape: std::rc::Rc<Shape>,
    /// Without repetitions.
    pub(super) members: Option<Vec<Term>>,
    /// The name of its predicate.
    pub(super) name: Option<Name>,
    /// The definition that it is, or is a part of.
    pub(super) span: Span,
    pub(super) height: usize,
    pub(super) wanted: bool,
    pub(super) displayed: bool,
    /// Whether it may have numbers, and the names and arities of the other terms that it may have.
    pub(super) numeric: bool,
    pub(super) functors: FxHashSet<(Name, usize)>,
    set: FxHashSet<Term>,
}

#[derive(Default)]
pub(super) struct Sorts {
    all: Vec<Sort>,
    /// Definitions share parts, so without these a question could take exponential time.
    contained: FxHashMap<(SortId, Term), bool>,
    included: FxHashMap<(SortId, SortId), bool>,
}

impl Index<SortId> for Sorts {
    type Output = Sort;
    fn index(&self, id: SortId) -> &Sort {
        &self.all[id.0]
    }
}

impl IndexMut<SortId> for Sorts {
    fn index_mut(&mut self, id: SortId) -> &mut Sort {
        &mut self.all[id.0]
    }
}

impl Sorts {
    pub(super) fn listed(&mut self, members: Vec<Term>, span: Span, terms: &Terms) -> SortId {
        self.push(Shape::Listed, Some(members), span, terms)
    }

    pub(super) fn add(&mut self, shape: Shape, span: Span, terms: &mut Terms) -> SortId {
        let members = self.enumerate(&shape, terms);
        self.push(shape, members, span, terms)
    }

    fn push(
        &mut self,
        shape: Shape,
        mut members: Option<Vec<Term>>,
        span: Span,
        terms: &Terms,
    ) -> SortId {
        let (mut set, mut functors) = (FxHashSet::default(), FxHashSet::default());
        let mut numeric = false;
        match (&mut members, &shape) {
            (Some(members), _) => {
                members.retain(|&member| set.insert(member));
                numeric = members.iter().any(|&member| terms.as_integer(member).is_some());
                let functions = members.iter().filter_map(|&member| terms.as_function(member));
                functors.extend(functions.map(|(symbol, fields)| (symbol.name, fields.len())));
            }
            (None, Shape::Listed | Shape::Range(..)) => numeric = true,
            (None, Shape::Record(name, fields, _)) => functors.extend([(*name, fields.len())]),
            (None, Shape::Intersection(first, _) | Shape::Difference(first, _)) => {
                (numeric, functors) = (self[*first].numeric, self[*first].functors.clone());
            }
            (None, Shape::Union(parts)) => {
                numeric = parts.iter().any(|&part| self[part].numeric);
                functors.extend(parts.iter().flat_map(|&part| &self[part].functors));
            }
        }
        let height = shape.parts().iter().map(|&part| self[part].height + 1).max().unwrap_or(0);
        let (shape, name, wanted, displayed) = (shape.into(), None, false, false);
        self.all.push(Sort {
            shape,
            members,
            name,
            span,
            height,
            wanted,
            displayed,
            numeric,
            functors,
            set,
        });
        SortId(self.all.len() - 1)
    }

    fn size(&self, sort: SortId) -> u128 {
        self[sort].members.as_ref().map_or(u128::MAX, |members| members.len() as u128)
    }

    /// The members, if there are few.
    fn enumerate(&mut self, shape: &Shape, terms: &mut Terms) -> Option<Vec<Term>> {
        let sizes: Vec<_> = shape.parts().iter().map(|&part| self.size(part)).collect();
        match *shape {
            Shape::Listed => None,
            Shape::Range(low, high) => (u128::from(high.abs_diff(low)) < LISTED_SORT)
                .then(|| (low..=high).map(|value| terms.integer(value)).collect()),
            Shape::Union(ref parts) => {
                (sizes.into_iter().fold(0, u128::saturating_add) <= LISTED_SORT).then(|| {
                    parts
                        .iter()
                        .flat_map(|&part| self[part].members.iter().flatten())
                        .copied()
                        .collect()
                })
            }
            Shape::Record(name, ref fields, ref test) => {
                match sizes.into_iter().fold(1, u128::saturating_mul) {
                    0 => Some(Vec::new()),
                    count @ ..=LISTED_SORT => {
                        Some(self.records(name, fields, test, count as usize, terms))
                    }
                    _ => None,
                }
            }
            Shape::Intersection(left, right) if sizes[1] < sizes[0] => {
                self.filter(right, left, true, terms)
            }
            Shape::Intersection(left, right) => self.filter(left, right, true, terms),
            Shape::Difference(left, right) => self.filter(left, right, false, terms),
        }
    }

    fn records(
        &self,
        name: Name,
        fields: &[SortId],
        test: &Test,
        count: usize,
        terms: &mut Terms,
    ) -> Vec<Term> {
        let columns: Vec<_> =
            fields.iter().filter_map(|&field| self[field].members.as_ref()).collect();
        let record = |mut number: usize| {
            let digit = |column: &&Vec<Term>| {
                let member = column[number % column.len()];
                number /= column.len();
                member
            };
            let mut row: Vec<_> = columns.iter().rev().map(digit).collect();
            row.reverse();
            test.holds(&row, terms).then(|| terms.function(name, false, &row))
        };
        (0..count).filter_map(record).collect()
    }

    fn filter(
        &mut self,
        from: SortId,
        other: SortId,
        inside: bool,
        terms: &Terms,
    ) -> Option<Vec<Term>> {
        let mut members = self[from].members.clone()?;
        members.retain(|&member| self.contains(other, member, terms) == inside);
        Some(members)
    }

    pub(super) fn contains(&mut self, sort: SortId, term: Term, terms: &Terms) -> bool {
        if self[sort].members.is_some() {
            return self[sort].set.contains(&term);
        } else if let Some(&known) = self.contained.get(&(sort, term)) {
            return known;
        }
        let found = match *self[sort].shape.clone() {
            Shape::Listed => false,
            Shape::Range(low, high) => {
                return terms.as_integer(term).is_some_and(|value| (low..=high).contains(&value));
            }
            Shape::Record(name, ref fields, ref test) => {
                terms.as_function(term).is_some_and(|(f, row)| {
                    (f.name, f.negative, row.len()) == (name, false, fields.len())
                        && test.holds(row, terms)
                        && fields
                            .iter()
                            .zip(row)
                            .all(|(&field, &value)| self.contains(field, value, terms))
                })
            }
            Shape::Union(ref parts) => parts.iter().any(|&part| self.contains(part, term, terms)),
            Shape::Intersection(a, b) => {
                self.contains(a, term, terms) && self.contains(b, term, terms)
            }
            Shape::Difference(a, b) => {
                self.contains(a, term, terms) && !self.contains(b, term, terms)
            }
        };
        self.contained.insert((sort, term), found);
        found
    }

    /// Whether `inner` is evidently a subset of `outer`.
    pub(super) fn includes(&mut self, outer: SortId, inner: SortId, terms: &Terms) -> bool {
        if outer == inner {
            return true;
        } else if let Some(&known) = self.included.get(&(outer, inner)) {
            return known;
        }
        let found = match (&*self[outer].shape.clone(), &*self[inner].shape.clone()) {
            (Shape::Range(low, high), Shape::Range(from, to)) => low <= from && to <= high,
            (Shape::Union(parts), _)
                if parts.iter().any(|&part| self.includes(part, inner, terms)) =>
            {
                true
            }
            (_, Shape::Union(parts)) => parts.iter().all(|&part| self.includes(outer, part, terms)),
            _ => self.filter(inner, outer, false, terms).is_some_and(|outside| outside.is_empty()),
        };
        self.included.insert((outer, inner), found);
        found
    }
}
