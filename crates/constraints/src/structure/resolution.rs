//! The conditions under which one of the precedences of a pair holds.
//!
//! They come from a short linear resolution. It starts at a clause with a guard, and resolves on the
//! literals that belong to this pair alone, such as its order atoms and rule bodies. What is left
//! besides the guards is shared with other pairs: whether a task is present, or the whole resource
//! in force.

use acsolver_engine::Lit;
use smallvec::SmallVec;

use super::clauses::Index;
use super::pairs::{Length, Pairs, Separation};
use crate::parameters::{LONGEST_CLAUSE, RESOLUTION_DEPTH, RESOLUTION_EFFORT};

type Clause = SmallVec<[Lit; 12]>;

/// A literal that, with a shared condition, puts one variable of the pair after the other.
#[derive(Clone, Copy)]
struct Order {
    lit: Lit,
    condition: Lit,
    /// 0 if the lesser variable is first.
    first: usize,
    length: Length,
}

struct Resolution<'a> {
    pairs: &'a Pairs,
    pair: usize,
    orders: SmallVec<[Order; 16]>,
    unless: Option<Lit>,
    pivots: Clause,
    effort: usize,
    /// Valid clauses of orders and shared literals.
    found: Vec<Clause>,
}

/// The ways in which a pair is separated; with `unless`, wherever that literal is false.
pub(super) fn separations(
    pairs: &Pairs,
    pair: usize,
    unless: Option<Lit>,
    index: &mut Index,
) -> Vec<Separation> {
    // Where a guard is an order atom and a mode, one derivation serves all modes.
    let orders = pairs.of(pair).iter().map(|it| {
        let order = Order {
            lit: it.guard,
            condition: Lit::TRUE,
            first: usize::from(it.from > it.to),
            length: it.length,
        };
        let mut clauses = index.containing(it.guard);
        let (Some(clause @ [_, _, _]), None) = (clauses.next(), clauses.next()) else {
            return order;
        };
        let input =
            |owner| clause.iter().find(|&&lit| lit != it.guard && pairs.owner(lit) == owner);
        input(Some(pair)).zip(input(None)).map_or(order, |(&lit, &mode)| Order {
            lit: !lit,
            condition: !mode,
            ..order
        })
    });
    let orders: SmallVec<[_; 16]> = orders.collect();
    let forward = orders.iter().filter(|order| order.first == 0).map(|order| order.lit);
    let mut seeds: Clause =
        unless.map_or_else(|| forward.collect(), |lit| [lit].into_iter().collect());
    seeds.sort_unstable();
    seeds.dedup();
    let mut resolution = Resolution {
        pairs,
        pair,
        orders,
        unless,
        pivots: Clause::new(),
        effort: RESOLUTION_EFFORT,
        found: Vec::new(),
    };
    seeds.into_iter().for_each(|seed| resolution.extend(&[seed, !seed], index));
    resolution.found.iter().flat_map(|clause| resolution.read(clause, index)).collect()
}

impl Resolution<'_> {
    fn is_wanted(&self, lit: Lit) -> bool {
        Some(lit) == self.unless || self.orders.iter().any(|order| order.lit == lit)
    }

    /// Resolves a valid clause on its first literal that is the pair's own and not wanted.
    fn extend(&mut self, clause: &[Lit], index: &Index) {
        let is_own = |lit: Lit| self.pivots.is_empty() || self.pairs.owner(lit) == Some(self.pair);
        let mut unwanted = clause.iter().filter(|&&lit| is_own(lit) && !self.is_wanted(lit));
        let Some(&pivot) = unwanted.next() else { return self.found.push(clause.into()) };
        if self.pivots.len() + 1 + unwanted.count() > RESOLUTION_DEPTH {
            return;
        }
        self.pivots.push(pivot);
        for other in index.containing(!pivot).take(self.effort) {
            self.effort = self.effort.saturating_sub(1);
            let new = || other.iter().copied().filter(|&lit| lit != !pivot);
            // A step back to a guard, or to what has been resolved on, leads nowhere new.
            let is_circular = |lit: Lit| {
                !lit != pivot && clause.contains(&!lit)
                    || self.pivots.iter().any(|pivot| pivot.var() == lit.var())
                    || !self.is_wanted(lit)
                        && self
                            .pairs
                            .of(self.pair)
                            .iter()
                            .any(|it| it.guard.var() == lit.var() && !self.is_wanted(it.guard))
            };
            if self.effort > 0 && other.len() <= LONGEST_CLAUSE && !new().any(is_circular) {
                let kept = clause.iter().copied().filter(|&lit| lit != pivot);
                self.extend(
                    &kept.chain(new().filter(|lit| !clause.contains(lit))).collect::<Clause>(),
                    index,
                );
            }
        }
        self.pivots.pop();
    }

    /// The separations that a clause gives: one, or one for each mode that its conditions leave open.
    fn read(&self, clause: &[Lit], index: &mut Index) -> SmallVec<[Separation; 1]> {
        let conditions = clause.iter().filter(|&&lit| !self.is_wanted(lit)).map(|&lit| !lit);
        let common =
            Separation { conditions: conditions.collect(), lengths: [Length::INFINITE; 2] };
        let has_order = |first| {
            self.orders.iter().any(|order| order.first == first && clause.contains(&order.lit))
        };
        // What rests on the order of other tasks describes no resource.
        if !has_order(0)
            || !has_order(1)
            || common.conditions.iter().any(|&lit| self.pairs.owner(lit).is_some())
        {
            return SmallVec::new();
        }
        let mut all: SmallVec<[_; 1]> = [common.clone()].into();
        for &lit in clause.iter().filter(|&&lit| self.is_wanted(lit) && Some(lit) != self.unless) {
            let modes = self.orders.iter().filter(|order| order.lit == lit);
            let is_given = |order: &&Order| {
                order.condition == Lit::TRUE
                    || common.conditions.iter().any(|&it| index.implies(it, order.condition))
            };
            let given = modes.clone().filter(is_given).max_by_key(|order| order.length.least);
            let given = given.map(|&order| Order { condition: Lit::TRUE, ..order });
            let modes: SmallVec<[_; 8]> =
                given.map_or_else(|| modes.copied().collect(), |it| [it].into_iter().collect());
            let extended = all
                .iter()
                .flat_map(|separation| modes.iter().map(move |order| (separation.clone(), order)));
            let extended = extended.take(RESOLUTION_EFFORT).map(|(mut separation, order)| {
                separation.lengths[order.first] = separation.lengths[order.first].min(order.length);
                if order.condition != Lit::TRUE && !separation.conditions.contains(&order.condition)
                {
                    separation.conditions.push(order.condition);
                }
                separation
            });
            all = extended.collect();
        }
        all.retain(|separation| !separation.lengths.contains(&Length::INFINITE));
        all
    }
}
