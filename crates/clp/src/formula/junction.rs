//! Conjunction and disjunction, which merge the bounds on each form and simplify their other
//! operands by them.

use std::sync::Arc;

use smallvec::SmallVec;

use super::intervals::Intervals;
use super::{Dag, Form, Formula, Node, deeper};
use crate::parameters;

type Formulas = SmallVec<[Formula; 8]>;

/// What the operands of a conjunction say.
struct Context<'a> {
    operands: &'a [Formula],
    bounds: &'a [(Form, Intervals)],
}

impl Dag {
    pub(crate) fn or(&mut self, operands: impl IntoIterator<Item = Formula>) -> Formula {
        !self.and(operands.into_iter().map(|operand| !operand))
    }

    /// The flat disjunction of the results for all items. It stops at one that is true.
    pub(crate) fn any<T, E>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut case: impl FnMut(&mut Self, T) -> Result<Formula, E>,
    ) -> Result<Formula, E> {
        let mut cases = Vec::new();
        for item in items {
            match case(self, item)? {
                Formula::TRUE => return Ok(Formula::TRUE),
                result => cases.extend(self.disjuncts(result)),
            }
        }
        Ok(self.or(cases))
    }

    /// The second formula where the first holds, and else the third.
    pub(crate) fn select(&mut self, test: Formula, then: Formula, otherwise: Formula) -> Formula {
        match (then, otherwise) {
            _ if then == otherwise => then,
            (Formula::TRUE, _) => self.or([test, otherwise]),
            (_, Formula::TRUE) => self.or([!test, then]),
            _ => {
                let cases = [self.and([test, then]), self.and([!test, otherwise])];
                self.or(cases)
            }
        }
    }

    pub(crate) fn and(&mut self, operands: impl IntoIterator<Item = Formula>) -> Formula {
        let mut operands: Formulas = operands.into_iter().filter(|&f| f != Formula::TRUE).collect();
        loop {
            if operands.contains(&Formula::FALSE) {
                return Formula::FALSE;
            }
            if operands.len() < 2 {
                return operands.pop().unwrap_or(Formula::TRUE);
            }
            operands = self.flattened(&operands);
            self.work += operands.len() as u64 / 2;
            let bounds = self.merge_bounds(&mut operands);
            operands.retain(|operand| *operand != Formula::TRUE);
            operands.sort_unstable();
            operands.dedup();
            if operands.windows(2).any(|pair| pair[0] == !pair[1]) {
                return Formula::FALSE;
            }
            if operands.len() < 2 || operands[0] == Formula::FALSE {
                continue;
            }
            let context = Context { operands: &operands, bounds: &bounds };
            let restricted = operands.iter().map(|&operand| self.restrict_below(operand, &context));
            let restricted: Formulas = restricted.filter(|&f| f != Formula::TRUE).collect();
            if restricted == operands {
                return self.intern(Node::And(Arc::from(&operands[..])));
            }
            operands = restricted;
        }
    }

    fn flattened(&self, operands: &[Formula]) -> Formulas {
        let mut flat = Formulas::new();
        for &operand in operands {
            match self.node(operand) {
                Node::And(inner)
                    if !operand.is_negated() && inner.len() <= parameters::FLATTENED_OPERANDS =>
                {
                    flat.extend_from_slice(inner);
                }
                _ => flat.push(operand),
            }
        }
        flat
    }

    /// Replaces the bounds on each form by the fewest that say the same, and returns what they say.
    fn merge_bounds(&mut self, operands: &mut Formulas) -> Vec<(Form, Intervals)> {
        let form = |dag: &Self, operand: Formula| match dag.node(operand) {
            Node::Atom(atom) => Some(atom.form),
            _ => None,
        };
        let needed = operands.iter().any(|&operand| matches!(self.node(operand), Node::And(_)));
        let mut keyed: SmallVec<[_; 8]> = operands.drain(..).map(|f| (form(self, f), f)).collect();
        keyed.sort_unstable();
        let mut bounds = Vec::new();
        for group in keyed.chunk_by(|a, b| a.0 == b.0) {
            let Some(form) = group[0].0.filter(|_| needed || group.len() > 1) else {
                operands.extend(group.iter().map(|entry| entry.1));
                continue;
            };
            let atoms = group.iter().filter_map(|entry| self.as_atom(entry.1));
            let set = Intervals::overlap(atoms.map(|atom| self.atom_intervals(&atom)), group.len());
            if let [(_, only)] = group {
                operands.push(*only);
            } else {
                self.push_gaps(form, &set, operands);
            }
            bounds.push((form, set));
        }
        bounds
    }

    /// Adds a conjunction of atoms that excludes the gaps of a set.
    fn push_gaps(&mut self, form: Form, set: &Intervals, operands: &mut Formulas) {
        if let ([low, high], false) = (&set.cuts[..], set.first) {
            return operands.extend(self.stretch(form, [Some(low), Some(high)]));
        }
        for gap in set.stretches(false) {
            match self.stretch(form, gap) {
                [only, Formula::TRUE] | [Formula::TRUE, only] => operands.push(!only),
                [Formula::FALSE, _] | [_, Formula::FALSE] => {}
                // Adjacent integers that disequations exclude.
                [low, high] => {
                    let mut inside = [low, high];
                    inside.sort_unstable();
                    operands.push(!self.intern(Node::And(Arc::from(inside))));
                }
            }
        }
    }

    /// Simplifies the operands of a small junction by a context that holds.
    fn restrict_below(&mut self, formula: Formula, context: &Context<'_>) -> Formula {
        let Node::And(children) = self.node(formula) else { return formula };
        if self.facts(formula).size > parameters::RESTRICTED_SIZE {
            return formula;
        }
        let children = children.clone();
        let restricted: Formulas = children.iter().map(|&c| self.restrict(c, context)).collect();
        match restricted[..] == children[..] {
            true => formula,
            false => deeper(|| self.and(restricted)).negated_if(formula.is_negated()),
        }
    }

    fn restrict(&mut self, formula: Formula, context: &Context<'_>) -> Formula {
        for (known, value) in [(formula, Formula::TRUE), (!formula, Formula::FALSE)] {
            if context.operands.binary_search(&known).is_ok() {
                return value;
            }
        }
        let Node::Atom(atom) = self.node(formula) else {
            return self.restrict_below(formula, context);
        };
        let Ok(at) = context.bounds.binary_search_by_key(&atom.form, |entry| entry.0) else {
            return formula;
        };
        // Only the ends of the context count: its holes may be the very operand being simplified.
        let known = &context.bounds[at].1;
        let low = known.cuts.first().filter(|_| !known.first);
        let high = known.cuts.last().filter(|last| !known.after(Some(last)).0);
        match self.atom_intervals(atom).after(low) {
            (value, next) if next.is_none_or(|next| high.is_some_and(|high| high <= next)) => {
                Formula::from(value).negated_if(formula.is_negated())
            }
            _ => formula,
        }
    }

    /// The operands of a conjunction, however nested. Any other formula is its own.
    pub(crate) fn conjuncts(&self, formula: Formula) -> Vec<Formula> {
        let (mut found, mut pending) = (Vec::new(), std::collections::BTreeSet::from([formula]));
        while let Some(next) = pending.pop_last() {
            match self.node(next) {
                Node::And(children) if !next.is_negated() => pending.extend(children.iter()),
                _ if next == Formula::TRUE => {}
                _ => found.push(next),
            }
        }
        found.reverse();
        found
    }

    /// The operands of a disjunction, however nested. Any other formula is its own.
    pub(crate) fn disjuncts(&self, formula: Formula) -> Vec<Formula> {
        self.conjuncts(!formula).into_iter().map(|operand| !operand).collect()
    }

    /// The disjuncts of a formula, with each conjunction distributed over its only disjunction.
    /// They are no more than its leaves.
    pub(crate) fn alternatives(&mut self, formula: Formula) -> Vec<Formula> {
        let (mut found, mut pending) = (Vec::new(), vec![formula]);
        while let Some(next) = pending.pop() {
            let (choices, rest): (Vec<_>, Vec<_>) =
                self.conjuncts(next).iter().partition(|&&f| self.is_disjunction(f));
            match choices[..] {
                [choice] if self.facts(next).size <= parameters::DISTRIBUTED_SIZE => {
                    let rest = self.and(rest);
                    pending.extend(
                        self.disjuncts(choice).into_iter().rev().map(|case| self.and([case, rest])),
                    );
                }
                _ if next == Formula::FALSE => {}
                _ => found.push(next),
            }
        }
        found
    }

    pub(crate) fn is_disjunction(&self, formula: Formula) -> bool {
        formula.is_negated() && matches!(self.node(formula), Node::And(_))
    }
}
