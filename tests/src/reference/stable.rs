//! Stable models by brute force: a model is stable if no proper subset satisfies its reduct.
//!
//! The search tries both values of each atom in turn. It gives a branch up only when a rule is
//! already false, or when a true atom has no rule left that could derive it.

use super::TooLarge;
use super::formula::{Assignment, Formula};

/// The implication from a body to a head.
pub(super) struct Rule {
    pub(super) body: Formula,
    pub(super) head: Formula,
}

/// The stable models of the rules. Each step of the search uses up some of the budget.
pub(super) fn stable_models(
    rules: &[Rule],
    atoms: usize,
    budget: &mut u64,
) -> Result<Vec<Vec<Option<bool>>>, TooLarge> {
    let mut assignment = underivable(rules, atoms);
    let rules: Vec<_> =
        rules.iter().filter(|it| it.body.value(&assignment) != Some(false)).collect();
    let index = Index::new(&rules, atoms);
    let order = index.dependency_order(&assignment);
    let mut candidates = Vec::new();
    if rules.iter().all(|rule| !rule.is_violated(&assignment)) {
        let admissible = |atom, assignment: &Assignment| index.admits(atom, assignment);
        search(&order, &mut assignment, budget, &admissible, &mut |model| {
            candidates.push(model.to_vec());
            false
        })?;
    }
    let mut stable = Vec::new();
    for model in candidates {
        if is_minimal(&index, &order, &model, budget)? {
            stable.push(model);
        }
    }
    Ok(stable)
}

impl Rule {
    fn is_violated(&self, assignment: &Assignment) -> bool {
        self.body.value(assignment) == Some(true) && self.head.value(assignment) == Some(false)
    }
}

/// Sets to false the atoms that no rule with a possible body derives.
fn underivable(rules: &[Rule], atoms: usize) -> Vec<Option<bool>> {
    let mut assignment = vec![None; atoms];
    loop {
        let mut next = vec![Some(false); atoms];
        for rule in rules.iter().filter(|rule| rule.body.value(&assignment) != Some(false)) {
            rule.head.visit(true, &mut |atom, strict| {
                if strict {
                    next[atom] = None;
                }
            });
        }
        if next == assignment {
            return assignment;
        }
        assignment = next;
    }
}

fn is_minimal(
    index: &Index,
    order: &[usize],
    model: &Assignment,
    budget: &mut u64,
) -> Result<bool, TooLarge> {
    let reduct = |rule: &&Rule| {
        let applies = rule.body.holds(model);
        applies.then(|| Rule { body: rule.body.reduct(model), head: rule.head.reduct(model) })
    };
    let reduct: Vec<_> = index.rules.iter().map(reduct).collect();
    let members: Vec<_> = order.iter().copied().filter(|&atom| model[atom] == Some(true)).collect();
    let mut subset: Vec<_> = model.iter().map(|truth| truth.filter(|&it| !it)).collect();
    let admissible = |atom: usize, subset: &Assignment| {
        let mut rules = index.mentions[atom].iter().filter_map(|&rule| reduct[rule].as_ref());
        !rules.any(|rule| rule.is_violated(subset))
    };
    Ok(!search(&members, &mut subset, budget, &admissible, &mut |subset| subset != model)?)
}

/// Assigns the atoms in every admissible way, until `found` returns true.
fn search(
    atoms: &[usize],
    assignment: &mut Assignment,
    budget: &mut u64,
    admissible: &dyn Fn(usize, &Assignment) -> bool,
    found: &mut dyn FnMut(&Assignment) -> bool,
) -> Result<bool, TooLarge> {
    let Some((&atom, rest)) = atoms.split_first() else { return Ok(found(assignment)) };
    *budget = budget.checked_sub(1).ok_or(TooLarge)?;
    for truth in [false, true] {
        assignment[atom] = Some(truth);
        if admissible(atom, assignment) && search(rest, assignment, budget, admissible, found)? {
            return Ok(true);
        }
    }
    assignment[atom] = None;
    Ok(false)
}

/// Which atoms stand in which rules.
struct Index<'a> {
    rules: &'a [&'a Rule],
    /// For each atom, the rules that mention it.
    mentions: Vec<Vec<usize>>,
    /// For each atom, the rules with a strictly positive occurrence of it in the head.
    sources: Vec<Vec<usize>>,
    /// The inverse of `sources`.
    derived: Vec<Vec<usize>>,
}

impl<'a> Index<'a> {
    fn new(rules: &'a [&'a Rule], atoms: usize) -> Self {
        let (mut mentions, mut sources) = (vec![Vec::new(); atoms], vec![Vec::new(); atoms]);
        let mut derived = vec![Vec::new(); rules.len()];
        for (index, rule) in rules.iter().enumerate() {
            let mut note = |atom: usize, strict| {
                if mentions[atom].last() != Some(&index) {
                    mentions[atom].push(index);
                }
                if strict && sources[atom].last() != Some(&index) {
                    sources[atom].push(index);
                    derived[index].push(atom);
                }
            };
            rule.body.visit(false, &mut note);
            rule.head.visit(true, &mut note);
        }
        Self { rules, mentions, sources, derived }
    }

    /// Whether the rules around an atom that was just assigned can still hold and support.
    fn admits(&self, atom: usize, assignment: &Assignment) -> bool {
        let possible = |&rule: &usize| self.rules[rule].body.value(assignment) != Some(false);
        let supported = |&atom: &usize| {
            assignment[atom] != Some(true) || self.sources[atom].iter().any(possible)
        };
        supported(&atom)
            && self.mentions[atom].iter().all(|rule| {
                !self.rules[*rule].is_violated(assignment)
                    && (possible(rule) || self.derived[*rule].iter().all(supported))
            })
    }

    /// The open atoms, each after those that it depends on, as far as cycles allow.
    fn dependency_order(&self, assignment: &Assignment) -> Vec<usize> {
        let mut seen: Vec<_> = assignment.iter().map(Option::is_some).collect();
        let mut order = Vec::new();
        (0..seen.len()).for_each(|atom| self.place(atom, &mut seen, &mut order));
        order
    }

    fn place(&self, atom: usize, seen: &mut [bool], order: &mut Vec<usize>) {
        if !std::mem::replace(&mut seen[atom], true) {
            for &rule in &self.sources[atom] {
                self.rules[rule].body.visit(false, &mut |other, _| self.place(other, seen, order));
            }
            order.push(atom);
        }
    }
}
