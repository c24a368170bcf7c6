//! The second question of an open-world query, which is about the complement of its literal.

use acsolver_ir::{Diagnostic, Span};
use acsolver_parser::ast::{BodyLiteral, PredicateKind, Sign, Statement, StatementKind};
use acsolver_parser::{self as parser, Complement};

use super::World;
use crate::syntax::Syntax;
use crate::{Error, Loader};

/// What the second question asks.
#[derive(Clone, Copy)]
pub(super) enum SecondQuestion {
    /// Where the complement does not hold. Sorts bind all variables, so this finds the instances
    /// about which nothing is known too.
    Missing,
    /// Where it holds. Endlessly many instances are unknown then, and go unlisted.
    Known {
        /// Whether the literal has a `_`, so that no complement refutes all that it stands for.
        is_partial: bool,
    },
}

/// Reads the program with the body as a question, and after it any about the complement.
pub(super) fn read(
    loader: Loader,
    body: &str,
    world: World,
) -> Result<(Syntax, Option<SecondQuestion>), Error> {
    let mut options = parser::Options::default();
    options.questions.push(body.into());
    options.ask_complement = world != World::Closed;
    let mut syntax = Syntax::read_asking(loader, options)?;
    let assumed = usize::from(syntax.context.assumes);
    let second = if questions(&syntax.tree()?.statements).count() > assumed + 1 {
        Some(SecondQuestion::Missing)
    } else if world == World::Open {
        ask(&mut syntax)?
    } else {
        None
    };
    Ok((syntax, second))
}

fn questions(statements: &[Statement]) -> impl Iterator<Item = (&[BodyLiteral], Span)> {
    statements.iter().filter_map(|statement| {
        let StatementKind::Question(body) = &statement.kind else { return None };
        Some((&body[..], statement.span))
    })
}

/// Adds a question about the complement of the last one. Mixed predicates are total, and need none.
fn ask(syntax: &mut Syntax) -> Result<Option<SecondQuestion>, Error> {
    let (body, span) = questions(&syntax.tree()?.statements).last().unwrap_or_default();
    let body = body.to_vec();
    let Some(complement) = Complement::of(&body, &mut syntax.terms) else {
        let error =
            Diagnostic::error(span, "an open-world query must be one literal, without `not`")
                .with_help("derive an atom from this body, and ask about that");
        return Err(syntax.context.error(error));
    };
    let (statements, predicate) = (&mut syntax.tree()?.statements, complement.atom.signature());
    let (mut declaration, mut sorted) = (None, Vec::new());
    for statement in statements.iter() {
        if let StatementKind::Declaration(kind, declared, sorts) = &statement.kind
            && (declared.name, sorts.len()) == (predicate.name, predicate.arity as usize)
        {
            declaration = Some(*kind);
        } else if let StatementKind::Domain(domain) = &statement.kind {
            sorted.extend(domain.variables.iter().map(|x| x.name));
        }
    }
    if declaration == Some(PredicateKind::Mixed) {
        return Ok(None);
    }
    let is_sorted = declaration == Some(PredicateKind::Regular)
        || complement.variables.iter().all(|x| sorted.contains(x));
    let (sign, second) = match is_sorted {
        true => (Sign::Not, SecondQuestion::Missing),
        false => (Sign::Positive, SecondQuestion::Known { is_partial: complement.has_anonymous }),
    };
    let unwarned = StatementKind::DefinedSignature(predicate);
    let question = StatementKind::Question(complement.body(sign));
    statements.extend([unwarned, question].map(|kind| Statement { kind, span }));
    Ok(Some(second))
}
