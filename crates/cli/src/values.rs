//! Option values that have a syntax of their own.

use std::path::PathBuf;
use std::time::Duration;

use acsolver::{Number, OptMode, WarningClass};

/// The value of `--opt-mode`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Optimisation {
    pub(crate) mode: OptMode,
    pub(crate) bound: Vec<Number>,
}

pub(crate) fn optimisation(text: &str) -> Result<Optimisation, String> {
    let mut parts = text.split(',');
    let mode = match parts.next().unwrap_or_default().to_ascii_lowercase().as_str() {
        "opt" => OptMode::Opt,
        "optn" => OptMode::OptN,
        "enum" => OptMode::Enum,
        "ignore" => OptMode::Ignore,
        _ => return Err("expected opt, optN, enum or ignore".into()),
    };
    let number = |part: &str| {
        let number = match part.strip_prefix('-') {
            Some(digits) => Number::from_decimal(digits).map(|number| -number),
            None => Number::from_decimal(part),
        };
        number.ok_or_else(|| format!("the bound `{part}` is not a number"))
    };
    Ok(Optimisation { mode, bound: parts.map(number).collect::<Result<_, _>>()? })
}

/// Which of a series are printed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Print {
    #[default]
    All,
    /// The last, or all that are known to be optimal.
    Last,
    None,
}

/// The value of `--quiet`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Quiet {
    pub(crate) answers: Print,
    pub(crate) costs: Print,
}

pub(crate) fn quiet(text: &str) -> Result<Quiet, &'static str> {
    let level = |part| match part {
        "0" => Some(Print::All),
        "1" => Some(Print::Last),
        "2" => Some(Print::None),
        _ => None,
    };
    // clingo's third level is for multi-shot solving.
    match text.split(',').map(level).collect::<Option<Vec<_>>>().as_deref() {
        Some(&[answers]) => Ok(Quiet { answers, costs: answers }),
        Some(&[answers, costs] | &[answers, costs, _]) => Ok(Quiet { answers, costs }),
        _ => Err("expected 0, 1 or 2 for the answers, and optionally after a comma for the costs"),
    }
}

/// The atoms that `--project` tells answers apart by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Projection {
    All,
    /// Those of `#project` if there is any such statement, and else the shown ones.
    Auto,
    Shown,
    Declared,
}

pub(crate) fn projection(text: &str) -> Result<Projection, &'static str> {
    // A number, alone or after a comma, picks among clasp's algorithms.
    let is_number = |part: &str| part.parse::<u8>().is_ok();
    let atoms = text.split_once(',').filter(|it| is_number(it.1)).map_or(text, |it| it.0);
    match atoms {
        "no" | "0" => Ok(Projection::All),
        "show" => Ok(Projection::Shown),
        "project" => Ok(Projection::Declared),
        _ if atoms == "auto" || is_number(atoms) => Ok(Projection::Auto),
        _ => Err("expected auto, show, project or no"),
    }
}

/// What is printed before and after each atom.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct AtomFormat {
    pub(crate) before: String,
    pub(crate) after: String,
}

pub(crate) fn atom_format(text: &str) -> Result<AtomFormat, &'static str> {
    let parts = text.split_once("%s").or(text.split_once("%0"));
    let format =
        parts.map(|(before, after)| AtomFormat { before: before.into(), after: after.into() });
    format.ok_or("expected `%s` for the atom, as in '%s.'")
}

pub(crate) fn separator(text: &str) -> Result<char, &'static str> {
    match text {
        r"\n" => Ok('\n'),
        r"\t" => Ok('\t'),
        r"\v" => Ok('\x0b'),
        r"\\" => Ok('\\'),
        _ => text.parse().map_err(|_| r"expected one character, or \n or \t"),
    }
}

/// The classes that a value of `--warn` names, and whether it switches them on.
pub(crate) fn warnings(text: &str) -> Result<(Vec<WarningClass>, bool), &'static str> {
    use WarningClass::{AtomUndefined, FileIncluded, OperationUndefined, Other};
    let class = text.strip_prefix("no-").unwrap_or(text);
    let classes = match class {
        "all" | "none" => vec![AtomUndefined, FileIncluded, OperationUndefined, Other],
        "atom-undefined" => vec![AtomUndefined],
        "file-included" => vec![FileIncluded],
        "operation-undefined" => vec![OperationUndefined],
        "other" => vec![Other],
        // No warning of ours is of these.
        "global-variable" | "variable-unbounded" => Vec::new(),
        _ => {
            return Err("expected all, none, or [no-] and one of atom-undefined, file-included, \
                        operation-undefined, global-variable and other");
        }
    };
    Ok((classes, class == text && text != "none"))
}

pub(crate) fn constant(text: &str) -> Result<(String, String), &'static str> {
    let parts = text.split_once('=').filter(|(name, term)| !name.is_empty() && !term.is_empty());
    parts.map(|(name, term)| (name.into(), term.into())).ok_or("expected NAME=TERM, as in steps=8")
}

pub(crate) fn percent(text: &str) -> Result<Number, &'static str> {
    let number = Number::from_decimal(text.strip_suffix('%').unwrap_or(text));
    number.filter(|it| !it.is_negative()).ok_or("expected a percentage, as in 5 or 0.5")
}

/// The value of `--csv`.
#[derive(Clone, Debug)]
pub(crate) struct Table {
    /// With its `-`, if it is strongly negated.
    pub(crate) name: String,
    pub(crate) arity: Option<usize>,
    pub(crate) file: PathBuf,
}

pub(crate) fn table(text: &str) -> Result<Table, &'static str> {
    let read = || {
        let (predicate, file) = text.split_once('=').filter(|(_, file)| !file.is_empty())?;
        let (name, arity) = match predicate.split_once('/') {
            Some((name, arity)) => (name, Some(arity.parse().ok()?)),
            None => (predicate, None),
        };
        let letters = name.strip_prefix('-').unwrap_or(name).trim_start_matches('_');
        (letters.starts_with(|c: char| c.is_alphabetic() && !c.is_uppercase())).then(|| Table {
            name: name.into(),
            arity,
            file: file.into(),
        })
    };
    read().ok_or("expected PREDICATE=FILE, as in start=plan.csv or start/3=plan.csv")
}

pub(crate) fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or("expected a number of seconds, as in 60 or 0.5")
}

/// Bytes. The units are powers of 1024.
pub(crate) fn size(text: &str) -> Result<u64, &'static str> {
    let number = text.trim_end_matches(char::is_alphabetic);
    let power = match text[number.len()..]
        .to_ascii_lowercase()
        .trim_end_matches('b')
        .trim_end_matches('i')
    {
        "" => Some(0),
        unit => ["k", "m", "g", "t"].iter().position(|&known| known == unit).map(|index| index + 1),
    };
    let bytes = number
        .trim()
        .parse::<f64>()
        .ok()
        .zip(power)
        .map(|(n, power)| n * 1024f64.powi(power as i32));
    match bytes {
        Some(bytes) if bytes >= f64::from(1 << 20) => Ok(bytes as u64),
        _ => Err("expected a size of at least 1M, as in 500M or 2G"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_take_units_in_any_spelling() {
        for text in ["512M", "512mb", "512 MiB", "0.5G", "536870912"] {
            assert_eq!(size(text), Ok(512 << 20), "{text}");
        }
        for text in ["", "512", "-1G", "1X", "G", "NaN"] {
            assert!(size(text).is_err(), "{text}");
        }
    }

    #[test]
    fn costs_are_as_quiet_as_answers_unless_given() {
        assert_eq!(quiet("1"), Ok(Quiet { answers: Print::Last, costs: Print::Last }));
        assert_eq!(quiet("2,0,2"), Ok(Quiet { answers: Print::None, costs: Print::All }));
        assert!(quiet("3").is_err());
    }

    #[test]
    fn bounds_follow_the_mode() {
        let parsed = optimisation("enum,-2.5,7").unwrap();
        assert_eq!(
            (parsed.mode, format!("{:?}", parsed.bound)),
            (OptMode::Enum, "[-2.5, 7]".into())
        );
    }
}
