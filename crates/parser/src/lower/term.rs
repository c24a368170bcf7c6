//! Terms without their infix operators.

use acsolver_ir::{Name, Number, Span};

use super::{Lowered, Lowerer, fault};
use crate::ast::{BinaryOperator, Term, TermKind, UnaryOperator};
use crate::grammar::{Children, Node, Rule};
use crate::parameters::{MAX_DEPTH, MAX_DIGITS, MAX_NESTING};
use crate::{Dialect, facts, syntax_error};

/// A term with the height of its tree, which never passes [`MAX_DEPTH`].
#[derive(Clone)]
pub(super) struct Tree {
    pub(super) term: Term,
    pub(super) height: usize,
}

impl Tree {
    pub(super) fn leaf(kind: TermKind, span: Span) -> Self {
        Self { term: Term { kind, span }, height: 0 }
    }

    /// A term whose tallest child has height `below`.
    pub(super) fn new(kind: TermKind, span: Span, below: usize) -> Lowered<Self> {
        if below >= MAX_DEPTH {
            let mut error = syntax_error::too_deep(span);
            error.message =
                format!("nesting is too deep: a term has at most {MAX_DEPTH} links in a row");
            return Err(error.into());
        }
        Ok(Self { term: Term { kind, span }, height: below + 1 })
    }

    pub(super) fn unary(self, operator: UnaryOperator, span: Span) -> Lowered<Self> {
        Self::new(TermKind::Unary(operator, Box::new(self.term)), span, self.height)
    }

    fn pool(mut alternatives: Vec<Self>, span: Span) -> Lowered<Self> {
        if alternatives.len() == 1 {
            return Ok(alternatives.remove(0));
        }
        let (terms, below) = unzip(alternatives);
        Self::new(TermKind::Pool(terms), span, below)
    }

    pub(super) fn function(name: Name, arguments: Vec<Self>, span: Span) -> Lowered<Self> {
        let (terms, below) = unzip(arguments);
        Self::new(TermKind::Function(name, terms), span, below)
    }
}

fn unzip(trees: Vec<Tree>) -> (Vec<Term>, usize) {
    let height = trees.iter().map(|tree| tree.height).max().unwrap_or(0);
    (trees.into_iter().map(|tree| tree.term).collect(), height)
}

impl Lowerer<'_> {
    pub(crate) fn term(&mut self, node: Node<'_>) -> Lowered<Term> {
        Ok(self.tree(node)?.term)
    }

    /// The run of terms that comes next.
    pub(crate) fn term_list(&mut self, parts: &mut Children<'_>) -> Lowered<Vec<Term>> {
        parts.run(Rule::term).map(|node| self.term(node)).collect()
    }

    pub(crate) fn optional_term(&mut self, parts: &mut Children<'_>) -> Lowered<Option<Term>> {
        parts.optional(Rule::term).map(|node| self.term(node)).transpose()
    }

    /// The run of terms that comes next, within a bracket.
    fn inner(&mut self, parts: &mut Children<'_>) -> Lowered<Vec<Tree>> {
        let lower = |node| self.nested(1, self.span(&node), |this| this.tree(node));
        parts.run(Rule::term).map(lower).collect()
    }

    /// An operand with its prefix operators, which bind tighter than all but lparse's `**`.
    pub(super) fn operand(&mut self, parts: &mut Children<'_>) -> Lowered<Tree> {
        let mut prefixes: Vec<_> = parts.run(Rule::prefix).collect();
        let node = parts.required();
        let span = self.span(&node);
        if prefixes.len() > MAX_NESTING {
            return Err(syntax_error::too_deep(span).into());
        }
        let raised = self.dialect == Dialect::Lparse
            && !prefixes.is_empty()
            && parts.peek().is_some_and(|next| next.as_str() == "**");
        let is_number = node.as_rule() == Rule::number && !raised;
        let mut tree = match prefixes.pop_if(|prefix| is_number && prefix.as_str() == "-") {
            Some(minus) => self.number(&node, true, self.span(&minus).to(span))?,
            None => self.primary(node, span)?,
        };
        if raised {
            tree = self.nested(1, span, |this| this.power(tree, parts))?;
        }
        for prefix in prefixes.iter().rev() {
            let operator = match prefix.as_str() {
                "-" => UnaryOperator::Minus,
                _ => UnaryOperator::Complement,
            };
            tree = tree.unary(operator, self.span(prefix).to(span))?;
        }
        Ok(tree)
    }

    fn primary(&mut self, node: Node<'_>, span: Span) -> Lowered<Tree> {
        let kind = match node.as_rule() {
            Rule::variable => TermKind::Variable(self.terms.name(node.as_str())),
            Rule::anonymous => TermKind::Anonymous,
            Rule::string => {
                let contents = self.string(&node)?;
                TermKind::Ground(self.terms.string(&contents))
            }
            Rule::extreme if node.as_str().starts_with("#inf") => {
                TermKind::Ground(acsolver_ir::Term::INFIMUM)
            }
            Rule::extreme => TermKind::Ground(acsolver_ir::Term::SUPREMUM),
            Rule::number => return self.number(&node, false, span),
            Rule::function => return self.function(Children::of(node), span),
            Rule::tuple => return self.tuple(Children::of(node), span),
            Rule::list => return self.list(Children::of(node), span),
            Rule::absolute
                if self.dialect == Dialect::Lparse && node.as_str().starts_with("||") =>
            {
                return Err(super::named::no_norm(span));
            }
            Rule::absolute => {
                let alternatives = self.inner(&mut Children::of(node))?;
                return Tree::pool(alternatives, span)?.unary(UnaryOperator::Absolute, span);
            }
            Rule::extremum => return self.extremum(Children::of(node), span),
            other => unreachable!("{other:?} is not an operand"),
        };
        Ok(Tree::leaf(kind, span))
    }

    /// `#max(A,B,...)` or `#min(A,B,...)`, as a balanced tree so that many operands add little height.
    fn extremum(&mut self, mut parts: Children<'_>, span: Span) -> Lowered<Tree> {
        fn join(operator: BinaryOperator, mut left: Vec<Tree>, span: Span) -> Lowered<Tree> {
            if left.len() == 1 {
                return Ok(left.remove(0));
            }
            let right = left.split_off(left.len().div_ceil(2));
            let (left, right) = (join(operator, left, span)?, join(operator, right, span)?);
            let kind = TermKind::Binary(operator, Box::new([left.term, right.term]));
            Tree::new(kind, span, left.height.max(right.height))
        }
        let is_max = parts.required().as_str() == "#max";
        let operator = if is_max { BinaryOperator::Max } else { BinaryOperator::Min };
        join(operator, self.inner(&mut parts)?, span)
    }

    fn number(&mut self, node: &Node<'_>, negative: bool, span: Span) -> Lowered<Tree> {
        let text = node.as_str();
        if !text.contains('.') {
            let value = self.integer(node, negative)?;
            return Ok(Tree::leaf(TermKind::Ground(self.terms.integer(value)), span));
        }
        let Some(value) =
            Some(text).filter(|t| t.len() <= MAX_DIGITS).and_then(Number::from_decimal)
        else {
            let message = format!("this decimal has more than {MAX_DIGITS} digits");
            return Err(fault(span, message, "round it"));
        };
        let value = self.terms.number(&if negative { -value } else { value });
        if self.dialect == Dialect::Sparc {
            return Err(fault(
                span,
                crate::sparc::NO_DECIMALS,
                "count in a smaller unit, such as cents",
            ));
        }
        Ok(Tree::leaf(TermKind::Decimal(value), span))
    }

    pub(crate) fn integer(&self, node: &Node<'_>, negative: bool) -> Lowered<i64> {
        let (digits, radix) = match node.as_str().split_at_checked(2) {
            Some(("0x", digits)) => (digits, 16),
            Some(("0o", digits)) => (digits, 8),
            Some(("0b", digits)) => (digits, 2),
            _ => (node.as_str(), 10),
        };
        if digits.contains('.') {
            return Err(fault(self.span(node), "expected an integer", "remove the fraction"));
        }
        let magnitude = i128::from_str_radix(digits, radix).ok();
        let value = magnitude.and_then(|m| i64::try_from(if negative { -m } else { m }).ok());
        value.ok_or_else(|| {
            let message =
                format!("integer overflow: `{}` does not fit in 64 bits", self.quote(node));
            fault(self.span(node), message, format!("the greatest integer is {}", i64::MAX))
        })
    }

    /// The contents of a string.
    pub(crate) fn string(&self, node: &Node<'_>) -> Lowered<String> {
        let text = node.as_str();
        let mut contents = String::with_capacity(text.len());
        let mut characters = text[1..text.len() - 1].chars();
        while let Some(character) = characters.next() {
            contents.push(match (character == '\\').then(|| characters.next()).flatten() {
                None => character,
                Some('n') => '\n',
                Some(escaped @ ('"' | '\\')) => escaped,
                Some(other) => {
                    let message =
                        format!("unknown escape `\\{}` in a string", other.escape_debug());
                    let help = r#"write a backslash as `\\`; the other escapes are `\"` and `\n`"#;
                    return Err(fault(self.span(node), message, help));
                }
            });
        }
        Ok(contents)
    }

    fn function(&mut self, mut parts: Children<'_>, span: Span) -> Lowered<Tree> {
        let name = self.terms.name(parts.required().as_str());
        if parts.peek().is_none() {
            return Ok(Tree::leaf(TermKind::Function(name, Vec::new()), span));
        }
        let lower = |list| {
            let arguments = self.inner(&mut Children::of(list))?;
            match self.dialect {
                Dialect::Lparse => self.named_operator(name, arguments, span),
                _ => Tree::function(name, arguments, span),
            }
        };
        Tree::pool(parts.map(lower).collect::<Lowered<_>>()?, span)
    }

    fn tuple(&mut self, parts: Children<'_>, span: Span) -> Lowered<Tree> {
        let lower = |part| {
            let mut part = Children::of(part);
            let mut elements = self.inner(&mut part)?;
            if elements.len() == 1 && part.optional(Rule::trailing_comma).is_none() {
                return Ok(elements.remove(0));
            }
            Tree::function(Name::TUPLE, elements, span)
        };
        let mut tree = Tree::pool(parts.map(lower).collect::<Lowered<_>>()?, span)?;
        if matches!(tree.term.kind, TermKind::Binary(..) | TermKind::Interval(_)) {
            tree.term.span = span;
        }
        Ok(tree)
    }

    /// A list is as tall as it is long, so the ground end of a long one becomes a finished value.
    fn list(&mut self, mut parts: Children<'_>, span: Span) -> Lowered<Tree> {
        let mut elements = self.inner(&mut parts)?;
        let mut list = match parts.next() {
            Some(tail) => self.inner(&mut Children::of(tail))?.remove(0),
            None => Tree::leaf(TermKind::Function(Name::NIL, Vec::new()), span),
        };
        if elements.len() > MAX_NESTING
            && let Some(mut tail) = facts::value(&list.term, self.terms)
        {
            while let Some(head) = elements.last().and_then(|e| facts::value(&e.term, self.terms)) {
                tail = self.terms.function(Name::CONS, false, &[head, tail]);
                elements.pop();
            }
            list = Tree::leaf(TermKind::Ground(tail), span);
        }
        let cell = |tail, head| Tree::function(Name::CONS, vec![head, tail], span);
        elements.into_iter().rev().try_fold(list, cell)
    }
}
