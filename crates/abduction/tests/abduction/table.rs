//! A backend that is not the engine: a table of stable models, filtered by what is added.

use std::ops::ControlFlow::{Break, Continue};

use acsolver_abduction::{Backend, Referee, Step};
use acsolver_engine::{Lit, Var};
use acsolver_ir::Failure;
use acsolver_ir::ground::Literal;

/// Where the first literal holds, so many of the others do.
type Demand = (Lit, Vec<Lit>, usize);

pub(crate) struct Table {
    /// The truth of the atoms in each stable model.
    rows: Vec<Vec<bool>>,
    variables: usize,
    /// Each demand, under the last variable that it mentions.
    demands: Vec<Vec<Demand>>,
    referees: Vec<Box<dyn Referee>>,
    maximised: Vec<Lit>,
    model: Vec<bool>,
    core: Vec<Lit>,
}

fn holds(model: &[bool], lit: Lit) -> bool {
    model[lit.var().index()] != lit.is_negative()
}

impl Table {
    pub(crate) fn new(models: &[u32], atoms: usize) -> Self {
        let row = |model: &u32| (0..=atoms).map(|atom| (model << 1 | 1) >> atom & 1 == 1).collect();
        Self {
            rows: models.iter().map(row).collect(),
            variables: atoms + 1,
            demands: vec![Vec::new(); atoms + 1],
            referees: Vec::new(),
            maximised: Vec::new(),
            model: Vec::new(),
            core: Vec::new(),
        }
    }

    /// Completes `model`, which starts like `row`, with values for the added variables.
    fn extend(&self, row: &[bool], model: &mut Vec<bool>, assumptions: &[Lit]) -> bool {
        let next = model.len();
        if next == self.variables {
            return true;
        }
        for value in [false, true].into_iter().filter(|&v| row.get(next).is_none_or(|&r| r == v)) {
            model.push(value);
            let is_met = |(condition, lits, bound): &Demand| {
                !holds(model, *condition)
                    || lits.iter().filter(|&&l| holds(model, l)).count() >= *bound
            };
            if !assumptions.contains(&Var::from_index(next).lit(!value))
                && self.demands[next].iter().all(is_met)
                && self.extend(row, model, assumptions)
            {
                return true;
            }
            model.pop();
        }
        false
    }

    fn stand_at(&mut self, row: &[bool], assumptions: &[Lit]) -> Result<bool, Failure> {
        loop {
            let mut model = Vec::new();
            if !self.extend(row, &mut model, assumptions) {
                return Ok(false);
            }
            let mut clauses = Vec::new();
            for referee in &mut self.referees {
                clauses.extend(referee.review(&|lit| holds(&model, lit))?);
            }
            clauses.iter().for_each(|clause| self.add_clause(clause));
            if clauses.iter().all(|clause| clause.iter().any(|&lit| holds(&model, lit))) {
                self.model = model;
                return Ok(true);
            }
        }
    }
}

impl Backend for Table {
    fn lit(&self, literal: Literal) -> Lit {
        Var::from_index(literal.atom().index()).lit(!literal.is_negative())
    }

    fn new_lit(&mut self) -> Lit {
        self.variables += 1;
        self.demands.push(Vec::new());
        Var::from_index(self.variables - 1).positive()
    }

    fn add_clause(&mut self, clause: &[Lit]) {
        self.add_at_least(Lit::TRUE, clause, 1);
    }

    fn add_at_least(&mut self, condition: Lit, lits: &[Lit], bound: usize) {
        let last = lits.iter().fold(condition.var(), |last, lit| last.max(lit.var()));
        self.demands[last.index()].push((condition, lits.to_vec(), bound));
    }

    fn add_referee(&mut self, _: &[Lit], referee: Box<dyn Referee>) {
        self.referees.push(referee);
    }

    fn maximise(&mut self, lits: &[Lit]) {
        self.maximised = lits.to_vec();
    }

    fn solve(&mut self, assumptions: &[Lit]) -> Result<bool, Failure> {
        let mut rows = self.rows.clone();
        rows.sort_by_key(|row| self.maximised.iter().filter(|&&lit| !holds(row, lit)).count());
        for row in rows {
            if self.stand_at(&row, assumptions)? {
                return Ok(true);
            }
        }
        self.core = assumptions.to_vec();
        Ok(false)
    }

    fn core(&self) -> &[Lit] {
        &self.core
    }

    fn value(&self, lit: Lit) -> bool {
        holds(&self.model, lit)
    }

    fn for_each_model(
        &mut self,
        assumptions: &[Lit],
        projection: Option<&[Lit]>,
        visit: &mut dyn FnMut(&mut Self) -> Step,
    ) -> Step {
        let mut seen = Vec::new();
        for row in self.rows.clone() {
            let key: Vec<_> = projection
                .map_or(row.clone(), |lits| lits.iter().map(|&l| holds(&row, l)).collect());
            if !seen.contains(&key) && self.stand_at(&row, assumptions)? {
                seen.push(key);
                if visit(self)?.is_break() {
                    return Ok(Break(()));
                }
            }
        }
        Ok(Continue(()))
    }
}
