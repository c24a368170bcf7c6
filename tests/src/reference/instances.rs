//! The substitutions of a conjunction: every value for every variable.
//!
//! Values are skipped only where a literal of the conjunction is plainly false for them.

use super::sorts;
use super::terms::{Bindings, Variables, lookup, tuples, values};
use crate::model::{
    ASSIGNED, Atom, Extent, Literal, Name, Program, Ratio, Relation, Sign, Term, Value,
    is_constraint_variable,
};

/// The generators keep the witnesses for variables of the sort `int` within this range.
const NEAR: std::ops::RangeInclusive<i64> = -20..=28;

/// A program with a value for each of its unknowns.
#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub(super) program: &'a Program,
    /// The mixed atoms that hold.
    pub(super) mixed: &'a [Value],
}

impl Context<'_> {
    /// Extends the bindings to the variables and the conjunction's global ones.
    pub(super) fn instances(
        self,
        mut variables: Variables,
        literals: &[Literal],
        bindings: &Bindings,
    ) -> Vec<Bindings> {
        variables.literals(literals);
        let mut instances = Vec::new();
        self.extend(&variables.0, literals, &mut bindings.clone(), &mut instances);
        instances
    }

    fn extend(
        self,
        variables: &[Name],
        literals: &[Literal],
        bindings: &mut Bindings,
        instances: &mut Vec<Bindings>,
    ) {
        let open: Vec<_> = variables.iter().filter(|it| lookup(bindings, it).is_none()).collect();
        let Some(&first) = open.first() else { return instances.push(bindings.clone()) };
        let by = |source: &dyn Fn(Name, &Literal) -> Option<Vec<Value>>| {
            open.iter().find_map(|&&it| Some((it, literals.iter().find_map(|l| source(it, l))?)))
        };
        let (variable, mut candidates) = by(&|name, literal| self.fixed(name, literal, bindings))
            .or_else(|| by(&|name, literal| self.sorted(name, literal)))
            .or_else(|| by(&|name, _| self.unsorted(name)))
            .unwrap_or_else(|| (first, self.test_points(first, literals, bindings)));
        candidates.sort();
        candidates.dedup();
        for value in candidates {
            bindings.push((variable, value));
            self.extend(variables, literals, bindings, instances);
            bindings.pop();
        }
    }

    /// The values that an equation or a mixed atom leaves for a variable.
    fn fixed(self, variable: Name, literal: &Literal, bindings: &Bindings) -> Option<Vec<Value>> {
        let is_it = |term: &Term| matches!(term, Term::Variable(name) if *name == variable);
        match literal {
            Literal::Compare(Sign::Positive, left, links) if is_it(left) => {
                let (Relation::Equal, right) = &links[0] else { return None };
                let mut needed = Variables::default();
                needed.terms(std::slice::from_ref(right));
                let ready = needed.0.iter().all(|name| lookup(bindings, name).is_some());
                ready.then(|| values(right, bindings))
            }
            Literal::Atom(Sign::Positive, Atom { name, arguments })
                if self.program.has_values(name) =>
            {
                let position = arguments.iter().position(is_it)?;
                let known: Vec<_> = arguments.iter().map(|it| values(it, bindings)).collect();
                let fits = |(predicate, row): &(Name, &[Value])| {
                    predicate == name
                        && known.iter().zip(*row).all(|(it, v)| it.is_empty() || it.contains(v))
                };
                let rows = self.mixed.iter().map(Value::parts).filter(fits);
                Some(rows.map(|(_, row)| row[position].clone()).collect())
            }
            _ => None,
        }
    }

    fn sorted(self, variable: Name, literal: &Literal) -> Option<Vec<Value>> {
        match literal {
            Literal::Member(sort, Term::Variable(name)) if *name == variable => {
                sorts::members(self.program, sort)
            }
            _ => None,
        }
    }

    fn unsorted(self, variable: Name) -> Option<Vec<Value>> {
        let mut candidates = self.program.universe.clone();
        if variable == ASSIGNED {
            candidates.extend((-12..=24).map(Value::from));
            candidates.extend([Value::Infimum, Value::Supremum]);
        }
        if self.program.typed.contains(&(variable, "int")) {
            return Some(NEAR.map(Value::from).collect());
        }
        (!is_constraint_variable(variable)).then_some(candidates)
    }

    /// Rationals that stand for all values of the last variable, which only linear comparisons
    /// mention: each point where one of them changes its truth, and one in each gap.
    fn test_points(self, variable: Name, literals: &[Literal], bindings: &Bindings) -> Vec<Value> {
        let mut points = vec![Ratio::ZERO];
        let mut crossing = |left: &Term, right: &Term| {
            let gap = |at: i64| {
                let bindings = [bindings.as_slice(), &[(variable, at.into())]].concat();
                let sides = tuples(&[left.clone(), right.clone()], &bindings).pop()?;
                Some(sides[0].number()? - sides[1].number()?)
            };
            if let Some((start, next)) = gap(0).zip(gap(1)).filter(|(start, next)| start != next) {
                points.push(start / (start - next));
            }
        };
        for literal in literals {
            match literal {
                Literal::Compare(_, first, links) => {
                    links.iter().fold(first, |left, (_, right)| {
                        crossing(left, right);
                        right
                    });
                }
                Literal::Member(sort, term) => {
                    if let Extent::Reals(low, high) = *self.program.extent(sort) {
                        crossing(term, &Term::Constant(low.into()));
                        crossing(term, &Term::Constant(high.into()));
                    }
                }
                _ => {}
            }
        }
        points.sort();
        let between: Vec<_> = points.windows(2).map(|it| (it[0] + it[1]) / 2.into()).collect();
        let beyond = [points[0] - 1.into(), points[points.len() - 1] + 1.into()];
        points.into_iter().chain(between).chain(beyond).map(Value::Number).collect()
    }
}
