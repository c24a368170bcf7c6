//! The SPARC dialect, which is lowered to plain rules.
//!
//! A sort `#s` becomes a predicate of that name, and each atom's sorts become literals of the body
//! around it. Only the sorts that some literal still mentions after [`unfold`] get facts or rules.

mod check;
mod define;
mod globals;
mod sorts;
mod syntax;
mod typing;
mod unfold;

use acsolver_ir::{Diagnostic, Failure, Interrupt, Name, Signature, Span, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::ast::{Atom, Facts, Identifier, Sign, Statement, StatementKind, Term, TermKind};
use crate::constants::Constants;
use crate::construct::{self, Fresh};
use crate::facts;
use crate::grammar::Rule;
use crate::lower::{Item, Lowered, fault};
use crate::parameters::MAX_ERRORS;
use crate::split::{first_word, skip_blanks};
use sorts::{SortId, Sorts};
use syntax::Expression;

/// Its sorts are tested by their bounds, which would let fractions in.
pub(crate) const NO_DECIMALS: &str = "SPARC has no decimals";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Section {
    Sorts,
    Predicates,
    /// Also what precedes the first keyword of a file, so that facts can have a file of their own.
    Rules,
    Display,
}

impl Section {
    pub(crate) const KEYWORDS: [(&str, Self); 4] = [
        ("sorts", Self::Sorts),
        ("predicates", Self::Predicates),
        ("rules", Self::Rules),
        ("display", Self::Display),
    ];

    pub(crate) fn entry(self) -> Rule {
        match self {
            Self::Sorts => Rule::sparc_sort,
            Self::Predicates => Rule::sparc_predicate,
            Self::Rules => Rule::sparc_rule,
            Self::Display => Rule::sparc_display,
        }
    }
}

/// The section whose keyword a text starts with, and the length of the keyword.
pub(crate) fn section(text: &str) -> Option<(Section, usize)> {
    let word = first_word(text);
    let (_, section) = Section::KEYWORDS.into_iter().find(|&(keyword, _)| keyword == word)?;
    let next = skip_blanks(text, word.len(), crate::Dialect::Sparc);
    let apart = next > word.len() || next == text.len();
    (apart && !text[next..].starts_with(['(', '.'])).then_some((section, word.len()))
}

/// The offsets of the words that follow one of `separators`, or start the text.
fn starts(text: &str, separators: &[char]) -> impl Iterator<Item = usize> {
    text.split_inclusive(separators).scan(0, |offset, part| {
        let start = *offset + part.len() - part.trim_start().len();
        *offset += part.len();
        Some(start)
    })
}

/// Where a later line of a faulty statement opens a section.
pub(crate) fn next_section(text: &str) -> Option<usize> {
    starts(text, &['\n']).find(|&at| at > 0 && section(&text[at..]).is_some())
}

/// Whether `sorts` or `predicates` opens a section, as far as that shows in a faulty text.
pub(crate) fn has_sections(text: &str) -> bool {
    (text.contains("predicates") || text.contains("sorts"))
        && starts(text, &['\n', '.']).any(|at| match section(&text[at..]) {
            Some((Section::Sorts | Section::Predicates, length)) => {
                let next = &text[skip_blanks(text, at + length, crate::Dialect::Sparc)..];
                next.starts_with(|first: char| first == '#' || first.is_ascii_lowercase())
            }
            _ => false,
        })
}

/// What has a meaning only together with the rest of the program.
#[derive(Debug)]
pub(crate) enum Pending {
    Section(Section),
    MaxInt(Term),
    Sort(Identifier, Expression),
    Predicate(Identifier, Vec<Identifier>),
    /// A weak constraint that each instance of its body pays for.
    PerInstance(StatementKind),
    Display(Atom),
}

/// The sorts of a predicate's arguments, and its declaration.
type Declaration = (Vec<SortId>, Span);

/// A program on its way to plain rules.
struct Translator<'a> {
    terms: &'a mut Terms,
    interrupt: &'a Interrupt,
    constants: Constants,
    sorts: Sorts,
    named: FxHashMap<Name, SortId>,
    nat: SortId,
    predicates: FxHashMap<Name, Declaration>,
    /// The names and arities that occur in the terms of some sort.
    symbols: FxHashSet<(Name, usize)>,
    /// The sorts that literals mention, in the order of their first mention.
    wanted: Vec<SortId>,
    fresh: Fresh,
    items: Vec<Item>,
    facts: Facts,
    errors: Vec<Diagnostic>,
}

/// Checks the types of a program, and gives its plain statements and facts.
pub(crate) fn resolve(
    items: Vec<Item>,
    terms: &mut Terms,
    interrupt: &Interrupt,
) -> Result<(Vec<Item>, Facts), Failure> {
    let _span = tracing::debug_span!("sorts").entered();
    let mut translator = Translator {
        constants: Constants::new(&items, terms),
        terms,
        interrupt,
        sorts: Sorts::default(),
        named: FxHashMap::default(),
        nat: SortId::default(),
        predicates: FxHashMap::default(),
        symbols: FxHashSet::default(),
        wanted: Vec::new(),
        fresh: Fresh::default(),
        items: Vec::new(),
        facts: Facts::default(),
        errors: Vec::new(),
    };
    translator.define_nat(&items).map_err(|error| *error)?;
    translator.declare_all(&items)?;
    translator.translate_all(items)?;
    translator.materialise()?;
    Ok((translator.items, translator.facts))
}

impl Translator<'_> {
    fn emit(&mut self, kind: StatementKind, span: Span) {
        let statement = Statement { kind, span };
        if facts::absorb(&statement, self.terms, &mut self.facts).is_none() {
            self.items.push(Item::Statement(statement));
        }
    }

    fn warn(&mut self, warning: Diagnostic) {
        self.items.push(Item::Warning(warning));
    }

    /// Records the outcome of a statement, and fails if there is no use in going on.
    fn record(&mut self, outcome: Lowered<()>) -> Result<(), Failure> {
        self.interrupt.check()?;
        self.errors.extend(outcome.err().map(|error| *error));
        // A question about a complement repeats the faults of the one before it.
        self.errors.dedup();
        if self.errors.len() >= MAX_ERRORS { self.verdict() } else { Ok(()) }
    }

    fn verdict(&mut self) -> Result<(), Failure> {
        match self.errors.is_empty() {
            true => Ok(()),
            false => Err(Failure::Invalid(std::mem::take(&mut self.errors))),
        }
    }

    fn declare_all(&mut self, items: &[Item]) -> Result<(), Failure> {
        for item in items {
            if let Item::Sparc(pending, span) = item
                && let Pending::Sort(name, expression) = &**pending
            {
                let outcome = self.define(*name, expression, *span);
                self.record(outcome)?;
            }
        }
        for item in items {
            if let Item::Sparc(pending, span) = item
                && let Pending::Predicate(name, sorts) = &**pending
            {
                let outcome = self.declare(*name, sorts, *span);
                self.record(outcome)?;
            }
        }
        self.verdict()
    }

    fn declare(&mut self, predicate: Identifier, sorts: &[Identifier], span: Span) -> Lowered<()> {
        if let Some(&(_, first)) = self.predicates.get(&predicate.name) {
            let message =
                format!("predicate `{}` is declared twice", self.terms.text(predicate.name));
            let error =
                fault(predicate.span, message, "a name has one declaration, whatever its arity");
            return Err(error.with_related(first, "first declared here").into());
        }
        let sorts: Vec<_> = sorts.iter().map(|&sort| self.lookup(sort)).collect::<Lowered<_>>()?;
        for negative in [false, true] {
            let signature = Signature { name: predicate.name, arity: sorts.len() as u32, negative };
            self.emit(StatementKind::DefinedSignature(signature), span);
        }
        self.predicates.insert(predicate.name, (sorts, span));
        Ok(())
    }

    fn translate_all(&mut self, items: Vec<Item>) -> Result<(), Failure> {
        for (item, index) in items.into_iter().zip(0..) {
            let mut outcome = Ok(());
            match item {
                Item::Statement(Statement { kind, span }) => outcome = self.statement(kind, span),
                Item::Sparc(pending, span) => match *pending {
                    Pending::Section(Section::Display) => {
                        self.emit(StatementKind::ShowNothing, span)
                    }
                    Pending::Display(atom) => outcome = self.display(atom, span),
                    Pending::PerInstance(weak) => outcome = self.per_instance(weak, index, span),
                    _ => {}
                },
                other => self.items.push(other),
            }
            self.record(outcome)?;
        }
        self.verdict()
    }

    /// Shows the atoms that match a pattern. A bare name stands for all of its atoms.
    fn display(&mut self, mut atom: Atom, span: Span) -> Lowered<()> {
        let arity = if self.is_sort(atom.name) {
            let sort = self.lookup(Identifier { name: atom.name, span: atom.span })?;
            self.want(sort);
            self.sorts[sort].displayed = true;
            1
        } else if let Some((sorts, _)) = self.predicates.get(&atom.name)
            && [0, sorts.len()].contains(&atom.arguments.len())
            && atom.alternatives.is_empty()
        {
            sorts.len()
        } else {
            self.check_atom(&mut atom)?.len()
        };
        let mut seen = FxHashSet::default();
        let is_new =
            |term: &Term| matches!(term.kind, TermKind::Variable(name) if seen.insert(name));
        if atom.arguments.iter().all(is_new) {
            let signature = Signature { arity: arity as u32, ..atom.signature() };
            self.emit(StatementKind::ShowSignature(signature), span);
            return Ok(());
        }
        let mut body = Vec::new();
        atom.arguments.iter_mut().for_each(|term| self.fresh.pin(term, &mut body, self.terms));
        let term = construct::atom_term(&atom);
        body.push(construct::literal(Sign::Positive, atom));
        self.emit(StatementKind::ShowTerm(term, construct::body(body)), span);
        Ok(())
    }

    /// Gives each sort that is mentioned its facts, or if it is large its rules.
    fn materialise(&mut self) -> Result<(), Failure> {
        let mut next = 0;
        while let Some(&sort) = self.wanted.get(next) {
            next += 1;
            let (name, span) = (self.sort_name(sort), self.sorts[sort].span);
            let signature = Signature { name, arity: 1, negative: false };
            self.emit(StatementKind::DefinedSignature(signature), span);
            if !self.sorts[sort].displayed {
                self.emit(StatementKind::HideSignature(signature), span);
            }
            if let Some(members) = &self.sorts[sort].members {
                members.iter().for_each(|&member| self.facts.push(name, false, &[member], span));
            } else {
                let variable = self.fresh.variable(span, self.terms);
                for body in self.definition(sort, &variable) {
                    let head = construct::atom(name, vec![variable.clone()], span);
                    self.emit(construct::rule(Some(head), body), span);
                }
            }
            self.interrupt.check()?;
        }
        Ok(())
    }
}
