//! Where a body makes a recursive call, taken apart from whether its calls hold.

use acsolver_ir::linear::Linear;
use rustc_hash::FxHashMap;

use crate::formula::{Dag, Flags, Formula, Node, Outcome, PredicateId, deeper};
use crate::project::exists;

/// Where a call, given by its callee and arguments, is one that is sought.
type Onward<'a> = dyn Fn(&mut Dag, PredicateId, &[Linear]) -> Formula + 'a;

pub(super) struct Paths<'a> {
    onward: &'a Onward<'a>,
    memo: FxHashMap<Formula, Formula>,
}

impl<'a> Paths<'a> {
    pub(super) fn new(onward: &'a Onward<'a>) -> Self {
        Self { onward, memo: FxHashMap::default() }
    }

    /// Holds wherever the truth of a formula rests on a call that is sought, and perhaps elsewhere.
    pub(super) fn through(&mut self, dag: &mut Dag, formula: Formula) -> Outcome<Formula> {
        if !dag.has(formula, Flags::RECURSIVE) {
            return Ok(Formula::FALSE);
        }
        if let Some(&known) = self.memo.get(&formula) {
            return Ok(known);
        }
        dag.spend(1)?;
        let path = match dag.node(formula).clone() {
            Node::Call(callee, arguments) => (self.onward)(dag, callee, &arguments),
            Node::Exists(variables, body) => {
                let inner = deeper(|| self.through(dag, body))?;
                exists(dag, &variables, inner)?
            }
            Node::And(children) => {
                let signed = children.iter().map(|child| child.negated_if(formula.is_negated()));
                let (calls, mut guards): (Vec<_>, Vec<_>) =
                    signed.partition(|&child| dag.has(child, Flags::RECURSIVE));
                if formula.is_negated() {
                    guards.clear();
                }
                guards.push(dag.any(calls, |dag, call| deeper(|| self.through(dag, call)))?);
                dag.and(guards)
            }
            _ => Formula::FALSE,
        };
        self.memo.insert(formula, path);
        Ok(path)
    }
}
