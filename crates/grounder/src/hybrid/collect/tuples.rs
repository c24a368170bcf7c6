//! The tuples of an aggregate or of the costs form a set, even where they have constraint terms.
//!
//! Equal tuples are merged. A tuple that can take the same value as an earlier one counts only
//! where it does not, unless both differ in nothing but a weight with constraint variables: users
//! mean those to add up, so that is an error.

use acsolver_ir::ground::{Body, Head, Literal};
use acsolver_ir::hybrid::{self, Condition, Definition, Expression, Goal, Local, Pattern};
use acsolver_ir::linear::Relation;
use acsolver_ir::{Diagnostic, Failure, Name, Span, Term};
use rustc_hash::FxHashMap;

use super::Collector;
use super::goals::{self, Formula};
use super::instance::Frame;
use crate::hybrid::syntax;
use crate::hybrid::template::Element;

/// An instance of an element.
#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    pub(super) element: &'a Element,
    pub(super) slots: &'a [Term],
    pub(super) literal: Literal,
}

/// A tuple, and when it counts.
pub(super) struct Item<'a> {
    pub(super) tuple: Vec<Pattern>,
    /// A regular literal, or in an open aggregate a call on its parameters.
    pub(super) active: Goal,
    pub(super) origin: Span,
    pub(super) row: Row<'a>,
}

/// Where the goals of an aggregate live.
pub(super) struct Space {
    /// The parameters of an open aggregate, which are the first locals of its queries.
    pub(super) parameters: Option<Vec<Local>>,
    pub(super) origin: Span,
}

impl Space {
    pub(super) fn query(&self, goals: Vec<Goal>) -> hybrid::Query {
        hybrid::Query {
            locals: self.parameters.clone().unwrap_or_default(),
            goals,
            origin: self.origin,
        }
    }

    /// The parameters as the arguments of a call.
    pub(super) fn arguments(&self) -> Vec<Expression> {
        (0..self.parameters.as_ref().map_or(0, Vec::len) as u32).map(Expression::Local).collect()
    }
}

impl<'a> Collector<'a> {
    pub(super) fn cost_items(&mut self) -> Result<Vec<Item<'a>>, Failure> {
        let atoms = self.atoms;
        let rows = self.templates.costs.iter().flat_map(|element| {
            atoms.rows(element.predicate).map(move |(slots, literal)| Row {
                element,
                slots,
                literal,
            })
        });
        let origin = self.templates.costs.first().map_or(Span::NONE, |element| element.origin);
        let space = Space { parameters: None, origin };
        let mut items = self.items(rows, &space)?;
        self.tell_apart(&mut items, &space, 1)?;
        Ok(items)
    }

    /// The distinct tuples of some rows.
    pub(super) fn items(
        &mut self,
        rows: impl Iterator<Item = Row<'a>>,
        space: &Space,
    ) -> Result<Vec<Item<'a>>, Failure> {
        let mut index_of = FxHashMap::default();
        let mut found: Vec<(Vec<Pattern>, Row<'a>, Vec<hybrid::Query>)> = Vec::new();
        for row in rows {
            let mut frame = Frame::new(row.slots, None);
            let tuple = self.patterns(&row.element.tuple, &mut frame);
            let Some(tuple) = self.defined(tuple)? else { continue };
            tuple.iter().try_for_each(check_divisors)?;
            let query = match &row.element.query {
                Some(template) => self.query(template, &mut frame)?,
                None => Some(space.query(Vec::new())),
            };
            let Some(mut query) = query else { continue };
            query.goals.extend(goals::single(Goal::Regular(row.literal)).into_iter().flatten());
            let index = *index_of.entry(tuple.clone()).or_insert_with(|| {
                found.push((tuple, row, Vec::new()));
                found.len() - 1
            });
            found[index].2.push(query);
        }
        let item = |(tuple, row, queries): (_, Row<'a>, _)| Item {
            tuple,
            active: self.name(queries, space),
            origin: row.element.origin,
            row,
        };
        Ok(found.into_iter().map(item).collect())
    }

    /// One goal that holds where any of the queries does.
    pub(super) fn name(&mut self, queries: Vec<hybrid::Query>, space: &Space) -> Goal {
        let arity = space.parameters.as_ref().map_or(0, Vec::len);
        let as_literal = |query: &hybrid::Query| match query.goals[..] {
            _ if query.locals.len() > arity => None,
            [] => Some(Literal::TRUE),
            [Goal::Regular(literal)] => Some(literal),
            _ => None,
        };
        match queries.iter().map(as_literal).collect::<Option<Vec<_>>>() {
            Some(literals) => Goal::Regular(self.any_literal(&literals, space.origin)),
            None if space.parameters.is_some() => {
                let definition = self.add_definition(space.parameters.iter().flatten(), queries);
                Goal::Call(definition, space.arguments(), space.origin)
            }
            None => {
                let condition = |query| {
                    let atom = self.program.ground.add_atom();
                    self.program.conditions.push(Condition { atom, query });
                    atom.positive()
                };
                let literals: Vec<_> = queries.into_iter().map(condition).collect();
                Goal::Regular(self.any_literal(&literals, space.origin))
            }
        }
    }

    fn any_literal(&mut self, literals: &[Literal], origin: Span) -> Literal {
        match literals {
            [] => Literal::FALSE,
            [only] => *only,
            _ if literals.contains(&Literal::TRUE) => Literal::TRUE,
            _ => {
                let ground = &mut self.program.ground;
                let atom = ground.add_atom();
                ground.set_origin(origin);
                for literal in literals {
                    ground.add_rule(Head::Disjunction(&[atom]), Body::Conjunction(&[*literal]));
                }
                atom.positive()
            }
        }
    }

    /// Adds a definition that is part of an aggregate.
    pub(super) fn add_definition<'l>(
        &mut self,
        parameters: impl Iterator<Item = &'l Local>,
        clauses: Vec<hybrid::Query>,
    ) -> usize {
        let (label, parameters) =
            (self.constant("#aggregate"), parameters.map(|p| p.domain.clone()).collect());
        self.program.definitions.push(Definition { label, parameters, clauses });
        self.program.definitions.len() - 1
    }

    /// Makes each item count only where no earlier one counts with the same value. Each tuple
    /// starts with so many `weights`, and its other terms are there to tell it apart.
    pub(super) fn tell_apart(
        &mut self,
        items: &mut [Item<'a>],
        space: &Space,
        weights: usize,
    ) -> Result<(), Failure> {
        for group in groups(items) {
            let actives: Vec<Goal> =
                group.iter().map(|&index| items[index].active.clone()).collect();
            for (place, &index) in group.iter().enumerate().filter(|&(place, _)| place > 0) {
                if is_ground(&items[index].tuple) {
                    continue;
                }
                self.interrupt.check()?;
                let mut counts = vec![goals::single(actives[place].clone())];
                for (&earlier, active) in group[..place].iter().zip(&actives) {
                    let Some(equal) = self.coincide(&items[earlier], &items[index], weights)?
                    else {
                        continue;
                    };
                    counts
                        .push(goals::not(goals::all([goals::single(active.clone()), Some(equal)])));
                }
                let queries = goals::all(counts).map(|goals| space.query(goals));
                items[index].active = self.name(queries.into_iter().collect(), space);
            }
        }
        Ok(())
    }

    /// When two tuples have the same value.
    fn coincide(
        &mut self,
        first: &Item<'a>,
        second: &Item<'a>,
        weights: usize,
    ) -> Result<Formula, Failure> {
        let differ = |(a, b): (&Pattern, &Pattern)| {
            matches!((a, b), (Pattern::Ground(_), Pattern::Ground(_))) && a != b
        };
        if first.tuple.iter().zip(&second.tuple).any(differ) {
            return Ok(None);
        }
        let rest = &first.tuple[weights..];
        if weights > 0 && *rest == second.tuple[weights..] && is_ground(rest) {
            if !is_ground(&first.tuple) {
                return Err(self.ambiguous(first.row, second.row).into());
            }
            if self.warned.insert(second.origin) {
                let message = "this tuple and another differ only in their weights, and count once where those are equal";
                self.diagnostics.push(
                    Diagnostic::warning(second.origin, message)
                        .with_related(first.origin, "the other tuple")
                        .with_help(
                            "to count both, add a term that tells them apart to one of them",
                        ),
                );
            }
        }
        let pairs = first.tuple.iter().cloned().zip(second.tuple.iter().cloned());
        Ok(goals::all(pairs.map(|(a, b)| goals::compare(a, Relation::Equal, b, self.terms))))
    }

    fn ambiguous(&self, first: Row<'_>, second: Row<'_>) -> Diagnostic {
        let (span, reason) =
            (second.element.origin, "elements whose tuples happen to be equal would count once");
        if first.element.origin != span {
            return Diagnostic::error(span, "nothing but the weight tells this tuple from another")
                .with_related(first.element.origin, "the other tuple")
                .with_help(format!(
                    "{reason}: add a constant of its own to each tuple, as in `T,first`"
                ));
        }
        let same = std::ptr::eq(first.element, second.element);
        let differs = |slot: &usize| same && first.slots[*slot] != second.slots[*slot];
        let (changed, unchanged): (Vec<usize>, Vec<usize>) =
            (0..second.slots.len()).partition(differs);
        let inputs = &second.element.inputs;
        let is_same = |name: &Name| unchanged.iter().any(|&slot| inputs[slot] == [*name]);
        let candidates =
            changed.iter().flat_map(|&slot| &inputs[slot]).filter(|name| !is_same(name));
        let mut names: Vec<&str> =
            candidates.map(|&name| syntax::variable_text(name, self.terms)).collect();
        names.sort_unstable();
        names.dedup();
        let (message, remedy) = match &names[..] {
            [] | ["_"] => (
                "the tuple does not tell the elements apart".to_owned(),
                "write a variable for the `_`, interval or pool in the element, and add it to the tuple".to_owned(),
            ),
            names => {
                let names = names.join(",");
                let message = format!("the tuple does not tell the elements apart: add `{names}` to it");
                (message, format!("write `,{names}` at the end of the tuple"))
            }
        };
        Diagnostic::error(span, message).with_help(format!("{reason}: {remedy}"))
    }
}

/// Fails if a term divides by a constraint variable. Where that is 0, only the element would go.
fn check_divisors(pattern: &Pattern) -> Result<(), Diagnostic> {
    let mut pending = match pattern {
        Pattern::Ground(_) => return Ok(()),
        Pattern::Function(_, _, arguments) => return arguments.iter().try_for_each(check_divisors),
        Pattern::Value(value) => vec![value],
    };
    while let Some(term) = pending.pop() {
        if let Expression::Binary(operator, operands, span) = term
            && operator.divides()
            && !matches!(operands[1], Expression::Number(_))
        {
            let message = "this division is not linear: the divisor is not a known number";
            return Err(Diagnostic::error(*span, message)
                .with_help("make the divisor a regular variable, as `K = 1..3` does"));
        }
        pending.extend(term.children());
    }
    Ok(())
}

fn is_ground(tuple: &[Pattern]) -> bool {
    tuple.iter().all(|term| matches!(term, Pattern::Ground(_)))
}

/// The sets of items that might coincide, with ground tuples first. Within one, the tuples have
/// one length, and agree wherever all tuples of that length are ground.
fn groups(items: &[Item<'_>]) -> Vec<Vec<usize>> {
    let mut holes = FxHashMap::<usize, Vec<bool>>::default();
    for Item { tuple, .. } in items {
        let holes = holes.entry(tuple.len()).or_insert_with(|| vec![false; tuple.len()]);
        holes
            .iter_mut()
            .zip(tuple)
            .for_each(|(hole, term)| *hole |= !matches!(term, Pattern::Ground(_)));
    }
    let (mut groups, mut group_of) = (Vec::<Vec<usize>>::new(), FxHashMap::default());
    for (index, Item { tuple, .. }) in items.iter().enumerate() {
        let key =
            tuple.iter().zip(&holes[&tuple.len()]).map(|(term, hole)| (!hole).then_some(term));
        let group = *group_of.entry(key.collect::<Vec<_>>()).or_insert(groups.len());
        groups.resize_with(groups.len().max(group + 1), Vec::new);
        groups[group].push(index);
    }
    groups.retain(|group| group.len() > 1);
    groups.iter_mut().for_each(|group| group.sort_by_key(|&index| !is_ground(&items[index].tuple)));
    groups
}
