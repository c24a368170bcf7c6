//! Random definitions and conditions, compiled and solved, against their full grounding.

use acsolver_ir::Number;
use acsolver_ir::ground::{Atom, Literal};
use acsolver_ir::hybrid::{Expression, Goal, Query};
use acsolver_ir::linear::{Domain, Relation};

use super::build::*;
use super::projection::{RELATIONS, sort, term};
use super::reference::{World, tuples};
use super::{Dice, for_random};

#[derive(Debug)]
struct Case {
    variables: Vec<Domain>,
    definitions: Vec<(Vec<Domain>, Vec<Query>)>,
    condition: Query,
    /// Whether a ground atom may depend negatively on itself.
    wild: bool,
    ceiling: u64,
}

/// The one choice of each case.
fn flag() -> Literal {
    Atom::from_index(1).positive()
}

struct Shape {
    sort: Domain,
    arities: Vec<usize>,
    wild: bool,
    /// Whether definitions read the first variable and the flag.
    reads: bool,
}

impl Shape {
    fn comparison(&self, dice: &mut Dice, leaves: &[Expression]) -> Goal {
        let right = if dice.one_in(3) { term(dice, leaves, 1) } else { number(dice.between(0, 5)) };
        let depth = dice.between(0, 2) as u32;
        let left = match self.reads && dice.one_in(8) {
            true => Expression::Conditional(flag(), Box::new(term(dice, leaves, depth))),
            false => term(dice, leaves, depth),
        };
        Goal::Compare(left, dice.pick(&RELATIONS), right)
    }

    fn call(&self, dice: &mut Dice, callee: usize, leaves: &[Expression]) -> Goal {
        let argument = |dice: &mut Dice, position: usize| match dice.between(0, 5) {
            0 => term(dice, leaves, 1),
            1 | 2 => leaves[leaves.len() - 1].clone(),
            _ => sum(
                leaves[position % leaves.len()].clone(),
                number(dice.pick(&[-3, -2, -1, -1, 0, 1])),
            ),
        };
        call(
            callee,
            (0..self.arities[callee]).map(|position| argument(dice, position)).collect::<Vec<_>>(),
        )
    }

    /// A clause of a definition, or a condition if that is `None`. Unless the shape is wild, the
    /// first argument of a recursive call decreases in a program with negative recursion.
    fn query(&self, dice: &mut Dice, head: Option<usize>, variables: usize, ranked: bool) -> Query {
        let parameters = head.map_or(0, |head| self.arities[head]);
        let mut count = parameters + usize::from(dice.one_in(3));
        let mut leaves: Vec<_> =
            (0..variables).map(value).chain((0..count as u32).map(local)).collect();
        leaves.rotate_left(if head.is_some() { variables } else { 0 });
        leaves.extend(leaves.is_empty().then(|| number(2)));
        let mut goals = Vec::new();
        for _ in 0..dice.between(1, 3) {
            let callee = dice.between(0, self.arities.len() as i64 - 1) as usize;
            let may_negate = self.wild || ranked || head.is_none();
            let mut goal = match dice.between(0, 6) {
                0 if self.reads => Goal::Regular(if dice.one_in(2) { flag() } else { !flag() }),
                0..=2 => self.comparison(dice, &leaves),
                3 if may_negate && count == parameters => {
                    let inner = [&leaves[..], &[local(count as u32)]].concat();
                    count += 1;
                    let below =
                        Goal::Compare(local(count as u32 - 1), Relation::Less, leaves[0].clone());
                    let call = call(callee, vec![local(count as u32 - 1); self.arities[callee]]);
                    goals.push(Goal::Not(
                        vec![count as u32 - 1],
                        vec![below, self.comparison(dice, &inner), call],
                    ));
                    continue;
                }
                _ => self.call(dice, callee, &leaves),
            };
            if let Goal::Call(_, arguments, _) = &goal {
                if ranked && head.is_some() {
                    goals.push(Goal::Compare(arguments[0].clone(), Relation::Less, local(0)));
                }
                if may_negate && dice.one_in(2) {
                    goal = not(goal);
                }
            }
            goals.push(goal);
        }
        query(&vec![self.sort.clone(); count], goals)
    }
}

fn generate(dice: &mut Dice) -> Case {
    let (wild, ranked) =
        dice.pick(&[(false, false), (false, false), (false, true), (false, true), (true, false)]);
    let widest = dice.pick(&[1, 1, 2]);
    let arities = (0..dice.between(1, 3))
        .map(|_| dice.between(i64::from(ranked || widest == 1), widest) as usize);
    let arities: Vec<_> = arities.collect();
    let reads = dice.one_in(3);
    let size = if widest == 1 && !reads { dice.pick(&[7, 30]) } else { 6 };
    let shape = Shape { sort: sort(dice, size), arities, wild, reads };
    let definitions = (0..shape.arities.len()).map(|head| {
        let parameters = vec![shape.sort.clone(); shape.arities[head]];
        let start = (0..parameters.len() as u32)
            .map(|i| Goal::Compare(local(i), Relation::Equal, number(dice.between(0, 3))));
        let mut clauses = vec![query(&parameters, start.collect::<Vec<_>>())];
        clauses.truncate(usize::from(!parameters.is_empty() && !dice.one_in(3)));
        for _ in 0..dice.between(1, 2) {
            let variables = usize::from(reads && dice.one_in(3));
            clauses.push(shape.query(dice, Some(head), variables, ranked));
        }
        (parameters, clauses)
    });
    let definitions = definitions.collect();
    let variables = vec![shape.sort.clone(); if size > 7 { 1 } else { 2 }];
    let condition = shape.query(dice, None, variables.len(), ranked);
    Case {
        variables,
        definitions,
        condition,
        wild,
        ceiling: dice.pick(&[0, 0, 300, 3_000, 30_000, 30_000]),
    }
}

fn check(case: Case) {
    let mut builder = Builder::default();
    let [_, wanted, unwanted] = [(); 3].map(|()| builder.choice());
    for domain in &case.variables {
        builder.variable(domain.clone());
    }
    for (parameters, clauses) in &case.definitions {
        builder.define(parameters, clauses.clone());
    }
    builder.demand(wanted, case.condition.clone(), true);
    builder.demand(unwanted, case.condition.clone(), false);
    let exact = builder.observe(case.condition.clone());
    let is_loop = |failure: &acsolver_ir::Failure| {
        assert!(case.wild && failure.to_string().contains("negatively"), "{failure}")
    };
    let compiled = match builder.compile(case.ceiling) {
        Ok(compiled) => compiled,
        Err(failure) => return is_loop(&failure),
    };
    let (mut session, mut checker) = (Session::new(&compiled), builder.checker());
    let mut models = std::collections::BTreeMap::<(Number, Literal), _>::new();
    let reads =
        case.definitions.iter().any(|definition| format!("{definition:?}").contains("Variable"));
    for values in tuples(&case.variables) {
        for side in [flag(), !flag()] {
            let world = World { values: &values, truth: &|literal| literal == side };
            let key = (if reads { values[0].clone() } else { Number::ZERO }, side);
            let [sure, possible] =
                models.entry(key).or_insert_with(|| world.model(&builder.program.definitions));
            assert!(
                sure == possible || case.wild && (case.ceiling < 30_000 || reads),
                "a negative loop was not found"
            );
            // A verdict must not rest on an undefined atom, so both completions must agree with it.
            let verdicts = [sure, possible].map(|model| world.holds(&case.condition, model));
            let holds = verdicts[0];
            for (literal, expected) in
                [(exact, holds), (!exact, !holds), (wanted, holds), (unwanted, !holds)]
            {
                match session.solve(&values, &[side, literal]) {
                    Ok(found) => assert_eq!(
                        (found.is_some(), holds),
                        (expected, verdicts[1]),
                        "{literal:?} at {values:?} and {side:?}"
                    ),
                    Err(failure) => return is_loop(&failure),
                }
            }
            match checker.holds(&case.condition, &values, world.truth) {
                Ok(checked) => assert_eq!(checked, holds, "checked at {values:?} and {side:?}"),
                Err(failure) => return is_loop(&failure),
            }
        }
    }
}

#[test]
fn compiled_programs_mean_what_their_groundings_mean() {
    for_random(100, generate, check);
}
