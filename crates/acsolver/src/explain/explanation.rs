//! An explanation, and how it reads.

use std::fmt;

use super::clash::Clash;
use super::overload::Overload;
use crate::answer::write_separated;
use crate::parameters::{CONFLICTS_PRINTED, LINE_WIDTH};
use crate::{Binding, Statement, Symbol};

/// What a [`Reason`] demands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum ReasonKind {
    /// That the body of a constraint is false.
    Constraint,
    /// That a choice or a head aggregate keeps to one of its bounds.
    ChoiceBound,
    /// That a rule on a loop through an odd number of negations derives its head.
    OddLoop,
    /// That an atom and its strong negation do not both hold.
    StrongNegation,
    /// That a value keeps to one end of its sort.
    SortBound,
    /// That a cr-rule is not applied.
    UnappliedRule,
    /// That a fact holds.
    Fact,
}

impl ReasonKind {
    /// Its name, and the heading of a list of such reasons.
    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Constraint => ("constraint", "Constraints"),
            Self::ChoiceBound => ("choice bound", "Bounds of choices"),
            Self::OddLoop => ("odd loop", "Rules on an odd loop through negation"),
            Self::StrongNegation => ("strong negation", "Atoms that exclude each other"),
            Self::SortBound => ("sort bound", "Bounds of sorts"),
            Self::UnappliedRule => ("unapplied cr-rule", "cr-rules that are not applied"),
            Self::Fact => ("fact", "Facts"),
        }
    }
}

impl fmt::Display for ReasonKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.words().0)
    }
}

/// One instance of a statement that takes part in an incoherence.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reason {
    /// What it demands.
    pub kind: ReasonKind,
    /// The statement.
    pub statement: Statement,
    /// The values of its regular variables, for a constraint, a choice bound or a cr-rule.
    pub bindings: Vec<Binding>,
    /// The fact, the head of the rule on an odd loop, or one of the two complementary atoms.
    pub atom: Option<Symbol>,
    /// The bound of a sort, as in `at(3) <= 50`.
    pub bound: Option<String>,
    /// Whether it stands for all instances of the statement, which together make a resource.
    pub all_instances: bool,
}

impl Reason {
    /// The atom or the bound, unless the text of the statement has it already.
    fn detail(&self) -> Option<String> {
        if self.all_instances {
            return Some("all its instances".into());
        }
        let Some(atom) = &self.atom else { return self.bound.clone() };
        let (atom, written) = (atom.to_string(), self.statement.text().replace(' ', ""));
        let head = written.split(":-").next().unwrap_or_default().trim_end_matches('.');
        (head != atom).then_some(atom)
    }
}

/// Why a program has no answer set. It prints as a report.
///
/// The reasons cannot all hold, given the other rules. If it is minimal, then dropping any one of
/// them gives an answer set, where a dropped fact may hold or not.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Explanation {
    /// The reasons, by kind and then in source order.
    pub reasons: Vec<Reason>,
    /// False if the search stopped before the set was known to be minimal: at an interrupt, or after
    /// a budget of conflicts where there is an overload.
    pub minimal: bool,
    /// Where numbers are involved, the clashes of the cases that were tried, the nearest miss first.
    pub clashes: Vec<Clash>,
    /// The overload that the reasons lead to, or else one of the whole program. There are no
    /// clashes then.
    pub overload: Option<Overload>,
    /// The cr-rules, if no way of applying them helps.
    pub useless_rules: Vec<Statement>,
    /// Whether cr-rules would help if it were not for the `prefer` atoms.
    pub blame_preferences: bool,
    /// Whether some facts were taken as given, as the program cannot be ground without them, or
    /// as its resources cannot be found without them.
    pub facts_given: bool,
    /// Whether it was for the resources.
    pub(super) for_resources: bool,
}

impl Explanation {
    pub(super) fn new(facts_given: bool) -> Self {
        Self {
            reasons: Vec::new(),
            minimal: true,
            clashes: Vec::new(),
            overload: None,
            useless_rules: Vec::new(),
            blame_preferences: false,
            facts_given,
            for_resources: false,
        }
    }

    pub(super) fn set_reasons(&mut self, reasons: impl Iterator<Item = Reason>, minimal: bool) {
        (self.reasons, self.minimal) = (reasons.collect(), minimal);
        self.reasons
            .sort_by_cached_key(|r| (r.kind, r.statement.span, r.bindings.clone(), r.atom.clone()));
    }

    pub(super) fn set_useless_rules(&mut self, rules: impl Iterator<Item = Reason>) {
        self.useless_rules = rules.map(|rule| rule.statement).collect();
        self.useless_rules.sort_by_key(|statement| statement.span);
        self.useless_rules.dedup_by_key(|statement| statement.span);
    }

    fn write_reasons(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for group in self.reasons.chunk_by(|a, b| a.kind == b.kind) {
            writeln!(f, "\n{}:", group[0].kind.words().1)?;
            if group[0].kind == ReasonKind::StrongNegation {
                for atom in group.iter().filter_map(|reason| reason.atom.as_ref()) {
                    writeln!(f, "  {0} and -{0}", atom.to_string().trim_start_matches('-'))?;
                }
                continue;
            }
            for instances in group.chunk_by(|a, b| a.statement.span == b.statement.span) {
                writeln!(f, "  {}", instances[0].statement)?;
                let bindings: Vec<_> =
                    instances.iter().map(|reason| &reason.bindings[..]).collect();
                let mut details = super::instances::lines(&bindings);
                details.extend(instances.iter().filter_map(Reason::detail));
                details.dedup();
                details.iter().try_for_each(|detail| writeln!(f, "      {detail}"))?;
            }
        }
        Ok(())
    }

    fn write_clashes(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some((nearest, others)) = self.clashes.split_first() else { return Ok(()) };
        f.write_str(if others.is_empty() { "\nThe numbers clash" } else { "\nThe nearest miss" })?;
        writeln!(
            f,
            ":{}",
            nearest.chain.as_ref().map_or(String::new(), |chain| format!(" {chain}"))
        )?;
        let width =
            nearest.constraints.iter().map(|(text, _)| text.chars().count()).max().unwrap_or(0);
        for (text, statement) in &nearest.constraints {
            match statement.location() {
                Some(at) => writeln!(f, "  {text:width$}  {}:{}", at.file, at.line)?,
                None => writeln!(f, "  {text}")?,
            }
        }
        let mut chains: Vec<&String> =
            others.iter().filter_map(|clash| clash.chain.as_ref()).collect();
        chains.dedup();
        if !chains.is_empty() {
            f.write_str("Other cases: ")?;
            write_separated(f, chains.iter().take(CONFLICTS_PRINTED), "; ")?;
            writeln!(f, "{}", if chains.len() > CONFLICTS_PRINTED { "; ..." } else { "" })?;
        }
        Ok(())
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.reasons.len() {
            0 if self.blame_preferences => {}
            0 => writeln!(f, "No constraint or fact is to blame: the rules alone exclude it.")?,
            1 => writeln!(f, "This cannot hold, given the rules.")?,
            count => writeln!(f, "These {count} cannot all hold, given the rules.")?,
        }
        if !self.minimal {
            writeln!(
                f,
                "The search was stopped: this is the smallest set so far, and may not be minimal."
            )?;
        }
        self.write_reasons(f)?;
        self.write_clashes(f)?;
        if let Some(overload) = &self.overload {
            writeln!(f, "\n{overload}:")?;
            let names: Vec<_> = overload.starts.iter().map(Symbol::to_string).collect();
            let widest = names.iter().map(|name| name.chars().count() + 1).max().unwrap_or(1);
            let mut lines = names.chunks((LINE_WIDTH / widest).max(1));
            lines.try_for_each(|line| writeln!(f, "  {}", line.join(" ")))?;
        }
        if !self.useless_rules.is_empty() {
            writeln!(f, "\nNo way of applying these cr-rules helps:")?;
            self.useless_rules.iter().try_for_each(|rule| writeln!(f, "  {rule}"))?;
        }
        if self.blame_preferences {
            writeln!(
                f,
                "\nApplying cr-rules would help, but the `prefer` atoms rule out each way to do so."
            )?;
        } else if self.reasons.iter().any(|reason| reason.kind == ReasonKind::UnappliedRule) {
            writeln!(
                f,
                "\nA cr-rule is applied only where the program needs it, never to meet an assumption."
            )?;
        }
        if self.for_resources {
            writeln!(f, "\nThe facts were taken as given, so that the resources could be found.")?;
        } else if self.facts_given {
            writeln!(
                f,
                "\nSome facts were taken as given, as the program cannot be ground without them."
            )?;
        }
        Ok(())
    }
}
