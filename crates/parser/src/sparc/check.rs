//! SPARC's type errors in atoms.

use acsolver_ir::{Diagnostic, Name};

use super::Translator;
use super::sorts::SortId;
use crate::ast::{Atom, Term, TermKind};
use crate::construct;
use crate::lower::{Lowered, fault};
use crate::parameters::CHECKED_VALUES;
use crate::syntax_error::{closest, shorten};

impl Translator<'_> {
    pub(super) fn is_sort(&self, name: Name) -> bool {
        self.terms.text(name).starts_with('#')
    }

    /// Replaces the subterms that have a value by that value.
    pub(super) fn fold(&mut self, term: &mut Term) {
        term.children_mut().iter_mut().for_each(|child| self.fold(child));
        let ready = term.children().iter().all(|child| matches!(child.kind, TermKind::Ground(_)));
        if ready
            && !matches!(term.kind, TermKind::Decimal(_))
            && let Some(value) = self.constants.value(term, self.terms)
        {
            term.kind = TermKind::Ground(value);
        }
    }

    /// Checks an atom of a declared predicate, folds its arguments, and gives their sorts.
    pub(super) fn check_atom(&mut self, atom: &mut Atom) -> Lowered<Vec<SortId>> {
        let name = self.terms.text(atom.name);
        let Some((sorts, declaration)) = self.predicates.get(&atom.name).cloned() else {
            let help =
                match closest(name, self.predicates.keys().map(|&name| self.terms.text(name))) {
                    Some(near) => format!("did you mean `{near}`?"),
                    None => {
                        "declare it under `predicates`, with the sorts of its arguments".to_owned()
                    }
                };
            let message = format!("undeclared predicate `{name}/{}`", atom.arguments.len());
            return Err(fault(atom.span, message, help));
        };
        if sorts.len() != atom.arguments.len() {
            let message = format!("undeclared predicate `{name}/{}`", atom.arguments.len());
            let error = fault(
                atom.span,
                message,
                format!("its declaration is for `{name}/{}`", sorts.len()),
            );
            return Err(error.with_related(declaration, "declared here").into());
        }
        let is_pool = |kind: &TermKind| matches!(kind, TermKind::Pool(_));
        if !atom.alternatives.is_empty()
            || atom.arguments.iter().any(|a| construct::find(a, &is_pool).is_some())
        {
            return Err(fault(
                atom.span,
                "SPARC has no pools",
                "write one atom for each alternative",
            ));
        }
        for (argument, &sort) in atom.arguments.iter_mut().zip(&sorts) {
            self.fold(argument);
            self.check_argument(argument, sort).map_err(|error| {
                let role = format!("`{}` is declared here", self.terms.text(atom.name));
                error.with_related(declaration, role)
            })?;
        }
        Ok(sorts)
    }

    fn check_argument(&mut self, term: &Term, sort: SortId) -> Lowered<()> {
        let name = self.sort_name(sort);
        let sort_text = |this: &Self| this.terms.text(name).to_owned();
        let outside = match &term.kind {
            TermKind::Ground(value) => {
                Some(*value).filter(|&v| !self.sorts.contains(sort, v, self.terms))
            }
            TermKind::Interval(bounds) => self.outside_range(bounds, sort),
            TermKind::Function(..) => return self.check_pattern(term, sort),
            TermKind::Binary(..) | TermKind::Unary(..) if !self.sorts[sort].numeric => {
                let message = format!(
                    "this term is arithmetic, but sort `{}` has no numbers",
                    sort_text(self)
                );
                return Err(fault(term.span, message, "check the order of the arguments"));
            }
            _ => None,
        };
        let Some(value) = outside else { return Ok(()) };
        let mut text = Bounded(String::new());
        let _ = std::fmt::write(&mut text, format_args!("{}", self.terms.display(value)));
        let message =
            format!("term `{}` is outside its sort `{}`", shorten(&text.0), sort_text(self));
        Err(fault(
            term.span,
            message,
            format!("correct the term, or add it to `{}`", sort_text(self)),
        ))
    }

    fn outside_range(&mut self, bounds: &[Term; 2], sort: SortId) -> Option<acsolver_ir::Term> {
        let range = self.constants.integer(&bounds[0], self.terms)?
            ..=self.constants.integer(&bounds[1], self.terms)?;
        range.clone().take(CHECKED_VALUES).chain(range.rev().take(CHECKED_VALUES)).find_map(
            |value| {
                let value = self.terms.integer(value);
                (!self.sorts.contains(sort, value, self.terms)).then_some(value)
            },
        )
    }

    /// A symbol that is in no sort is an error. One that is only in others leaves no instance.
    fn check_pattern(&mut self, term: &Term, sort: SortId) -> Lowered<()> {
        let symbol = |kind: &TermKind| match kind {
            TermKind::Function(name, fields) => Some((*name, fields.len())),
            TermKind::Ground(value) => {
                self.terms.as_function(*value).map(|(f, fields)| (f.name, fields.len()))
            }
            _ => None,
        };
        let unknown =
            construct::find(term, &|kind| symbol(kind).is_some_and(|s| !self.symbols.contains(&s)));
        let misplaced = symbol(&term.kind).filter(|top| !self.sorts[sort].functors.contains(top));
        let Some((name, arity)) = unknown.and_then(|term| symbol(&term.kind)).or(misplaced) else {
            return Ok(());
        };
        let (name, sort) = (self.terms.text(name).to_owned(), self.sort_name(sort));
        let symbol = if arity == 0 { name } else { format!("{name}/{arity}") };
        let sort = self.terms.text(sort);
        match unknown {
            Some(part) => {
                let message =
                    format!("this term is outside its sort `{sort}`: `{symbol}` occurs in no sort");
                Err(fault(part.span, message, "correct the term, or add it to a sort"))
            }
            None => {
                let message =
                    format!("sort `{sort}` has no `{symbol}`, so this atom has no instance");
                self.warn(Diagnostic::warning(term.span, message));
                Ok(())
            }
        }
    }
}

/// Takes the start of a text. Constants can make a term that is exponentially long in print.
struct Bounded(String);

impl std::fmt::Write for Bounded {
    fn write_str(&mut self, text: &str) -> std::fmt::Result {
        self.0.push_str(text);
        if self.0.len() > 100 { Err(std::fmt::Error) } else { Ok(()) }
    }
}
