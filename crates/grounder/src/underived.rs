//! Warnings for predicates that are used but that nothing derives, which is often a misspelling.

use acsolver_ir::{Diagnostic, Signature, Span, Terms};
use rustc_hash::FxHashMap;

use crate::evaluation::Evaluator;
use crate::hooks::Hooks;
use crate::parameters::{LONGEST_COMPARED_NAME, SUGGESTIONS};
use crate::store::Store;

pub(crate) fn warn(
    uses: FxHashMap<Signature, Span>,
    store: &Store,
    hooks: &Hooks,
    evaluator: &mut Evaluator<'_>,
) {
    let is_defined = |&it: &Signature| {
        hooks.role(it).is_some()
            || store.relation(it).is_some_and(|relation| relation.defined_at.is_some())
    };
    let mut underived: Vec<_> =
        uses.into_iter().filter(|(signature, _)| !is_defined(signature)).collect();
    underived.sort_by_key(|&(signature, span)| (span, signature));
    let terms = &*evaluator.terms;
    for (place, (signature, span)) in underived.into_iter().enumerate() {
        let name = label(signature, terms);
        let help = match (place < SUGGESTIONS).then(|| nearest(signature, store, terms)).flatten() {
            Some(other) => format!("did you mean `{}`?", label(other, terms)),
            None => format!("if that is intended, say so with `#defined {name}.`"),
        };
        let warning = || {
            Diagnostic::warning(span, format!("no rule derives `{name}`"))
                .of_class(acsolver_ir::WarningClass::AtomUndefined)
                .with_help(help)
        };
        evaluator.report.warn(span, warning);
    }
}

fn label(Signature { name, arity, negative }: Signature, terms: &Terms) -> String {
    format!("{}{}/{arity}", if negative { "-" } else { "" }, terms.text(name))
}

/// A derived predicate with the same name, or with one that differs in about a letter in three.
fn nearest(wanted: Signature, store: &Store, terms: &Terms) -> Option<Signature> {
    let text = terms.text(wanted.name);
    let tolerance = text.len() / 3;
    let derived = store.regular().filter(|(_, relation)| relation.defined_at.is_some());
    let scored = derived.filter_map(|(other, _)| {
        let name = terms.text(other.name);
        let is_comparable =
            text.len() <= LONGEST_COMPARED_NAME && name.len().abs_diff(text.len()) <= tolerance;
        let distance = is_comparable
            .then(|| strsim::osa_distance(text, name))
            .filter(|&it| it <= tolerance)?;
        Some((
            (distance, other.arity.abs_diff(wanted.arity), other.negative != wanted.negative),
            other,
        ))
    });
    scored.min().map(|(_, other)| other)
}
