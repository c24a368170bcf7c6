//! Explanations: the listed reasons cannot all hold, and without any one of them the rest can.

use acsolver::{Explanation, Reason, ReasonKind};

use super::loaded::Loaded;
use super::{Checked, Stop, Trial, require, same};
use crate::model::{
    Aggregate, Atom, Effect, Extent, Head, Literal, Program, Ratio, Relation, Sign, Statement,
    Term, atom, choice, compare, denial, number, positive, variable,
};
use crate::reference::{Reference, tuples};

/// How far beyond the ends of its sort a value is tried once those are dropped. The constants of
/// an explicable program are so small that further values tell nothing new.
const MARGIN: i64 = 3;

impl Trial<'_> {
    pub(super) fn explanation(&mut self, _: &Loaded) -> Checked {
        let mut program = self.program.clone();
        if !program.explicable && self.settings.chance(85) {
            return Ok(());
        }
        let mut loader = self.loader(&self.text);
        if program.has(|it| matches!(it, Effect::Restore(..))) || self.settings.chance(70) {
            program.assumption.clear();
        } else {
            loader = loader.assume(&program.assumption_text());
            self.settings.question.assumption = Some(program.assumption_text());
        }
        let explanation = loader.explain(&self.settings.options())?;
        same("having an explanation", explanation.is_some(), self.expected().is_empty())?;
        let Some(explanation) = explanation else { return Ok(()) };
        check(&program, &explanation).map_err(|stop| stop.about(&explanation))
    }
}

fn check(program: &Program, explanation: &Explanation) -> Checked {
    require(explanation.minimal, || "it is not known to be minimal".into())?;
    let blameless = !explanation.blame_preferences || program.to_string().contains("prefer(");
    require(blameless, || "there are no preferences to blame".into())?;
    if !program.explicable {
        return Ok(());
    }
    require(!explanation.facts_given, || "facts are taken as given".into())?;
    let relaxed = relaxed(program);
    let demands = explanation.reasons.iter().map(|reason| {
        demand(program, reason).ok_or_else(|| Stop::Wrong(format!("{reason:?} is no member")))
    });
    let demands: Vec<_> = demands.collect::<Checked<_>>()?;
    let satisfiable_without = |dropped: Option<usize>| {
        let kept = demands.iter().enumerate().filter(|(index, _)| Some(*index) != dropped);
        let mut program = relaxed.clone();
        program.statements.extend(kept.map(|(_, demand)| demand.clone()));
        Reference::is_satisfiable(&program)
    };
    require(!satisfiable_without(None)?, || "the reasons can all hold".into())?;
    demands.iter().enumerate().try_for_each(|(index, demand)| {
        require(satisfiable_without(Some(index))?, || format!("`{demand}` is not needed"))
    })
}

/// The program with everything dropped that an explanation can list.
fn relaxed(program: &Program) -> Program {
    let mut relaxed = Program { paraconsistent: true, ..program.clone() };
    relaxed.statements = program.statements.iter().flat_map(relax).collect();
    for sort in &mut relaxed.sorts {
        if let Extent::Integers(ranges) = &mut sort.extent {
            let (low, high) = (ranges[0].0 - MARGIN, ranges[0].1 + MARGIN);
            *ranges = vec![(low, high)];
            for unknown in &mut relaxed.unknowns {
                unknown.candidates = (low..=high).map(Ratio::from).collect();
            }
        }
    }
    relaxed
}

fn relax(statement: &Statement) -> Option<Statement> {
    let Effect::Derive(head) = &statement.effect else { return Some(statement.clone()) };
    let head = match head {
        Head::Global(..) => return None,
        Head::Aggregate(it) => Head::Aggregate(Aggregate { left: None, right: None, ..it.clone() }),
        Head::Disjunction(literals) => match &literals[..] {
            [] | [Literal::Compare(..)] => return None,
            // A fact, or the rule on an odd loop.
            [Literal::Atom(_, head)] if statement.body.is_empty() || head.name == "odd" => {
                choice(instances(head))
            }
            _ => head.clone(),
        },
    };
    Some(head.when(statement.body.clone()))
}

/// The atoms that one with pools and intervals stands for.
fn instances(head: &Atom) -> impl Iterator<Item = Atom> {
    let rows = tuples(&head.arguments, &Vec::new()).into_iter();
    rows.map(|row| atom(head.name, Vec::from_iter(row.into_iter().map(Term::Constant))))
}

/// The statement that enforces one reason in the relaxed program.
fn demand(program: &Program, reason: &Reason) -> Option<Statement> {
    let statement = || {
        let index = reason.statement.location()?.line.checked_sub(program.first_line())?;
        program.statements.get(index).cloned()
    };
    match reason.kind {
        ReasonKind::Constraint | ReasonKind::ChoiceBound | ReasonKind::OddLoop => {
            let mut instance = statement()?;
            for binding in &reason.bindings {
                let name =
                    ["X", "Y", "T", "U"].into_iter().find(|name| *name == binding.variable)?;
                let value = number(binding.value.as_integer()?);
                instance.body.push(compare(variable(name), Relation::Equal, value));
            }
            Some(instance)
        }
        ReasonKind::Fact => {
            let Effect::Derive(Head::Disjunction(head)) = statement()?.effect else { return None };
            let [Literal::Atom(_, head)] = &head[..] else { return None };
            let listed = reason.atom.as_ref()?.to_string();
            let fact = instances(head).find(|it| it.to_string() == listed)?;
            Some(denial(vec![Literal::Atom(Sign::Not, fact)]))
        }
        ReasonKind::StrongNegation => {
            let argument = number(reason.atom.as_ref()?.argument(0)?.as_integer()?);
            Some(denial(["q", "-q"].map(|name| positive(name, [argument.clone()])).into()))
        }
        ReasonKind::SortBound => {
            let (step, bound) = reason.bound.as_ref()?.strip_prefix("at(")?.split_once(") ")?;
            let (relation, end) = bound.split_once(' ')?;
            let beyond = if relation == "<=" { Relation::Greater } else { Relation::Less };
            let value = positive("at", [number(step.parse().ok()?), variable("T")]);
            Some(denial(vec![value, compare(variable("T"), beyond, number(end.parse().ok()?))]))
        }
        _ => None,
    }
}
