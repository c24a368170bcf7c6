//! Which variable to decide next: by decaying scores (VSIDS) or from the move-to-front queue.
//!
//! Only the structure in use is kept up to date. Guidance from `#heuristic`
//! ranks variables above their scores, and so rules the queue out.
//!
//! VSIDS is from Chaff (Moskewicz et al., 2001); Biere and Fröhlich (2015) describe the queue.

use super::Assignment;
use super::heap::{Entry, Heap};
use super::queue::Queue;
use crate::{Lit, Var};

/// What has been asked for a variable.
#[derive(Clone, Copy)]
pub(crate) struct Guide {
    pub(crate) sign: Option<bool>,
    pub(crate) level: i32,
    pub(crate) factor: f32,
}

const UNGUIDED: Guide = Guide { sign: None, level: 0, factor: 1.0 };
const SCORE_LIMIT: f64 = 1e150;

pub(crate) struct Order {
    decidable: Vec<bool>,
    scores: Vec<f64>,
    increment: f64,
    /// Variables beyond its end are unguided.
    guides: Vec<Guide>,
    heap: Heap,
    queue: Queue,
    uses_queue: bool,
}

impl Default for Order {
    fn default() -> Self {
        Self {
            decidable: Vec::new(),
            scores: Vec::new(),
            increment: 1.0,
            guides: Vec::new(),
            heap: Heap::default(),
            queue: Queue::default(),
            uses_queue: false,
        }
    }
}

impl Order {
    pub(super) fn add_var(&mut self) {
        self.decidable.push(false);
        self.scores.push(0.0);
        self.heap.add_var();
    }

    pub(crate) fn is_decidable(&self, var: Var) -> bool {
        self.decidable[var.index()]
    }

    pub(crate) fn include(&mut self, var: Var) {
        // The constant's variable closes the queue's ring.
        if var == Lit::TRUE.var() || std::mem::replace(&mut self.decidable[var.index()], true) {
            return;
        }
        if self.uses_queue {
            self.queue.move_to_front(var, true);
        } else if !self.heap.contains(var) {
            self.heap.push(self.entry(var));
        }
    }

    pub(super) fn exclude(&mut self, var: Var) {
        self.decidable[var.index()] = false;
    }

    /// Makes the free variables decidable, with first scores that any conflict outweighs. It must
    /// be followed by `select`.
    pub(crate) fn start(&mut self, assignment: &Assignment, mut score: impl FnMut(Var) -> f64) {
        for var in (0..self.scores.len()).map(Var::from_index) {
            if assignment.is_free(var.positive()) {
                self.decidable[var.index()] = true;
                self.scores[var.index()] = score(var);
            }
        }
    }

    #[inline]
    fn entry(&self, var: Var) -> Entry {
        let rank = self.guides.get(var.index()).map_or(0, |guide| guide.level);
        Entry { score: self.scores[var.index()], rank, var }
    }

    /// Switches to the queue, if guidance allows it, or to the scores.
    pub(crate) fn select(&mut self, queue: bool, assignment: &Assignment) {
        self.uses_queue = queue && self.guides.is_empty();
        let vars = (0..self.scores.len()).map(Var::from_index).filter(|&var| {
            let lit = var.positive();
            self.is_decidable(var) && (assignment.is_free(lit) || assignment.level_of(var) > 0)
        });
        if self.uses_queue {
            let mut vars: Vec<Var> = vars.rev().collect();
            vars.sort_by_key(|&var| (self.queue.stamp(var), self.scores[var.index()].to_bits()));
            self.queue.rebuild(self.scores.len(), &vars);
        } else {
            let entries = vars.map(|var| self.entry(var)).collect();
            self.heap.rebuild(entries);
        }
    }

    pub(crate) fn guide(
        &mut self,
        var: Var,
        assignment: &Assignment,
        edit: impl FnOnce(&mut Guide),
    ) {
        if var.index() >= self.guides.len() {
            self.guides.resize(var.index() + 1, UNGUIDED);
        }
        if self.uses_queue {
            self.select(false, assignment);
        }
        edit(&mut self.guides[var.index()]);
        self.heap.update(self.entry(var));
    }

    /// The sign that guidance prescribes.
    #[inline]
    pub(crate) fn forced_sign(&self, var: Var) -> Option<bool> {
        self.guides.get(var.index()).and_then(|guide| guide.sign)
    }

    /// Adds to a score, in units of what a conflict adds.
    pub(crate) fn add_score(&mut self, var: Var, bumps: f64) {
        self.scores[var.index()] += bumps * self.increment;
        if !self.uses_queue {
            self.heap.update(self.entry(var));
        }
    }

    #[inline]
    pub(crate) fn bump(&mut self, var: Var, assignment: &Assignment) {
        if !self.uses_queue {
            let factor = self.guides.get(var.index()).map_or(1.0, |guide| f64::from(guide.factor));
            self.scores[var.index()] += self.increment * factor;
            self.heap.raise(self.entry(var));
        } else if self.is_decidable(var) {
            self.queue.move_to_front(var, assignment.is_free(var.positive()));
        }
    }

    /// Bumps the variables of a conflict, and lets all earlier bumps decay.
    pub(crate) fn bump_all(&mut self, vars: &mut [Var], decay: f64, assignment: &Assignment) {
        if self.uses_queue {
            vars.sort_unstable_by_key(|&var| self.queue.stamp(var));
        }
        vars.iter().for_each(|&var| self.bump(var, assignment));
        if !self.uses_queue {
            self.increment /= decay;
        }
        if self.increment > SCORE_LIMIT {
            self.scores.iter_mut().for_each(|score| *score *= 1.0 / SCORE_LIMIT);
            self.heap.scale(1.0 / SCORE_LIMIT);
            self.increment *= 1.0 / SCORE_LIMIT;
        }
    }

    /// Takes note of literals that have lost their values.
    #[inline]
    pub(super) fn release(&mut self, lits: &[Lit]) {
        let vars = lits.iter().map(|lit| lit.var());
        if self.uses_queue {
            return self.queue.release(vars);
        }
        for var in vars {
            if !self.heap.contains(var) && self.is_decidable(var) {
                self.heap.push(self.entry(var));
            }
        }
    }

    /// The best variable that is free and decidable.
    pub(crate) fn next(&mut self, assignment: &Assignment) -> Option<Var> {
        let is_open = |var: Var| assignment.is_free(var.positive()) && self.decidable[var.index()];
        if self.uses_queue {
            return self.queue.first(is_open);
        }
        while !is_open(self.heap.top()?) {
            self.heap.pop();
        }
        self.heap.top()
    }

    /// Whether `first` would be decided before `second`.
    pub(crate) fn precedes(&self, first: Var, second: Var) -> bool {
        match self.uses_queue {
            true => self.queue.stamp(first) > self.queue.stamp(second),
            false => self.entry(first).precedes(&self.entry(second)),
        }
    }
}
