//! Strong equivalence: two programs have the same models, and the same models of their reducts.

use super::TooLarge;
use super::ground::{Ground, ground};
use super::instances::Context;
use crate::model::{Program, Value};

const MOST_ATOMS: usize = 7;

/// The second program's atoms must be among the first's.
pub(crate) fn strongly_equivalent(first: &Program, second: &Program) -> Result<bool, TooLarge> {
    let [first, second] = [first, second].map(|program| ground(Context { program, mixed: &[] }));
    let (first, second) = (first?, second?);
    let atoms = &first.atoms;
    if atoms.len() > MOST_ATOMS {
        return Err(TooLarge);
    }
    let set = |bits: u32| -> Vec<_> {
        atoms
            .iter()
            .enumerate()
            .filter(|(index, _)| bits >> index & 1 == 1)
            .map(|it| it.1)
            .collect()
    };
    let is_consistent = |set: &Vec<&Value>| {
        let opposites = set.iter().filter_map(|atom| atom.parts().0.strip_prefix('-'));
        opposites.map(Value::Symbol).all(|atom| !set.contains(&&atom))
    };
    Ok((0..1 << atoms.len()).filter(|&there| is_consistent(&set(there))).all(|there| {
        (0..=there).filter(|here| here & there == *here).all(|here| {
            let (here, there) = (set(here), set(there));
            satisfies_reduct(&first, &here, &there) == satisfies_reduct(&second, &here, &there)
        })
    }))
}

fn satisfies_reduct(program: &Ground, here: &[&Value], there: &[&Value]) -> bool {
    let assignment = |set: &[&Value]| -> Vec<_> {
        program.atoms.iter().map(|atom| Some(set.contains(&atom))).collect()
    };
    let (here, there) = (assignment(here), assignment(there));
    let mut applied = program.rules.iter().filter(|rule| rule.body.holds(&there));
    applied.all(|rule| {
        rule.head.holds(&there)
            && (!rule.body.reduct(&there).holds(&here) || rule.head.reduct(&there).holds(&here))
    })
}
