//! Which heads a literal can match. Many patterns are first told apart by the symbol at one
//! place, again and again, so that few pairs are left to compare.

use acsolver_ir::{Name, Signature, Term, Terms};
use rustc_hash::FxHashMap;

use super::Dependencies;
use crate::expression::Expression;
use crate::parameters::{COMPARED_PATTERNS, PARTITION_PLACES, UNPARTITIONED_PATTERNS};

/// The arguments of a pattern, with its node in the graph.
pub(super) type Node<'p> = (u32, &'p [Skeleton]);

/// What is known of a term before instantiation.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Skeleton {
    Any,
    Number,
    Constant(Term),
    Function(Name, bool, Box<[Skeleton]>),
}

impl Skeleton {
    pub(super) fn of(expression: &Expression) -> Self {
        match expression {
            Expression::Constant(term) | Expression::Decimal(term) => Self::Constant(*term),
            Expression::Function(name, negative, arguments) => {
                Self::Function(*name, *negative, arguments.iter().map(Self::of).collect())
            }
            Expression::Binary(..) => Self::Number,
            Expression::Variable(_) | Expression::Unary(..) => Self::Any,
        }
    }

    fn unifies(&self, other: &Self, terms: &Terms) -> bool {
        match (self, other) {
            (Self::Any, _) | (_, Self::Any) | (Self::Number, Self::Number) => true,
            (Self::Constant(term), other) | (other, Self::Constant(term)) => {
                other.admits(*term, terms)
            }
            (Self::Function(f, p, xs), Self::Function(g, q, ys)) => {
                (f, p, xs.len()) == (g, q, ys.len()) && unify(xs, ys, terms)
            }
            _ => false,
        }
    }

    fn admits(&self, term: Term, terms: &Terms) -> bool {
        match self {
            Self::Any => true,
            Self::Number => terms.as_number(term).is_some(),
            Self::Constant(constant) => *constant == term,
            Self::Function(name, negative, inner) => {
                terms.as_function(term).is_some_and(|(f, xs)| {
                    (f.name, f.negative, xs.len()) == (*name, *negative, inner.len())
                        && inner.iter().zip(xs).all(|(skeleton, &x)| skeleton.admits(x, terms))
                })
            }
        }
    }
}

fn unify(left: &[Skeleton], right: &[Skeleton], terms: &Terms) -> bool {
    left.iter().zip(right).all(|(left, right)| left.unifies(right, terms))
}

/// What stands at a place of a pattern.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Symbol {
    Function(Signature),
    Other(Term),
}

/// There is none where the pattern leaves the place open, or has no such place.
fn symbol(arguments: &[Skeleton], place: &[usize], terms: &Terms) -> Option<Symbol> {
    match (arguments.get(place[0])?, &place[1..]) {
        (&Skeleton::Function(name, negative, ref inner), []) => {
            Some(Symbol::Function(Signature { name, arity: inner.len() as u32, negative }))
        }
        (Skeleton::Function(_, _, inner), rest) => symbol(inner, rest, terms),
        (&Skeleton::Constant(outer), rest) => {
            let term = rest
                .iter()
                .try_fold(outer, |term, &at| terms.as_function(term)?.1.get(at).copied())?;
            Some(
                terms.as_function(term).map_or(Symbol::Other(term), |(it, _)| Symbol::Function(it)),
            )
        }
        _ => None,
    }
}

/// Adds the places at which a pattern has a symbol.
fn places(arguments: &[Skeleton], prefix: &[usize], found: &mut Vec<Vec<usize>>) {
    for (at, argument) in arguments.iter().enumerate() {
        if found.len() < PARTITION_PLACES && !matches!(argument, Skeleton::Any | Skeleton::Number) {
            let place = [prefix, &[at]].concat();
            if !found.contains(&place) {
                found.push(place.clone());
            }
            if let Skeleton::Function(_, _, inner) = argument {
                places(inner, &place, found);
            }
        }
    }
}

/// Pairs of lists of uses and heads that cover all matches, split by the symbols at a place.
fn partition<'p>(
    uses: &[Node<'p>],
    heads: &[Node<'p>],
    place: &[usize],
    terms: &Terms,
) -> Vec<[Vec<Node<'p>>; 2]> {
    let mut groups = FxHashMap::<_, [Vec<_>; 2]>::default();
    for (side, nodes) in [uses, heads].into_iter().enumerate() {
        nodes.iter().for_each(|node| {
            groups.entry(symbol(node.1, place, terms)).or_default()[side].push(*node)
        });
    }
    let [open_uses, open_heads] = groups.remove(&None).unwrap_or_default();
    let closed_uses = groups.values().flat_map(|[uses, _]| uses).copied().collect();
    groups.into_values().chain([[open_uses, heads.to_vec()], [closed_uses, open_heads]]).collect()
}

impl Dependencies {
    /// Adds a path from each use to at least the heads that it can match.
    pub(super) fn connect(&mut self, uses: &[Node<'_>], heads: &[Node<'_>], terms: &Terms) {
        let (pairs, size) = (uses.len() * heads.len(), uses.len() + heads.len());
        if pairs > COMPARED_PATTERNS * size {
            let mut candidates = Vec::new();
            for side in [uses, heads] {
                side.iter()
                    .step_by(side.len().div_ceil(PARTITION_PLACES))
                    .for_each(|it| places(it.1, &[], &mut candidates));
            }
            let work = |parts: &Vec<[Vec<_>; 2]>| {
                parts.iter().map(|[a, b]| a.len() * b.len()).sum::<usize>()
            };
            let best =
                candidates.iter().map(|it| partition(uses, heads, it, terms)).min_by_key(work);
            if let Some(parts) = best.filter(|parts| work(parts) < pairs / 4 * 3) {
                return parts.iter().for_each(|[uses, heads]| self.connect(uses, heads, terms));
            }
        }
        if pairs > UNPARTITIONED_PATTERNS * size {
            let hub = self.node();
            self.positive.extend(uses.iter().map(|&(user, _)| (user, hub)));
            return self.positive.extend(heads.iter().map(|&(head, _)| (hub, head)));
        }
        for &(user, pattern) in uses {
            let matching = heads.iter().filter(|(_, head)| unify(pattern, head, terms));
            self.positive.extend(matching.map(|&(head, _)| (user, head)));
        }
    }
}
