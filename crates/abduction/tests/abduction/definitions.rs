//! Small programs, and their answer sets by brute force. Sets of atoms are bit masks.

use std::collections::BTreeSet;

use acsolver_abduction::{CrRules, Supports};
use acsolver_ir::ground::{Atom, Body, Head, Literal, Program};

/// The regular atoms are the bits below this, and the selectors those from it on.
pub(crate) const REGULAR: usize = 6;

#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub(crate) choice: bool,
    pub(crate) head: u32,
    pub(crate) positive: u32,
    pub(crate) negative: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct CrProgram {
    pub(crate) standard: Vec<Rule>,
    pub(crate) cr_rules: Vec<(Rule, Option<usize>)>,
    /// Two names, and the regular atom that says the first is better; `None` for a fact.
    pub(crate) preferences: Vec<(usize, usize, Option<usize>)>,
}

pub(crate) fn atom(bit: usize) -> Atom {
    Atom::from_index(bit + 1)
}

pub(crate) fn bits(set: u32) -> impl Iterator<Item = usize> {
    (0..32).filter(move |bit| set >> bit & 1 == 1)
}

impl CrProgram {
    fn rules(&self) -> Vec<Rule> {
        let mut rules = self.standard.clone();
        for (index, (rule, _)) in self.cr_rules.iter().enumerate() {
            let selector = 1 << (REGULAR + index);
            rules.push(Rule { choice: true, head: selector, ..*rule });
            rules.push(Rule { positive: rule.positive | selector, ..*rule });
        }
        rules
    }

    pub(crate) fn ground(&self) -> (Program, CrRules) {
        let (mut program, mut cr_rules) = (Program::default(), CrRules::new());
        for _ in 0..REGULAR + self.cr_rules.len() {
            program.add_atom();
        }
        for rule in self.rules() {
            let atoms: Vec<_> = bits(rule.head).map(atom).collect();
            let mut body: Vec<_> = bits(rule.positive).map(|bit| atom(bit).positive()).collect();
            body.extend(bits(rule.negative).map(|bit| atom(bit).negative()));
            let head = if rule.choice { Head::Choice(&atoms) } else { Head::Disjunction(&atoms) };
            program.add_rule(head, Body::Conjunction(&body));
        }
        for (index, (_, name)) in self.cr_rules.iter().enumerate() {
            cr_rules.add_rule(atom(REGULAR + index), *name);
        }
        for &(better, worse, condition) in &self.preferences {
            let condition = condition.map_or(Literal::TRUE, |bit| atom(bit).positive());
            cr_rules.add_preference(better, worse, condition);
        }
        (program, cr_rules)
    }

    pub(crate) fn stable_models(&self) -> Vec<u32> {
        let rules = self.rules();
        let satisfies_reduct = |set: u32, model: u32| {
            rules
                .iter()
                .filter(|r| r.positive & !set == 0 && r.negative & model == 0)
                .all(|r| if r.choice { r.head & model & !set == 0 } else { r.head & set != 0 })
        };
        let is_stable = |&model: &u32| {
            let mut smaller = (0..model).filter(|set| set & !model == 0);
            satisfies_reduct(model, model) && !smaller.any(|set| satisfies_reduct(set, model))
        };
        (0..1 << (REGULAR + self.cr_rules.len())).filter(is_stable).collect()
    }

    /// Whether the `prefer` atoms of both models lead from a rule of one to a rule of the other.
    fn leads(&self, from: u32, to: u32) -> bool {
        let names = |model: u32| -> u32 {
            bits(model >> REGULAR).flat_map(|rule| self.cr_rules[rule].1).fold(0, |s, n| s | 1 << n)
        };
        let (sources, mut reached) = (names(from), 0);
        for _ in &self.preferences {
            for &(better, worse, condition) in &self.preferences {
                let common = condition.is_none_or(|bit| (from & to) >> bit & 1 == 1);
                if common && (sources | reached) >> better & 1 == 1 {
                    reached |= 1 << worse;
                }
            }
        }
        reached & names(to) != 0
    }

    /// The answer sets, each with the selectors of each of its supports.
    pub(crate) fn answer_sets(&self, supports: Supports) -> BTreeSet<u32> {
        let mut views = self.stable_models();
        views.retain(|&view| !self.leads(view, view));
        let is_undominated = |view: &u32| !views.iter().any(|&other| self.leads(other, *view));
        let candidates: Vec<_> = views.iter().copied().filter(is_undominated).collect();
        let is_smaller = |a: u32, b: u32| match supports {
            Supports::Cardinality => a.count_ones() < b.count_ones(),
            _ => a != b && a & !b == 0,
        };
        let is_minimal = |view: &u32| {
            !candidates.iter().any(|other| is_smaller(other >> REGULAR, view >> REGULAR))
        };
        candidates.iter().copied().filter(is_minimal).collect()
    }
}
