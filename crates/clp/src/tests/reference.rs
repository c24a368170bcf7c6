//! The meaning of a program by full grounding: the well-founded model of its definitions.

use std::collections::BTreeSet;

use acsolver_ir::Number;
use acsolver_ir::ground::Literal;
use acsolver_ir::hybrid::{Definition, Expression, Goal, Query};
use acsolver_ir::linear::Domain;

pub(super) type Atoms = BTreeSet<(usize, Vec<Number>)>;

/// The rationals that are tried are the multiples of one over this.
const GRID: i64 = 48;

/// The values of a bounded domain.
pub(super) fn values(domain: &Domain) -> Vec<Number> {
    let (parts, grid) = match domain {
        Domain::Integers(parts) => (&parts[..], 1),
        Domain::Rationals(interval) => (std::slice::from_ref(interval), GRID),
    };
    let end = |end: &Option<Number>| end.as_ref().and_then(Number::to_i64).unwrap() * grid;
    let steps = parts.iter().flat_map(|part| end(&part.low)..=end(&part.high));
    steps.map(|step| Number::from(step) / Number::from(grid)).collect()
}

pub(super) fn tuples(domains: &[Domain]) -> Vec<Vec<Number>> {
    domains.iter().fold(vec![Vec::new()], |tuples, domain| {
        let longer = |tuple: &Vec<Number>| {
            values(domain).into_iter().map(|v| [&tuple[..], &[v]].concat()).collect::<Vec<_>>()
        };
        tuples.iter().flat_map(longer).collect()
    })
}

pub(super) struct World<'a> {
    pub(super) values: &'a [Number],
    pub(super) truth: &'a dyn Fn(Literal) -> bool,
}

impl World<'_> {
    /// The atoms that are true, and those that are true or undefined, by the alternating fixpoint.
    pub(super) fn model(&self, definitions: &[Definition]) -> [Atoms; 2] {
        let mut sure = Atoms::new();
        loop {
            let possible = self.least(definitions, &sure);
            let next = self.least(definitions, &possible);
            if next == sure {
                return [sure, possible];
            }
            sure = next;
        }
    }

    /// The least model, with the calls under negation looked up in `assumed`.
    fn least(&self, definitions: &[Definition], assumed: &Atoms) -> Atoms {
        let mut atoms = Atoms::new();
        loop {
            let before = atoms.len();
            for (index, definition) in definitions.iter().enumerate() {
                for tuple in tuples(&definition.parameters) {
                    let atom = (index, tuple);
                    if !atoms.contains(&atom)
                        && definition
                            .clauses
                            .iter()
                            .any(|c| self.derives(c, &atom.1, [&atoms, assumed]))
                    {
                        atoms.insert(atom);
                    }
                }
            }
            if atoms.len() == before {
                return atoms;
            }
        }
    }

    pub(super) fn holds(&self, query: &Query, model: &Atoms) -> bool {
        self.derives(query, &[], [model, model])
    }

    fn derives(&self, query: &Query, arguments: &[Number], atoms: [&Atoms; 2]) -> bool {
        let mut open: Vec<_> = (arguments.len() as u32..query.locals.len() as u32).collect();
        crate::translate::visit_goals(&query.goals, &mut |goal, _| {
            if let Goal::Not(inner, _) = goal {
                open.retain(|local| !inner.contains(local));
            }
        });
        let mut locals = arguments.to_vec();
        locals.resize(query.locals.len(), Number::ZERO);
        self.some(query, &open, &query.goals, &mut locals, atoms)
    }

    fn some(
        &self,
        query: &Query,
        open: &[u32],
        goals: &[Goal],
        locals: &mut [Number],
        atoms: [&Atoms; 2],
    ) -> bool {
        if let Some((&first, rest)) = open.split_first() {
            return values(&query.locals[first as usize].domain).into_iter().any(|value| {
                locals[first as usize] = value;
                self.some(query, rest, goals, locals, atoms)
            });
        }
        goals.iter().all(|goal| match goal {
            Goal::Compare(left, relation, right) => {
                relation.holds(self.value(left, locals).cmp(&self.value(right, locals)))
            }
            Goal::Member(term, domain) => domain.contains(&self.value(term, locals)),
            Goal::Regular(literal) => (self.truth)(*literal),
            Goal::Call(index, terms, _) => {
                atoms[0].contains(&(*index, terms.iter().map(|t| self.value(t, locals)).collect()))
            }
            Goal::Not(open, goals) => !self.some(query, open, goals, locals, [atoms[1], atoms[0]]),
            _ => unreachable!(),
        })
    }

    fn value(&self, term: &Expression, locals: &[Number]) -> Number {
        match term {
            Expression::Local(index) => locals[*index as usize].clone(),
            Expression::Sum(terms) => {
                terms.iter().fold(Number::ZERO, |sum, t| sum + self.value(t, locals))
            }
            Expression::Negation(inner) => -self.value(inner, locals),
            Expression::Absolute(inner) => self.value(inner, locals).abs(),
            Expression::Conditional(literal, inner) if (self.truth)(*literal) => {
                self.value(inner, locals)
            }
            Expression::Binary(operator, operands, _) => operator
                .apply(&self.value(&operands[0], locals), &self.value(&operands[1], locals))
                .unwrap(),
            _ => term.evaluate(self.values, self.truth).unwrap(),
        }
    }
}
