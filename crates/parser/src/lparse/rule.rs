//! lparse's rules. Outside a plain head, a pool is one literal for each argument list.

use acsolver_ir::Span;
use acsolver_ir::linear::Relation;
use rustc_hash::FxHashSet;

use super::{Builtin, Element, Pending, WeightConstraint, builtin};
use crate::ast::{
    Aggregate, Atom, BodyLiteral, ConditionalLiteral, Head, Literal, LiteralKind, Sign,
    StatementKind, Term, TermKind,
};
use crate::construct;
use crate::grammar::{Children, Node, Rule};
use crate::lower::{Clue, Lowered, Lowerer, fault, relation};

/// A constraint in braces or brackets.
enum Constraint {
    Plain(Aggregate<ConditionalLiteral>),
    Weighted(WeightConstraint),
}

fn conditional(element: Element) -> ConditionalLiteral {
    ConditionalLiteral { literal: element.literal, condition: element.condition }
}

/// Whether a term starts with a name, with or without a minus, and ends with its arguments.
fn is_atom(term: &Node<'_>) -> bool {
    let mut parts = Children::of(term.clone());
    parts.optional(Rule::prefix);
    parts.optional(Rule::function).is_some() && parts.next().is_none()
}

impl Lowerer<'_> {
    pub(super) fn lparse_rule(
        &mut self,
        cr: bool,
        mut parts: Children<'_>,
        span: Span,
    ) -> Lowered<()> {
        let name = self.optional_term(&mut parts)?;
        let (mut head, mut weighted_head) = (Head::Disjunction(Vec::new()), None);
        let (mut body, mut weighted_body) = (Vec::new(), Vec::new());
        for node in parts {
            match node.as_rule() {
                Rule::head => {
                    self.clue(Clue::Loan, self.span(&node));
                    head = self.head(node)?;
                }
                Rule::lp_constraint => match self.constraint(Sign::Positive, node, true)? {
                    Constraint::Plain(choice) => head = Head::Choice(choice),
                    Constraint::Weighted(constraint) => weighted_head = Some(constraint),
                },
                Rule::lp_body => Children::of(node)
                    .try_for_each(|node| self.conjunct(node, &mut body, &mut weighted_body))?,
                _ => head = Head::Disjunction(self.disjunction(node)?),
            }
        }
        let rule = if cr {
            StatementKind::CrRule(name, head, body)
        } else {
            StatementKind::Rule(head, body)
        };
        if weighted_head.is_none() && weighted_body.is_empty() {
            self.emit(rule, span);
        } else {
            self.defer(Pending::Rule(rule, weighted_head, weighted_body), span);
        }
        Ok(())
    }

    fn disjunction(&mut self, node: Node<'_>) -> Lowered<Vec<ConditionalLiteral>> {
        let in_bars = node.as_rule() == Rule::lp_bars;
        if in_bars {
            self.clue(Clue::Lparse, self.span(&node));
        }
        let mut elements = Vec::new();
        for node in Children::of(node) {
            self.check_head(&node)?;
            elements.push(self.element(node, false)?);
        }
        let is_plain = !in_bars && elements.len() == 1 && elements[0].condition.is_empty();
        let elements = if is_plain { elements } else { unpool_elements(elements)? };
        Ok(elements.into_iter().map(conditional).collect())
    }

    /// Refuses an element of a head that would be read as a built-in function.
    fn check_head(&mut self, element: &Node<'_>) -> Lowered<()> {
        let mut literal = Children::of(Children::of(element.clone()).required());
        match literal.optional(Rule::term).filter(is_atom).and_then(|term| callee(&term)) {
            Some((name, arity)) => {
                let name = self.terms.name(name);
                self.check_predicate(name, arity, self.span(element))
            }
            None => Ok(()),
        }
    }

    fn conjunct(
        &mut self,
        node: Node<'_>,
        body: &mut Vec<BodyLiteral>,
        weighted: &mut Vec<WeightConstraint>,
    ) -> Lowered<()> {
        match node.as_rule() {
            Rule::body_literal => {
                self.clue(Clue::Loan, self.span(&node));
                body.push(self.body_literal(node)?);
            }
            Rule::lp_signed => {
                let mut parts = Children::of(node);
                let sign = self.sign(&mut parts)?;
                match self.constraint(sign, parts.required(), false)? {
                    Constraint::Plain(count) => body.push(BodyLiteral::Cardinality(sign, count)),
                    Constraint::Weighted(constraint) => weighted.push(constraint),
                }
            }
            _ => {
                for element in unpool_elements(vec![self.element(node, false)?])? {
                    body.push(match element.condition.is_empty() {
                        true => BodyLiteral::Literal(element.literal),
                        false => BodyLiteral::Conditional(conditional(element)),
                    });
                }
            }
        }
        Ok(())
    }

    fn constraint(&mut self, sign: Sign, node: Node<'_>, in_head: bool) -> Lowered<Constraint> {
        let span = self.span(&node);
        let (guards, set) = self.guards(Children::of(node))?;
        if in_head {
            Children::of(set.clone()).try_for_each(|element| self.check_head(&element))?;
        }
        let in_braces = set.as_rule() == Rule::lp_braces;
        let elements = self.set(set)?;
        // lparse counts a literal once for each element that yields it, and clingo only once.
        let mut predicates = FxHashSet::default();
        let distinct = elements.iter().all(|element| match &element.literal.kind {
            LiteralKind::Atom(atom) => predicates.insert(atom.signature()),
            _ => false,
        });
        Ok(if guards.is_empty() || in_braces && distinct {
            let elements = elements.into_iter().map(conditional).collect();
            Constraint::Plain(Aggregate { guards, elements, span })
        } else {
            Constraint::Weighted(WeightConstraint { sign, guards, elements, span })
        })
    }

    /// The elements in braces or brackets. Those in braces weigh 1.
    pub(super) fn set(&mut self, node: Node<'_>) -> Lowered<Vec<Element>> {
        let (span, in_braces) = (self.span(&node), node.as_rule() == Rule::lp_braces);
        let lower = |node| self.element(node, true);
        let mut elements = Children::of(node).map(lower).collect::<Lowered<Vec<_>>>()?;
        if !in_braces || elements.len() > 1 {
            self.clue(Clue::Lparse, span);
        }
        for element in elements.iter_mut().filter(|_| in_braces) {
            let one = construct::integer(1, element.literal.span, self.terms);
            if let Some(weight) = element.weight.replace(one) {
                self.clue(Clue::Native, span);
                self.warn(weight.span, "a weight in braces is ignored", "weigh literals in `[ ]`");
            }
        }
        unpool_elements(elements)
    }

    fn element(&mut self, node: Node<'_>, weighted: bool) -> Lowered<Element> {
        let span = self.span(&node);
        let mut nodes: Vec<_> =
            Children::of(node).map(|n| (self.span(&n), Children::of(n))).collect();
        let (mut literals, mut weight) = (Vec::new(), None);
        let last = nodes.len() - 1;
        if last > 0 {
            self.clue(Clue::Lparse, span);
        }
        for (index, (span, parts)) in nodes.iter_mut().enumerate() {
            let sign = self.sign(parts)?;
            let mut chain: Vec<_> = parts.collect();
            if let [front @ .., equals, _] = &chain[..]
                && (weighted && index == last && equals.as_str() == "=")
                && (front.len() > 1 || is_atom(&front[0]))
            {
                weight = chain.pop().map(|node| self.term(node)).transpose()?;
                chain.pop();
            }
            literals.push(Literal { sign, kind: self.test_or_atom(chain)?, span: *span });
        }
        let literal = literals.remove(0);
        let condition = literals.into_iter().map(unpool).collect::<Lowered<Vec<_>>>()?.concat();
        Ok(Element { literal, condition, weight })
    }

    /// Lowers terms with relations between them, or a term alone.
    fn test_or_atom(&mut self, chain: Vec<Node<'_>>) -> Lowered<LiteralKind> {
        let mut chain = chain.into_iter();
        let first = chain.next().expect("a literal is not empty");
        let span = self.span(&first);
        match first.as_rule() {
            Rule::boolean => return Ok(LiteralKind::Boolean(first.as_str() == "#true")),
            Rule::lp_test => {
                self.clue(Clue::Lparse, span);
                return self.test_or_atom(Children::of(first).collect());
            }
            _ => {}
        }
        let mut links = Vec::new();
        while let (Some(operator), Some(right)) = (chain.next(), chain.next()) {
            links.push((relation(&operator), self.term(right)?));
        }
        if !links.is_empty() {
            return Ok(LiteralKind::Comparison(self.term(first)?, links));
        }
        let called = callee(&first).filter(|_| is_atom(&first));
        match called.and_then(|(name, arity)| builtin(name, arity)) {
            Some(Builtin::Test(relation)) => {
                let atom = self.atom(first)?;
                if atom.negative || !atom.alternatives.is_empty() {
                    return Err(fault(
                        span,
                        "this comparison is malformed",
                        "write it like `lt(X, Y)`",
                    ));
                }
                let mut arguments = atom.arguments.into_iter();
                let left = arguments.next().expect("a comparison has two arguments");
                Ok(LiteralKind::Comparison(
                    left,
                    arguments.map(|right| (relation, right)).collect(),
                ))
            }
            None if !Children::of(first.clone()).any(|part| part.as_str() == "mod")
                || is_atom(&first) =>
            {
                Ok(LiteralKind::Atom(self.atom(first)?))
            }
            // As in C, a number is true unless it is 0.
            _ => {
                let zero = construct::integer(0, span, self.terms);
                Ok(LiteralKind::Comparison(self.term(first)?, vec![(Relation::NotEqual, zero)]))
            }
        }
    }
}

/// The name and arity of the first function in a term.
fn callee<'t>(term: &Node<'t>) -> Option<(&'t str, usize)> {
    let function = Children::of(term.clone()).find(|part| part.as_rule() == Rule::function)?;
    let mut parts = Children::of(function);
    Some((parts.required().as_str(), parts.next().map_or(0, |list| list.into_inner().len())))
}

fn unpool(mut literal: Literal) -> Lowered<Vec<Literal>> {
    let LiteralKind::Atom(atom) = &mut literal.kind else { return Ok(vec![literal]) };
    let mut lists = std::mem::take(&mut atom.alternatives);
    lists.insert(0, std::mem::take(&mut atom.arguments));
    let is_pool = |kind: &TermKind| matches!(kind, TermKind::Pool(_));
    if let Some(Term { span, .. }) =
        lists.iter().flatten().find_map(|t| construct::find(t, &is_pool))
    {
        let help = "repeat the whole argument list: `p(f(1); f(2))`";
        return Err(fault(
            *span,
            "in lparse, `;` stands only between the argument lists of an atom",
            help,
        ));
    }
    let (sign, atom) = (literal.sign, &*atom);
    Ok(lists
        .into_iter()
        .map(|arguments| construct::literal(sign, Atom { arguments, ..atom.clone() }))
        .collect())
}

fn unpool_elements(elements: Vec<Element>) -> Lowered<Vec<Element>> {
    let mut result = Vec::new();
    for Element { literal, condition, weight } in elements {
        let element =
            |literal| Element { literal, condition: condition.clone(), weight: weight.clone() };
        result.extend(unpool(literal)?.into_iter().map(element));
    }
    Ok(result)
}
