//! The modes of the search, and how the workers of a portfolio combine them.

use crate::Options;
use crate::kernel::Rephase;
use crate::parameters::{GREEDY_DECAY, Parameters, STABLE_DECAY};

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

pub(crate) struct Config {
    pub(crate) seed: u64,
    /// Whether the first scores are perturbed at random.
    pub(crate) shuffle: bool,
    pub(crate) modes: Vec<Mode>,
    pub(crate) rephasing: &'static [Rephase],
    pub(crate) elimination: bool,
    pub(crate) stress: bool,
    pub(crate) parameters: &'static Parameters,
}

impl Config {
    pub(crate) fn new(options: &Options) -> Self {
        use Rephase::{Best, Initial, Inverted, Random};
        let parameters = Parameters::preset(options.stress);
        // Keeps trying the signs that suit logic programs: atoms false and bodies true.
        let greedy = Mode {
            decay: Some(GREEDY_DECAY),
            restarts: Restarts::Luby(parameters.greedy_restart),
            signs: Signs::Initial,
        };
        // Stays on one part of the problem, which suits refutation.
        let focused = Mode {
            decay: None,
            restarts: Restarts::Glue(parameters.focused_restart),
            signs: Signs::Saved,
        };
        // Grows one assignment with few restarts, which suits the search for a model.
        let stable = Mode {
            decay: Some(STABLE_DECAY),
            restarts: Restarts::Luby(parameters.stable_restart),
            signs: Signs::Target,
        };
        let modes = match options.preset % 4 {
            0 => vec![greedy, focused, stable],
            1 => vec![stable, focused],
            2 => vec![greedy],
            _ => vec![focused, stable],
        };
        let rephasing: &[_] = match options.preset % 2 {
            0 => &[Best, Initial],
            _ => &[Best, Initial, Best, Inverted, Best, Random],
        };
        Self {
            seed: options.seed ^ (options.preset as u64).rotate_right(16),
            shuffle: options.seed != 0 || options.preset != 0,
            modes,
            rephasing,
            elimination: options.elimination,
            stress: options.stress,
            parameters,
        }
    }
}
