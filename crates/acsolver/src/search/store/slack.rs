//! The part of a program that may change with the values while the regular part stays.
//!
//! An atom is *free* if it can follow the values wherever they go: it is a helper atom without a
//! body, and for any values, one of its two literals has all its constraints met. *Loose* atoms are
//! the free ones and the helper atoms that are derived from them. All others are *pinned*.

use acsolver_ir::ground::{Atom, Head, Literal, Rule};
use acsolver_ir::linear::{self, Constraint};
use rustc_hash::FxHashMap;

use super::cycles;
use crate::search::varying::{Varying, own_atoms};
use crate::search::{Problem, Request};

/// What the two literals of a free atom demand.
#[derive(Default)]
pub(super) struct Demands<'a> {
    pub(super) if_true: Vec<&'a Constraint>,
    pub(super) if_false: Vec<&'a Constraint>,
}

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
    /// For each atom, whether one rule with a true body may be too little to derive it.
    pub(super) tangled: Vec<bool>,
}

impl<'a> Slack<'a> {
    /// `None` if no atom is free. A refiner may read any of them, so it leaves none.
    pub(super) fn new(problem: &'a Problem, request: &Request) -> Option<Self> {
        let program = problem.compiled.program();
        let mut pinned = own_atoms(problem);
        let free = free_atoms(problem, &pinned);
        if free.is_empty() || problem.compiled.refiner().is_some() {
            return None;
        }
        let mut tangled = cycles::on_or_between_cycles(&program.ground);
        for rule in program.ground.rules() {
            if let Head::Disjunction(atoms @ [_, _, ..]) = rule.head {
                atoms.iter().for_each(|a| (pinned[a.index()], tangled[a.index()]) = (true, true));
            }
        }
        let loose = Varying::spread(problem, free.keys().copied().collect(), &pinned);
        let mut observed: Vec<_> = observed(problem, request).map(Literal::atom).collect();
        observed.retain(|&atom| loose.contains(atom));
        let (rules, exposed, denials) = Default::default();
        let mut slack = Self { program, free, loose, rules, exposed, denials, observed, tangled };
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

fn free_atoms<'a>(problem: &'a Problem, own: &[bool]) -> FxHashMap<Atom, Demands<'a>> {
    let program = problem.compiled.program();
    let mut free = FxHashMap::<Atom, Demands<'a>>::default();
    for implication in program.implications.iter().filter(|one| !own[one.guard.atom().index()]) {
        let demands = free.entry(implication.guard.atom()).or_default();
        match implication.guard.is_negative() {
            false => demands.if_true.push(&implication.constraint),
            true => demands.if_false.push(&implication.constraint),
        }
    }
    if free.is_empty() {
        return free;
    }
    let (mut chosen, mut derived) = (vec![false; own.len()], vec![false; own.len()]);
    for rule in program.ground.rules() {
        let bare = matches!(rule.head, Head::Choice(_))
            && rule.body == acsolver_ir::ground::Body::Conjunction(&[]);
        let marks = if bare { &mut chosen } else { &mut derived };
        rule.head.atoms().iter().for_each(|atom| marks[atom.index()] = true);
    }
    free.retain(|atom, demands| {
        let total = match (&demands.if_true[..], &demands.if_false[..]) {
            ([], _) | (_, []) => true,
            ([holds], [fails]) => holds.negated() == **fails,
            _ => false,
        };
        total && chosen[atom.index()] && !derived[atom.index()]
    });
    free
}

/// The literals that are shown, paid for or assumed, or that edges or helper variables rest on.
fn observed<'a>(problem: &'a Problem, request: &'a Request) -> impl Iterator<Item = Literal> {
    let (hybrid, program) = (&problem.hybrid, problem.compiled.program());
    let definitions = (program.implications.iter().enumerate())
        .filter(|&(index, _)| problem.compiled.defines_helper(index));
    (hybrid.shown.iter().map(|&(_, condition)| condition))
        .chain(hybrid.shown_values.iter().map(|&(_, condition)| condition))
        .chain(program.ground.costs.iter().map(|cost| cost.condition))
        .chain(program.ground.edges.iter().map(|edge| edge.condition))
        .chain(request.assumptions.iter().copied())
        .chain(definitions.map(|(_, implication)| implication.guard))
}
