//! The spellings of clingo's command line that clap cannot read, and the options that only tune
//! clingo or its extensions.

use std::ffi::OsString;

use crate::values;

/// Options that change neither the answers nor the output, and take a value.
const TUNING_WITH_VALUE: &str = "block-restarts configuration contraction counter-restarts \
    del-cfl del-glue del-grow del-init del-max del-on-restart deletion distribute eq \
    forget-on-step global-restarts heuristic init-watches integrate loops opt-heuristic \
    opt-usc-shrink propagate propagate-budget propagate-root rand-prob reset-restarts restarts \
    score-other score-res share shuffle sign-def-disj sort-edges strengthen tester trans-ext \
    translate-clauses translate-distinct translate-opt translate-pb update-lbd update-mode \
    vsids-progress";

/// Those that take none, or only after `=`. Each may have `no-` before it.
const TUNING_SWITCHES: &str = "acyc-prop backprop berk-huang del-estimate eq-dfs fast-exit gamma \
    init-moms learn-explicit local-restarts lookahead lookback nant otfs partial-check \
    restart-on-model reverse-arcs sat-prepro save-progress single-shot update-act vsids-acids";

/// The options that we share with clingo. They win an abbreviation over those that are only ours,
/// so that `--time` is the limit, as it is there.
const SHARED: &str = "const enum-mode help mode models opt-mode opt-strategy out-atomf out-ifs \
    outf output parallel-mode project quiet seed stats text time-limit verbose version warn";

/// The arguments of a solving run as clap reads them, and the tuning that was left out of them.
pub(crate) fn respell(
    arguments: impl IntoIterator<Item = OsString>,
    command: &clap::Command,
) -> (Vec<OsString>, Vec<String>) {
    let (mut kept, mut ignored) = (Vec::new(), Vec::new());
    let mut rest = arguments.into_iter().peekable();
    while let Some(argument) = rest.next() {
        if argument == "--" {
            kept.extend([argument].into_iter().chain(rest));
            break;
        }
        let Some((name, mut value)) = argument.to_str().and_then(|it| split(it, command)) else {
            kept.push(argument);
            continue;
        };
        let own = command.get_arguments().find(|it| long_names(it).any(|long| long == name));
        let needs_value = listed(TUNING_WITH_VALUE, &name)
            || own.is_some_and(|it| it.get_action().takes_values() && !it.is_require_equals_set());
        if value.is_none() && needs_value {
            match rest.next_if(|next| next.to_str().is_some()) {
                Some(next) => value = next.into_string().ok(),
                None if own.is_some() => {
                    kept.extend([format!("--{name}").into()].into_iter().chain(rest.next()));
                    continue;
                }
                None => {}
            }
        }
        if own.is_none() && is_tuning(&name) {
            ignored.push(format!("--{name}"));
            continue;
        }
        if name == "version" && value.is_none() {
            let is_level = |next: &OsString| next.to_str().is_some_and(|n| n.parse::<u8>().is_ok());
            value = rest.next_if(is_level).and_then(|level| level.into_string().ok());
        }
        kept.push(match (name.as_str(), value) {
            ("version" | "verbose", Some(level)) => format!("--verbosity={level}").into(),
            ("threads" | "parallel-mode" | "opt-strategy", Some(value)) => {
                let (value, tactics) = value.split_once(',').unwrap_or((&value, ""));
                ignored.extend((!tactics.is_empty()).then(|| format!(",{tactics}")));
                format!("--{name}={value}").into()
            }
            (_, Some(value)) => format!("--{name}={value}").into(),
            (_, None) => format!("--{name}").into(),
        });
    }
    (kept, ignored)
}

/// The long name of an option and the value that is part of the argument, as in `--models=0`, `-n0`
/// and `"-n 0"`. There is none for a file, and for what clap reads or refuses better.
fn split(argument: &str, command: &clap::Command) -> Option<(String, Option<String>)> {
    if let Some(long) = argument.strip_prefix("--") {
        let (name, value) = match long.split_once(['=', ' ']) {
            Some((name, value)) => (name, Some(value.into())),
            None => (long, None),
        };
        return Some((unabbreviated(name, command)?, value));
    }
    let mut letters = argument.strip_prefix('-')?.chars();
    let (short, value) = (letters.next()?, letters.as_str());
    let value = value.strip_prefix('=').unwrap_or(value).trim_start();
    let own = command.get_arguments().find(|it| it.get_short() == Some(short));
    let is_level = value.starts_with(|c: char| c.is_ascii_digit());
    let name = match short {
        'r' => "restarts",
        'd' => "deletion",
        'V' => "version",
        'q' if is_level && values::quiet(value).is_ok() => "quiet",
        's' if is_level => "stats",
        // These may lead a cluster, as in `-vvs`.
        'q' | 's' | 'v' | 'h' => return None,
        _ => own?.get_long()?,
    };
    Some((name.into(), (!value.is_empty()).then(|| value.into())))
}

/// The one option that a name stands for.
fn unabbreviated(name: &str, command: &clap::Command) -> Option<String> {
    let own = || command.get_arguments().flat_map(long_names);
    if is_tuning(name) || own().any(|long| long == name) {
        return Some(name.into());
    }
    let lists = [SHARED, TUNING_WITH_VALUE, TUNING_SWITCHES];
    let clingos = lists.iter().flat_map(|list| list.split(' '));
    let mut fitting: Vec<&str> = clingos.filter(|long| long.starts_with(name)).collect();
    if fitting.is_empty() {
        fitting.extend(own().filter(|long| long.starts_with(name)));
    }
    (fitting.len() == 1).then(|| fitting[0].into())
}

fn long_names(option: &clap::Arg) -> impl Iterator<Item = &str> {
    option.get_long().into_iter().chain(option.get_all_aliases().into_iter().flatten())
}

fn is_tuning(name: &str) -> bool {
    listed(TUNING_WITH_VALUE, name)
        || listed(TUNING_SWITCHES, name.strip_prefix("no-").unwrap_or(name))
}

fn listed(list: &str, name: &str) -> bool {
    list.split(' ').any(|entry| entry == name)
}
