//! Splits a rule with recursive aggregates into rules that semi-naive evaluation can run. With
//! `G` the global variables of the aggregate, `H :- B, #sum { T : C } > K.` becomes
//!
//! ```text
//! needed(G) :- B.     gather(G, T) :- needed(G), C.     H :- B, holds(G).
//! ```
//!
//! and the [`Collection`] derives `holds(G)` once the elements gathered so far may satisfy it.
//! A conditional head is gathered in the same way.

use super::collection::{Collection, Purpose};
use crate::expression::{Expression, Slot};
use crate::hooks::Role;
use crate::machine::Machine;
use crate::rule::{
    self, Aggregate, Atom, ConditionalHead, Conjunct, Element, Gather, Head, Part, Rule,
};

struct Splitter<'a, 'm> {
    machine: &'a mut Machine<'m>,
    rules: &'a mut Vec<Rule>,
    collections: &'a mut Vec<Collection>,
    slots: u32,
    statement: u32,
}

/// Appends the rules that a rule becomes.
pub(crate) fn split(
    mut rule: Rule,
    machine: &mut Machine<'_>,
    rules: &mut Vec<Rule>,
    collections: &mut Vec<Collection>,
) {
    let mut splitter =
        Splitter { machine, rules, collections, slots: rule.slots, statement: rule.statement };
    if let Head::Conditional(heads) = rule.head {
        return splitter.head(heads, rule.body);
    }
    let is_recursive =
        |it: &mut Conjunct| matches!(it, Conjunct::Aggregate(it) if it.is_recursive());
    let mut recursive: Vec<_> = rule.body.extract_if(.., is_recursive).collect();
    while !recursive.is_empty() {
        let (terms, mut bound) =
            (&*splitter.machine.evaluator.terms, vec![false; rule.slots as usize]);
        rule::close(&rule.body, &mut bound, terms);
        let ready =
            recursive.iter().position(|it| it.is_ready(&bound, terms)).expect("the rule is safe");
        let body = rule.body.iter().filter(|conjunct| conjunct.is_bound(&bound)).cloned().collect();
        if let Conjunct::Aggregate(aggregate) = recursive.remove(ready) {
            rule.body.push(splitter.aggregate(*aggregate, body));
        }
    }
    splitter.rules.push(rule);
}

impl Splitter<'_, '_> {
    fn rule(&mut self, head: Head, body: Vec<Conjunct>) {
        self.rules.push(Rule {
            head,
            body,
            slots: self.slots,
            statement: self.statement,
            is_counted: false,
            delay: None,
        });
    }

    /// An atom that is a fact wherever the body may hold.
    fn needed(&mut self, key: &[Slot], body: Vec<Conjunct>) -> Atom {
        let needed = Atom::over(self.machine.store.auxiliary(key.len(), Role::Possible), key);
        self.rule(Head::Disjunction(vec![needed.clone()]), body);
        needed
    }

    /// Gives the literal that replaces the aggregate.
    fn aggregate(&mut self, mut aggregate: Aggregate, body: Vec<Conjunct>) -> Conjunct {
        let mut key = aggregate.globals.clone();
        if aggregate.assigns.is_none() {
            aggregate
                .guards
                .iter()
                .for_each(|(_, guard)| guard.variables(&mut |slot| key.push(slot)));
            key.sort_unstable();
            key.dedup();
        }
        let needed = self.needed(&key, body);
        let arity = aggregate.elements.first().map_or(0, |element| element.tuple.len());
        for element in std::mem::take(&mut aggregate.elements) {
            let consequents = aggregate.consequents().iter().map(|body| (None, body.clone()));
            self.element(&needed, element, consequents.collect());
        }
        let arguments: Vec<_> = key.iter().copied().chain(aggregate.assigns).collect();
        let holds =
            Atom::over(self.machine.store.auxiliary(arguments.len(), Role::Internal), &arguments);
        let purpose = Purpose::Body(aggregate, holds.predicate);
        self.collections.push(Collection::new(
            purpose,
            needed.predicate,
            key,
            arity,
            self.statement,
        ));
        holds.recursive()
    }

    fn head(&mut self, heads: Vec<ConditionalHead>, body: Vec<Conjunct>) {
        let shared =
            body[0].positive().expect("the body of a conditional head is one atom").atom.clone();
        let mut key = Vec::new();
        rule::variables(&shared.arguments, &mut |slot| key.push(slot));
        let (needed, arity) = (self.needed(&key, body), heads[0].element.tuple.len());
        for ConditionalHead { element, atoms } in heads {
            self.element(
                &needed,
                element,
                atoms.into_iter().map(|(atom, body)| (Some(atom), body)).collect(),
            );
        }
        let purpose = Purpose::Head(shared.predicate);
        self.collections.push(Collection::new(
            purpose,
            needed.predicate,
            key,
            arity,
            self.statement,
        ));
    }

    /// Gathers an element for the next collection. Each consequent is a body, and perhaps an
    /// atom that it derives.
    fn element(
        &mut self,
        needed: &Atom,
        element: Element,
        consequents: Vec<(Option<Atom>, Vec<Conjunct>)>,
    ) {
        let Element { tuple, mut condition } = element;
        let (collection, key) = (self.collections.len(), needed.arguments.to_vec());
        let entry = (!consequents.is_empty()).then(|| {
            let arguments: Box<[Expression]> = key.iter().chain(&tuple).cloned().collect();
            Atom {
                predicate: self.machine.store.auxiliary(arguments.len(), Role::Possible),
                arguments,
            }
        });
        let gather =
            Gather { collection, key, tuple, part: Part::Condition, derives: entry.clone() };
        condition.insert(0, needed.clone().recursive());
        self.rule(Head::Gather(gather.clone()), condition);
        for (derives, mut body) in consequents {
            body.splice(..0, entry.clone().map(Atom::recursive));
            self.rule(
                Head::Gather(Gather { part: Part::Consequent, derives, ..gather.clone() }),
                body,
            );
        }
    }
}
