//! Parse trees into the syntax tree: what all dialects share, and the native statements.

mod declaration;
mod directive;
mod formula;
mod global;
mod literal;
mod named;
mod operator;
mod rule;
mod table;
mod term;

use acsolver_ir::{Diagnostic, FileId, Span, Terms};
use pest::Parser;

use crate::ast::{Identifier, Statement, StatementKind};
use crate::grammar::{Children, Grammar, Node, Rule};
use crate::parameters::MAX_NESTING;
use crate::split::Piece;
use crate::table::Table;
use crate::{Dialect, lparse, sparc, syntax_error};

pub(crate) use literal::relation;

pub(crate) type Lowered<T> = Result<T, Box<Diagnostic>>;

/// What a statement of the source contributes.
#[derive(Debug)]
pub(crate) enum Item {
    Statement(Statement),
    Include(String, Span),
    Table(Box<Table>),
    Warning(Diagnostic),
    Clue(Clue, Span),
    Lparse(Box<lparse::Pending>, Span),
    Sparc(Box<sparc::Pending>, Span),
    /// `n = {..}.`, whose meaning depends on whether `n` is a constant anywhere in the program.
    SortOrChoice {
        name: Identifier,
        sort: Option<Box<Statement>>,
        choice: Option<Box<Statement>>,
    },
}

/// What a construct tells about the dialect of its program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Clue {
    /// `#domain`, which settles a tie for lparse.
    Domain,
    /// Something that is typical of lparse.
    Lparse,
    /// Something that lparse's dialect tolerates, and that settles a tie against it.
    Native,
    /// A native statement or aggregate that lparse lacks, and AC(C) needs.
    Loan,
}

/// Lowers one piece of source text.
pub(crate) struct Lowerer<'a> {
    pub(crate) terms: &'a mut Terms,
    pub(crate) dialect: Dialect,
    pub(crate) items: Vec<Item>,
    pub(crate) piece: &'a Piece,
    /// The whole file.
    source: &'a str,
    file: FileId,
    nesting: usize,
}

/// An error with its way out.
pub(crate) fn fault(
    span: Span,
    message: impl Into<String>,
    help: impl Into<String>,
) -> Box<Diagnostic> {
    Box::new(Diagnostic::error(span, message).with_help(help))
}

impl<'a> Lowerer<'a> {
    pub(crate) fn new(
        terms: &'a mut Terms,
        dialect: Dialect,
        file: FileId,
        source: &'a str,
        piece: &'a Piece,
    ) -> Self {
        Self { terms, dialect, items: Vec::new(), piece, source, file, nesting: 0 }
    }

    /// Runs the grammar on the piece.
    pub(crate) fn parse(&self, entry: Rule) -> Lowered<Children<'a>> {
        let Self { dialect, file, source, piece, .. } = *self;
        let place = syntax_error::Place { dialect, file, source, piece };
        if let Some((flaw, bytes)) = &self.piece.flaw {
            return Err(place.flaw(*flaw, bytes.clone()).into());
        }
        match Grammar::parse(entry, &self.piece.text) {
            Ok(nodes) => Ok(Children::new(nodes)),
            Err(error) => Err(place.explain(&error).into()),
        }
    }

    pub(crate) fn span(&self, node: &Node<'_>) -> Span {
        let start = self.piece.start + node.as_span().start();
        self.file.span(start..start + node.as_str().trim_ascii_end().len())
    }

    /// The user's own text of a node, shortened for a message.
    pub(crate) fn quote(&self, node: &Node<'_>) -> String {
        let start = self.piece.start + node.as_span().start();
        let end = self.source.ceil_char_boundary(start + node.as_str().trim_ascii_end().len());
        syntax_error::shorten(&self.source[self.source.floor_char_boundary(start)..end])
    }

    pub(crate) fn identifier(&mut self, node: &Node<'_>) -> Identifier {
        Identifier { name: self.terms.name(node.as_str()), span: self.span(node) }
    }

    pub(crate) fn emit(&mut self, kind: StatementKind, span: Span) {
        self.items.push(Item::Statement(Statement { kind, span }));
    }

    pub(crate) fn clue(&mut self, clue: Clue, span: Span) {
        self.items.push(Item::Clue(clue, span));
    }

    pub(crate) fn warn(&mut self, span: Span, message: impl Into<String>, help: impl Into<String>) {
        self.items.push(Item::Warning(Diagnostic::warning(span, message).with_help(help)));
    }

    /// Lowers a statement of any grammar.
    pub(crate) fn statement(&mut self, node: Node<'_>) -> Lowered<()> {
        let (rule, span) = (node.as_rule(), self.span(&node));
        let mut parts = Children::of(node);
        let kind = match rule {
            Rule::standard_rule => return self.rule_or_sort(parts, span),
            Rule::sort_definition => return self.sort_or_choice(parts, span),
            Rule::variable_sorts => return self.variable_sorts(parts, span),
            Rule::constraint_sorts => return self.constraint_sorts(parts, span),
            Rule::domains => return self.domains(parts, span),
            Rule::predicates => return self.predicates(parts, span),
            Rule::optimize => return self.optimize(parts, span),
            Rule::include => return self.include(&parts.required()),
            Rule::table => return self.table(parts, span),
            Rule::edge => return self.edges(parts, span),
            Rule::program => return self.program_part(parts, span),
            Rule::cr_rule => self.cr_rule(parts)?,
            Rule::global_rule => self.global_rule(parts)?,
            Rule::weak => self.weak(parts)?,
            Rule::show => self.show(parts)?,
            Rule::constant => self.constant(parts)?,
            Rule::external => self.external(parts)?,
            Rule::project => self.project(parts)?,
            Rule::heuristic => self.heuristic(parts)?,
            Rule::formula_statement => StatementKind::Formula(self.formula(parts.required())?),
            _ if self.dialect == Dialect::Lparse => {
                return self.lparse_statement(rule, parts, span);
            }
            _ => return self.sparc_statement(rule, parts, span),
        };
        self.emit(kind, span);
        Ok(())
    }

    /// Runs `lower` some levels deeper, unless that passes the limit on nesting.
    pub(crate) fn nested<T>(
        &mut self,
        levels: usize,
        span: Span,
        lower: impl FnOnce(&mut Self) -> Lowered<T>,
    ) -> Lowered<T> {
        if self.nesting + levels > MAX_NESTING {
            return Err(syntax_error::too_deep(span).into());
        }
        self.nesting += levels;
        let result = lower(self);
        self.nesting -= levels;
        result
    }
}
