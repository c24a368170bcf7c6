//! Three-valued questions about a literal.

use std::collections::BTreeMap;
use std::fmt;

use acsolver_ir::ground::Literal;
use acsolver_ir::hybrid::{Expression, Instance, Pattern};
use acsolver_ir::{self as ir, Span};
use acsolver_parser::ast::{self, BodyLiteral, LiteralKind, PredicateKind, Sign, StatementKind};

use crate::answer::write_separated;
use crate::search::{self, Reasoning};
use crate::syntax::Syntax;
use crate::tree::has_variable;
use crate::{Binding, Dialect, Error, Loader, Options, Program, Range, with_stack};

/// When a queried literal counts as false.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum World {
    /// Open for SPARC programs, and closed for all others.
    #[default]
    ByDialect,
    /// When no answer set has it.
    Closed,
    /// When every answer set has its complement.
    Open,
}

/// The value of a literal over all answer sets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Truth {
    /// It holds in every answer set.
    True,
    /// It is false, as the [`World`] defines that.
    False,
    /// Neither.
    Unknown,
}

impl fmt::Display for Truth {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["true", "false", "unknown"][*self as usize])
    }
}

/// What is known about one instance of a query.
///
/// It prints as `true`, as `C = cs101: unknown` or as `S = 3: T in 55..60`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reply {
    /// The values of the regular variables.
    pub bindings: Vec<Binding>,
    /// The truth value. With constraint variables it is `Unknown` unless it holds whatever they are.
    pub truth: Truth,
    /// The range of each constraint variable over the answer sets in which the instance holds.
    pub ranges: Vec<(String, Range)>,
}

impl fmt::Display for Reply {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_separated(f, &self.bindings, ", ")?;
        if !self.bindings.is_empty() {
            f.write_str(": ")?;
        }
        if self.ranges.is_empty() {
            return self.truth.fmt(f);
        }
        write_separated(
            f,
            self.ranges.iter().map(|(name, range)| format!("{name} in {range}")),
            ", ",
        )
    }
}

impl Loader {
    /// Asks about a literal or a whole body, such as `taught_by(C,ben)` or `at(3,T)`.
    ///
    /// The result is `None` if there is no answer set. Otherwise it has the instances that are not
    /// false, sorted; or, if there are none, one reply that is [`Truth::False`].
    pub fn query(
        self,
        body: &str,
        world: World,
        options: &Options,
    ) -> Result<Option<Vec<Reply>>, Error> {
        with_stack(|| {
            let mut syntax = Syntax::read(self, &[body.trim().trim_end_matches('.')])?;
            let open = match world {
                World::ByDialect => syntax.context.dialect == Dialect::Sparc,
                _ => world == World::Open,
            };
            let asked = usize::from(syntax.context.assumes);
            let complement = if open { ask_complement(&mut syntax)? } else { None };
            let program = syntax.ground(false)?.compile()?;
            Ok(program.reply(asked, complement, options)?.map(|mut replies| {
                if replies.is_empty() {
                    let (bindings, ranges) = (Vec::new(), Vec::new());
                    replies.push(Reply { bindings, truth: Truth::False, ranges });
                }
                replies
            }))
        })
    }
}

/// Adds a question about the complement of the last one, and returns the sign that it stands under.
///
/// That is `not` where the literal has no variables or sorts bind them, so that the instances about
/// which nothing is known are found too. Mixed predicates are total, and need no such question.
fn ask_complement(syntax: &mut Syntax) -> Result<Option<Sign>, Error> {
    let context = syntax.context.clone();
    let statements = &mut syntax.tree()?.statements;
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
            ir::Diagnostic::error(span, "an open-world query must be one literal, without `not`");
        return Err(
            context.error(error.with_help("derive an atom from this body, and ask about that"))
        );
    };
    let declaration = statements.iter().find_map(|statement| match &statement.kind {
        StatementKind::Declaration(kind, predicate, sorts) => {
            (predicate.name == atom.name && sorts.len() == atom.arguments.len()).then_some(*kind)
        }
        _ => None,
    });
    if declaration == Some(PredicateKind::Mixed) {
        return Ok(None);
    }
    if declaration == Some(PredicateKind::Regular) || !atom.arguments.iter().any(has_variable) {
        *sign = Sign::Not;
    }
    atom.negative = !atom.negative;
    let (sign, unwarned) = (*sign, StatementKind::DefinedSignature(atom.signature()));
    // The grounder tells questions apart by their spans.
    statements.extend(
        [unwarned, StatementKind::Question(body)]
            .map(|kind| ast::Statement { kind, span: Span::NONE }),
    );
    Ok(Some(sign))
}

impl Program {
    /// Replies to the question with index `asked`, which its complement may follow.
    fn reply(
        &self,
        asked: usize,
        complement: Option<Sign>,
        options: &Options,
    ) -> Result<Option<Vec<Reply>>, Error> {
        let questions = &self.0.problem.hybrid.questions;
        let own = &questions[asked].instances[..];
        let opposite = complement.map_or(&[][..], |_| &questions[asked + 1].instances);
        let literals: Vec<Literal> = own.iter().chain(opposite).map(|i| i.condition).collect();
        let Some(brave) = self.follow(&literals, options, Reasoning::Brave)? else {
            return Ok(None);
        };
        let Some(cautious) = self.follow(&literals, options, Reasoning::Cautious)? else {
            return Ok(None);
        };

        let possible = own.iter().enumerate().filter(|&(index, _)| brave[index]);
        let ranges = self.ranges(possible.clone().map(|(_, instance)| instance), options)?;
        let mut replies = BTreeMap::new();
        for ((index, instance), ranges) in possible.zip(ranges) {
            let truth = if cautious[index] { Truth::True } else { Truth::Unknown };
            replies.insert(self.regular_bindings(instance), (truth, ranges));
        }
        for (index, instance) in (own.len()..).zip(opposite) {
            let not_false =
                if complement == Some(Sign::Not) { brave[index] } else { !cautious[index] };
            if not_false {
                let unknown = (Truth::Unknown, Vec::new());
                replies.entry(self.regular_bindings(instance)).or_insert(unknown);
            }
        }
        let reply = |(bindings, (truth, ranges))| Reply { bindings, truth, ranges };
        Ok(Some(replies.into_iter().map(reply).collect()))
    }

    fn regular_bindings(&self, instance: &Instance) -> Vec<Binding> {
        let bind = |(name, pattern): &(_, Pattern)| match pattern {
            Pattern::Ground(term) => {
                Some(Binding::new(self.0.terms.text(*name), self.0.symbol(*term)))
            }
            _ => None,
        };
        instance.bindings.iter().filter_map(bind).collect()
    }

    /// The ranges of the constraint variables of each instance.
    fn ranges<'a>(
        &self,
        instances: impl Iterator<Item = &'a Instance>,
        options: &Options,
    ) -> Result<Vec<Vec<(String, Range)>>, Error> {
        let mut result = Vec::new();
        let (mut terms, mut owners): (Vec<(Literal, &Expression)>, _) = (Vec::new(), Vec::new());
        for (index, instance) in instances.enumerate() {
            result.push(Vec::new());
            for (name, pattern) in &instance.bindings {
                if let Pattern::Value(term) = pattern {
                    terms.push((instance.condition, term));
                    owners.push((index, self.0.terms.text(*name)));
                }
            }
        }
        if terms.is_empty() {
            return Ok(result);
        }
        let request = self.0.request(options)?;
        let ranges = search::ranges(&self.0.problem, &request, &options.interrupt, &terms)
            .map_err(|failure| self.0.context.error(failure))?;
        for ((index, name), range) in owners.into_iter().zip(ranges) {
            result[index].extend(range.map(|range| (name.to_string(), Range::new(&range))));
        }
        Ok(result)
    }
}
