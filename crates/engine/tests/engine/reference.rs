//! Stable models by brute force, straight from the definition.

use acsolver_ir::ground::{Atom, Body, Head, Literal, Program};

/// A set of atoms, a bit for each. Bit 0 is `Atom::TRUE`.
pub(crate) type Set = u64;

pub(crate) fn has(set: Set, atom: Atom) -> bool {
    set >> atom.index() & 1 == 1
}

pub(crate) fn holds(set: Set, literal: Literal) -> bool {
    has(set, literal.atom()) != literal.is_negative()
}

/// Whether `here` satisfies the reduct of the program by `there`.
fn satisfies_reduct(program: &Program, here: Set, there: Set) -> bool {
    let value =
        |literal: &Literal| holds(if literal.is_negative() { there } else { here }, *literal);
    program.rules().all(|rule| {
        let applies = match rule.body {
            Body::Conjunction(literals) => literals.iter().all(value),
            Body::Weight { bound, literals, weights } => {
                let terms = literals.iter().zip(weights).filter(|term| value(term.0));
                terms.map(|term| term.1).sum::<i64>() >= bound
            }
        };
        !applies
            || match rule.head {
                Head::Disjunction(atoms) => atoms.iter().any(|&atom| has(here, atom)),
                Head::Choice(atoms) => {
                    atoms.iter().all(|&atom| has(here, atom) || !has(there, atom))
                }
            }
    })
}

fn is_minimal(program: &Program, model: Set) -> bool {
    let mut subset = model;
    while subset != 1 {
        subset = (subset - 2) & model | 1;
        if satisfies_reduct(program, subset, model) {
            return false;
        }
    }
    true
}

/// Takes away edges into nodes that no edge leaves, until none is left or a cycle is.
fn is_acyclic(program: &Program, model: Set) -> bool {
    let mut edges: Vec<_> =
        program.edges.iter().filter(|edge| holds(model, edge.condition)).collect();
    while let Some(last) =
        edges.iter().position(|edge| edges.iter().all(|next| next.from != edge.to))
    {
        edges.swap_remove(last);
    }
    edges.is_empty()
}

/// In ascending order.
pub(crate) fn stable_models(program: &Program) -> Vec<Set> {
    let sets = (1..1 << program.atom_count()).step_by(2);
    sets.filter(|&set| {
        satisfies_reduct(program, set, set) && is_acyclic(program, set) && is_minimal(program, set)
    })
    .collect()
}

pub(crate) fn satisfying(models: &[Set], literals: &[Literal]) -> Vec<Set> {
    models
        .iter()
        .copied()
        .filter(|&model| literals.iter().all(|&literal| holds(model, literal)))
        .collect()
}

/// Whether no model makes a proper superset of the preferred literals true.
pub(crate) fn is_maximal(found: Set, models: &[Set], preferred: &[Literal]) -> bool {
    let (met, missed): (Vec<_>, Vec<_>) = preferred.iter().partition(|&&it| holds(found, it));
    satisfying(models, &met).into_iter().all(|rival| missed.iter().all(|&it| !holds(rival, it)))
}
