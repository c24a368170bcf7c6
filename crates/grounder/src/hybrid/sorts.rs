//! Sorts. A constraint sort becomes a [`Domain`], and its defining statements leave the program.

mod ranges;

use std::sync::Arc;

use acsolver_ir::linear::{Domain, Interval};
use acsolver_ir::{Diagnostic, Name, Number, Signature, Span, Terms};
use acsolver_parser::ast::{
    self, Identifier, SortDefinition, StatementKind, Term, TermKind, visit,
};
use rustc_hash::{FxHashMap, FxHashSet};

use self::ranges::Draft;
pub(super) use self::ranges::{derived_sort, is_inhabited};
use super::output::Output;
use super::syntax::{self, Names, unary};

/// An index into the constraint sorts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct SortId(usize);

impl SortId {
    pub(super) const INT: Self = Self(0);
    pub(super) const REAL: Self = Self(2);
}

/// The sort of an argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sort {
    /// A unary predicate.
    Regular(Name),
    Constraint(SortId),
    /// Any ground term.
    Term,
}

pub(super) struct ConstraintSort {
    pub(super) name: Name,
    pub(super) domain: Domain,
    /// Decides whether a regular value is a member.
    pub(super) test: Signature,
}

/// The sorts of a program.
#[derive(Default)]
pub(super) struct Sorts {
    constraint: Vec<ConstraintSort>,
    by_name: FxHashMap<Name, SortId>,
    /// The predicates that the program derives or declares. The unary ones may be regular sorts.
    known: FxHashSet<Signature>,
}

impl std::ops::Index<SortId> for Sorts {
    type Output = ConstraintSort;
    fn index(&self, sort: SortId) -> &ConstraintSort {
        &self.constraint[sort.0]
    }
}

impl Sorts {
    /// Takes the definitions of constraint sorts out of a program's statements, and turns those
    /// of regular sorts into rules. Facts of constraint sorts stay for the caller to drop.
    pub(super) fn extract(program: &mut ast::Program, output: &mut Output<'_>) -> Self {
        let mut sorts = Self { known: known_predicates(program), ..Self::default() };
        let declared = constraint_sort_names(program);
        sorts.add_built_ins(program, output);
        let mut drafts: FxHashMap<Name, Draft> =
            declared.iter().map(|sort| (sort.name, Draft::default())).collect();
        for statement in std::mem::take(&mut program.statements) {
            let read = read_statement(statement, &mut drafts, &mut program.statements, output);
            output.note(read);
        }
        if !drafts.is_empty() {
            read_facts(&program.facts, &mut drafts, output);
        }
        for sort in declared {
            match drafts.remove(&sort.name) {
                Some(draft) if draft.defined => {
                    let domain = output.note(draft.finish(sort, output.terms));
                    sorts.add(sort.name, domain.unwrap_or_else(|| integers(None)), output);
                }
                Some(_) if !sorts.by_name.contains_key(&sort.name) => {
                    output.error(sorts.unknown(sort, output.terms));
                }
                _ => {}
            }
        }
        sorts
    }

    /// The predicates of the constraint sorts.
    pub(super) fn predicates(&self) -> impl Iterator<Item = Signature> {
        self.by_name.keys().map(|&name| unary(name))
    }

    fn add_built_ins(&mut self, program: &ast::Program, output: &mut Output<'_>) {
        // A plain program may use these names for predicates that it never derives.
        let active = program.statements.iter().any(|statement| visit::declares(&statement.kind));
        let real = Domain::Rationals(Interval::default());
        for (text, domain) in
            [("int", integers(None)), ("nat", integers(Some(Number::ZERO))), ("real", real)]
        {
            let name = output.terms.name(text);
            let visible = active && !self.known.contains(&unary(name));
            // The rewriting itself needs these sorts, under names that are not the program's.
            let name = if visible { name } else { output.fresh_name(text) };
            self.add(name, domain, output);
        }
    }

    fn add(&mut self, name: Name, domain: Domain, output: &mut Output<'_>) {
        let test = unary(output.fresh_name("member"));
        let values = domain.clone();
        let is_member = move |terms: &Terms, arguments: &[acsolver_ir::Term]| {
            terms.as_number(arguments[0]).is_some_and(|value| values.contains(&value))
        };
        output.hooks.register_test(test, Arc::new(is_member));
        self.by_name.insert(name, SortId(self.constraint.len()));
        self.constraint.push(ConstraintSort { name, domain, test });
    }

    /// The sort that a name in a declaration stands for.
    pub(super) fn resolve(&self, sort: Identifier, terms: &Terms) -> Result<Sort, Diagnostic> {
        match self.by_name.get(&sort.name) {
            Some(&id) => Ok(Sort::Constraint(id)),
            None if self.is_known(unary(sort.name)) => Ok(Sort::Regular(sort.name)),
            None if terms.text(sort.name) == "term" => Ok(Sort::Term),
            None => Err(self.unknown(sort, terms)),
        }
    }

    fn unknown(&self, sort: Identifier, terms: &Terms) -> Diagnostic {
        let text = terms.text(sort.name);
        let predicates = self.known.iter().filter(|known| known.arity == 1 && !known.negative);
        let names = predicates.map(|known| known.name).chain(self.by_name.keys().copied());
        let nearest = (names.map(|name| terms.text(name)).chain(["term"]))
            .map(|other| (strsim::damerau_levenshtein(text, other), other))
            .filter(|&(distance, _)| distance <= text.len().div_ceil(3))
            .min();
        let help = match nearest {
            Some((_, other)) => format!("did you mean `{other}`?"),
            None => format!("define it, as in `{text} = {{0..9}}.`, or by rules for `{text}/1`"),
        };
        Diagnostic::error(sort.span, format!("unknown sort `{text}`")).with_help(help)
    }

    /// Whether the program derives or declares a predicate.
    pub(super) fn is_known(&self, predicate: Signature) -> bool {
        self.known.contains(&predicate)
    }

    /// The constraint sort that a predicate stands for.
    pub(super) fn constraint_sort(&self, predicate: Signature) -> Option<SortId> {
        self.by_name.get(&predicate.name).copied().filter(|_| predicate == unary(predicate.name))
    }

    /// The predicates of the constraint sorts that are not built in.
    pub(super) fn defined_constraint_sorts(&self) -> impl Iterator<Item = Signature> {
        self.constraint[SortId::REAL.0 + 1..].iter().map(|sort| unary(sort.name))
    }

    /// The unary predicate of a sort; `term` has none.
    pub(super) fn predicate(&self, sort: Sort) -> Option<Signature> {
        match sort {
            Sort::Regular(name) => Some(unary(name)),
            Sort::Constraint(id) => Some(unary(self[id].name)),
            Sort::Term => None,
        }
    }

    pub(super) fn is_integer(&self, sort: SortId) -> bool {
        matches!(self[sort].domain, Domain::Integers(_))
    }
}

fn integers(low: Option<Number>) -> Domain {
    Domain::Integers([Interval { low, high: None }].into())
}

fn known_predicates(program: &ast::Program) -> FxHashSet<Signature> {
    let mut known = FxHashSet::default();
    for statement in &program.statements {
        syntax::derived_atoms(&statement.kind, &mut |atom| {
            known.insert(atom.signature());
        });
        if let StatementKind::Sort(sort, _) = &statement.kind {
            known.insert(unary(sort.name));
        } else if let StatementKind::DefinedSignature(predicate) = statement.kind {
            known.insert(predicate);
        } else if let StatementKind::Declaration(_, predicate, sorts) = &statement.kind {
            known.insert(Signature { arity: sorts.len() as u32, ..unary(predicate.name) });
        }
    }
    let mut last = None;
    for (predicate, ..) in program.facts.iter() {
        if last.replace(predicate) != Some(predicate) {
            known.insert(predicate);
        }
    }
    known
}

/// The sorts of `#csort` statements, and the real ones, which cannot be anything else.
fn constraint_sort_names(program: &ast::Program) -> Vec<Identifier> {
    let mut seen = Names::default();
    let named = program.statements.iter().filter_map(|statement| {
        let (StatementKind::ConstraintSort(sort)
        | StatementKind::Sort(sort, SortDefinition::Real(..))) = statement.kind
        else {
            return None;
        };
        Some(sort)
    });
    named.filter(|sort| seen.insert(sort.name)).collect()
}

fn read_statement(
    statement: ast::Statement,
    drafts: &mut FxHashMap<Name, Draft>,
    kept: &mut Vec<ast::Statement>,
    output: &mut Output<'_>,
) -> Result<(), Diagnostic> {
    let mut derived = None;
    syntax::derived_atoms(&statement.kind, &mut |atom| {
        if drafts.contains_key(&atom.name) && atom.signature() == unary(atom.name) {
            derived = Some((atom.name, atom.span));
        }
    });
    match (statement.kind, derived) {
        (StatementKind::ConstraintSort(_), _) => {}
        (StatementKind::Sort(sort, definition), _) => match drafts.get_mut(&sort.name) {
            Some(draft) => draft.add_definition(sort, &definition, output.terms)?,
            None => add_regular_sort(sort, definition, statement.span, kept, output),
        },
        (StatementKind::Formula(formula), Some(_)) => {
            kept.push(ast::Statement { kind: StatementKind::Formula(formula), ..statement });
        }
        (kind, Some((name, span))) => {
            let draft = drafts.entry(name).or_default();
            draft.defined = true;
            let fact =
                syntax::as_fact(&kind).ok_or_else(|| derived_sort(name, span, output.terms))?;
            draft.add_range(name, &fact.arguments[0], output.terms)?;
        }
        (kind, None) => kept.push(ast::Statement { kind, ..statement }),
    }
    Ok(())
}

fn add_regular_sort(
    sort: Identifier,
    definition: SortDefinition,
    span: Span,
    kept: &mut Vec<ast::Statement>,
    output: &mut Output<'_>,
) {
    let predicate = unary(sort.name);
    output.hooks.show_on_request(predicate);
    kept.push(ast::Statement { kind: StatementKind::DefinedSignature(predicate), span });
    if let SortDefinition::Set(members) = definition {
        for member in members {
            let place = member.span;
            kept.push(syntax::rule(syntax::atom(predicate, vec![member], place), Vec::new(), span));
        }
    }
}

fn read_facts(facts: &ast::Facts, drafts: &mut FxHashMap<Name, Draft>, output: &mut Output<'_>) {
    for (predicate, arguments, span) in facts.iter() {
        if predicate == unary(predicate.name)
            && let Some(draft) = drafts.get_mut(&predicate.name)
        {
            draft.defined = true;
            let member = Term { kind: TermKind::Ground(arguments[0]), span };
            let added = draft.add_range(predicate.name, &member, output.terms);
            output.note(added);
        }
    }
}
