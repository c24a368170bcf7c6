//! The example programs of release 0.1.0, frozen, against today's crates. If one of them no longer
//! compiles or prints something else, mend the crate and leave the program alone.
//!
//! The programs print and read their arguments, so each runs in a process of its own.

#[rustfmt::skip] mod diagnosis;
#[rustfmt::skip] mod meetings;
#[rustfmt::skip] mod opening_hours;
#[rustfmt::skip] mod outline;
#[rustfmt::skip] mod schedule;
#[rustfmt::skip] mod to_aspif;
#[rustfmt::skip] mod tour;
#[rustfmt::skip] mod vocabulary;

use std::process::{Command, ExitCode, Termination};

/// The variable that tells a child process which program it is.
const PROGRAM: &str = "ACSOLVER_RELEASED_EXAMPLE";

/// A name, a program, and what it prints whichever way the search goes.
type Example = (&'static str, fn() -> ExitCode, &'static [&'static str]);

const EXAMPLES: [Example; 8] = [
    (
        "diagnosis",
        || diagnosis::main().report(),
        &["  left bulb and right bulb\n", "Cardinality:\n  fuse\n"],
    ),
    (
        "meetings",
        || meetings::main().report(),
        &["true: start(budget) = 585", "false: start(review) = 630"],
    ),
    ("opening_hours", || opening_hours::main().report(), &[">= 540", "<= 1020"]),
    ("outline", || outline::main().report(), &["native: 0 facts, 2 other statements"]),
    ("schedule", || schedule::main().report(), &["done at 100:", "no schedule ends earlier"]),
    ("to_aspif", || to_aspif::main().report(), &["asp 1 0 0\n", "\n4 1 a 1 ", "\n4 1 b 1 "]),
    ("tour", || tour::main().report(), &["length 40:", "no trip is shorter"]),
    (
        "vocabulary",
        || {
            vocabulary::main();
            ExitCode::SUCCESS
        },
        &["this derives wet(\"lawn\")", "garden.lp:1:1"],
    ),
];

fn main() -> ExitCode {
    let chosen = std::env::var(PROGRAM).ok();
    if let Some((_, program, _)) = EXAMPLES.iter().find(|it| Some(it.0) == chosen.as_deref()) {
        return program();
    }
    for (name, _, expected) in EXAMPLES {
        let mut child = Command::new(std::env::current_exe().unwrap());
        let input = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/released/input.lp");
        let output = child.env(PROGRAM, name).arg(input).output().unwrap();
        let printed = String::from_utf8_lossy(&output.stdout);
        let as_before = output.status.success() && expected.iter().all(|it| printed.contains(it));
        assert!(as_before, "{name} gave {output:?}");
        println!("released example {name} ... ok");
    }
    ExitCode::SUCCESS
}
