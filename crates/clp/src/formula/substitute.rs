//! Simultaneous substitution, which avoids capture. It does not reach into called predicates.

use std::sync::Arc;

use acsolver_ir::ground::{self, Literal};
use acsolver_ir::linear::{Linear, Variable};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Dag, Facts, Flags, Formula, Node, Symbol, deeper};

/// Terms for symbols and values for atoms. It remembers its results, so reusing it is cheap.
#[derive(Clone, Debug, Default)]
pub(crate) struct Substitution {
    symbols: FxHashMap<Variable, Linear>,
    atoms: FxHashMap<ground::Atom, bool>,
    /// Whatever it changes has one of these locals or flags.
    replaced: Facts,
    /// The locals of the terms that it puts in.
    inserted: Facts,
    memo: FxHashMap<Formula, Formula>,
}

impl Substitution {
    pub(crate) fn new(dag: &Dag, pairs: impl IntoIterator<Item = (Variable, Linear)>) -> Self {
        let mut substitution = Self::default();
        for (symbol, term) in pairs.into_iter().filter(|(x, term)| *term != Linear::from(*x)) {
            substitution.replaced.absorb(dag.symbol_facts(symbol));
            substitution.inserted.absorb(&dag.facts_of_terms([&term]));
            substitution.symbols.insert(symbol, term);
        }
        substitution
    }

    /// Also makes these literals true.
    pub(crate) fn assuming(mut self, literals: impl IntoIterator<Item = Literal>) -> Self {
        for literal in literals {
            self.atoms.insert(literal.atom(), !literal.is_negative());
            self.replaced.flags = self.replaced.flags | Flags::REGULAR;
        }
        self
    }

    fn touches(&self, facts: &Facts) -> bool {
        facts.has(self.replaced.flags) || facts.locals.iter().any(|&x| self.replaced.mentions(x))
    }
}

impl Dag {
    /// Puts a term for a variable, and demands that it lies in the variable's domain.
    pub(crate) fn assign(&mut self, formula: Formula, variable: Variable, term: Linear) -> Formula {
        let member = self.member(&term, &self.domain(variable));
        if member == Formula::FALSE {
            return member;
        }
        let instance = self.substitute(formula, &mut Substitution::new(self, [(variable, term)]));
        self.and([member, instance])
    }

    /// The formula where a literal is true.
    pub(crate) fn assume(&mut self, formula: Formula, literal: Literal) -> Formula {
        self.substitute(formula, &mut Substitution::default().assuming([literal]))
    }

    /// The body of a quantifier over fresh variables, and those.
    pub(crate) fn renamed(
        &mut self,
        variables: &[Variable],
        body: Formula,
    ) -> (Vec<Variable>, Formula) {
        let fresh: Vec<_> = variables.iter().map(|&x| self.local_like(x)).collect();
        let pairs = variables.iter().zip(&fresh).map(|(&old, &new)| (old, new.into()));
        let body = self.substitute(body, &mut Substitution::new(self, pairs));
        (fresh, body)
    }

    pub(crate) fn substitute(&mut self, formula: Formula, by: &mut Substitution) -> Formula {
        if !by.touches(self.facts(formula)) {
            return formula;
        }
        let node = formula.positive();
        let result = by.memo.get(&node).copied().unwrap_or_else(|| {
            let result = deeper(|| self.substitute_node(node, by));
            by.memo.insert(node, result);
            result
        });
        result.negated_if(formula.is_negated())
    }

    fn substitute_node(&mut self, formula: Formula, by: &mut Substitution) -> Formula {
        self.work += 1;
        match self.node(formula).clone() {
            Node::True => formula,
            Node::Regular(atom) => by.atoms.get(&atom).map_or(formula, |&value| value.into()),
            Node::Atom(atom) => {
                let term = self.substitute_term(&self.difference(&atom), by);
                self.compare(&term, atom.relation)
            }
            Node::And(children) => {
                let mut results = SmallVec::<[Formula; 8]>::new();
                for &child in children.iter() {
                    match self.substitute(child, by) {
                        Formula::FALSE => return Formula::FALSE,
                        result => results.push(result),
                    }
                }
                self.and(results)
            }
            Node::Exists(variables, body) => {
                let clash = |&x: &Variable| by.replaced.mentions(x) || by.inserted.mentions(x);
                let (variables, body) = match variables.iter().any(clash) {
                    true => self.renamed(&variables, body),
                    false => (variables.to_vec(), body),
                };
                let body = self.substitute(body, by);
                self.bind(&variables, body)
            }
            Node::Call(predicate, arguments) => {
                let arguments: Arc<[_]> =
                    arguments.iter().map(|a| self.substitute_term(a, by)).collect();
                self.intern(Node::Call(predicate, arguments))
            }
        }
    }

    pub(crate) fn substitute_term(&mut self, term: &Linear, by: &mut Substitution) -> Linear {
        let mut terms = SmallVec::<[_; 4]>::new();
        let mut constant = term.constant().clone();
        for (symbol, factor) in term.terms() {
            if !by.touches(self.symbol_facts(*symbol)) {
                terms.push((*symbol, factor.clone()));
                continue;
            }
            if !by.symbols.contains_key(symbol) {
                let value = deeper(|| self.substitute_symbol(*symbol, by));
                by.symbols.insert(*symbol, value);
            }
            let value = &by.symbols[symbol];
            terms.extend(value.terms().iter().map(|(x, a)| (*x, a * factor)));
            constant += value.constant() * factor;
        }
        Linear::new(terms, constant)
    }

    fn substitute_symbol(&mut self, variable: Variable, by: &mut Substitution) -> Linear {
        let symbol = self.symbol(variable).clone();
        let operands: SmallVec<[_; 2]> =
            symbol.operands().map(|t| self.substitute_term(t, by)).collect();
        match symbol {
            Symbol::Variable(..) => variable.into(),
            Symbol::Floor(_) => self.floor(&operands[0]),
            Symbol::Absolute(_) => self.absolute(&operands[0]),
            Symbol::Extremum(relation, ..) => self.extremum(relation, &operands[0], &operands[1]),
            Symbol::Nonlinear(op, _, _, at) => self.binary(op, &operands[0], &operands[1], at),
            Symbol::Choice(test, ..) => {
                let test = self.substitute(test, by);
                self.choice(test, operands[0].clone(), operands[1].clone())
            }
        }
    }
}
