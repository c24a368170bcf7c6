//! Consequences and queries, which must agree with enumeration, and equivalence.

use std::collections::{BTreeMap, BTreeSet};

use acsolver::{Extreme, Symbol, World};

use super::loaded::{Loaded, call};
use super::matching::ratio;
use super::{Checked, Trial, require, same};
use crate::model::{self, Effect, Value};
use crate::reference::strongly_equivalent;

type Words = BTreeSet<String>;

fn words(symbols: &[Symbol]) -> Words {
    symbols.iter().map(Symbol::to_string).collect()
}

const VARIABLES: [model::Name; 2] = ["X", "Y"];

/// The atom whose arguments are all variables.
fn most_general(name: model::Name, arity: usize) -> String {
    Value::function(name, VARIABLES[..arity].iter().map(|it| Value::Symbol(it)).collect())
        .to_string()
}

/// How the reply about one instance of such an atom prints.
fn reply(row: &[Value], truth: &str) -> String {
    let bindings = VARIABLES.iter().zip(row).map(|(name, value)| format!("{name} = {value}"));
    let separator = if row.is_empty() { "" } else { ": " };
    format!("{}{separator}{truth}", Vec::from_iter(bindings).join(", "))
}

impl Trial<'_> {
    pub(super) fn consequences(&mut self, loaded: &Loaded) -> Checked {
        let options = self.settings.options();
        let is_regular = |word: &&String| {
            let name = word.split('(').next().unwrap_or_default();
            name != "out" && !self.program.has_values(name)
        };
        let views = self.expected();
        let shown = views.iter().map(|it| it.shown.iter().filter(is_regular).cloned().collect());
        let shown: Vec<Words> = shown.collect();
        let brave = shown.iter().cloned().reduce(|a, b| &a | &b);
        let cautious = shown.iter().cloned().reduce(|a, b| &a & &b);
        same("brave", &call!(loaded, brave_consequences(&options))?.as_deref().map(words), &brave)?;
        same(
            "cautious",
            &call!(loaded, cautious_consequences(&options))?.as_deref().map(words),
            &cautious,
        )?;

        let propagation = loaded.program.propagate(&options)?;
        let Some((brave, cautious)) = brave.zip(cautious) else { return Ok(()) };
        let sound = propagation.as_ref().is_some_and(|it| {
            let certain = words(&it.true_atoms);
            certain.is_subset(&cautious) && brave.is_subset(&(&certain | &words(&it.undecided)))
        });
        require(sound, || format!("{propagation:?} does not follow"))
    }

    pub(super) fn query(&mut self, _: &Loaded) -> Checked {
        if !self.program.unknowns.is_empty() && self.settings.chance(60) {
            return self.query_value();
        }
        let atoms = self.expected().into_iter().flat_map(|view| view.regular.iter().cloned());
        let atoms = Vec::from_iter(atoms.collect::<BTreeSet<_>>());
        let choice = self.settings.below(atoms.len() as u64 + 1) as usize;
        let (name, arguments) = atoms.get(choice).map_or(("c", &[][..]), Value::parts);
        let query = most_general(name, arguments.len());

        let views = self.expected();
        let mut counts = BTreeMap::<_, usize>::new();
        for (_, row) in
            views.iter().flat_map(|it| &it.regular).map(Value::parts).filter(|it| it.0 == name)
        {
            *counts.entry(row).or_default() += 1;
        }
        let line = |(row, count)| reply(row, if count == views.len() { "true" } else { "unknown" });
        let mut lines: Words = counts.into_iter().map(line).collect();
        if lines.is_empty() {
            lines.insert("false".into());
        }
        let replies =
            self.loader(&self.text).query(&query, World::Closed, &self.settings.options())?;
        let found = replies.map(|replies| replies.iter().map(ToString::to_string).collect());
        same(&query, found, (!views.is_empty()).then_some(lines))
    }

    /// Asks about a literal that some answer set has, or about its complement: first as it stands,
    /// and then with variables.
    pub(super) fn open_world(&mut self, _: &Loaded) -> Checked {
        let atoms = self.expected().into_iter().flat_map(|view| view.regular.iter().cloned());
        let atoms = Vec::from_iter(atoms.collect::<BTreeSet<_>>());
        let negative =
            Vec::from_iter(atoms.iter().filter(|it| it.parts().0.starts_with('-')).cloned());
        let atoms = if !negative.is_empty() && self.settings.chance(70) { negative } else { atoms };
        let Some((name, row)) = self.settings.pick(&atoms).map(Value::parts) else { return Ok(()) };
        let name = name.strip_prefix('-').filter(|_| self.settings.chance(60)).unwrap_or(name);

        let (views, options) = (self.expected(), self.settings.options());
        let ask = |query: &str| -> Checked<Words> {
            let replies = self.loader(&self.text).query(query, World::Open, &options)?;
            Ok(replies.iter().flatten().map(ToString::to_string).collect())
        };
        let is_certain = |atom: &str| {
            views.iter().all(|view| view.regular.iter().any(|it| it.to_string() == atom))
        };
        let truth = |row: &[Value]| {
            let atom = Value::function(name, row.to_vec()).to_string();
            let complement = atom.strip_prefix('-').map_or(format!("-{atom}"), String::from);
            match (is_certain(&atom), is_certain(&complement)) {
                (true, _) => "true",
                (_, true) => "false",
                _ => "unknown",
            }
        };
        let query = Value::function(name, row.to_vec()).to_string();
        same(&query, ask(&query)?, Words::from([truth(row).into()]))?;
        if row.is_empty() {
            return Ok(());
        }

        // Which of the instances that no answer set mentions are listed is up to the grounder,
        // unless a sort binds the variable.
        let query = most_general(name, row.len());
        let found = ask(&query)?;
        let mentioned = views.iter().flat_map(|view| &view.regular).map(Value::parts);
        let mentioned =
            mentioned.filter(|it| it.0.trim_start_matches('-') == name.trim_start_matches('-'));
        let mut rows: BTreeSet<_> = mentioned.map(|(_, row)| row).collect();
        if self.program.declaration(&model::atom(name, [])).is_some() {
            rows.extend(self.program.universe.chunks(1));
        }
        let mut others = found.clone();
        for row in rows {
            let listed = found.iter().find(|it| it.starts_with(&reply(row, "")));
            let expected = (truth(row) != "false").then(|| reply(row, truth(row)));
            same(&format!("an instance of {query} among {found:?}"), listed, expected.as_ref())?;
            listed.map(|it| others.remove(it));
        }
        let is_right = |it: &String| it.ends_with("unknown") || it == "false";
        require(others.iter().all(is_right), || format!("{query} gives {others:?} too"))
    }

    /// Compares the rules of a variable-free program with all but the last of them.
    pub(super) fn equivalence(&mut self, _: &Loaded) -> Checked {
        if !self.program.universe.is_empty()
            || self.program.has(|it| matches!(it, Effect::Restore(..)))
        {
            return Ok(());
        }
        let mut statements = self.program.statements.clone();
        statements.retain(|it| matches!(it.effect, Effect::Derive(_) | Effect::Formula(_)));
        let whole = model::Program { statements, ..model::Program::default() };
        let mut part = whole.clone();
        part.statements.pop();
        let Ok(expected) = strongly_equivalent(&whole, &part) else { return Ok(()) };
        let [whole, part] = [whole, part].map(|program| self.loader(&program.to_string()));
        same(
            "strong equivalence without the last rule",
            whole.distinguish(part)?.is_none(),
            expected,
        )
    }

    /// The range of the first unknown over all answer sets.
    fn query_value(&mut self) -> Checked {
        let replies =
            self.loader(&self.text).query("at(0,T)", World::Closed, &self.settings.options())?;
        let range = replies.as_ref().and_then(|it| it.first()?.ranges.first()).map(|it| &it.1);
        let values: BTreeSet<_> = self.expected().iter().map(|view| view.point[0]).collect();
        let expected = values.first().zip(values.last()).map(|(least, most)| (*least, *most));
        let end = |extreme: &Extreme| extreme.number().map(ratio);
        let found = range.and_then(|range| end(&range.least).zip(end(&range.greatest)));
        let covers =
            found.zip(expected).is_some_and(|(it, sample)| it.0 <= sample.0 && sample.1 <= it.1);
        if self.program.dense && covers {
            return Ok(());
        }
        same("the range of at(0,T)", found, expected)
    }
}
