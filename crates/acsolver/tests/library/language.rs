//! The AC(C) language: each program means what its full grounding means, and so does its text
//! after partial grounding.

mod defined;
mod diagnostics;
mod extrema;
mod globals;
mod grounding;
mod lints;
mod sparc;
mod terms;

use acsolver::{Loader, OptMode, Options};

use crate::loader;

const STEPS: &str = "time = {0..4}. step = {0..1}. #csort(time). #mixed at(step, time).\n";

/// Every optimal answer set, with its costs.
fn answer_sets(loader: Loader) -> Vec<String> {
    let options = Options::new().models(0).all_values(true).opt_mode(OptMode::OptN).verify(true);
    let answers = loader.load().unwrap().solve(&options).map(Result::unwrap);
    let optimal = answers.filter(|answer| answer.costs().is_empty() || answer.is_optimal());
    let mut answers: Vec<_> = optimal.map(|a| format!("{a} {:?}", a.costs())).collect();
    answers.sort();
    answers.dedup();
    answers
}

fn ground_text(text: &str) -> String {
    let mut written = Vec::new();
    loader(text).lookup(true).ground().unwrap().write_text(&mut written).unwrap();
    String::from_utf8(written).unwrap()
}

/// The answers of a program, which its ground text must have too.
fn answers(text: &str) -> Vec<String> {
    let (answers, ground) = (crate::answers(text), ground_text(text));
    assert_eq!(crate::answers(&ground), answers, "{text}\nas\n{ground}");
    answers
}
