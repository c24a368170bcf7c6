//! The rules of a defined predicate, indexed by the ground arguments of their heads.
//!
//! Each call site copies the rules that it reaches. Without an index, as in Prolog, a thousand calls
//! of a predicate with a thousand rules would make a million copies.

use std::rc::Rc;

use acsolver_ir::Term;
use rustc_hash::FxHashMap;

use crate::hybrid::analysis::Analysed;
use crate::parameters::INDEXED_RULES;

/// The position of a regular argument, and its value.
pub(super) type Selector = (usize, Term);

#[derive(Default)]
pub(super) struct Rules {
    rules: Vec<Rc<Analysed>>,
    /// The numbers of the rules by a position, and by their value there if it is ground.
    index: FxHashMap<(usize, Option<Term>), Vec<usize>>,
}

impl Rules {
    /// Adds a rule, with the values of those regular arguments of its head that are ground.
    pub(super) fn add(&mut self, rule: Rc<Analysed>, values: Vec<Option<Term>>) {
        for key in values.into_iter().enumerate() {
            self.index.entry(key).or_default().push(self.rules.len());
        }
        self.rules.push(rule);
    }

    /// The ground argument of a call that leaves the fewest rules, if choosing among them pays.
    pub(super) fn selector(&self, values: Vec<Option<Term>>) -> Option<Selector> {
        let ground = values.into_iter().enumerate().filter_map(|(at, value)| Some((at, value?)));
        let count =
            |&selector: &Selector| self.matching(selector).map(<[usize]>::len).sum::<usize>();
        ground.filter(|_| self.rules.len() > INDEXED_RULES).min_by_key(count)
    }

    fn matching(&self, (at, value): Selector) -> impl Iterator<Item = &[usize]> {
        [Some(value), None].into_iter().filter_map(move |it| Some(&self.index.get(&(at, it))?[..]))
    }

    /// The rules that a call can match, in source order.
    pub(super) fn select(&self, selector: Option<Selector>) -> Vec<Rc<Analysed>> {
        let Some(selector) = selector else { return self.rules.clone() };
        let mut numbers: Vec<usize> = self.matching(selector).flatten().copied().collect();
        numbers.sort_unstable();
        numbers.into_iter().map(|number| self.rules[number].clone()).collect()
    }
}
