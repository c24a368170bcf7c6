//! Formulas of linear arithmetic, as one graph in which equal subformulas are one node (hash
//! consing). It is an and-inverter graph with comparisons, calls and quantifiers as further nodes.
//!
//! Negation is a bit on the edge, so it is free, and a disjunction is a negated conjunction.
//! Every variable carries its domain, and the constructors simplify by it. What a formula says
//! outside the domains is therefore unspecified: whoever substitutes a term for a variable also
//! demands that the term lies in the variable's domain.

mod atom;
mod facts;
mod intervals;
mod junction;
mod predicate;
mod rewrite;
mod substitute;
mod symbol;

use std::ops::Not;
use std::sync::Arc;

use acsolver_ir::ground::{self, Literal};
use acsolver_ir::linear::{Domain, Linear, Relation, Variable};
use acsolver_ir::{Interrupt, Interrupted};
use rustc_hash::FxHashMap;

pub(crate) use atom::{Atom, Form};
pub(crate) use facts::{Facts, Flags};
pub(crate) use predicate::{Kind, Predicate, PredicateId};
pub(crate) use rewrite::{Inputs, Step};
pub(crate) use substitute::Substitution;
pub(crate) use symbol::Symbol;

/// A node of a [`Dag`], or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Formula(u32);

impl Formula {
    pub(crate) const TRUE: Self = Self(0);
    pub(crate) const FALSE: Self = Self(1);

    pub(crate) fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub(crate) fn positive(self) -> Self {
        Self(self.0 & !1)
    }

    pub(crate) fn negated_if(self, negate: bool) -> Self {
        Self(self.0 ^ u32::from(negate))
    }

    pub(crate) fn as_constant(self) -> Option<bool> {
        (self.0 < 2).then_some(self == Self::TRUE)
    }

    fn index(self) -> usize {
        (self.0 >> 1) as usize
    }
}

impl Not for Formula {
    type Output = Self;
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

impl From<bool> for Formula {
    fn from(value: bool) -> Self {
        Self::FALSE.negated_if(value)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    True,
    Atom(Atom),
    Regular(ground::Atom),
    /// Two or more formulas, in ascending order.
    And(Arc<[Formula]>),
    Exists(Arc<[Variable]>, Formula),
    /// Specified only where the arguments lie in the domains of the parameters.
    Call(PredicateId, Arc<[Linear]>),
}

/// Why a computation on formulas has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    Interrupted,
    /// It ran out of its budget, or met a formula that it does not apply to.
    GaveUp,
}

pub(crate) type Outcome<T> = Result<T, Stop>;

impl From<Interrupted> for Stop {
    fn from(_: Interrupted) -> Self {
        Self::Interrupted
    }
}

/// The formulas, terms and predicates of one program.
#[derive(Clone, Debug)]
pub(crate) struct Dag {
    nodes: Vec<(Node, Facts)>,
    node_index: FxHashMap<Node, Formula>,
    forms: Vec<atom::FormEntry>,
    form_index: FxHashMap<Linear, Form>,
    symbols: Vec<symbol::SymbolEntry>,
    symbol_index: FxHashMap<Symbol, Variable>,
    predicates: Vec<Predicate>,
    parameters: FxHashMap<(usize, Domain), Variable>,
    /// The bodies of the closed calls that have been unfolded.
    unfolded: FxHashMap<Formula, Formula>,
    /// Steps taken so far. Budgets count these instead of time, so that runs repeat.
    work: u64,
    limit: u64,
    /// No budget is greater. Tests lower it to reach the methods of last resort.
    pub(crate) ceiling: u64,
    interrupt: Interrupt,
}

impl Dag {
    /// A graph whose first variables are value variables with these domains.
    pub(crate) fn new(domains: impl IntoIterator<Item = Domain>, interrupt: &Interrupt) -> Self {
        let mut dag = Self {
            nodes: vec![(Node::True, Facts::default())],
            node_index: FxHashMap::default(),
            forms: Vec::new(),
            form_index: FxHashMap::default(),
            symbols: Vec::new(),
            symbol_index: FxHashMap::default(),
            predicates: Vec::new(),
            parameters: FxHashMap::default(),
            unfolded: FxHashMap::default(),
            work: 0,
            limit: u64::MAX,
            ceiling: u64::MAX,
            interrupt: interrupt.clone(),
        };
        for domain in domains {
            dag.value_variable(domain, None);
        }
        dag
    }

    pub(crate) fn node(&self, formula: Formula) -> &Node {
        &self.nodes[formula.index()].0
    }

    pub(crate) fn facts(&self, formula: Formula) -> &Facts {
        &self.nodes[formula.index()].1
    }

    /// Whether a formula has any of the flags.
    pub(crate) fn has(&self, formula: Formula, flags: Flags) -> bool {
        self.facts(formula).has(flags)
    }

    /// Whether a local variable is free in a formula.
    pub(crate) fn mentions(&self, formula: Formula, local: Variable) -> bool {
        self.facts(formula).mentions(local)
    }

    pub(crate) fn len(&self) -> usize {
        self.nodes.len()
    }

    pub(crate) fn regular(&mut self, literal: Literal) -> Formula {
        let node = match literal.atom() {
            ground::Atom::TRUE => Formula::TRUE,
            atom => self.intern(Node::Regular(atom)),
        };
        node.negated_if(literal.is_negative())
    }

    /// The atoms of the ground program that any formula mentions.
    pub(crate) fn regular_atoms(&self) -> impl Iterator<Item = ground::Atom> {
        self.nodes.iter().filter_map(|(node, _)| match node {
            Node::Regular(atom) => Some(*atom),
            _ => None,
        })
    }

    /// The literal that a formula is, if it is one.
    pub(crate) fn as_regular(&self, formula: Formula) -> Option<Literal> {
        let atom = match self.node(formula) {
            Node::Regular(atom) => *atom,
            Node::True => ground::Atom::TRUE,
            _ => return None,
        };
        Some(if formula.is_negated() { atom.negative() } else { atom.positive() })
    }

    /// Quantifies existentially over locals with non-empty domains, and eliminates none of them.
    pub(crate) fn bind(&mut self, variables: &[Variable], body: Formula) -> Formula {
        debug_assert!(variables.iter().all(|&x| self.symbol_facts(x).mentions(x)), "not a local");
        let used = variables.iter().copied().filter(|&x| self.mentions(body, x));
        let used: Arc<[Variable]> = used.collect();
        if used.is_empty() { body } else { self.intern(Node::Exists(used, body)) }
    }

    fn intern(&mut self, node: Node) -> Formula {
        self.work += 1;
        if let Some(&formula) = self.node_index.get(&node) {
            return formula;
        }
        let formula = Formula(u32::try_from(self.nodes.len() * 2).expect("fewer than 2^31 nodes"));
        debug_assert!(self.is_normal(&node), "{node:?} is not in normal form");
        let facts = self.facts_of_node(&node);
        self.node_index.insert(node.clone(), formula);
        self.nodes.push((node, facts));
        formula
    }

    /// Whether a node has the shape that makes equal formulas one node.
    fn is_normal(&self, node: &Node) -> bool {
        match node {
            Node::And(children) => children.len() > 1 && children.is_sorted_by(|a, b| a < b),
            Node::Atom(atom) if self.is_whole_form(atom.form) => {
                matches!(atom.relation, Relation::LessEqual | Relation::Equal)
                    && atom.bound.is_integer()
            }
            Node::Atom(atom) => {
                matches!(atom.relation, Relation::Less | Relation::LessEqual | Relation::Equal)
            }
            Node::Call(id, arguments) => self.predicate(*id).parameters.len() == arguments.len(),
            Node::Exists(variables, _) => !variables.is_empty(),
            Node::True | Node::Regular(_) => true,
        }
    }

    pub(crate) fn work(&self) -> u64 {
        self.work
    }

    pub(crate) fn set_interrupt(&mut self, interrupt: &Interrupt) {
        self.interrupt = interrupt.clone();
    }

    pub(crate) fn poll(&self) -> Result<(), Interrupted> {
        self.interrupt.check()
    }

    /// Counts steps, and fails if the budget is spent or the interrupt is raised.
    pub(crate) fn spend(&mut self, steps: usize) -> Outcome<()> {
        self.work += steps as u64;
        self.poll()?;
        if self.work > self.limit { Err(Stop::GaveUp) } else { Ok(()) }
    }

    /// Runs a computation within a budget of steps, and within the enclosing budgets.
    pub(crate) fn within<T>(&mut self, budget: u64, run: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.limit;
        self.limit = outer.min(self.work.saturating_add(budget.min(self.ceiling)));
        let result = run(self);
        self.limit = outer;
        result
    }

    /// Like [`Self::within`], with `None` where the computation gives up.
    pub(crate) fn attempt<T>(
        &mut self,
        budget: u64,
        run: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Result<Option<T>, Interrupted> {
        match self.within(budget, run) {
            Ok(result) => Ok(Some(result)),
            Err(Stop::GaveUp) => Ok(None),
            Err(Stop::Interrupted) => Err(Interrupted),
        }
    }
}

/// Runs one level of a recursion over formulas, on a stack that grows on the heap.
pub(crate) fn deeper<T>(run: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, run)
}
