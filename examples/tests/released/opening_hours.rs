//! Compiles opening hours that are defined by recursion, and prints what is left of them.
//!
//! ```prolog
//! open(T) :- 540 <= T <= 1020.
//! open(T) :- open(T - 1440).
//! :- visit(T), not open(T).
//! ```

use acsolver_clp::ir::ground::{Body, Head};
use acsolver_clp::ir::hybrid::{
    Condition, Definition, Expression, Goal, Local, Program, Query, ValueVariable,
};
use acsolver_clp::ir::linear::{Domain, Interval, Variable};
use acsolver_clp::ir::{Failure, Interrupt, Span, Terms};

fn minutes(low: i64, high: i64) -> Domain {
    Domain::Integers([Interval { low: Some(low.into()), high: Some(high.into()) }].into())
}

pub(crate) fn main() -> Result<(), Failure> {
    let (mut terms, mut program) = (Terms::default(), Program::default());
    let (time, origin) = (minutes(0, 1_000_000_000_000), Span::NONE);
    let [visit, open] = ["visit", "open"].map(|text| {
        let name = terms.name(text);
        terms.function(name, false, &[])
    });

    let locals = vec![Local { name: terms.name("T"), domain: time.clone() }];
    let day_before =
        Expression::Sum(vec![Expression::Local(0), Expression::Number((-1440).into())]);
    let bodies = [
        Goal::Member(Expression::Local(0), minutes(540, 1020)),
        Goal::Call(0, vec![day_before], origin),
    ];
    let clauses = bodies.map(|goal| Query { locals: locals.clone(), goals: vec![goal], origin });
    program.definitions.push(Definition {
        label: open,
        parameters: vec![time.clone()],
        clauses: clauses.into(),
    });

    program.variables.push(ValueVariable { label: visit, domain: time, mixed: true, origin });
    let goals = vec![Goal::Call(0, vec![Expression::Variable(Variable::from_index(0))], origin)];
    let atom = program.ground.add_atom();
    program.conditions.push(Condition { atom, query: Query { locals: Vec::new(), goals, origin } });
    program.ground.add_rule(Head::Disjunction(&[]), Body::Conjunction(&[atom.negative()]));

    let compiled = acsolver_clp::compile(&mut program, &terms, &[], &Interrupt::new())?;
    for implication in &compiled.program().implications {
        if let Some(line) =
            compiled.describe(&implication.constraint, &|_| true, &|_| "visit".into())
        {
            println!("{line}");
        }
    }
    Ok(())
}
