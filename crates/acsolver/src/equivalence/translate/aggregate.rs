//! Aggregates under Ferraris's semantics: one holds here if it holds of the elements of both worlds.

use std::collections::BTreeMap;

use acsolver_ir::ground::Literal;
use acsolver_ir::linear::Relation;
use acsolver_ir::{Diagnostic, Failure, Number, Span, Term};
use acsolver_parser::ast::{
    self, Aggregate, AggregateFunction, BodyElement, ConditionalLiteral, HeadElement, Sign,
};

use super::{Translator, Worlds, signed, unsupported};

/// The conditions of each tuple.
type Elements = BTreeMap<Vec<Term>, Vec<Worlds>>;

impl Translator<'_> {
    pub(super) fn cardinality(
        &mut self,
        sign: Sign,
        aggregate: &Aggregate<ConditionalLiteral>,
    ) -> Result<Worlds, Failure> {
        let mut elements = Elements::new();
        for element in &aggregate.elements {
            self.add_element(&mut elements, None, element)?;
        }
        let cases = self.cases(sign, AggregateFunction::Count, &elements, aggregate)?;
        Ok(self.circuit.or(&cases))
    }

    pub(super) fn body_aggregate(
        &mut self,
        sign: Sign,
        function: AggregateFunction,
        aggregate: &Aggregate<BodyElement>,
    ) -> Result<Worlds, Failure> {
        let mut elements = Elements::new();
        for element in &aggregate.elements {
            let condition = self.condition(&element.condition)?;
            for tuple in self.tuples(&element.tuple, aggregate.span)? {
                elements.entry(tuple).or_default().push(condition);
            }
        }
        let cases = self.cases(sign, function, &elements, aggregate)?;
        Ok(self.circuit.or(&cases))
    }

    pub(super) fn choice(
        &mut self,
        choice: &Aggregate<ConditionalLiteral>,
    ) -> Result<Worlds, Failure> {
        let elements = choice.elements.iter().map(|element| (None, element));
        self.bounded_choice(AggregateFunction::Count, elements, choice)
    }

    pub(super) fn head_aggregate(
        &mut self,
        function: AggregateFunction,
        aggregate: &Aggregate<HeadElement>,
    ) -> Result<Worlds, Failure> {
        let elements = aggregate.elements.iter().map(|e| (Some(&e.tuple[..]), &e.derived));
        self.bounded_choice(function, elements, aggregate)
    }

    fn bounded_choice<'e, E>(
        &mut self,
        function: AggregateFunction,
        heads: impl Iterator<Item = (Option<&'e [ast::Term]>, &'e ConditionalLiteral)>,
        aggregate: &Aggregate<E>,
    ) -> Result<Worlds, Failure> {
        let (mut elements, mut parts) = (Elements::new(), Vec::new());
        for (tuple, element) in heads {
            parts.extend(self.add_element(&mut elements, tuple, element)?);
        }
        let bounds = self.cases(Sign::NotNot, function, &elements, aggregate)?;
        // With an undefined bound, the rule has no instance.
        if bounds.is_empty() {
            parts.clear();
        }
        parts.extend(bounds);
        Ok(self.circuit.and(&parts))
    }

    /// Counts a literal under its tuple or else its own name, and returns the choices of it.
    fn add_element(
        &mut self,
        elements: &mut Elements,
        tuple: Option<&[ast::Term]>,
        element: &ConditionalLiteral,
    ) -> Result<Vec<Worlds>, Failure> {
        let condition = self.condition(&element.condition)?;
        let tuples = tuple.map(|tuple| self.tuples(tuple, element.literal.span)).transpose()?;
        let mut choices = Vec::new();
        for (name, literal) in self.named_literals(&element.literal)? {
            let counted = self.circuit.and(&[condition, literal]);
            let decided = self.circuit.or(&[literal, literal.negated()]);
            let choice = self.circuit.implies(condition, decided);
            for tuple in tuples.clone().unwrap_or_else(|| vec![vec![name]]) {
                elements.entry(tuple).or_default().push(counted);
                choices.push(choice);
            }
        }
        Ok(choices)
    }

    /// The aggregate literal for each combination of the values of its bounds.
    fn cases<E>(
        &mut self,
        sign: Sign,
        function: AggregateFunction,
        elements: &Elements,
        aggregate: &Aggregate<E>,
    ) -> Result<Vec<Worlds>, Failure> {
        use AggregateFunction::{Count, Max, Min, Sum, SumPlus};
        if !matches!(function, Count | Sum | SumPlus | Min | Max) {
            return Err(unsupported(aggregate.span));
        }
        let present =
            elements.iter().map(|(tuple, when)| (tuple.first().copied(), self.circuit.or(when)));
        let present: Vec<(Option<Term>, Worlds)> = present.collect();
        let (relations, bounds): (Vec<_>, Vec<_>) = aggregate.guards.iter().cloned().unzip();
        let mut cases = Vec::new();
        for bounds in self.tuples(&bounds, aggregate.span)? {
            let mut world = |side: fn(Worlds) -> Literal| {
                let present: Vec<_> =
                    present.iter().map(|&(weight, when)| (weight, side(when))).collect();
                let guards = relations.iter().zip(&bounds);
                let guards = guards
                    .map(|(&relation, &bound)| self.guard(function, &present, relation, bound));
                let guards =
                    guards.collect::<Option<Vec<_>>>().ok_or_else(|| too_large(aggregate.span))?;
                Ok::<_, Failure>(self.circuit.all(guards))
            };
            let (here, there) = (world(|w| w.here)?, world(|w| w.there)?);
            cases.push(signed(sign, Worlds { here: self.circuit.all([here, there]), there }));
        }
        Ok(cases)
    }

    fn guard(
        &mut self,
        function: AggregateFunction,
        present: &[(Option<Term>, Literal)],
        relation: Relation,
        bound: Term,
    ) -> Option<Literal> {
        let [below, above] = match function {
            AggregateFunction::Min => self.extreme(present, bound, Relation::Less, Term::SUPREMUM),
            AggregateFunction::Max => {
                let [above, below] = self.extreme(present, bound, Relation::Greater, Term::INFIMUM);
                [below, above]
            }
            _ => self.sum(function, present, bound)?,
        };
        Some(match relation {
            Relation::Less => below,
            Relation::LessEqual => !above,
            Relation::Equal => self.circuit.all([!below, !above]),
            Relation::NotEqual => self.circuit.any([below, above]),
            Relation::GreaterEqual => !below,
            Relation::Greater => above,
        })
    }

    /// Whether the extreme lies beyond the bound in its own direction, and whether it falls short.
    fn extreme(
        &mut self,
        present: &[(Option<Term>, Literal)],
        bound: Term,
        beyond: Relation,
        empty: Term,
    ) -> [Literal; 2] {
        let weights = present.iter().filter_map(|&(weight, when)| Some((weight?, when)));
        let weights = weights.chain([(empty, Literal::TRUE)]);
        let [passes, reaches] = [beyond, beyond.mirrored().negated()].map(|relation| {
            let far =
                weights.clone().filter(|&(w, _)| relation.holds(self.terms.compare(w, bound)));
            self.circuit.any(far.map(|(_, when)| when))
        });
        [passes, !reaches]
    }

    /// Whether the sum lies below the bound, and whether above.
    fn sum(
        &mut self,
        function: AggregateFunction,
        present: &[(Option<Term>, Literal)],
        bound: Term,
    ) -> Option<[Literal; 2]> {
        let Some(limit) = self.terms.as_number(bound) else {
            let above = Worlds::constant(bound == Term::INFIMUM).here;
            return Some([!above, above]);
        };
        let weigh = |&(weight, when): &(Option<Term>, Literal)| {
            let weight = match function {
                AggregateFunction::Count => Number::ONE,
                AggregateFunction::SumPlus => self.terms.as_number(weight?)?.max(Number::ZERO),
                _ => self.terms.as_number(weight?)?,
            };
            Some((when, weight))
        };
        let terms: Vec<(Literal, Number)> = present.iter().filter_map(weigh).collect();
        let negated: Vec<(Literal, Number)> = terms.iter().map(|(when, w)| (*when, -w)).collect();
        Some([!self.circuit.at_least(&terms, &limit)?, !self.circuit.at_least(&negated, &-limit)?])
    }
}

fn too_large(span: Span) -> Failure {
    Diagnostic::error(span, "the weights of this aggregate overflow 64 bits").into()
}
