//! The part of a program that depends on the values while the regular part stays the same.
//!
//! *Dependent* atoms are the [free](acsolver_clp::Compiled::free_atoms) ones and the helper atoms that are derived from
//! them. All others are *fixed*.

use acsolver_ir::ground::{Atom, Head, Literal};
use acsolver_ir::hybrid::{Expression, Pattern};
use acsolver_ir::linear::Variable;
use rustc_hash::FxHashMap;

use super::rules::{RuleId, Rules};
use crate::problem::{Problem, Reading};
use crate::varying::Varying;

/// The implications that the two literals of a free atom guard.
#[derive(Default)]
pub(super) struct Demands {
    pub(super) if_true: Vec<usize>,
    pub(super) if_false: Vec<usize>,
}

/// It holds for every request.
pub(crate) struct Dependence {
    pub(super) free: FxHashMap<Atom, Demands>,
    pub(super) dependent: Varying,
    pub(super) rules: Rules,
    /// All rules of the dependent atoms, and of the fixed atoms in `exposed`.
    pub(super) rules_of: FxHashMap<Atom, Vec<RuleId>>,
    /// The fixed atoms that have a rule with a dependent atom in its body.
    pub(super) exposed: Vec<Atom>,
    /// The denials with a dependent atom.
    pub(super) denials: Vec<RuleId>,
    /// The dependent atoms whose truth a theory rests on.
    pub(super) opaque: Vec<Atom>,
    /// Whether what is shown reads a dependent atom, and so moves with the values.
    pub(super) is_shown: bool,
    /// For each helper variable, the implications that define it or mention it in a definition.
    pub(super) definitions: FxHashMap<Variable, Vec<usize>>,
    /// The implications that define no helper.
    pub(super) demands: Vec<usize>,
    /// For each atom, whether it is on a positive loop or in a disjunction, so that one rule with a
    /// true body may be too little to derive it.
    pub(super) non_tight: Vec<bool>,
}

impl Dependence {
    /// `None` if the store of a model cannot be loosened.
    pub(super) fn new(problem: &Problem) -> Option<Self> {
        let program = problem.compiled.program();
        let mut fixed = problem.own_atoms();
        let free = free_atoms(problem);
        let (defining, demands): (Vec<_>, _) =
            (0..program.implications.len()).partition(|&i| problem.compiled.defines_helper(i));
        if free.is_empty() && defining.is_empty() {
            return None;
        }
        let mut non_tight = program.ground.may_be_on_loops();
        for rule in program.ground.rules() {
            if let Head::Disjunction(atoms @ [_, _, ..]) = rule.head {
                atoms.iter().for_each(|a| (fixed[a.index()], non_tight[a.index()]) = (true, true));
            }
        }
        let dependent = Varying::spread(problem, free.keys().copied().collect(), &fixed);
        let opaque = problem.theory_literals().filter(|&(_, reading)| reading == Reading::Opaque);
        let opaque = opaque.map(|(literal, _)| literal.atom());
        let mut this = Self {
            opaque: opaque.filter(|&atom| dependent.contains(atom)).collect(),
            is_shown: shown(problem).any(|literal| dependent.contains(literal.atom())),
            dependent,
            free,
            rules: Rules::default(),
            rules_of: FxHashMap::default(),
            exposed: Vec::new(),
            denials: Vec::new(),
            definitions: FxHashMap::default(),
            demands,
            non_tight,
        };
        let own = problem.hybrid.variables.len();
        for index in defining {
            let variables = program.implications[index].constraint.linear.terms().iter();
            for (helper, _) in variables.filter(|(x, _)| x.index() >= own) {
                this.definitions.entry(*helper).or_default().push(index);
            }
        }
        this.collect_rules(problem);
        Some(this)
    }

    fn collect_rules(&mut self, problem: &Problem) {
        let (ground, dependent) = (&problem.compiled.program().ground, &self.dependent);
        for rule in ground.rules() {
            if rule.body.literals().iter().any(|literal| dependent.contains(literal.atom())) {
                match rule.head {
                    Head::Disjunction([]) => self.denials.push(self.rules.add(rule)),
                    head => {
                        let atoms = head.atoms().iter();
                        self.exposed.extend(atoms.filter(|&&atom| !dependent.contains(atom)));
                    }
                }
            }
        }
        self.exposed.sort_unstable();
        self.exposed.dedup();
        self.rules_of.extend(self.exposed.iter().map(|&atom| (atom, Vec::new())));
        for rule in ground.rules() {
            let mut copy = None;
            for &atom in rule.head.atoms() {
                if dependent.contains(atom) || self.rules_of.contains_key(&atom) {
                    let id = *copy.get_or_insert_with(|| self.rules.add(rule));
                    self.rules_of.entry(atom).or_default().push(id);
                }
            }
        }
    }
}

fn free_atoms(problem: &Problem) -> FxHashMap<Atom, Demands> {
    let compiled = &problem.compiled;
    let mut free: FxHashMap<_, _> =
        compiled.free_atoms().iter().map(|&atom| (atom, Demands::default())).collect();
    for (index, implication) in compiled.program().implications.iter().enumerate() {
        let guard = implication.guard;
        if let Some(Demands { if_true, if_false }) = free.get_mut(&guard.atom())
            && !compiled.defines_helper(index)
        {
            if guard.is_negative() { if_false } else { if_true }.push(index);
        }
    }
    free
}

/// The literals that decide what is shown.
fn shown(problem: &Problem) -> impl Iterator<Item = Literal> {
    let hybrid = &problem.hybrid;
    (hybrid.shown.iter().map(|&(_, condition)| condition))
        .chain(hybrid.shown_values.iter().map(|&(_, condition)| condition))
        .chain(conditions(hybrid.shown_values.iter().map(|(pattern, _)| pattern).collect()))
}

/// The literals of the conditional terms in some patterns.
pub(super) fn conditions(mut patterns: Vec<&Pattern>) -> Vec<Literal> {
    let (mut terms, mut found) = (Vec::new(), Vec::new());
    while let Some(pattern) = patterns.pop() {
        match pattern {
            Pattern::Function(_, _, arguments) => patterns.extend(arguments),
            Pattern::Value(term) => terms.push(term),
            Pattern::Ground(_) => {}
        }
    }
    while let Some(term) = terms.pop() {
        match term {
            Expression::Conditional(literal, inner) => {
                found.push(*literal);
                terms.push(inner);
            }
            Expression::Negation(inner) | Expression::Absolute(inner) => terms.push(inner),
            Expression::Binary(_, operands, _) => terms.extend(operands.iter()),
            Expression::Sum(addends) => terms.extend(addends),
            _ => {}
        }
    }
    found
}
