//! Unpooling. A pool within an element multiplies the element, and any other the statement.
//!
//! One kind stays: a pool in the literal `l` of a conditional `l : c` outside braces. It is a
//! disjunction in a body and a conjunction in a head, for each instance of `c` on its own.

use acsolver_ir::{Diagnostic, Failure, Interrupt, Interrupted, unknown_variant};
use acsolver_parser::ast::visit::{self, Part, Place};
use acsolver_parser::ast::{
    Atom, BodyLiteral, ConditionalLiteral, Head, Literal, LiteralKind, Program, SortDefinition,
    Statement, StatementKind, Term, TermKind,
};

type Visit<'v> = dyn FnMut(Part<&mut Literal, &mut Atom, &mut Term>) + 'v;
type Choice = Part<Literal, Atom, Term>;

/// Replaces each statement that has pools by its alternatives.
pub(crate) fn unpool(program: &mut Program, interrupt: &Interrupt) -> Result<(), Failure> {
    if !program.statements.iter().any(has_pool) {
        return Ok(());
    }
    let expander = Expander { interrupt };
    for mut statement in std::mem::take(&mut program.statements) {
        if !has_pool(&statement) {
            program.statements.push(statement);
            continue;
        }
        let span = statement.span;
        let stopped = |Interrupted| {
            let note = Diagnostic::note(span, "grounding stopped; the pools of this rule multiply");
            Failure::Interrupted(Some(Box::new(note)))
        };
        expander.elements(&mut statement.kind).map_err(stopped)?;
        let kinds = expander.product(statement.kind, &global_parts).map_err(stopped)?;
        program.statements.extend(kinds.into_iter().map(|kind| Statement { kind, span }));
    }
    Ok(())
}

/// The pool-free literals that a literal stands for.
pub(crate) fn alternatives(
    literal: Literal,
    interrupt: &Interrupt,
) -> Result<Vec<Literal>, Interrupted> {
    Expander { interrupt }.literal(literal)
}

fn has_pool(statement: &Statement) -> bool {
    let mut found = false;
    visit::parts(&statement.kind, &mut |part| {
        found |= match part {
            Part::Literal(literal, _) => is_pooled_literal(literal),
            Part::Atom(atom) => is_pooled_atom(atom),
            Part::Term(term) => is_pooled(term),
        };
    });
    found
}

fn is_pooled(term: &Term) -> bool {
    visit::any_subterm(term, &|kind| matches!(kind, TermKind::Pool(_)))
}

fn is_pooled_atom(atom: &Atom) -> bool {
    !atom.alternatives.is_empty() || atom.arguments.iter().any(is_pooled)
}

fn is_pooled_literal(literal: &Literal) -> bool {
    match &literal.kind {
        LiteralKind::Atom(atom) => is_pooled_atom(atom),
        LiteralKind::Comparison(first, links) => {
            is_pooled(first) || links.iter().any(|(_, term)| is_pooled(term))
        }
        LiteralKind::Boolean(_) => false,
        _ => unknown_variant(),
    }
}

/// Visits the parts whose pools multiply the statement, once the elements have none.
fn global_parts(kind: &mut StatementKind, visit: &mut Visit<'_>) {
    let mut kept = Vec::new();
    if let StatementKind::Rule(Head::Disjunction(elements), _)
    | StatementKind::Switchable(_, Head::Disjunction(elements), _)
    | StatementKind::CrRule(_, Head::Disjunction(elements), _) = kind
    {
        let conditional = elements.iter().filter(|element| !element.condition.is_empty());
        kept.extend(conditional.map(|element| std::ptr::from_ref(&element.literal)));
    }
    visit::parts_mut(kind, &mut |part| match part {
        Part::Literal(_, Place::Element) => {}
        Part::Literal(literal, Place::Head) if kept.contains(&std::ptr::from_ref(literal)) => {}
        Part::Literal(..) | Part::Atom(_) | Part::Term(_) => visit(part),
    });
}

fn condition_parts(condition: &mut [Literal], visit: &mut Visit<'_>) {
    condition.iter_mut().for_each(|literal| visit(Part::Literal(literal, Place::Element)));
}

fn conditional_parts(element: &mut ConditionalLiteral, visit: &mut Visit<'_>) {
    visit(Part::Literal(&mut element.literal, Place::Element));
    condition_parts(&mut element.condition, visit);
}

fn term_parts(terms: &mut [Term], visit: &mut Visit<'_>) {
    terms.iter_mut().for_each(|term| visit(Part::Term(term)));
}

struct Expander<'a> {
    interrupt: &'a Interrupt,
}

impl Expander<'_> {
    /// Multiplies the elements of a statement.
    fn elements(&self, kind: &mut StatementKind) -> Result<(), Interrupted> {
        if let Some(head) = visit::head_mut(kind) {
            self.head(head)?;
        } else if let StatementKind::Sort(_, SortDefinition::Set(terms)) = kind {
            self.each(terms, &|term, visit| visit(Part::Term(term)))?;
        }
        let Some(body) = visit::body_mut(kind) else { return Ok(()) };
        for conjunct in body.iter_mut() {
            match conjunct {
                BodyLiteral::Cardinality(_, braces) => {
                    self.each(&mut braces.elements, &conditional_parts)?;
                }
                BodyLiteral::Aggregate(_, _, braces) => {
                    self.each(&mut braces.elements, &|element, visit| {
                        term_parts(&mut element.tuple, visit);
                        condition_parts(&mut element.condition, visit);
                    })?;
                }
                BodyLiteral::Literal(_) | BodyLiteral::Conditional(_) => {}
                _ => unknown_variant(),
            }
        }
        self.each(body, &|conjunct, visit| {
            if let BodyLiteral::Conditional(element) = conjunct {
                condition_parts(&mut element.condition, visit);
            }
        })
    }

    fn head(&self, head: &mut Head) -> Result<(), Interrupted> {
        match head {
            Head::Disjunction(elements) => self
                .each(elements, &|element, visit| condition_parts(&mut element.condition, visit)),
            Head::Choice(braces) => self.each(&mut braces.elements, &conditional_parts),
            Head::Aggregate(_, braces) => self.each(&mut braces.elements, &|element, visit| {
                term_parts(&mut element.tuple, visit);
                conditional_parts(&mut element.derived, visit);
            }),
            _ => unknown_variant(),
        }
    }

    fn each<T: Clone>(
        &self,
        items: &mut Vec<T>,
        parts: &dyn Fn(&mut T, &mut Visit<'_>),
    ) -> Result<(), Interrupted> {
        for item in std::mem::take(items) {
            items.extend(self.product(item, parts)?);
        }
        Ok(())
    }

    /// One copy of an item for each combination of the alternatives of its parts.
    fn product<T: Clone>(
        &self,
        mut item: T,
        parts: &dyn Fn(&mut T, &mut Visit<'_>),
    ) -> Result<Vec<T>, Interrupted> {
        // The pools are taken out first, so that copying does not cost their size.
        let mut taken = Vec::new();
        parts(&mut item, &mut |part| taken.push(self.take(part)));
        let choices = taken.into_iter().collect::<Result<Vec<_>, _>>()?;
        if choices.iter().all(Vec::is_empty) {
            return Ok(vec![item]);
        }
        let mut picks = vec![0; choices.len()];
        let mut copies = Vec::new();
        loop {
            self.interrupt.check()?;
            let mut copy = item.clone();
            let mut picked = choices.iter().zip(&picks).map(|(choice, &pick)| choice.get(pick));
            parts(&mut copy, &mut |part| match (part, picked.next().flatten()) {
                (Part::Literal(hole, _), Some(Part::Literal(pick, _))) => hole.clone_from(pick),
                (Part::Atom(hole), Some(Part::Atom(pick))) => hole.clone_from(pick),
                (Part::Term(hole), Some(Part::Term(pick))) => hole.clone_from(pick),
                _ => {}
            });
            copies.push(copy);
            let Some(digit) = (0..picks.len()).rfind(|&at| picks[at] + 1 < choices[at].len())
            else {
                return Ok(copies);
            };
            picks[digit] += 1;
            picks[digit + 1..].fill(0);
        }
    }

    /// Empties a part that has a pool, and gives its alternatives. Other parts have none.
    fn take(
        &self,
        part: Part<&mut Literal, &mut Atom, &mut Term>,
    ) -> Result<Vec<Choice>, Interrupted> {
        Ok(match part {
            Part::Literal(literal, place) if is_pooled_literal(literal) => {
                let kind = std::mem::replace(&mut literal.kind, LiteralKind::Boolean(true));
                let all = self.literal(Literal { kind, ..*literal })?;
                all.into_iter().map(|literal| Part::Literal(literal, place)).collect()
            }
            Part::Atom(atom) if is_pooled_atom(atom) => {
                self.atom(atom)?.into_iter().map(Part::Atom).collect()
            }
            Part::Term(term) if is_pooled(term) => {
                let kind = std::mem::replace(&mut term.kind, TermKind::Anonymous);
                self.term(Term { kind, span: term.span })?.into_iter().map(Part::Term).collect()
            }
            Part::Literal(..) | Part::Atom(_) | Part::Term(_) => Vec::new(),
        })
    }

    fn literal(&self, mut literal: Literal) -> Result<Vec<Literal>, Interrupted> {
        let (sign, span) = (literal.sign, literal.span);
        if let LiteralKind::Atom(atom) = &mut literal.kind {
            let kinds = self.atom(atom)?.into_iter().map(LiteralKind::Atom);
            return Ok(kinds.map(|kind| Literal { sign, kind, span }).collect());
        }
        self.product(literal, &|literal, visit| {
            visit::literal_terms_mut(literal, &mut |term| visit(Part::Term(term)));
        })
    }

    /// Takes the arguments out of an atom.
    fn atom(&self, atom: &mut Atom) -> Result<Vec<Atom>, Interrupted> {
        let mut lists = std::mem::take(&mut atom.alternatives);
        lists.insert(0, std::mem::take(&mut atom.arguments));
        self.each(&mut lists, &|list, visit| term_parts(list, visit))?;
        Ok(lists.into_iter().map(|arguments| Atom { arguments, ..atom.clone() }).collect())
    }

    fn term(&self, term: Term) -> Result<Vec<Term>, Interrupted> {
        if let TermKind::Pool(mut terms) = term.kind {
            self.each(&mut terms, &|term, visit| visit(Part::Term(term)))?;
            return Ok(terms);
        }
        self.product(term, &|term, visit| term_parts(term.children_mut(), visit))
    }
}
