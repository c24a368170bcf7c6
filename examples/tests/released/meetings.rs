//! Schedules meetings that are given as values, and solves again under an assumption.

use acsolver::{Error, Loader, Options, Symbol};

const RULES: &str = "
    time = {540..1020}.  #csort(time).  #mixed start(meeting, time).
    meeting(M) :- length(M, _).
    before(A, B) | before(B, A) :- meeting(A), meeting(B), A < B.
    :- before(A, B), length(A, D), start(A, S), start(B, T), T < S + D.
    #show start/2.
";

pub(crate) fn main() -> Result<(), Error> {
    let length = |(name, minutes): (&str, i32)| {
        Symbol::function("length", [Symbol::constant(name), minutes.into()])
    };
    let meetings = [("budget", 90), ("review", 45)];
    let program = Loader::new().text("rules", RULES).facts(meetings.map(length)).load()?;

    let review_first = Symbol::function("before", ["review", "budget"].map(Symbol::constant));
    for truth in [true, false] {
        for answer in program.solve(&Options::new().assume(review_first.clone(), truth)) {
            for start in answer?.values() {
                println!("{review_first} is {truth}: {} = {}", start.label, start.value);
            }
        }
    }
    Ok(())
}
