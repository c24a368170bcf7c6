//! The second question of an open-world query, which is about the complement of its literal.

use acsolver_ir::{Diagnostic, Name, Span, Terms};
use acsolver_parser::ast::{
    self, BodyLiteral, LiteralKind, PredicateKind, Sign, StatementKind, Term, TermKind,
};

use super::World;
use crate::syntax::Syntax;
use crate::{Dialect, Error, Loader};

/// What the names start with that stand for `_`.
pub(super) const HIDDEN: &str = "Anonymous__";

/// What the second question asks.
#[derive(Clone, Copy)]
pub(super) enum Complement {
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
) -> Result<(Syntax, Option<Complement>), Error> {
    let mut loader = loader.buffered()?;
    let mut syntax = Syntax::read(loader.clone(), &[body])?;
    let is_sparc = syntax.context.dialect == Dialect::Sparc;
    if world != World::Closed
        && is_sparc
        && let Some(missing) = missing_complement(body)
    {
        // Only the parser knows the sorts of SPARC's predicates. It has given its notes already.
        let listener = loader.listener.take();
        syntax = Syntax::read(loader, &[body, &missing])?;
        syntax.context.listener = listener;
        return Ok((syntax, Some(Complement::Missing)));
    }
    let complement = if world == World::Open { ask(&mut syntax)? } else { None };
    Ok((syntax, complement))
}

/// `not -p(X)` for `p(X)`, unless the text is anything but one literal.
fn missing_complement(body: &str) -> Option<String> {
    let (sign, atom) = body.strip_prefix('-').map_or(("-", body), |atom| ("", atom.trim_start()));
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let (name, arguments) = atom.split_at(atom.find(|c| !is_word(c)).unwrap_or(atom.len()));
    let (mut text, mut depth) = (format!("not {sign}{name}"), 0);
    let mut rest = arguments.trim_start().chars().peekable();
    while let Some(next) = rest.next() {
        depth += i32::from(next == '(') - i32::from(next == ')');
        if depth == 0 && (next != ')' || rest.peek().is_some()) {
            return None;
        }
        match next == '_' && !text.ends_with(is_word) && !rest.peek().copied().is_some_and(is_word)
        {
            true => text += &format!("{HIDDEN}{}", text.len()),
            false => text.push(next),
        }
    }
    name.starts_with(char::is_lowercase).then_some(text)
}

/// Adds a question about the complement of the last one. Mixed predicates are total, and need none.
fn ask(syntax: &mut Syntax) -> Result<Option<Complement>, Error> {
    let context = syntax.context.clone();
    let statements = &syntax.tree()?.statements;
    let question = statements.iter().rev().find_map(|statement| match &statement.kind {
        StatementKind::Question(body) => Some((body.clone(), statement.span)),
        _ => None,
    });
    let (mut body, span) = question.unwrap_or_default();
    let [
        BodyLiteral::Literal(ast::Literal {
            sign: sign @ Sign::Positive,
            kind: LiteralKind::Atom(atom),
            ..
        }),
    ] = &mut body[..]
    else {
        let error =
            Diagnostic::error(span, "an open-world query must be one literal, without `not`");
        return Err(
            context.error(error.with_help("derive an atom from this body, and ask about that"))
        );
    };
    let (mut declaration, mut sorted) = (None, Vec::new());
    for statement in statements {
        match &statement.kind {
            StatementKind::Declaration(kind, predicate, sorts)
                if predicate.name == atom.name && sorts.len() == atom.arguments.len() =>
            {
                declaration = Some(*kind);
            }
            StatementKind::Domain(domain) => sorted.extend(domain.variables.iter().map(|x| x.name)),
            _ => {}
        }
    }
    if declaration == Some(PredicateKind::Mixed) {
        return Ok(None);
    }
    let mut variables = Vec::new();
    for term in atom.arguments.iter_mut().chain(atom.alternatives.iter_mut().flatten()) {
        name_variables(term, &mut variables, &mut syntax.terms);
    }
    let is_sorted =
        declaration == Some(PredicateKind::Regular) || variables.iter().all(|x| sorted.contains(x));
    let is_partial = variables.iter().any(|&x| syntax.terms.text(x).starts_with(HIDDEN));
    if is_sorted {
        *sign = Sign::Not;
    }
    atom.negative = !atom.negative;
    let unwarned = StatementKind::DefinedSignature(atom.signature());
    // The grounder tells questions apart by their spans.
    syntax.tree()?.statements.extend(
        [unwarned, StatementKind::Question(body)]
            .map(|kind| ast::Statement { kind, span: Span::NONE }),
    );
    Ok(Some(if is_sorted { Complement::Missing } else { Complement::Known { is_partial } }))
}

/// Gives each `_` a name, and lists the variables.
fn name_variables(term: &mut Term, variables: &mut Vec<Name>, terms: &mut Terms) {
    if term.kind == TermKind::Anonymous {
        term.kind = TermKind::Variable(terms.name(&format!("{HIDDEN} {}", variables.len())));
    }
    if let TermKind::Variable(name) = term.kind {
        variables.push(name);
    }
    term.children_mut().iter_mut().for_each(|child| name_variables(child, variables, terms));
}
