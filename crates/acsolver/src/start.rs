//! Reads the atoms of an earlier answer as a hint for the search.

use acsolver_ir::ground::Literal;
use acsolver_ir::hybrid::{Expression, Pattern};
use acsolver_ir::linear::Variable;
use acsolver_ir::{Number, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Symbol;
use crate::program::Parts;
use crate::search::Start;

/// Atoms that the program does not have are left out. Shown regular atoms that are not among the
/// given ones are hinted false, if any of their predicate is given.
pub(crate) fn hint(parts: &Parts, atoms: &[Symbol]) -> Start {
    let hybrid = &parts.problem.hybrid;
    let given: FxHashSet<Term> = atoms.iter().flat_map(|atom| atom.find(&parts.terms)).collect();
    let predicates: FxHashSet<_> = atoms.iter().map(|atom| atom.name()).collect();
    let named = hybrid.names.iter().chain(&parts.shown().0);
    let mut literals: Vec<_> =
        named.filter(|(term, _)| given.contains(term)).map(|&(_, literal)| literal).collect();
    let missing = parts.shown().0.iter().filter(|(term, _)| !given.contains(term));
    let missing = missing.filter(|&&(term, _)| predicates.contains(&parts.symbol(term).name()));
    let mut denied: Vec<_> = missing.map(|&(_, literal)| !literal).collect();
    for list in [&mut literals, &mut denied] {
        list.retain(|literal| literal.atom() != Literal::TRUE.atom());
    }
    Start { shown: literals, missing: denied, values: values(parts, atoms) }
}

/// The values that the atoms give to mixed atoms.
fn values(parts: &Parts, atoms: &[Symbol]) -> Vec<(Variable, Number)> {
    let hybrid = &parts.problem.hybrid;
    // The shown atoms with variables, by predicate and the places of those, and then by the rest.
    let mut shapes = FxHashMap::<_, FxHashMap<Vec<Term>, Vec<Variable>>>::default();
    for (pattern, _) in &hybrid.shown_values {
        let Pattern::Function(name, _, arguments) = pattern else { continue };
        let (mut places, mut rest, mut variables) = (Vec::new(), Vec::new(), Vec::new());
        for argument in arguments {
            match argument {
                Pattern::Ground(term) => rest.push(*term),
                Pattern::Value(Expression::Variable(variable)) => variables.push(*variable),
                Pattern::Value(_) | Pattern::Function(..) => break,
            }
            places.push(!matches!(argument, Pattern::Ground(_)));
        }
        if places.len() == arguments.len() {
            shapes.entry((parts.terms.text(*name), places)).or_default().insert(rest, variables);
        }
    }
    // A mixed atom that is not shown is known by its label, which lacks its last argument.
    let mixed = hybrid.variables.iter().enumerate().filter(|(_, variable)| variable.mixed);
    let labels: FxHashMap<_, _> = mixed.map(|(index, it)| (it.label, index)).collect();

    let mut values = Vec::new();
    for atom in atoms {
        let (Some(name), arguments) = (atom.name(), Vec::from_iter(atom.arguments())) else {
            continue;
        };
        let by_shape = shapes.iter().find_map(|((known, places), instances)| {
            let at = |wanted: bool| arguments.iter().zip(places).filter(move |it| *it.1 == wanted);
            (*known == name && places.len() == arguments.len()).then_some(())?;
            let rest: Option<Vec<_>> = at(false).map(|it| it.0.find(&parts.terms)).collect();
            let numbers = at(true).map(|it| it.0.as_number());
            let pairs = instances.get(&rest?)?.iter().zip(numbers);
            pairs.map(|(&variable, number)| Some((variable, number?))).collect::<Option<Vec<_>>>()
        });
        let by_label = || {
            let (value, rest) = arguments.split_last()?;
            let label = Symbol::function(name, rest.iter().cloned()).find(&parts.terms)?;
            Some(vec![(Variable::from_index(*labels.get(&label)?), value.as_number()?)])
        };
        values.extend(by_shape.or_else(by_label).into_iter().flatten());
    }
    values
}
