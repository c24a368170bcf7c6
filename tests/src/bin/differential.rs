//! Runs the generators for as long as asked, and shrinks the programs that the product gets wrong.

use std::collections::{BTreeMap, HashMap};
use std::process::ExitCode;
use std::time::{Duration, Instant};

use acsolver_tests::{Case, Clingo, Family, Fault, Outcome, compare};
use clap::Parser;
use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

/// How long one program may be shrunk.
const SHRINKING: Duration = Duration::from_secs(30);

/// Compares acsolver with the reference solver and with clingo, on generated programs.
#[derive(Parser)]
#[command(bin_name = "cargo xtask differential")]
struct Arguments {
    /// How many programs to try [default: 2000, or no limit with --seconds]
    #[arg(long)]
    count: Option<u64>,
    /// Stop after this long
    #[arg(long)]
    seconds: Option<u64>,
    /// The number of the first program; a number and a family always give the same one
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// The families to take in turns [default: all]
    #[arg(long, value_delimiter = ',', value_parser = family)]
    family: Vec<Family>,
    /// Stop after this many faults
    #[arg(long, default_value_t = 5)]
    faults: u64,
    /// Only count the faults whose description contains this text, without stopping or printing
    #[arg(long, value_name = "TEXT")]
    ignore: Vec<String>,
    /// The Python interpreter whose clingo module is consulted
    #[arg(long, default_value = "python3")]
    python: String,
    /// Use the reference solver alone
    #[arg(long)]
    no_clingo: bool,
    /// Also shrink and print the programs on which clingo departs from the reference
    #[arg(long)]
    clingo_differences: bool,
    /// Print each program before it is tried
    #[arg(short, long)]
    verbose: bool,
}

impl Arguments {
    fn ignores(&self, fault: &Fault) -> bool {
        self.ignore.iter().any(|text| fault.to_string().contains(text))
    }
}

fn family(name: &str) -> Result<Family, String> {
    let known = || format!("the families are {}", Family::ALL.map(Family::name).join(", "));
    Family::ALL.into_iter().find(|family| family.name() == name).ok_or_else(known)
}

/// The columns of the table of results.
const COLUMNS: [&str; 6] =
    ["compared", "coherent", "with clingo", "clingo differs", "faults", "too large"];

#[derive(Default)]
struct Tally(BTreeMap<String, [u64; COLUMNS.len()]>);

impl Tally {
    fn record(&mut self, family: Family, result: &Result<Outcome, Fault>, with_clingo: bool) {
        let too_large = matches!(result, Ok(Outcome::TooLarge));
        let flags = [
            !too_large,
            matches!(result, Ok(Outcome::Agreed { coherent: true })),
            with_clingo && result.is_ok() && !too_large,
            matches!(result, Ok(Outcome::ClingoDiffers(_))),
            result.is_err(),
            too_large,
        ];
        for row in [family.name(), "~".into()] {
            let counts = self.0.entry(row).or_default();
            counts.iter_mut().zip(flags).for_each(|(count, flag)| *count += u64::from(flag));
        }
    }

    fn print(&self) {
        println!("{:12}{}", "family", COLUMNS.map(|name| format!("{name:>16}")).concat());
        for (name, counts) in &self.0 {
            let name = if name == "~" { "total" } else { name };
            println!("{name:12}{}", counts.map(|count| format!("{count:16}")).concat());
        }
    }
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let mut clingo = (!arguments.no_clingo).then(|| Clingo::start(&arguments.python)).flatten();
    match &clingo {
        Some(clingo) => eprintln!("comparing with the reference and clingo {}", clingo.version()),
        None => eprintln!("comparing with the reference only"),
    }
    let families = if arguments.family.is_empty() { &Family::ALL[..] } else { &arguments.family };
    let count =
        arguments.count.unwrap_or(if arguments.seconds.is_some() { u64::MAX } else { 2000 });
    let (start, mut tally, mut faults) = (Instant::now(), Tally::default(), 0);
    for (done, &family) in (0..count).zip(families.iter().cycle()) {
        let elapsed = start.elapsed().as_secs();
        if faults >= arguments.faults || arguments.seconds.is_some_and(|it| elapsed >= it) {
            break;
        }
        if done % 5000 == 4999 {
            eprintln!("{} programs in {elapsed} s", done + 1);
        }
        let seed = arguments.seed.wrapping_add(done);
        let mut clingo = clingo.as_mut().filter(|_| family.is_plain());
        let tree = generate(family, seed);
        let case = tree.current();
        if arguments.verbose {
            println!("% --family {} --seed {seed}\n{case}", family.name());
        }
        let result = compare(&case, clingo.as_deref_mut());
        tally.record(family, &result, clingo.is_some());
        let complaint = |result| match result {
            Ok(Outcome::ClingoDiffers(detail)) if arguments.clingo_differences => {
                Some(Fault { check: "clingo", detail })
            }
            other => other.err().filter(|fault| !arguments.ignores(fault)),
        };
        if let Some(fault) = complaint(result) {
            faults += 1;
            let (case, fault) =
                shrink(tree, fault, |it| complaint(compare(it, clingo.as_deref_mut())));
            println!("FAULT --family {} --seed {seed} --count 1", family.name());
            println!("{case}{fault}\n");
        }
    }
    tally.print();
    if faults == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

fn generate(family: Family, seed: u64) -> impl ValueTree<Value = Case> {
    let seed = [seed, family as u64, 0, 0].map(u64::to_le_bytes).concat();
    let random = TestRng::from_seed(RngAlgorithm::ChaCha, &seed);
    let mut runner = TestRunner::new_with_rng(Config::default(), random);
    family.strategy().new_tree(&mut runner).expect("no program is rejected")
}

/// The simplest case found that fails the same check.
fn shrink(
    mut tree: impl ValueTree<Value = Case>,
    fault: Fault,
    mut test: impl FnMut(&Case) -> Option<Fault>,
) -> (Case, Fault) {
    let hook = std::panic::take_hook();
    std::panic::set_hook(Box::new(|_| {}));
    let (start, check, mut best) = (Instant::now(), fault.check, (tree.current(), fault));
    // Most steps change a byte that nothing reads.
    let mut known = HashMap::new();
    let mut going = tree.simplify();
    while going && start.elapsed() < SHRINKING {
        let case = tree.current();
        let result = known.entry(case.to_string()).or_insert_with(|| test(&case));
        going = match result.clone().filter(|fault| fault.check == check) {
            Some(fault) => {
                best = (case, fault);
                tree.simplify()
            }
            None => tree.complicate(),
        };
    }
    let mut same_fault =
        |case: Case| test(&case).filter(|fault| fault.check == check).map(|fault| (case, fault));
    while let Some(smaller) = best.0.reductions().into_iter().find_map(&mut same_fault) {
        best = smaller;
    }
    std::panic::set_hook(hook);
    best
}
