//! The part of a program that may change with the values while the regular part stays.
//!
//! *Loose* atoms are the [free](super::free) ones and the helper atoms that are derived from them.
//! All others are *pinned*.

use acsolver_ir::ground::{Atom, Head, Literal, Rule};
use acsolver_ir::hybrid::{Expression, Pattern};
use acsolver_ir::linear::{self, Variable};
use rustc_hash::FxHashMap;

use super::free::{Demands, free_atoms};
use crate::varying::{Varying, own_atoms};
use crate::{Problem, Request};

pub(super) struct Slack<'a> {
    pub(super) program: &'a linear::Program,
    pub(super) free: FxHashMap<Atom, Demands<'a>>,
    pub(super) loose: Varying,
    /// All rules of the loose atoms, and of the pinned atoms in `exposed`.
    pub(super) rules: FxHashMap<Atom, Vec<Rule<'a>>>,
    /// The pinned atoms that have a rule with a loose atom in its body.
    pub(super) exposed: Vec<Atom>,
    /// The denials with a loose atom.
    pub(super) denials: Vec<Rule<'a>>,
    /// Loose atoms that something other than a rule depends on.
    pub(super) observed: Vec<Atom>,
    /// Whether what is shown depends on a loose atom, and so moves with the values.
    pub(super) is_shown: bool,
    /// The variables of the costs.
    pub(super) paid: Vec<Variable>,
    /// For each helper variable, the implications that define it or mention it in a definition.
    pub(super) definitions: FxHashMap<Variable, Vec<usize>>,
    /// The implications that define no helper.
    pub(super) demands: Vec<usize>,
    /// For each atom, whether one rule with a true body may be too little to derive it.
    pub(super) tangled: Vec<bool>,
}

impl<'a> Slack<'a> {
    /// `None` if the store of a model cannot be loosened.
    pub(super) fn new(problem: &'a Problem, request: &Request) -> Option<Self> {
        let program = problem.compiled.program();
        let mut pinned = own_atoms(problem);
        let free = free_atoms(problem, &pinned);
        let (defining, demands): (Vec<_>, _) =
            (0..program.implications.len()).partition(|&i| problem.compiled.defines_helper(i));
        if free.is_empty() && defining.is_empty() {
            return None;
        }
        let mut tangled = program.ground.may_be_on_loops();
        for rule in program.ground.rules() {
            if let Head::Disjunction(atoms @ [_, _, ..]) = rule.head {
                atoms.iter().for_each(|a| (pinned[a.index()], tangled[a.index()]) = (true, true));
            }
        }
        let mut slack = Self {
            program,
            loose: Varying::spread(problem, free.keys().copied().collect(), &pinned),
            free,
            rules: FxHashMap::default(),
            exposed: Vec::new(),
            denials: Vec::new(),
            observed: observed(problem, request).into_iter().map(Literal::atom).collect(),
            is_shown: false,
            paid: Vec::new(),
            definitions: FxHashMap::default(),
            demands,
            tangled,
        };
        if request.bounds_costs() {
            slack.observed.extend(program.ground.costs.iter().map(|cost| cost.condition.atom()));
            slack.paid.extend(program.costs.iter().flat_map(|(_, term)| term.terms()).map(|t| t.0));
        }
        slack.observed.retain(|&atom| slack.loose.contains(atom));
        slack.is_shown = shown(problem).any(|literal| slack.loose.contains(literal.atom()));
        for index in defining {
            let variables = program.implications[index].constraint.linear.terms().iter();
            for (helper, _) in
                variables.filter(|(x, _)| x.index() >= problem.hybrid.variables.len())
            {
                slack.definitions.entry(*helper).or_default().push(index);
            }
        }
        slack.collect_rules();
        Some(slack)
    }

    fn collect_rules(&mut self) {
        let loose = &self.loose;
        for rule in self.program.ground.rules() {
            if rule.body.literals().iter().any(|literal| loose.contains(literal.atom())) {
                match rule.head {
                    Head::Disjunction([]) => self.denials.push(rule),
                    head => {
                        self.exposed.extend(head.atoms().iter().filter(|&&a| !loose.contains(a)))
                    }
                }
            }
        }
        self.exposed.sort_unstable();
        self.exposed.dedup();
        self.rules.extend(self.exposed.iter().map(|&atom| (atom, Vec::new())));
        for rule in self.program.ground.rules() {
            for &atom in rule.head.atoms() {
                if loose.contains(atom) || self.rules.contains_key(&atom) {
                    self.rules.entry(atom).or_default().push(rule);
                }
            }
        }
    }
}

/// The literals that decide what is shown.
fn shown(problem: &Problem) -> impl Iterator<Item = Literal> {
    let hybrid = &problem.hybrid;
    (hybrid.shown.iter().map(|&(_, condition)| condition))
        .chain(hybrid.shown_values.iter().map(|&(_, condition)| condition))
        .chain(conditions(hybrid.shown_values.iter().map(|(pattern, _)| pattern).collect()))
}

/// The literals that are assumed, or that edges or the refiner rest on.
fn observed(problem: &Problem, request: &Request) -> Vec<Literal> {
    let (hybrid, program) = (&problem.hybrid, problem.compiled.program());
    let instances = request.question.iter().flat_map(|&index| &hybrid.questions[index].instances);
    let bindings = instances.flat_map(|instance| &instance.bindings).map(|(_, pattern)| pattern);
    conditions(bindings.collect())
        .into_iter()
        .chain(program.ground.edges.iter().map(|edge| edge.condition))
        .chain(request.assumptions.iter().copied())
        .chain(problem.compiled.refiner().into_iter().flat_map(|refiner| refiner.literals()))
        .collect()
}

/// The literals of the conditional terms in some patterns.
fn conditions(mut patterns: Vec<&Pattern>) -> Vec<Literal> {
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
