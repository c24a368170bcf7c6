//! Alternating modes and rephasing.
//!
//! The first mode of a round runs for a number of conflicts that grows from round to round; each
//! other mode then gets as many ticks as that took.

use super::restart;
use crate::Solver;
use crate::config::{Config, Mode, Signs};
use crate::kernel::Rephase;

pub(super) struct Modes {
    pub(super) current: Mode,
    switches: usize,
    /// When the current mode ends: by conflicts for the first of a round, by ticks for the others.
    conflict_limit: u64,
    tick_limit: u64,
    round_start: u64,
    share: u64,
    rephasings: usize,
    next_rephasing: u64,
}

impl Modes {
    pub(super) fn new(config: &Config) -> Self {
        Self {
            current: config.modes[0],
            switches: 0,
            conflict_limit: if config.modes.len() > 1 {
                config.parameters.mode_interval
            } else {
                u64::MAX
            },
            tick_limit: u64::MAX,
            round_start: 0,
            share: 0,
            rephasings: 0,
            next_rephasing: config.parameters.rephase_interval,
        }
    }
}

impl Solver {
    pub(super) fn is_mode_switch_due(&self) -> bool {
        let (modes, counters) = (&self.search.modes, &self.kernel.counters);
        counters.conflicts >= modes.conflict_limit || counters.ticks >= modes.tick_limit
    }

    pub(super) fn switch_mode(&mut self) {
        self.backtrack(self.search.assumptions.len() as u32);
        let Self { kernel, search, config, .. } = self;
        let (modes, counters) = (&mut search.modes, &kernel.counters);
        modes.switches += 1;
        let (round, turn) =
            (modes.switches / config.modes.len(), modes.switches % config.modes.len());
        if turn == 1 {
            modes.share = counters.ticks - modes.round_start + 1;
        }
        if turn == 0 {
            modes.round_start = counters.ticks;
            let conflicts = config.parameters.mode_interval * (round as u64 + 1).pow(2);
            (modes.conflict_limit, modes.tick_limit) = (counters.conflicts + conflicts, u64::MAX);
        } else {
            (modes.conflict_limit, modes.tick_limit) = (u64::MAX, counters.ticks + modes.share);
        }
        modes.current = config.modes[turn];
        search.restarts = restart::Schedule::default();
        kernel.order.select(modes.current.decay.is_none(), &kernel.assignment);
        if modes.current.signs == Signs::Initial {
            kernel.phases.rephase(Rephase::Initial, &mut search.random);
        }
    }

    pub(super) fn is_rephasing_due(&self) -> bool {
        let modes = &self.search.modes;
        modes.current.signs == Signs::Target
            && self.kernel.counters.conflicts >= modes.next_rephasing
    }

    pub(super) fn rephase(&mut self) {
        self.backtrack(self.search.assumptions.len() as u32);
        let Self { kernel, search, config, .. } = self;
        let modes = &mut search.modes;
        let kind = config.rephasing[modes.rephasings % config.rephasing.len()];
        kernel.phases.rephase(kind, &mut search.random);
        modes.rephasings += 1;
        let interval = config.parameters.rephase_interval * (modes.rephasings as u64 + 1);
        modes.next_rephasing = kernel.counters.conflicts + interval;
    }
}
