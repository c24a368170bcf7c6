//! Traversals of the leaves of a formula, which are all its nodes but conjunctions.

use acsolver_ir::ground::Literal;
use acsolver_ir::linear::{Linear, Variable};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Dag, Facts, Flags, Formula, Node, Outcome, Symbol, deeper};

/// What becomes of a leaf.
pub(crate) enum Step {
    Done(Formula),
    /// This formula, rewritten in turn.
    Again(Formula),
    /// The same leaf, with the body rewritten if it is a quantifier.
    Enter,
}

type Rule<'a> = dyn FnMut(&mut Dag, Formula) -> Outcome<Step> + 'a;

struct Rewriter<'a, 'b> {
    relevant: &'a dyn Fn(&Facts) -> bool,
    rule: &'a mut Rule<'b>,
    memo: FxHashMap<Formula, Formula>,
}

/// What an answer decides in a formula.
#[derive(Clone, Debug, Default)]
pub(crate) struct Inputs {
    pub(crate) variables: Vec<Variable>,
    /// The formula can only gain from each of these being true.
    pub(crate) literals: Vec<Literal>,
}

impl Dag {
    /// The relevant leaves, each with the sign that it has in the negation normal form.
    pub(crate) fn leaves<'a>(
        &'a self,
        formula: Formula,
        relevant: &'a dyn Fn(&Facts) -> bool,
    ) -> impl Iterator<Item = Formula> + 'a {
        let (mut pending, mut seen) = (vec![formula], FxHashSet::default());
        std::iter::from_fn(move || {
            loop {
                let next = pending.pop()?;
                if !relevant(self.facts(next)) {
                    continue;
                }
                let Node::And(children) = self.node(next) else { return Some(next) };
                let children = children.iter().rev().map(|c| c.negated_if(next.is_negated()));
                pending.extend(children.filter(|&child| seen.insert(child)));
            }
        })
    }

    /// The relevant leaves that are no quantifiers, within quantifiers too.
    pub(crate) fn inner_leaves(
        &self,
        formula: Formula,
        relevant: &dyn Fn(&Facts) -> bool,
    ) -> Vec<Formula> {
        let (mut found, mut pending, mut seen) = (Vec::new(), vec![formula], FxHashSet::default());
        while let Some(next) = pending.pop() {
            for leaf in self.leaves(next, relevant).filter(|&leaf| seen.insert(leaf)) {
                match self.node(leaf) {
                    Node::Exists(_, body) => pending.push(body.negated_if(leaf.is_negated())),
                    _ => found.push(leaf),
                }
            }
        }
        found
    }

    /// Replaces the relevant leaves, which the rule sees with their signs.
    pub(crate) fn rewrite(
        &mut self,
        formula: Formula,
        relevant: &dyn Fn(&Facts) -> bool,
        rule: &mut Rule<'_>,
    ) -> Outcome<Formula> {
        Rewriter { relevant, rule, memo: FxHashMap::default() }.visit(self, formula)
    }

    /// The value variables and literals of a formula, with those of the predicates that it calls
    /// if `through_calls` is set.
    pub(crate) fn inputs(&self, formula: Formula, through_calls: bool) -> Inputs {
        self.inputs_of([formula], through_calls)
    }

    pub(crate) fn inputs_of(
        &self,
        formulas: impl IntoIterator<Item = Formula>,
        through_calls: bool,
    ) -> Inputs {
        let mut inputs = Inputs::default();
        let (mut formulas, mut seen) = (Vec::from_iter(formulas), FxHashSet::default());
        let (mut symbols, mut seen_symbols) = (Vec::new(), FxHashSet::default());
        let symbols_of = |term: &Linear| term.terms().iter().map(|t| t.0).collect::<Vec<_>>();
        loop {
            while let Some(next) = formulas.pop() {
                if !self.has(next, Flags::ANSWER) || !seen.insert(next) {
                    continue;
                }
                let signed = |inner: Formula| inner.negated_if(next.is_negated());
                match self.node(next) {
                    Node::True | Node::Regular(_) => inputs.literals.extend(self.as_regular(next)),
                    Node::Atom(atom) => symbols.extend(symbols_of(self.form(atom.form))),
                    Node::And(children) => formulas.extend(children.iter().copied().map(signed)),
                    Node::Exists(_, body) => formulas.push(signed(*body)),
                    Node::Call(predicate, arguments) => {
                        symbols.extend(arguments.iter().flat_map(symbols_of));
                        formulas
                            .extend(through_calls.then(|| signed(self.predicate(*predicate).body)));
                    }
                }
            }
            let Some(next) = symbols.pop() else { return inputs };
            if self.symbol_facts(next).has(Flags::ANSWER) && seen_symbols.insert(next) {
                match self.symbol(next) {
                    Symbol::Variable(..) => inputs.variables.push(next),
                    Symbol::Choice(test, ..) => formulas.extend([*test, !*test]),
                    _ => {}
                }
                symbols.extend(self.symbol(next).operands().flat_map(symbols_of));
            }
        }
    }
}

impl Rewriter<'_, '_> {
    fn visit(&mut self, dag: &mut Dag, formula: Formula) -> Outcome<Formula> {
        if !(self.relevant)(dag.facts(formula)) {
            return Ok(formula);
        }
        if let Some(&known) = self.memo.get(&formula) {
            return Ok(known);
        }
        dag.spend(1)?;
        let result = deeper(|| self.rebuild(dag, formula))?;
        self.memo.insert(formula, result);
        Ok(result)
    }

    fn rebuild(&mut self, dag: &mut Dag, formula: Formula) -> Outcome<Formula> {
        let negated = formula.is_negated();
        let below = |this: &mut Self, dag: &mut Dag, inner: Formula| -> Outcome<Formula> {
            Ok(this.visit(dag, inner.negated_if(negated))?.negated_if(negated))
        };
        if let Node::And(children) = dag.node(formula).clone() {
            let rewritten = children.iter().map(|&child| below(self, dag, child));
            let rewritten = rewritten.collect::<Outcome<Vec<_>>>()?;
            let same = rewritten[..] == children[..];
            return Ok(if same { formula } else { dag.and(rewritten).negated_if(negated) });
        }
        match ((self.rule)(dag, formula)?, dag.node(formula).clone()) {
            (Step::Done(result), _) => Ok(result),
            (Step::Again(result), _) => self.visit(dag, result),
            (Step::Enter, Node::Exists(variables, body)) => {
                let body = below(self, dag, body)?;
                Ok(dag.bind(&variables, body).negated_if(negated))
            }
            (Step::Enter, _) => Ok(formula),
        }
    }
}
