//! Variable-free statements as formulas of here-and-there.
//!
//! A term with a pool or an interval has several values, and an undefined one has none. A literal
//! stands for the conjunction over its values in a head, and for their disjunction in a body.

mod aggregate;

use acsolver_ir::{Diagnostic, Failure, Interrupt, Name, Span, Term, Terms};
use acsolver_parser::ast::{
    self, AggregateFunction, BodyLiteral, ConditionalLiteral, Formula, Head, Literal, LiteralKind,
    Sign, Statement, StatementKind, TermKind,
};
use rustc_hash::FxHashMap;

use super::circuit::{Circuit, Worlds};
use crate::tree::has_variable;

/// The worlds that satisfy a program, and those of each of its atoms.
pub(super) fn program(
    program: ast::Program,
    terms: &mut Terms,
    circuit: &mut Circuit,
    interrupt: &Interrupt,
) -> Result<(Worlds, FxHashMap<Term, Worlds>), Failure> {
    let is_constant = |statement: &Statement| matches!(statement.kind, StatementKind::Const(..));
    let (constants, statements): (Vec<_>, Vec<_>) =
        program.statements.into_iter().partition(is_constant);
    let mut translator =
        Translator { constants, terms, circuit, interrupt, atoms: FxHashMap::default() };
    let facts = translator.ground(None, program.facts)?.names;
    let mut parts: Vec<Worlds> = facts.into_iter().map(|(fact, _)| translator.atom(fact)).collect();
    for statement in &statements {
        parts.push(translator.statement(statement)?);
    }
    Ok((translator.circuit.and(&parts), translator.atoms))
}

struct Translator<'a> {
    constants: Vec<Statement>,
    terms: &'a mut Terms,
    circuit: &'a mut Circuit,
    interrupt: &'a Interrupt,
    atoms: FxHashMap<Term, Worlds>,
}

impl Translator<'_> {
    fn statement(&mut self, statement: &Statement) -> Result<Worlds, Failure> {
        match &statement.kind {
            StatementKind::Rule(head, body) => {
                let body = self.map(body, |this, part| this.conjunct(part, statement.span))?;
                let (body, head) = (self.circuit.and(&body), self.head(head, statement.span)?);
                Ok(self.circuit.implies(body, head))
            }
            StatementKind::Formula(formula) => self.formula(formula, statement.span),
            // These do not change which sets are answer sets.
            StatementKind::ShowNothing
            | StatementKind::ShowSignature(_)
            | StatementKind::ShowTerm(..)
            | StatementKind::HideSignature(_)
            | StatementKind::DefinedSignature(_)
            | StatementKind::Heuristic(_) => Ok(Worlds::constant(true)),
            _ => Err(unsupported(statement.span)),
        }
    }

    fn formula(&mut self, formula: &Formula, span: Span) -> Result<Worlds, Failure> {
        let mut parts = |parts: &[Formula]| self.map(parts, |this, part| this.formula(part, span));
        Ok(match formula {
            Formula::Boolean(truth) => Worlds::constant(*truth),
            Formula::Not(inner) => self.formula(inner, span)?.negated(),
            Formula::And(inner) => parts(inner).map(|inner| self.circuit.and(&inner))?,
            Formula::Or(inner) => parts(inner).map(|inner| self.circuit.or(&inner))?,
            Formula::Implies(sides) => {
                parts(&sides[..]).map(|s| self.circuit.implies(s[0], s[1]))?
            }
            Formula::Equivalent(sides) => {
                let s = parts(&sides[..])?;
                let both = [self.circuit.implies(s[0], s[1]), self.circuit.implies(s[1], s[0])];
                self.circuit.and(&both)
            }
            Formula::Atom(atom) => {
                let [only] = self.instances(atom)?[..] else {
                    let message = "an atom of a formula must have one value";
                    return Err(Diagnostic::error(atom.span, message).into());
                };
                self.atom(only)
            }
            _ => return Err(unsupported(span)),
        })
    }

    fn head(&mut self, head: &Head, span: Span) -> Result<Worlds, Failure> {
        match head {
            Head::Disjunction(elements) => {
                let disjuncts = self.map(elements, Self::disjunct)?;
                Ok(self.circuit.or(&disjuncts))
            }
            Head::Choice(choice) => self.choice(choice),
            Head::Aggregate(function, aggregate) => self.head_aggregate(*function, aggregate),
            _ => Err(unsupported(span)),
        }
    }

    fn disjunct(&mut self, element: &ConditionalLiteral) -> Result<Worlds, Failure> {
        let (condition, literals) =
            (self.condition(&element.condition)?, self.literals(&element.literal)?);
        let literal = self.circuit.and(&literals);
        let derived = self.circuit.implies(condition, literal);
        Ok(self.circuit.and(&[derived, condition.negated().negated()]))
    }

    fn conjunct(&mut self, conjunct: &BodyLiteral, span: Span) -> Result<Worlds, Failure> {
        match conjunct {
            BodyLiteral::Literal(literal) => self.body_literal(literal),
            BodyLiteral::Conditional(element) => {
                let condition = self.condition(&element.condition)?;
                let literal = self.body_literal(&element.literal)?;
                Ok(self.circuit.implies(condition, literal))
            }
            BodyLiteral::Cardinality(sign, aggregate) => self.cardinality(*sign, aggregate),
            BodyLiteral::Aggregate(_, AggregateFunction::Violated(kind), aggregate) => {
                let message = format!("cannot compare programs with `{}`", kind.keyword());
                let help = "write the denial that defines it, for each pair or each start";
                Err(Diagnostic::error(aggregate.span, message).with_help(help).into())
            }
            BodyLiteral::Aggregate(sign, function, aggregate) => {
                self.body_aggregate(*sign, *function, aggregate)
            }
            _ => Err(unsupported(span)),
        }
    }

    fn condition(&mut self, literals: &[Literal]) -> Result<Worlds, Failure> {
        let parts = self.map(literals, Self::body_literal)?;
        Ok(self.circuit.and(&parts))
    }

    fn body_literal(&mut self, literal: &Literal) -> Result<Worlds, Failure> {
        let literals = self.literals(literal)?;
        Ok(self.circuit.or(&literals))
    }

    fn literals(&mut self, literal: &Literal) -> Result<Vec<Worlds>, Failure> {
        Ok(self.named_literals(literal)?.into_iter().map(|(_, worlds)| worlds).collect())
    }

    /// The literal for each of its values, with a term that tells it from other literals.
    fn named_literals(&mut self, literal: &Literal) -> Result<Vec<(Term, Worlds)>, Failure> {
        let mut instances = Vec::new();
        match &literal.kind {
            LiteralKind::Atom(atom) => {
                let atoms = self.instances(atom)?;
                instances.extend(atoms.into_iter().map(|atom| (atom, self.atom(atom))));
            }
            LiteralKind::Boolean(truth) => {
                instances.push((self.terms.integer(i64::from(*truth)), Worlds::constant(*truth)));
            }
            LiteralKind::Comparison(first, links) => {
                let sides: Vec<_> =
                    [first].into_iter().chain(links.iter().map(|l| &l.1)).cloned().collect();
                for values in self.tuples(&sides, literal.span)? {
                    let mut pairs = values.windows(2).zip(links);
                    let holds = pairs.all(|(v, link)| link.0.holds(self.terms.compare(v[0], v[1])));
                    let relations = links.iter().map(|link| self.terms.integer(link.0 as i64));
                    let name: Vec<Term> = relations.chain(values).collect();
                    instances.push((
                        self.terms.function(Name::TUPLE, false, &name),
                        Worlds::constant(holds),
                    ));
                }
            }
            _ => return Err(unsupported(literal.span)),
        }
        let sign = self.terms.integer(literal.sign as i64);
        let apply = |(name, worlds)| {
            (self.terms.function(Name::TUPLE, false, &[sign, name]), signed(literal.sign, worlds))
        };
        Ok(instances.into_iter().map(apply).collect())
    }

    fn atom(&mut self, atom: Term) -> Worlds {
        *self
            .atoms
            .entry(atom)
            .or_insert_with(|| self.circuit.atom(self.terms.display(atom).to_string()))
    }

    fn instances(&mut self, atom: &ast::Atom) -> Result<Vec<Term>, Failure> {
        let mut instances = Vec::new();
        for arguments in [&atom.arguments].into_iter().chain(&atom.alternatives) {
            for values in self.tuples(arguments, atom.span)? {
                instances.push(self.terms.function(atom.name, atom.negative, &values));
            }
        }
        Ok(instances)
    }

    /// Each combination of the values of the terms. The grounder evaluates them, as a shown tuple.
    fn tuples(&mut self, parts: &[ast::Term], span: Span) -> Result<Vec<Vec<Term>>, Failure> {
        if parts.is_empty() {
            return Ok(vec![Vec::new()]);
        }
        if let Some(open) = parts.iter().find(|part| has_variable(part)) {
            let error =
                Diagnostic::error(open.span, "`equiv` takes only programs without variables");
            return Err(error.with_help("write out the instances that you want compared").into());
        }
        let tuple = ast::Term { kind: TermKind::Function(Name::TUPLE, parts.to_vec()), span };
        let show = Statement { kind: StatementKind::ShowTerm(tuple, Vec::new()), span };
        let shown = self.ground(Some(show), ast::Facts::default())?.shown;
        let values = shown.iter().filter_map(|&(tuple, _)| self.terms.as_function(tuple));
        Ok(values.map(|(_, values)| values.to_vec()).collect())
    }

    fn ground(
        &mut self,
        statement: Option<Statement>,
        facts: ast::Facts,
    ) -> Result<acsolver_ir::hybrid::Program, Failure> {
        let mut program = ast::Program::default();
        program.statements = self.constants.iter().cloned().chain(statement).collect();
        program.facts = facts;
        let mut options = acsolver_grounder::Options::default();
        (options.names, options.interrupt) = (true, self.interrupt.clone());
        Ok(acsolver_grounder::ground(program, self.terms, &options)?.program)
    }

    fn map<T, U>(
        &mut self,
        items: &[T],
        mut translate: impl FnMut(&mut Self, &T) -> Result<U, Failure>,
    ) -> Result<Vec<U>, Failure> {
        self.interrupt.check()?;
        items.iter().map(|item| translate(self, item)).collect()
    }
}

fn signed(sign: Sign, worlds: Worlds) -> Worlds {
    match sign {
        Sign::Positive => worlds,
        Sign::Not => worlds.negated(),
        Sign::NotNot => worlds.negated().negated(),
    }
}

fn unsupported(span: Span) -> Failure {
    Diagnostic::error(span, "`equiv` does not support this statement")
        .with_help(
            "it compares standard rules and formulas, without declarations, costs or cr-rules",
        )
        .into()
}
