//! The tuning of the search, and the presets of a portfolio.

use crate::Options;
use crate::kernel::Rephase;

/// When to restart.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Restarts {
    /// After this many conflicts times the terms of Luby's sequence.
    Luby(u64),
    /// When recent clauses have a greater glue than usual, but after this many conflicts at least.
    Glue(u64),
}

/// In which sign a variable is decided.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Signs {
    /// The initial one, unless a long backjump has saved another.
    Initial,
    /// The one it had last.
    Saved,
    /// The one it had on the longest trail without a conflict.
    Target,
}

/// One way to search. A solver takes its modes in turns.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mode {
    /// The decay of the scores; with none, the move-to-front queue decides.
    pub(crate) decay: Option<f64>,
    pub(crate) restarts: Restarts,
    pub(crate) signs: Signs,
}

/// Keeps trying the signs that suit logic programs: atoms false and bodies true.
const GREEDY: Mode =
    Mode { decay: Some(0.92), restarts: Restarts::Luby(100), signs: Signs::Initial };
/// Stays on one part of the problem, which suits refutation.
const FOCUSED: Mode = Mode { decay: None, restarts: Restarts::Glue(2), signs: Signs::Saved };
/// Grows one assignment with few restarts, which suits the search for a model.
const STABLE: Mode =
    Mode { decay: Some(0.95), restarts: Restarts::Luby(512), signs: Signs::Target };

pub(crate) struct Config {
    pub(crate) seed: u64,
    /// Whether the first scores are perturbed at random.
    pub(crate) shuffle: bool,
    pub(crate) modes: Vec<Mode>,
    pub(crate) rephasing: &'static [Rephase],
    pub(crate) elimination: bool,
    pub(crate) stress: bool,
    /// The first intervals of the schedules, in conflicts.
    pub(crate) mode_interval: u64,
    pub(crate) rephase_interval: u64,
    pub(crate) reduce_interval: u64,
    pub(crate) simplify_interval: u64,
    pub(crate) pause_interval: u64,
}

impl Config {
    pub(crate) fn new(options: &Options) -> Self {
        use Rephase::{Best, Initial, Inverted, Random};
        let mut modes = match options.preset % 4 {
            0 => vec![GREEDY, FOCUSED, STABLE],
            1 => vec![STABLE, FOCUSED],
            2 => vec![GREEDY],
            _ => vec![FOCUSED, STABLE],
        };
        let rephasing: &[_] = match options.preset % 2 {
            0 => &[Best, Initial],
            _ => &[Best, Initial, Best, Inverted, Best, Random],
        };
        if options.stress {
            for mode in &mut modes {
                mode.restarts = Restarts::Luby(1);
            }
        }
        let interval = |usual, stressed| if options.stress { stressed } else { usual };
        Self {
            seed: options.seed ^ (options.preset as u64).rotate_right(16),
            shuffle: options.seed != 0 || options.preset != 0,
            modes,
            rephasing,
            elimination: options.elimination,
            stress: options.stress,
            mode_interval: interval(2000, 2),
            rephase_interval: interval(1000, 3),
            reduce_interval: interval(1000, 2),
            simplify_interval: interval(2000, 0),
            pause_interval: interval(64, 1),
        }
    }
}
