//! Top-down evaluation of recursive predicates, with tabling (Tamaki and Sato, 1986) over
//! constraints (Arias and Carro, 2019).
//!
//! A goal is a predicate with some arguments fixed or bounded, and its answer is a formula over
//! the other parameters. Evaluating a body is suspended when it needs a new goal, and resumed from
//! its memo, so the depth of a recursion costs no call stack. Goals that need each other are
//! found as Tarjan (1972) finds components, and are evaluated in rounds until no answer grows.
//!
//! A goal whose answer keeps growing has *diverged*. Its callers then try a bounded goal, or the
//! values of a variable one by one.

mod accelerate;
mod boxes;
mod growth;
mod resolve;
mod translation;

use acsolver_ir::Number;
use acsolver_ir::linear::Interval;
use rustc_hash::FxHashMap;

pub(crate) use self::boxes::around;
use self::growth::PartialAnswer;
pub(crate) use self::resolve::next_call;
use crate::arithmetic::IntervalExt;
use crate::formula::{Dag, Flags, Formula, PredicateId, Stop, Substitution};
use crate::parameters;

#[derive(Clone, Debug)]
pub(crate) enum Mode {
    /// For predicates that have not been tried yet. Answers may mention what an answer set decides.
    Closing,
    /// Likewise, for predicates that are known not to close.
    Specialising,
    /// On one candidate, whose values these are.
    Evaluating(Box<Substitution>),
}

/// Why an evaluation has no result.
#[derive(Debug)]
pub(crate) enum Halt {
    Stop(Stop),
    Diverged,
    NegativeLoop(Box<Cycle>),
}

/// Ground goals that depend on each other through negation, and the arguments of one.
#[derive(Debug)]
pub(crate) struct Cycle {
    pub(crate) predicates: Vec<PredicateId>,
    pub(crate) arguments: Vec<Number>,
}

/// Why the evaluation of a body is suspended or abandoned.
enum Suspend {
    Stop(Stop),
    Need(usize),
    Diverged,
    /// It negates this goal, which is not complete.
    Negates(usize),
}

impl<T: Into<Stop>> From<T> for Suspend {
    fn from(stop: T) -> Self {
        Self::Stop(stop.into())
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Key {
    predicate: PredicateId,
    /// A side is bounded only where the parameter's domain reaches further.
    arguments: Box<[Interval]>,
}

impl Key {
    fn is_ground(&self) -> bool {
        self.arguments.iter().all(|argument| argument.as_point().is_some())
    }

    fn is_boxed(&self) -> bool {
        self.arguments.iter().any(|a| a.as_point().is_none() && *a != Interval::default())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    New,
    /// At this height of the stack of open goals. Once it has been evaluated in this round, `low`
    /// is the smaller height that it depends on.
    Open {
        height: usize,
        low: usize,
    },
    Complete,
    Diverged,
}

struct Goal {
    key: Key,
    status: Status,
    /// What has been derived, unless that is in `growth`.
    answer: Formula,
    growth: Option<Box<PartialAnswer>>,
}

/// The evaluation of a goal's body, or of the formula that was asked for.
struct Frame {
    /// The goal's height in the stack of open goals, which starts at 1.
    height: usize,
    body: Formula,
    /// The least height that this round has read.
    low: usize,
    /// Whether an answer has grown in this round.
    changed: bool,
    started: u64,
    progress: Option<Box<resolve::Progress>>,
}

pub(crate) struct Table {
    mode: Mode,
    goals: Vec<Goal>,
    index: FxHashMap<Key, usize>,
    /// The goals whose answers rest on the candidate.
    candidate_dependent: Vec<usize>,
    /// The latest goal that generalised a descent, by its predicate and which arguments are free.
    generalisations: FxHashMap<(PredicateId, Vec<bool>), usize>,
    /// The index of the frame of such a goal, and the step at which it is given up.
    deadline: Option<(usize, u64)>,
    frames: Vec<Frame>,
    open: Vec<usize>,
    divergences: u64,
    divergence_budget: u64,
}

impl Table {
    pub(crate) fn new(mode: Mode) -> Self {
        Self {
            mode,
            goals: Vec::new(),
            index: FxHashMap::default(),
            candidate_dependent: Vec::new(),
            generalisations: FxHashMap::default(),
            deadline: None,
            frames: Vec::new(),
            open: Vec::new(),
            divergences: 0,
            divergence_budget: parameters::DIVERGENCE_BUDGET,
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.goals.len()
    }

    /// Moves on to another candidate. `changed` says whether any predicate reads a difference.
    pub(crate) fn set_candidate(&mut self, values: Substitution, changed: bool) {
        self.mode = Mode::Evaluating(Box::new(values));
        if changed {
            for goal in std::mem::take(&mut self.candidate_dependent) {
                self.index.remove(&self.goals[goal].key);
            }
        }
    }

    /// Gives the diverged goals another, longer try. Returns false if they have had it.
    pub(crate) fn retry_diverged(&mut self) -> bool {
        let first = std::mem::replace(
            &mut self.divergence_budget,
            parameters::DIVERGENCE_BUDGET * parameters::DIVERGENCE_FACTOR,
        ) == parameters::DIVERGENCE_BUDGET;
        for goal in self.goals.iter_mut().filter(|goal| first && goal.status == Status::Diverged) {
            goal.status = Status::New;
        }
        first
    }

    /// An equivalent formula without calls, and without quantifiers other than over products.
    pub(crate) fn solve(&mut self, dag: &mut Dag, formula: Formula) -> Result<Formula, Halt> {
        self.solve_where(dag, formula, Formula::TRUE)
    }

    /// Like [`Self::solve`], but the result may assume a conjunction of comparisons.
    pub(crate) fn solve_where(
        &mut self,
        dag: &mut Dag,
        formula: Formula,
        context: Formula,
    ) -> Result<Formula, Halt> {
        let body = self.on_candidate(dag, formula);
        self.frames.push(Frame::new(0, body, dag.work()));
        let result = self.run(dag, context);
        self.frames.clear();
        self.reopen(0);
        result
    }

    fn run(&mut self, dag: &mut Dag, context: Formula) -> Result<Formula, Halt> {
        loop {
            dag.spend(1).map_err(Halt::Stop)?;
            self.deadline.take_if(|(frame, _)| *frame >= self.frames.len());
            if let Some((frame, _)) = self.deadline.take_if(|(_, step)| *step < dag.work()) {
                self.frames.truncate(frame + 1);
                self.abandon();
            }
            let (root, body) = (self.frames.len() == 1, self.frame().body);
            let context = if root { context } else { Formula::TRUE };
            let outcome = match self.resolve(dag, body, context, false) {
                Ok(result) if root => return Ok(result),
                Ok(result) => self.finish(dag, result),
                Err(reason) => Err(reason),
            };
            match outcome {
                Ok(()) => {}
                Err(Suspend::Stop(stop)) => return Err(Halt::Stop(stop)),
                Err(Suspend::Need(_)) if self.frames.len() > parameters::CALL_DEPTH => {
                    return Err(Halt::Stop(Stop::GaveUp));
                }
                Err(Suspend::Need(goal)) => self.start(dag, goal),
                Err(Suspend::Negates(goal)) => self.negative_loop(goal)?,
                Err(Suspend::Diverged) if root => return Err(Halt::Diverged),
                Err(Suspend::Diverged) => self.abandon(),
            }
        }
    }

    fn frame(&mut self) -> &mut Frame {
        self.frames.last_mut().expect("the frame of the formula that was asked for")
    }

    fn on_candidate(&mut self, dag: &mut Dag, formula: Formula) -> Formula {
        match &mut self.mode {
            Mode::Evaluating(values) => dag.substitute(formula, values),
            _ => formula,
        }
    }

    fn goal(&mut self, dag: &Dag, key: Key) -> usize {
        if let Some(&goal) = self.index.get(&key) {
            return goal;
        }
        let predicate = dag.predicate(key.predicate);
        let candidate_dependent = predicate.flags.meets(Flags::ANSWER);
        let general =
            !key.arguments.is_empty() && key.arguments.iter().all(|a| *a == Interval::default());
        let tried = match self.mode {
            Mode::Closing => false,
            Mode::Specialising => true,
            Mode::Evaluating(_) => {
                !candidate_dependent && self.divergence_budget == parameters::DIVERGENCE_BUDGET
            }
        };
        let known_to_diverge = general && tried && predicate.kind == crate::formula::Kind::Open;
        let status = if known_to_diverge || boxes::is_huge(&key.arguments) {
            Status::Diverged
        } else {
            Status::New
        };
        self.candidate_dependent.extend(candidate_dependent.then_some(self.goals.len()));
        self.index.insert(key.clone(), self.goals.len());
        self.goals.push(Goal { key, status, answer: Formula::FALSE, growth: None });
        self.goals.len() - 1
    }

    fn start(&mut self, dag: &mut Dag, goal: usize) {
        let Goal { key, answer, .. } = &self.goals[goal];
        let body = match *answer {
            Formula::TRUE => Formula::TRUE,
            _ => {
                let (key, body) = (key.clone(), dag.predicate(key.predicate).body);
                let body = self.on_candidate(dag, body);
                boxes::restrict(dag, &key, body)
            }
        };
        self.open.push(goal);
        let height = self.open.len();
        self.goals[goal].status = Status::Open { height, low: height };
        self.frames.push(Frame::new(height, body, dag.work()));
    }

    /// Records the result of a round, and completes the goal, suspends it or starts another round.
    fn finish(&mut self, dag: &mut Dag, result: Formula) -> Result<(), Suspend> {
        let Frame { height, low, body, started, changed, .. } = *self.frame();
        let goal = self.open[height - 1];
        debug_assert!(matches!(self.goals[goal].status, Status::Open { .. } | Status::Diverged));
        if boxes::has_huge_bound(dag, result) {
            return Err(Suspend::Diverged);
        }
        let changed = self.absorb(dag, goal, result, low <= height)? || changed;
        if low < height {
            self.goals[goal].status = Status::Open { height, low };
            self.frames.pop();
            let caller = self.frame();
            (caller.low, caller.changed) = (caller.low.min(low), caller.changed || changed);
        } else if low == height && changed {
            self.reopen(height);
            let Goal { key, answer, .. } = &self.goals[goal];
            let divergence_budget = self.divergence_budget
                * if key.is_boxed() { parameters::DIVERGENCE_FACTOR } else { 1 };
            let may_diverge = !key.is_ground() && !matches!(self.mode, Mode::Closing);
            if may_diverge && dag.work() - started > divergence_budget {
                return Err(Suspend::Diverged);
            }
            let body = if *answer == Formula::TRUE { Formula::TRUE } else { body };
            let progress =
                self.frame().progress.take().map(|progress| Box::new(progress.next_round()));
            *self.frame() = Frame { progress, ..Frame::new(height, body, started) };
        } else {
            while self.open.len() >= height {
                self.complete(dag, self.open[self.open.len() - 1])?;
                self.open.pop();
            }
            self.frames.pop();
        }
        Ok(())
    }

    /// Has the open goals above a height evaluated anew. What they have derived stays true.
    fn reopen(&mut self, height: usize) {
        for goal in self.open.drain(height..) {
            if let Status::Open { .. } = self.goals[goal].status {
                self.goals[goal].status = Status::New;
            }
        }
    }

    fn give_up(&mut self, goal: usize) {
        self.goals[goal].status = Status::Diverged;
        self.divergences += 1;
    }

    fn abandon(&mut self) {
        let height = self.frame().height;
        self.give_up(self.open[height - 1]);
        self.reopen(height - 1);
        self.frames.pop();
    }

    /// A loop through goals with free arguments may be none between ground atoms, so those goals
    /// are given up. One through ground goals is an error.
    fn negative_loop(&mut self, mut goal: usize) -> Result<(), Halt> {
        let mut bottom = 0;
        while let Status::Open { height, low } = self.goals[goal].status
            && bottom != height
        {
            (bottom, goal) = (height, self.open[low - 1]);
        }
        let members = self.open[bottom - 1..].to_vec();
        if members.iter().all(|&member| self.goals[member].key.is_ground()) {
            let predicates =
                members.iter().map(|&member| self.goals[member].key.predicate).collect();
            let arguments =
                self.goals[goal].key.arguments.iter().filter_map(|a| a.low.clone()).collect();
            return Err(Halt::NegativeLoop(Box::new(Cycle { predicates, arguments })));
        }
        for member in members {
            if !self.goals[member].key.is_ground() {
                self.give_up(member);
            }
        }
        self.reopen(bottom - 1);
        self.frames.truncate(self.frames.partition_point(|frame| frame.height < bottom));
        Ok(())
    }
}

impl Frame {
    fn new(height: usize, body: Formula, started: u64) -> Self {
        Self { height, body, low: usize::MAX, changed: false, started, progress: None }
    }
}
