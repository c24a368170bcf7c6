//! Seeded generators of programs.
//!
//! A program is a function of some tapes of random bytes: one for its declarations, and one for
//! each statement. Zeros pick the simplest choice, so proptest shrinks a program by shrinking tapes.

mod chain;
mod constraints;
mod defined;
mod dice;
mod formula;
mod hybrid;
mod incoherent;
mod plain;
mod resources;
mod restoring;
mod shop;
mod steps;
mod variables;

use std::fmt;
use std::ops::Range;
use std::rc::Rc;

use dice::Dice;
use hybrid::{Arithmetic, Hybrid};
use plain::Plain;
use proptest::collection::vec;
use proptest::prelude::{Strategy, any};

use crate::model::Program;
use crate::problem::Problem;

/// A kind of generated program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// Variable-free rules with every kind of head and aggregate, and directives.
    Ground,
    /// Positive loops through disjunctions and aggregates.
    Loops,
    /// Many choices and denials, which make the search learn and restart.
    Search,
    /// Variable-free rules with costs.
    Optimise,
    /// Rules with variables, arithmetic, pools, and local variables.
    Variables,
    /// Propositional formulas.
    Formula,
    /// Difference constraints.
    Difference,
    /// Linear integer constraints, with `|X|`, `/`, `\`, holes and sums.
    Linear,
    /// Rationals, alone and with integers.
    Rational,
    /// Defined predicates, with locals, negation, lists and recursion.
    Defined,
    /// Costs over constraint variables.
    Costs,
    /// cr-rules.
    Restoring,
    /// cr-rules with preferences.
    Prefer,
    /// Constraints, defined predicates, costs and cr-rules together.
    Everything,
    /// Facts and constraints with variables that mostly clash, for explanations.
    Incoherent,
    /// Machines, capacities and different values in ordinary rules, and near misses of them.
    Resources,
    /// The same with `#disjoint`, `#cumulative`, `#distinct`, `#max` and `#min` among the rules.
    Globals,
    /// A choice among differences from each step to the next.
    Steps,
    /// Schedules of up to seven tasks, in many encodings.
    Shops,
    /// Chains of up to ten steps, in many encodings.
    Chains,
}

/// A program, and the seed of the options that it is solved under.
#[derive(Clone)]
pub struct Case {
    pub(crate) input: Input,
    pub(crate) seed: u64,
}

#[derive(Clone)]
pub(crate) enum Input {
    /// Any program, which has to be tiny for the reference solver.
    Program(Rc<Program>),
    /// A larger one, of a kind that has a solver of its own.
    Problem(Rc<dyn Problem>),
}

impl Case {
    /// The cases with one statement less.
    pub fn reductions(&self) -> Vec<Self> {
        let Input::Program(program) = &self.input else { return Vec::new() };
        let without = |index| {
            let mut program = Program::clone(program);
            program.statements.remove(index);
            Self { input: Input::Program(Rc::new(program)), seed: self.seed }
        };
        (program.confining..program.statements.len()).map(without).collect()
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.input {
            Input::Program(program) if program.assumption.is_empty() => write!(f, "{program}"),
            Input::Program(program) => {
                writeln!(f, "{program}% Some checks assume: {}", program.assumption_text())
            }
            Input::Problem(problem) => problem.fmt(f),
        }
    }
}

impl fmt::Debug for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl Family {
    /// Every family.
    pub const ALL: [Self; 20] = [
        Self::Ground,
        Self::Loops,
        Self::Search,
        Self::Optimise,
        Self::Variables,
        Self::Formula,
        Self::Difference,
        Self::Linear,
        Self::Rational,
        Self::Defined,
        Self::Costs,
        Self::Restoring,
        Self::Prefer,
        Self::Everything,
        Self::Incoherent,
        Self::Resources,
        Self::Globals,
        Self::Steps,
        Self::Shops,
        Self::Chains,
    ];

    /// The name in lower case.
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    /// Whether clingo reads these programs.
    pub fn is_plain(self) -> bool {
        matches!(self, Self::Ground | Self::Loops | Self::Search | Self::Optimise | Self::Variables)
    }

    /// The generator of these programs.
    pub fn strategy(self) -> impl Strategy<Value = Case> {
        let statements = vec(vec(any::<u8>(), 64), self.statements());
        (vec(any::<u8>(), 64), statements, any::<u64>().no_shrink()).prop_map(
            move |(header, statements, seed)| {
                let statements = statements.iter().map(|tape| Dice::new(tape)).collect();
                Case { input: self.build(&mut Dice::new(&header), statements), seed }
            },
        )
    }

    fn statements(self) -> Range<usize> {
        match self {
            Self::Formula | Self::Resources | Self::Globals | Self::Steps => 1..5,
            Self::Incoherent => 3..14,
            Self::Shops => 3..8,
            Self::Chains => 2..11,
            Self::Search => 1..50,
            Self::Loops => 1..20,
            Self::Defined | Self::Everything | Self::Restoring | Self::Prefer => 1..13,
            _ => 1..9,
        }
    }

    fn build(self, header: &mut Dice, tapes: Vec<Dice>) -> Input {
        Input::Program(Rc::new(match self {
            Self::Shops => return Input::Problem(Rc::new(shop::problem(header, tapes))),
            Self::Chains => return Input::Problem(Rc::new(chain::problem(header, tapes))),
            Self::Incoherent => incoherent::program(header, tapes),
            Self::Resources => resources::program(header, tapes, false),
            Self::Globals => resources::program(header, tapes, true),
            Self::Steps => steps::program(header, tapes),
            Self::Ground => Plain::ground(header, tapes, false),
            Self::Optimise => Plain::ground(header, tapes, true),
            Self::Loops => Plain::loops(header, tapes),
            Self::Search => Plain::search(header, tapes),
            Self::Variables => variables::program(header, tapes),
            Self::Formula => formula::program(header, tapes),
            Self::Restoring => restoring::program(header, tapes, false),
            Self::Prefer => restoring::program(header, tapes, true),
            Self::Difference => Hybrid::new(header, Arithmetic::Difference).program(header, tapes),
            Self::Linear => Hybrid::new(header, Arithmetic::Linear).program(header, tapes),
            Self::Rational => Hybrid::new(header, Arithmetic::Rational).program(header, tapes),
            Self::Defined | Self::Costs | Self::Everything => {
                let arithmetic = match header.weighted(&[4, 4, 1]) {
                    0 => Arithmetic::Difference,
                    1 => Arithmetic::Linear,
                    _ => Arithmetic::Rational,
                };
                let mut hybrid = Hybrid::new(header, arithmetic);
                hybrid.restoring = self == Self::Everything;
                hybrid.defined = self == Self::Defined || hybrid.restoring && header.chance(50);
                hybrid.costs = self == Self::Costs || hybrid.restoring && header.chance(50);
                hybrid.program(header, tapes)
            }
        }))
    }
}
