//! Formulas of here-and-there as pairs of classical circuits, written as stratified rules.

use acsolver_ir::Number;
use acsolver_ir::ground::{Body, Head, Literal, Program};
use rustc_hash::FxHashMap;

/// The truth of a formula in both worlds. What holds here holds there too.
#[derive(Clone, Copy, Debug)]
pub(super) struct Worlds {
    pub(super) here: Literal,
    pub(super) there: Literal,
}

impl Worlds {
    pub(super) fn constant(truth: bool) -> Self {
        let literal = if truth { Literal::TRUE } else { Literal::FALSE };
        Self { here: literal, there: literal }
    }

    pub(super) fn negated(self) -> Self {
        Self { here: !self.there, there: !self.there }
    }
}

/// Both programs use the same atoms, so that the engine merges the gates that they have in common.
#[derive(Default)]
pub(super) struct Circuit {
    rules: Program,
    atoms: FxHashMap<String, Worlds>,
}

impl Circuit {
    pub(super) fn program(&self) -> &Program {
        &self.rules
    }

    /// The atom with this text.
    pub(super) fn atom(&mut self, text: String) -> Worlds {
        if let Some(&known) = self.atoms.get(&text) {
            return known;
        }
        let atoms = [self.rules.add_atom(), self.rules.add_atom()];
        self.rules.add_rule(Head::Choice(&atoms), Body::Conjunction(&[]));
        let [here, there] = atoms.map(|atom| atom.positive());
        self.forbid(&[here, !there]);
        *self.atoms.entry(text).or_insert(Worlds { here, there })
    }

    pub(super) fn forbid(&mut self, literals: &[Literal]) {
        self.rules.add_rule(Head::Disjunction(&[]), Body::Conjunction(literals));
    }

    pub(super) fn and(&mut self, parts: &[Worlds]) -> Worlds {
        let here = self.all(parts.iter().map(|part| part.here));
        Worlds { here, there: self.all(parts.iter().map(|part| part.there)) }
    }

    pub(super) fn or(&mut self, parts: &[Worlds]) -> Worlds {
        let here = self.any(parts.iter().map(|part| part.here));
        Worlds { here, there: self.any(parts.iter().map(|part| part.there)) }
    }

    pub(super) fn implies(&mut self, premise: Worlds, conclusion: Worlds) -> Worlds {
        let there = self.any([!premise.there, conclusion.there]);
        let here = self.any([!premise.here, conclusion.here]);
        Worlds { here: self.all([here, there]), there }
    }

    pub(super) fn all(&mut self, literals: impl IntoIterator<Item = Literal>) -> Literal {
        let literals: Vec<_> = literals.into_iter().filter(|&l| l != Literal::TRUE).collect();
        match literals[..] {
            [] => Literal::TRUE,
            [only] => only,
            _ => self.define(Body::Conjunction(&literals)),
        }
    }

    pub(super) fn any(&mut self, literals: impl IntoIterator<Item = Literal>) -> Literal {
        !self.all(literals.into_iter().map(|literal| !literal))
    }

    /// Whether the weights of the true literals reach the bound; `None` if they are too large.
    pub(super) fn at_least(
        &mut self,
        terms: &[(Literal, Number)],
        bound: &Number,
    ) -> Option<Literal> {
        let unit = terms.iter().fold(Number::ONE, |unit, (_, weight)| unit.gcd(weight));
        let (mut bound, mut total) = (bound / &unit, 0i64);
        let (mut literals, mut weights) = (Vec::new(), Vec::new());
        for (literal, weight) in terms {
            let size = (weight / &unit).abs();
            if weight.is_negative() {
                bound += &size;
            }
            literals.push(if weight.is_negative() { !*literal } else { *literal });
            weights.push(size.to_i64()?);
            total = total.checked_add(size.to_i64()?)?;
        }
        if bound > total.into() {
            return Some(Literal::FALSE);
        }
        let bound = bound.ceil().max(Number::ZERO).to_i64()?;
        Some(self.define(Body::Weight { bound, literals: &literals, weights: &weights }))
    }

    fn define(&mut self, body: Body<'_>) -> Literal {
        let atom = self.rules.add_atom();
        self.rules.add_rule(Head::Disjunction(&[atom]), body);
        atom.positive()
    }
}
