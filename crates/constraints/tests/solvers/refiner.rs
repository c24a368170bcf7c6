//! Conditions that are judged on candidates.

use acsolver_constraints::{Arithmetic, Candidate, Lemma, Refiner, Verdict};
use acsolver_engine::{Options, Outcome, Solver};
use acsolver_ir::ground::Literal;
use acsolver_ir::linear::Relation;
use acsolver_ir::{Diagnostic, Failure, Interrupt, Number, Span};

use crate::generate::{compare, integers};
use crate::search::{choices, demand};

struct Judge<F>(Literal, F);

impl<F: FnMut(Literal, &mut Candidate<'_>) -> Result<Verdict, Failure> + Send> Refiner
    for Judge<F>
{
    fn literals(&self) -> Vec<Literal> {
        vec![self.0]
    }

    fn refine(&mut self, candidate: &mut Candidate<'_>) -> Result<Verdict, Failure> {
        self.1(self.0, candidate)
    }
}

/// Solves `x >= 50` with one atom true, under a refiner that is given that atom.
fn solve(
    judge: impl FnMut(Literal, &mut Candidate<'_>) -> Result<Verdict, Failure> + Send + 'static,
) -> Result<Option<(Solver, Arithmetic)>, Failure> {
    let (mut program, atoms) = choices(1, vec![integers(Some(0), Some(1_000_000_000_000))]);
    demand(&mut program, Literal::TRUE, compare(&[1], Relation::GreaterEqual, 50));
    let mut solver = Solver::new(&program.ground, &Options::default(), &Interrupt::new())?;
    let refiner = Box::new(Judge(atoms[0].positive(), judge));
    let arithmetic = Arithmetic::attach(&mut solver, &program, Some(refiner))?;
    let outcome = solver.solve(&[solver.lit(atoms[0].positive())])?;
    Ok((outcome == Outcome::Model).then_some((solver, arithmetic)))
}

#[test]
fn lemmas_lead_to_an_accepted_candidate_and_its_grounds_join_the_store() {
    let (solver, arithmetic) = solve(|square, candidate| {
        let x = candidate.values()[0].to_i64().unwrap();
        if !candidate.holds(square) || x.isqrt().pow(2) == x {
            return Ok(Verdict::Accept(vec![compare(&[1], Relation::Equal, x)]));
        }
        let [below, above] = [x.isqrt(), x.isqrt() + 1].map(|root| root * root);
        let constraints = vec![
            compare(&[1], Relation::LessEqual, below),
            compare(&[1], Relation::GreaterEqual, above),
        ];
        Ok(Verdict::Reject(vec![Lemma { literals: vec![!square], constraints }]))
    })
    .unwrap()
    .unwrap();
    assert_eq!(arithmetic.values(&solver), [Number::from(64)]);
    assert!(arithmetic.store(&solver).constraints().contains(&compare(&[1], Relation::Equal, 64)));
}

#[test]
fn a_lemma_may_use_a_fresh_variable_and_outgrow_the_solver() {
    let (solver, arithmetic) = solve(|_, candidate| {
        if candidate.values().len() == 2 {
            return Ok(Verdict::Accept(Vec::new()));
        }
        assert_eq!(candidate.add_variable(integers(None, None)).index(), 1);
        let constraints = vec![compare(&[1, -1009], Relation::Equal, 3)];
        Ok(Verdict::Reject(vec![Lemma { literals: Vec::new(), constraints }]))
    })
    .unwrap()
    .unwrap();
    assert_eq!(arithmetic.values(&solver)[0].to_i64().unwrap() % 1009, 3);
}

#[test]
fn an_empty_lemma_leaves_no_model() {
    assert!(solve(|_, _| Ok(Verdict::Reject(vec![Lemma::default()]))).unwrap().is_none());
}

#[test]
fn failures_and_idle_rejections_end_the_search() {
    let failure = solve(|_, _| Err(Diagnostic::error(Span::NONE, "no verdict").into())).err();
    assert_eq!(failure.unwrap().to_string(), "no verdict");
    let failure = solve(|_, _| Ok(Verdict::Reject(Vec::new()))).err();
    assert!(failure.unwrap().to_string().contains("do not exclude"));
}
