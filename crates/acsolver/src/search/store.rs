//! The constraint store of an answer, its earliest solution and its ranges.
//!
//! A model settles every helper atom, though few of them matter to its regular part. The store
//! keeps only the constraints of those that do, and an answer's values are taken from that store,
//! so that they do not depend on whether it is printed.

mod confirmation;
mod cycles;
mod free;
mod justification;
mod slack;

use std::sync::{Mutex, OnceLock, PoisonError};

use acsolver_constraints::Store;
use acsolver_ir::ground::Literal;
use acsolver_ir::linear::{Constraint, Relation, Variable};
use acsolver_ir::{Failure, Interrupt, Number};

use super::costs::Level;
use super::space::compare;
use super::{Problem, Range, Request, Space};
use slack::Slack;

/// What a solution has beyond the solver's atoms.
#[derive(Default)]
pub(super) struct Settled {
    pub(super) values: Vec<Number>,
    /// The truth of all atoms, if it is asked for and differs from the solver's.
    pub(super) atoms: Option<Vec<bool>>,
    pub(super) store: Vec<Constraint>,
    pub(super) ranges: Vec<Range>,
}

pub(super) struct Stores<'a> {
    problem: &'a Problem,
    request: &'a Request,
    /// `None` if no constraint can be dropped.
    slack: OnceLock<Option<Slack<'a>>>,
    /// Finds the helper atoms for values that have moved, where they are asked for.
    spare: Mutex<Option<Space>>,
    interrupt: &'a Interrupt,
}

impl<'a> Stores<'a> {
    pub(super) fn new(problem: &'a Problem, request: &'a Request, interrupt: &'a Interrupt) -> Self {
        Self { problem, request, slack: OnceLock::new(), spare: Mutex::new(None), interrupt }
    }

    /// Completes a solution, given values for the model at which the space stands. The store keeps
    /// `instance` of the assumed question true, and the costs at `levels` from rising.
    pub(super) fn settle(
        &self,
        space: &mut Space,
        values: Vec<Number>,
        instance: Option<usize>,
        levels: &[Level],
    ) -> Result<Settled, Failure> {
        let Self { problem, request, .. } = *self;
        let may_move = !(request.any_values || request.all_values);
        let printed = request.store || request.ranges;
        let mut settled = Settled { values, ..Settled::default() };
        if problem.hybrid.variables.is_empty() || !(may_move || printed) {
            return Ok(settled);
        }
        let slack = self.slack.get_or_init(|| Slack::new(problem, request)).as_ref();
        let terms = levels.iter().map(|level| &level.term).filter(|term| !term.terms().is_empty());
        if slack.is_none() && terms.clone().next().is_none() && !printed {
            return Ok(settled);
        }
        let arithmetic = space.arithmetic()?;
        let mut store = arithmetic.store(&space.solver);
        if let Some(slack) = slack {
            let (grounds, held) = (arithmetic.grounds(&space.solver), self.held(instance));
            store = Store::new(store.domains().to_vec());
            store.extend(justification::justify(slack, space, grounds, held).into_iter().cloned());
        }
        for term in terms {
            store.add(compare(term, Relation::LessEqual, &term.evaluate(&settled.values)));
        }
        if may_move
            && store.constraints().iter().all(is_difference)
            && let Some(earliest) = store.solve(&space.interrupt)?
        {
            if request.all_atoms && earliest != settled.values {
                settled.atoms = Some(self.confirm(space, &earliest)?);
            }
            settled.values = earliest;
        }
        if request.ranges {
            settled.ranges = ranges(&store, problem, space)?;
        }
        if request.store {
            store.simplify(&space.interrupt)?;
            settled.store = store.constraints().to_vec();
        }
        Ok(settled)
    }

    fn confirm(&self, model: &Space, values: &[Number]) -> Result<Vec<bool>, Failure> {
        let spare = &mut *self.spare.lock().unwrap_or_else(PoisonError::into_inner);
        let spare = match spare {
            Some(spare) => spare,
            None => spare.insert(Space::new(self.problem, self.request, self.interrupt)?),
        };
        confirmation::confirm(self.problem, spare, model, values)
    }

    fn held(&self, instance: Option<usize>) -> Option<Literal> {
        Some(self.problem.hybrid.questions[self.request.question?].instances[instance?].condition)
    }
}

fn is_difference(constraint: &Constraint) -> bool {
    match constraint.linear.terms() {
        [] | [_] => true,
        [(_, a), (_, b)] => *a == -b,
        _ => false,
    }
}

fn ranges(store: &Store, problem: &Problem, space: &Space) -> Result<Vec<Range>, Failure> {
    let variables: Vec<_> = (0..problem.hybrid.variables.len()).map(Variable::from_index).collect();
    let ends = store.ranges(&variables, &space.interrupt)?.expect("an answer solves its store");
    Ok(ends.into_iter().map(|[least, greatest]| Range { least, greatest }).collect())
}
