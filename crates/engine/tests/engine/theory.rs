//! A toy theory, parity, which enforces its constraints in each way that the interface offers.

use acsolver_engine::{Assignment, Context, Enumeration, Event, Lit, Options, Stop, Theory};
use acsolver_ir::{Diagnostic, Failure, Span};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::generate::{ATOMS, blank, config, drain, literal, lits, options, program, solver};
use crate::reference::{holds, stable_models};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Style {
    Lazy,
    Eager,
    Lemmas,
    /// Reports a conflict, only at total assignments.
    FinalConflict,
    /// At the first total assignment, encodes itself with new variables.
    Encoding,
}

pub(crate) const STYLES: &[Style] =
    &[Style::Lazy, Style::Eager, Style::Lemmas, Style::FinalConflict, Style::Encoding];

/// An odd number of the literals hold.
pub(crate) struct Parity {
    lits: Vec<Lit>,
    style: Style,
    /// The places of the literals whose values have been delivered, with the levels.
    seen: Vec<(u32, usize)>,
    is_encoded: bool,
}

impl Parity {
    pub(crate) fn add(solver: &mut acsolver_engine::Solver, lits: Vec<Lit>, style: Style) {
        let id = solver.add_theory(Self { lits, style, seen: Vec::new(), is_encoded: false });
        solver.with_theory(id, |parity, cx| {
            for (place, &lit) in (0..).zip(&parity.lits) {
                cx.watch(lit, place);
                cx.watch(!lit, place);
            }
        });
    }

    /// The true forms of the literals, but for one.
    fn values(&self, except: Option<usize>, assignment: &Assignment) -> Vec<Lit> {
        let others = self.lits.iter().enumerate().filter(|&(place, _)| Some(place) != except);
        others.map(|(_, &lit)| if assignment.is_true(lit) { lit } else { !lit }).collect()
    }

    fn is_odd(&self, except: Option<usize>, assignment: &Assignment) -> bool {
        let counts =
            |&(place, &lit): &(usize, &Lit)| Some(place) != except && assignment.is_true(lit);
        self.lits.iter().enumerate().filter(counts).count() % 2 == 1
    }

    fn encode(&mut self, cx: &mut Context<'_>) -> Result<(), Stop> {
        self.is_encoded = true;
        let (mut sum, mut result) = (Lit::FALSE, Ok(()));
        for &lit in &self.lits {
            let next = cx.new_var(lit.is_negative()).positive();
            for clause in
                [[!sum, !lit, !next], [sum, lit, !next], [sum, !lit, next], [!sum, lit, next]]
            {
                result = cx.add_clause(&clause).and(result);
            }
            sum = next;
        }
        cx.add_clause(&[sum]).and(result)
    }
}

impl Theory for Parity {
    fn propagate(&mut self, events: &[Event], cx: &mut Context<'_>) -> Result<(), Stop> {
        for event in events {
            assert!(cx.is_true(event.lit));
            assert!(
                self.seen.iter().all(|seen| seen.1 != event.payload as usize),
                "delivered once"
            );
            self.seen.push((cx.level(), event.payload as usize));
        }
        if self.seen.len() + 1 < self.lits.len() {
            return Ok(());
        }
        let last = (0..self.lits.len())
            .find(|&place| self.seen.iter().all(|seen| seen.1 != place))
            .unwrap_or(0);
        let lit = if self.is_odd(Some(last), cx) { !self.lits[last] } else { self.lits[last] };
        let reason = self.values(Some(last), cx);
        match self.style {
            Style::Lazy => cx.imply(lit, last as u32),
            Style::Eager => cx.imply_because(lit, &reason),
            Style::Lemmas => {
                cx.add_lemma(&reason.iter().map(|&lit| !lit).chain([lit]).collect::<Vec<_>>())
            }
            Style::FinalConflict | Style::Encoding => Ok(()),
        }
    }

    fn explain(&mut self, _: Lit, token: u32, assignment: &Assignment, reason: &mut Vec<Lit>) {
        reason.extend(self.values(Some(token as usize), assignment));
    }

    fn undo(&mut self, level: u32) {
        self.seen.retain(|seen| seen.0 <= level);
    }

    fn check(&mut self, cx: &mut Context<'_>) -> Result<(), Stop> {
        assert_eq!(self.seen.len(), self.lits.len(), "every value is delivered");
        match self.style {
            Style::Encoding if !self.is_encoded => self.encode(cx),
            Style::FinalConflict if !self.is_odd(None, cx) => {
                Err(cx.conflict(&self.values(None, cx)))
            }
            _ => Ok(()),
        }
    }

    fn decide(&mut self, proposed: Lit, _: &Assignment) -> Option<Lit> {
        self.lits.iter().copied().find(|lit| lit.var() == proposed.var())
    }
}

proptest! {
    #![proptest_config(config(2000))]

    #[test]
    fn a_theory_filters_the_models(
        program in program(),
        options in options(),
        parities in vec((vec(literal(), 1..6), prop::sample::select(STYLES), any::<bool>()), 1..4),
    ) {
        let (mut solver, mut models) = (solver(&program, &options), stable_models(&program));
        for (literals, style, at_a_model) in parities {
            if at_a_model {
                solver.solve(&[]).unwrap();
            }
            let lits = lits(&solver, &literals);
            Parity::add(&mut solver, lits, style);
            models.retain(|&model| literals.iter().filter(|&&literal| holds(model, literal)).count() % 2 == 1);
        }
        prop_assert_eq!(drain(Enumeration::new(&mut solver, &[]), &mut solver, ATOMS), models);
    }
}

#[test]
fn a_failure_ends_every_later_search() {
    let mut solver = solver(&blank(0).0, &Options::default());
    let id = solver.add_theory(Parity {
        lits: Vec::new(),
        style: Style::Lazy,
        seen: Vec::new(),
        is_encoded: false,
    });
    solver.with_theory(id, |_, cx| cx.fail(Diagnostic::error(Span::NONE, "too hard").into()));
    for _ in 0..2 {
        assert!(
            matches!(solver.solve(&[]), Err(Failure::Invalid(errors)) if errors[0].message == "too hard")
        );
    }
}
