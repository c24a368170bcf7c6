//! The values that a formula allows one form, as a union of intervals.

use acsolver_ir::Number;
use acsolver_ir::linear::{Interval, Relation};
use rustc_hash::FxHashMap;

use super::{Atom, Dag, Form, Formula, Node, deeper};
use crate::arithmetic::{IntervalExt, integers};

/// A place on the number line: just below a number, or just above it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Cut {
    pub(super) at: Number,
    pub(super) above: bool,
}

/// A set of numbers. On a whole form, all cuts are just below an integer.
#[derive(Clone, Debug, Default)]
pub(crate) struct Intervals {
    /// Whether the numbers below the first cut belong to it.
    pub(super) first: bool,
    /// Where that changes, in ascending order.
    pub(super) cuts: Vec<Cut>,
}

impl Intervals {
    fn everything() -> Self {
        Self { first: true, cuts: Vec::new() }
    }

    /// The numbers that lie in at least `least` of the sets.
    pub(super) fn overlap(sets: impl IntoIterator<Item = Self>, least: usize) -> Self {
        let (mut count, mut events) = (0, Vec::new());
        for set in sets {
            count += usize::from(set.first);
            let enters = [!set.first, set.first].into_iter().cycle();
            events.extend(set.cuts.into_iter().zip(enters));
        }
        events.sort();
        let mut result = Self { first: count >= least, cuts: Vec::new() };
        for group in events.chunk_by(|a, b| a.0 == b.0) {
            let before = count >= least;
            let entering = group.iter().filter(|event| event.1).count();
            count = count + entering - (group.len() - entering);
            if before != (count >= least) {
                result.cuts.push(group[0].0.clone());
            }
        }
        result
    }

    /// Whether the numbers just above a cut belong to the set, and the next cut.
    pub(super) fn after(&self, cut: Option<&Cut>) -> (bool, Option<&Cut>) {
        let passed = cut.map_or(0, |cut| self.cuts.partition_point(|other| other <= cut));
        (self.first ^ (passed % 2 == 1), self.cuts.get(passed))
    }

    /// The maximal intervals inside the set, or outside it, by their ends.
    pub(super) fn stretches(&self, inside: bool) -> impl Iterator<Item = [Option<&Cut>; 2]> {
        let indexes = (usize::from(self.first != inside)..=self.cuts.len()).step_by(2);
        indexes.map(|index| [index.checked_sub(1).map(|i| &self.cuts[i]), self.cuts.get(index)])
    }
}

impl Dag {
    pub(super) fn atom_intervals(&self, atom: &Atom) -> Intervals {
        let below = || Cut { at: atom.bound.clone(), above: false };
        let above = || match self.is_whole_form(atom.form) {
            true => Cut { at: &atom.bound + Number::ONE, above: false },
            false => Cut { at: atom.bound.clone(), above: true },
        };
        let cuts = match atom.relation {
            Relation::Less | Relation::GreaterEqual => vec![below()],
            Relation::LessEqual | Relation::Greater => vec![above()],
            Relation::Equal | Relation::NotEqual => vec![below(), above()],
        };
        Intervals { first: atom.relation.holds(std::cmp::Ordering::Less), cuts }
    }

    /// The values of a form where a formula holds. Other leaves than its bounds count as true.
    fn intervals(&mut self, formula: Formula, form: Form) -> Intervals {
        type Memo = FxHashMap<Formula, Intervals>;
        fn visit(dag: &Dag, formula: Formula, form: Form, memo: &mut Memo) -> Intervals {
            let Node::And(children) = dag.node(formula) else {
                return match dag.as_atom(formula) {
                    Some(atom) if atom.form == form => dag.atom_intervals(&atom),
                    _ if formula == Formula::FALSE => Intervals::default(),
                    _ => Intervals::everything(),
                };
            };
            if let Some(known) = memo.get(&formula) {
                return known.clone();
            }
            let negated = formula.is_negated();
            let sets = children.iter().map(|c| visit(dag, c.negated_if(negated), form, memo));
            let set = deeper(|| Intervals::overlap(sets, if negated { 1 } else { children.len() }));
            memo.insert(formula, set.clone());
            set
        }
        let mut memo = Memo::default();
        let set = visit(self, formula, form, &mut memo);
        self.work += memo.values().map(|set| 1 + set.cuts.len() as u64 / 2).sum::<u64>();
        set
    }

    /// Says that a form lies between two cuts.
    pub(super) fn stretch(&mut self, form: Form, [low, high]: [Option<&Cut>; 2]) -> [Formula; 2] {
        if let (Some(low), Some(high)) = (low, high)
            && (low.at == high.at || self.is_whole_form(form) && &low.at + Number::ONE == high.at)
        {
            return [self.bound(form, Relation::Equal, low.at.clone()), Formula::TRUE];
        }
        let mut below = |cut: &Cut| {
            self.bound(
                form,
                if cut.above { Relation::LessEqual } else { Relation::Less },
                cut.at.clone(),
            )
        };
        [low.map_or(Formula::TRUE, |cut| !below(cut)), high.map_or(Formula::TRUE, below)]
    }

    /// The form, if a formula has no other leaves than bounds on one form.
    pub(crate) fn only_form(&self, formula: Formula) -> Option<Form> {
        let mut forms = self.leaves(formula, &|_| true).map(|leaf| match self.node(leaf) {
            Node::Atom(atom) => Some(atom.form),
            _ => None,
        });
        let first = forms.next()??;
        forms.all(|form| form == Some(first)).then_some(first)
    }

    /// A formula over one form, as a disjunction of disjoint intervals.
    pub(crate) fn as_union(&mut self, formula: Formula, form: Form) -> Formula {
        let set = self.intervals(formula, form);
        let parts = set.stretches(true).map(|ends| {
            let bounds = self.stretch(form, ends);
            self.and(bounds)
        });
        let parts: Vec<_> = parts.collect();
        self.or(parts)
    }

    /// A formula over one form as a conjunction, which excludes one gap at a time.
    pub(crate) fn as_gaps(&mut self, formula: Formula, form: Form) -> Vec<Formula> {
        let set = self.intervals(formula, form);
        let gaps = set.stretches(false).map(|ends| {
            let bounds = self.stretch(form, ends);
            !self.and(bounds)
        });
        gaps.collect()
    }

    /// The values of a form that a formula leaves, if they are at most `most`.
    pub(crate) fn few_values(
        &mut self,
        formula: Formula,
        form: Form,
        most: usize,
    ) -> Option<Vec<Number>> {
        let set = self.intervals(formula, form);
        let whole = self.is_whole_form(form);
        let parts = set.stretches(true).map(|[low, high]| {
            let high = high.map(|cut| &cut.at - Number::from(i32::from(whole)));
            Interval { low: low.map(|cut| cut.at.clone()), high }.meet(self.form_range(form))
        });
        let parts: Vec<_> = parts.filter(|part| !part.is_empty()).collect();
        if whole {
            return integers(&parts, most);
        }
        parts.iter().map(|part| part.as_point().filter(|_| parts.len() <= most).cloned()).collect()
    }
}
