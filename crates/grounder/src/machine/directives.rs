//! The instances of weak constraints, `#show`, `#project`, `#heuristic`, `#edge` and `#external`.

use acsolver_ir::ground::{Body, Cost, Edge, Head, Heuristic, Literal, Modifier};
use acsolver_ir::{Diagnostic, Span, Term};

use super::{Halt, Machine};
use crate::aggregate::Elements;
use crate::directives::External;
use crate::expression::Expression;
use crate::report::quote;
use crate::rule::{Atom, Directive};
use crate::store::Predicate;

impl Machine<'_> {
    /// Adds an instance of a directive, and tells whether others with its terms are needless.
    pub(crate) fn directive(
        &mut self,
        directive: &Directive,
        terms: &[Expression],
        span: Span,
    ) -> bool {
        if self.evaluator.values(terms, &mut self.row).is_none() {
            return true;
        }
        match *directive {
            Directive::Show => {
                let condition = self.output.and(self.body.iter().copied());
                self.directives.shown.push((self.row[0], condition));
            }
            Directive::Cost => return self.cost(span),
            Directive::Edge => {
                let nodes = &mut self.directives.nodes;
                let [from, to] = [self.row[0], self.row[1]].map(|node| {
                    let next = nodes.len() as u32;
                    *nodes.entry(node).or_insert(next)
                });
                let condition = self.output.and(self.body.iter().copied());
                self.output.program().edges.push(Edge { from, to, condition });
            }
            Directive::Project(predicate) => {
                self.directives.projected.push(self.store[predicate].find(&self.row).atom());
                return true;
            }
            Directive::Heuristic(predicate) => return self.heuristic(predicate, span).is_none(),
        }
        self.body.is_empty()
    }

    fn ignore(&mut self, span: Span, what: &str, term: Term, expected: &str) {
        let terms = &*self.evaluator.terms;
        self.evaluator.report.warn(span, || {
            let message = format!(
                "an instance is ignored: its {what} `{}` is not {expected}",
                quote(term, terms)
            );
            Diagnostic::undefined(span, message)
        });
    }

    fn integer(&mut self, at: usize, what: &str, span: Span) -> Option<i64> {
        let integer = self.evaluator.terms.as_integer(self.row[at]);
        if integer.is_none() {
            self.ignore(span, what, self.row[at], "an integer");
        }
        integer
    }

    /// The name of a term that is a constant, or else the empty text.
    fn keyword(&self, term: Term) -> &str {
        let terms = &*self.evaluator.terms;
        let symbol = terms.as_function(term).filter(|(it, _)| it.arity == 0 && !it.negative);
        symbol.map_or("", |(symbol, _)| terms.text(symbol.name))
    }

    fn cost(&mut self, span: Span) -> bool {
        if self.evaluator.terms.as_number(self.row[0]).is_none() {
            self.ignore(span, "weight", self.row[0], "a number");
            return true;
        }
        if self.integer(1, "priority", span).is_none() {
            return true;
        }
        let (arity, origin) = (self.row.len(), self.origin());
        let (elements, _) =
            self.directives.costs.entry(arity).or_insert_with(|| (Elements::new(arity), origin));
        elements.add(&self.row, &self.body)
    }

    fn heuristic(&mut self, predicate: Predicate, span: Span) -> Option<()> {
        let (value, priority) =
            (self.integer(0, "value", span)?, self.integer(1, "priority", span)?);
        let modifier = match self.keyword(self.row[2]) {
            "level" => Modifier::Level,
            "sign" => Modifier::Sign,
            "factor" => Modifier::Factor,
            "init" => Modifier::Init,
            "true" => Modifier::True,
            "false" => Modifier::False,
            _ => {
                self.ignore(
                    span,
                    "modifier",
                    self.row[2],
                    "level, sign, factor, init, true or false",
                );
                return None;
            }
        };
        let subject =
            Some(self.store[predicate].find(&self.row[3..])).filter(|&it| it != Literal::TRUE)?;
        // The atom was joined to bind variables, and is no part of the condition.
        let own = self.body.iter().position(|&literal| literal == subject);
        let rest = self.body.iter().enumerate().filter(|&(at, _)| Some(at) != own);
        let condition = self.output.and(rest.map(|(_, &literal)| literal));
        let heuristic = Heuristic { atom: subject.atom(), modifier, value, priority, condition };
        self.output.program().heuristics.push(heuristic);
        Some(())
    }

    /// Declares an atom external. Its first declaration gives it its value.
    pub(crate) fn external(&mut self, atom: &Atom, value: &Expression, span: Span) -> bool {
        let Some(value) = self.evaluator.value(value) else { return true };
        let value = match self.keyword(value) {
            "false" | "release" => External::False,
            "true" => External::True,
            "free" => External::Free,
            _ => {
                self.ignore(span, "value", value, "true, false, free or release");
                return true;
            }
        };
        if self.evaluator.values(&atom.arguments, &mut self.row).is_some()
            && let Some(atom) = self.derive(atom.predicate)
        {
            let origin = self.origin();
            self.output.protect(atom);
            self.directives.externals.entry(atom).or_insert((value, origin));
        }
        true
    }

    /// Writes what had to wait for all instances.
    pub(crate) fn finish_directives(&mut self) -> Result<(), Halt> {
        for (elements, origin) in std::mem::take(&mut self.directives.costs).into_values() {
            self.output.set_origin(origin);
            for entry in elements.entries() {
                self.tick()?;
                let (tuple, terms) = (elements.tuples.get(entry), &self.evaluator.terms);
                let condition = elements.conditions.literal(entry, &mut self.output);
                let cost = terms.as_number(tuple[0]).zip(terms.as_integer(tuple[1]));
                let cost = cost.map(|(weight, priority)| Cost { priority, weight, condition });
                self.output.program().costs.extend(cost);
            }
        }
        self.finish_externals();
        Ok(())
    }

    /// An external atom that has a rule is an ordinary one, unless that rule needs the atom itself.
    fn finish_externals(&mut self) {
        let mut externals = std::mem::take(&mut self.directives.externals);
        externals.retain(|_, (value, _)| *value != External::False);
        if externals.is_empty() {
            return;
        }
        let program = self.output.program();
        for rule in program.rules() {
            for atom in rule.head.atoms() {
                if externals.contains_key(atom)
                    && !matches!(rule.body, Body::Conjunction(body) if body.iter().any(|it| it.atom() == *atom))
                {
                    externals.remove(atom);
                }
            }
        }
        for (atom, (value, origin)) in externals {
            let atoms = &[atom];
            let head = if value == External::Free {
                Head::Choice(atoms)
            } else {
                Head::Disjunction(atoms)
            };
            self.output.set_origin(origin);
            self.output.program().add_rule(head, Body::Conjunction(&[]));
        }
    }
}
