//! Strong equivalence, which is equivalence in the logic of here-and-there.
//!
//! Both programs become circuits over a pair of worlds, and the engine looks for a pair that
//! satisfies just one. Grounding would simplify on the assumption that no rule is added later,
//! so the circuits come straight from the syntax trees.

mod circuit;
mod translate;

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::context::Context;
use crate::search::find_model;
use crate::syntax::Syntax;
use crate::{Error, Loader, Symbol, with_stack};
use circuit::{Circuit, Worlds};

/// A witness that two programs are not strongly equivalent.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counterexample {
    /// Rules that tell the programs apart when they are added to both, as source text.
    pub context: Vec<String>,
    /// An answer set that only one of them has with the context.
    pub answer_set: Vec<Symbol>,
    /// Whether that one is the first.
    pub belongs_to_first: bool,
}

type Vocabulary = BTreeMap<Symbol, Worlds>;

impl Loader {
    /// Looks for rules that tell this program from another; `None` means that the two are strongly
    /// equivalent. They may have rules and formulas, but no variables.
    pub fn distinguish(self, other: Loader) -> Result<Option<Counterexample>, Error> {
        with_stack(|| {
            let (mut circuit, mut vocabulary) = (Circuit::default(), Vocabulary::new());
            let (first, context) = add_program(self, &mut circuit, &mut vocabulary)?;
            let (second, _) = add_program(other, &mut circuit, &mut vocabulary)?;
            for (atom, worlds) in vocabulary.iter().filter(|(atom, _)| atom.is_negative()) {
                if let Some(positive) = atom.complement().and_then(|p| vocabulary.get(&p)) {
                    circuit.forbid(&[worlds.there, positive.there]);
                }
            }
            circuit.forbid(&[first.here, second.here]);
            circuit.forbid(&[!first.here, !second.here]);

            let model = find_model(circuit.program(), &context.interrupt);
            let model = model.map_err(|failure| context.error(failure))?;
            Ok(model.map(|holds| counterexample(&vocabulary, [first, second], &holds)))
        })
    }
}

/// Returns the worlds that satisfy the program. Its atoms join the vocabulary.
fn add_program(
    loader: Loader,
    circuit: &mut Circuit,
    vocabulary: &mut Vocabulary,
) -> Result<(Worlds, Context), Error> {
    let mut syntax = Syntax::read(loader)?;
    let program = std::mem::take(syntax.tree()?);
    let Syntax { context, mut terms, .. } = syntax;
    let (satisfied, atoms) = translate::program(program, &mut terms, circuit, &context.interrupt)
        .map_err(|failure| context.error(failure))?;
    let terms = Arc::new(terms);
    vocabulary.extend(atoms.into_iter().map(|(term, it)| (Symbol::interned(&terms, term), it)));
    Ok((satisfied, context))
}

/// The construction of Lifschitz, Pearce and Valverde (2001), from worlds that satisfy just one program.
fn counterexample(
    vocabulary: &Vocabulary,
    [first, second]: [Worlds; 2],
    holds: &dyn Fn(acsolver_ir::ground::Literal) -> bool,
) -> Counterexample {
    let first_is_satisfied = holds(first.here);
    let other = if first_is_satisfied { second } else { first };
    let there = || vocabulary.iter().filter(|(_, worlds)| holds(worlds.there));
    let answer_set: Vec<Symbol> = there().map(|(atom, _)| atom.clone()).collect();
    if !holds(other.there) {
        // As facts, the larger world is an answer set of the one program that it satisfies.
        let context = answer_set.iter().map(|atom| format!("{atom}.")).collect();
        return Counterexample { context, answer_set, belongs_to_first: first_is_satisfied };
    }
    // The context leaves the two worlds as the only candidates, and the smaller one undercuts the
    // larger only for the program that the pair satisfies.
    let (here, between): (Vec<_>, Vec<_>) = there().partition(|(_, worlds)| holds(worlds.here));
    let mut context: Vec<String> = here.iter().map(|(atom, _)| format!("{atom}.")).collect();
    if between.len() > 1 {
        let ring = between.iter().zip(between.iter().cycle().skip(1));
        context.extend(ring.map(|((head, _), (body, _))| format!("{head} :- {body}.")));
    }
    Counterexample { context, answer_set, belongs_to_first: !first_is_satisfied }
}
