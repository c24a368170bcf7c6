//! Named formulas with parameters. A call of a large one stays folded until its body is needed,
//! so that a chain of definitions costs its length and not the square of it.

use std::sync::Arc;

use acsolver_ir::linear::{Domain, Linear, Variable};

use super::{Dag, Facts, Flags, Formula, Node, Outcome, Step, Substitution};
use crate::parameters;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct PredicateId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// Its body does not lead back to it.
    Closed,
    /// Recursive, but positively and through finitely many calls, which become rules.
    Cyclic,
    /// Recursive in any other way.
    Open,
}

#[derive(Clone, Debug)]
pub(crate) struct Predicate {
    pub(crate) parameters: Arc<[Variable]>,
    pub(crate) body: Formula,
    pub(crate) kind: Kind,
    /// The flags of each call.
    pub(crate) flags: Flags,
    /// The index of the definition that it comes from.
    pub(crate) definition: usize,
    /// Shared by the predicates that call each other.
    pub(crate) component: usize,
}

impl Dag {
    pub(crate) fn predicate(&self, id: PredicateId) -> &Predicate {
        &self.predicates[id.0 as usize]
    }

    pub(crate) fn add_predicate(&mut self, predicate: Predicate) -> PredicateId {
        self.predicates.push(predicate);
        PredicateId(self.predicates.len() as u32 - 1)
    }

    /// Gives a recursive predicate the body that calls it.
    pub(crate) fn set_body(&mut self, id: PredicateId, body: Formula) {
        self.predicates[id.0 as usize].body = body;
    }

    /// Variables for parameters. Predicates share them, so that passing them on costs nothing.
    pub(crate) fn parameters(&mut self, domains: &[Domain]) -> Arc<[Variable]> {
        let parameters = domains.iter().cloned().enumerate().map(|key| {
            self.parameters.get(&key).copied().unwrap_or_else(|| {
                let variable = self.local(key.1.clone(), None);
                self.parameters.insert(key, variable);
                variable
            })
        });
        parameters.collect()
    }

    /// Says that the arguments lie in the domains of the parameters and in the relation.
    pub(crate) fn call(&mut self, id: PredicateId, arguments: &[Linear]) -> Formula {
        let Predicate { body, kind, .. } = *self.predicate(id);
        let sorts = self.sorts(id, arguments);
        // The caller may know a factor of a product.
        let inline =
            self.facts(body).size <= parameters::INLINED_SIZE || self.has(body, Flags::NONLINEAR);
        let relation = match kind {
            _ if sorts == Formula::FALSE => Formula::FALSE,
            Kind::Closed if inline => self.apply(id, body, arguments),
            _ => self.bare_call(id, arguments.into()),
        };
        self.and([sorts, relation])
    }

    /// Says that the arguments lie in the domains of the parameters.
    pub(crate) fn sorts(&mut self, id: PredicateId, arguments: &[Linear]) -> Formula {
        let parameters = self.predicate(id).parameters.clone();
        let sorts =
            parameters.iter().zip(arguments).map(|(&x, term)| self.member(term, &self.domain(x)));
        let sorts: Vec<_> = sorts.collect();
        self.and(sorts)
    }

    /// A predicate at its own parameters.
    pub(crate) fn head(&mut self, id: PredicateId) -> Formula {
        let arguments = self.predicate(id).parameters.iter().map(|&x| x.into()).collect();
        self.bare_call(id, arguments)
    }

    /// A call whose arguments are known to lie in their domains.
    pub(crate) fn bare_call(&mut self, id: PredicateId, arguments: Arc<[Linear]>) -> Formula {
        self.intern(Node::Call(id, arguments))
    }

    /// A formula over the parameters of a predicate, at some arguments.
    pub(crate) fn apply(
        &mut self,
        id: PredicateId,
        formula: Formula,
        arguments: &[Linear],
    ) -> Formula {
        if self.facts(formula).locals.is_empty() {
            return formula;
        }
        let pairs = self.predicate(id).parameters.iter().copied().zip(arguments.iter().cloned());
        self.substitute(formula, &mut Substitution::new(self, pairs))
    }

    /// The predicate that a formula calls, if it is a call or the negation of one.
    pub(crate) fn callee(&self, formula: Formula) -> Option<&Predicate> {
        match self.node(formula) {
            Node::Call(id, _) => Some(self.predicate(*id)),
            _ => None,
        }
    }

    /// The body that a call, negated or not, stands for.
    pub(crate) fn unfold(&mut self, call: Formula) -> Formula {
        let Node::Call(id, arguments) = self.node(call).clone() else { return call };
        let body = self
            .unfolded
            .get(&call.positive())
            .copied()
            .unwrap_or_else(|| self.apply(id, self.predicate(id).body, &arguments));
        if self.predicate(id).kind == Kind::Closed {
            self.unfolded.insert(call.positive(), body);
        }
        body.negated_if(call.is_negated())
    }

    /// Unfolds all calls of closed predicates.
    pub(crate) fn unfold_closed(&mut self, formula: Formula) -> Outcome<Formula> {
        self.rewrite(formula, &|facts: &Facts| facts.has(Flags::CALL), &mut |dag, leaf| {
            Ok(match dag.callee(leaf) {
                Some(callee) if callee.kind == Kind::Closed => Step::Again(dag.unfold(leaf)),
                _ => Step::Enter,
            })
        })
    }
}
