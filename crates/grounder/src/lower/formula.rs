//! `#formula`, by a translation of linear size to disjunctive rules (Cabalar, Pearce and
//! Valverde, "Reducing propositional theories in equilibrium logic to logic programs").
//!
//! Each compound subformula gets a label, which it implies in the logic of here-and-there. Only
//! where the label stands in a head must it imply the subformula in turn. In a stable model
//! every label is true exactly where its subformula is, so labels multiply no answers.

use acsolver_ir::unknown_variant;
use acsolver_parser::ast::{Formula, Sign};

use super::Lowering;
use crate::hooks::Role;
use crate::rule::{Atom, Conjunct, Head};

/// A subformula by its place among the nodes, under default negation.
type Signed = (Sign, usize);

enum Connective {
    /// An atom of the program.
    Atom,
    And(Vec<usize>),
    Or(Vec<usize>),
    Not(usize),
    Implies(usize, usize),
}

struct Node {
    connective: Connective,
    label: Atom,
    /// Whether the label has been used, and whether in a head.
    is_used: bool,
    is_derived: bool,
}

/// A formula whose operands precede their connectives, and the rules made of it so far.
#[derive(Default)]
struct Translation {
    nodes: Vec<Node>,
    rules: Vec<(Vec<usize>, Vec<Signed>)>,
}

impl Lowering<'_, '_> {
    pub(super) fn formula(&mut self, formula: &Formula) {
        let mut translation = Translation::default();
        let root = self.subformula(formula, &mut translation.nodes);
        self.conjuncts.clear();
        if let Some(&(_, span)) = self.scope.origins.first() {
            return self.refuse(span, "a formula takes no variables and no intervals");
        }
        let mut arguments = translation.nodes.iter().flat_map(|node| &node.label.arguments);
        if !arguments.all(|argument| self.evaluator.value(argument).is_some()) {
            return;
        }
        translation.assert(root, Vec::new());
        translation.define_labels();
        let label = |node: usize| translation.nodes[node].label.clone();
        for (head, body) in &translation.rules {
            let head = Head::Disjunction(head.iter().map(|&node| label(node)).collect());
            let body: Vec<Conjunct> =
                body.iter().map(|&(sign, node)| label(node).under(sign)).collect();
            self.add(head, body, true);
        }
    }

    fn subformula(&mut self, formula: &Formula, nodes: &mut Vec<Node>) -> usize {
        let mut all = |operands: &[Formula]| -> Vec<usize> {
            operands.iter().map(|operand| self.subformula(operand, nodes)).collect()
        };
        let connective = match formula {
            Formula::Atom(atom) => {
                let label = self.head_atom(atom);
                return push(nodes, Connective::Atom, label);
            }
            Formula::Boolean(true) => Connective::And(Vec::new()),
            Formula::And(operands) => Connective::And(all(operands)),
            Formula::Or(operands) => Connective::Or(all(operands)),
            Formula::Not(operand) => Connective::Not(all(std::slice::from_ref(operand))[0]),
            Formula::Implies(pair) => {
                let pair = all(&pair[..]);
                Connective::Implies(pair[0], pair[1])
            }
            Formula::Equivalent(pair) => {
                let pair = all(&pair[..]);
                let ways = [(pair[0], pair[1]), (pair[1], pair[0])];
                Connective::And(
                    ways.map(|(a, b)| self.labelled(Connective::Implies(a, b), nodes)).into(),
                )
            }
            Formula::Boolean(_) => Connective::Or(Vec::new()),
            _ => unknown_variant(),
        };
        self.labelled(connective, nodes)
    }

    fn labelled(&mut self, connective: Connective, nodes: &mut Vec<Node>) -> usize {
        push(nodes, connective, Atom::over(self.store.auxiliary(0, Role::Internal), &[]))
    }
}

fn push(nodes: &mut Vec<Node>, connective: Connective, label: Atom) -> usize {
    nodes.push(Node { connective, label, is_used: false, is_derived: false });
    nodes.len() - 1
}

impl Translation {
    fn rule(&mut self, head: Vec<usize>, body: Vec<Signed>) {
        head.iter().for_each(|&node| self.nodes[node].is_derived = true);
        body.iter().for_each(|&(_, node)| self.nodes[node].is_used = true);
        self.rules.push((head, body));
    }

    /// Makes a body imply a formula, without labels as far as that takes no copying.
    fn assert(&mut self, node: usize, mut body: Vec<Signed>) {
        match &self.nodes[node].connective {
            Connective::And(operands) if body.is_empty() => {
                operands.clone().into_iter().for_each(|operand| self.assert(operand, Vec::new()));
            }
            &Connective::Implies(antecedent, consequent) => {
                body.push((Sign::Positive, antecedent));
                self.assert(consequent, body);
            }
            &Connective::Not(operand) => {
                body.push((Sign::Positive, operand));
                self.rule(Vec::new(), body);
            }
            Connective::Or(operands) => self.rule(operands.clone(), body),
            Connective::Atom | Connective::And(_) => self.rule(vec![node], body),
        }
    }

    /// Going backwards, all uses of a label are known before it is defined.
    fn define_labels(&mut self) {
        for node in (0..self.nodes.len()).rev() {
            let Node { is_used, is_derived, .. } = self.nodes[node];
            let connective = std::mem::replace(&mut self.nodes[node].connective, Connective::Atom);
            if is_used || is_derived {
                self.derive_label(node, &connective);
            }
            if is_derived {
                self.derive_from_label(node, connective);
            }
        }
    }

    fn derive_label(&mut self, label: usize, connective: &Connective) {
        match *connective {
            Connective::Atom => {}
            Connective::And(ref all) => {
                self.rule(vec![label], all.iter().map(|&it| holds(it)).collect())
            }
            Connective::Or(ref any) => {
                any.iter().for_each(|&it| self.rule(vec![label], vec![holds(it)]))
            }
            Connective::Not(operand) => self.rule(vec![label], vec![(Sign::Not, operand)]),
            Connective::Implies(antecedent, consequent) => {
                self.rule(vec![label], vec![(Sign::Not, antecedent)]);
                self.rule(vec![label], vec![holds(consequent)]);
                self.rule(vec![label, antecedent], vec![(Sign::NotNot, consequent)]);
            }
        }
    }

    fn derive_from_label(&mut self, label: usize, connective: Connective) {
        match connective {
            Connective::Atom => {}
            Connective::And(all) => {
                all.into_iter().for_each(|it| self.rule(vec![it], vec![holds(label)]))
            }
            Connective::Or(any) => self.rule(any, vec![holds(label)]),
            Connective::Not(operand) => self.rule(Vec::new(), vec![holds(label), holds(operand)]),
            Connective::Implies(antecedent, consequent) => {
                self.rule(vec![consequent], vec![holds(label), holds(antecedent)]);
            }
        }
    }
}

fn holds(node: usize) -> Signed {
    (Sign::Positive, node)
}
