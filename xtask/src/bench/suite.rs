//! The built-in suite: the encodings of `xtask/suite`, on generated instances.
//!
//! Where an entry has a peer, its expected result is the peer's; `--peers` checks that again.

mod supports;

use std::fmt::Display;
use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::Result;
use serde_json::json;

use super::instances;
use super::manifest::{Entry, Expectation, Input, Peer};
use crate::workspace;

/// Writes the instances and a manifest into a directory, and returns the manifest's path.
pub(super) fn generate(directory: &Path) -> Result<PathBuf> {
    std::fs::create_dir_all(directory)?;
    let mut suite = Suite { directory, entries: Vec::new() };
    suite.scheduling()?;
    suite.shuttle()?;
    suite.diagnosis()?;
    suite.supports()?;
    suite.lots()?;
    suite.defined()?;
    suite.plain()?;
    suite.grounding()?;
    let manifest = directory.join("suite.json");
    std::fs::write(&manifest, serde_json::to_string_pretty(&suite.entries)?)?;
    Ok(manifest)
}

struct Suite<'a> {
    directory: &'a Path,
    entries: Vec<Entry>,
}

fn encoding(name: &str) -> PathBuf {
    workspace().join(format!("xtask/suite/{name}.lp"))
}

impl Entry {
    fn with(&mut self, arguments: &str) -> &mut Self {
        self.input.args.extend(arguments.split_whitespace().map(String::from));
        self
    }

    /// The peer gets the same instance and arguments, and some more.
    fn peer(&mut self, solver: &str, encodings: &[&str], arguments: &str) -> &mut Self {
        let mut input = self.input.clone();
        input.files.splice(1.., encodings.iter().copied().map(encoding));
        input.args.extend(arguments.split_whitespace().map(String::from));
        self.peer = Some(Peer { solver: solver.into(), input });
        self
    }

    fn beside_clingo(&mut self) -> &mut Self {
        self.peer = Some(Peer { solver: "clingo".into(), input: self.input.clone() });
        self
    }

    fn coherent(&mut self, coherent: bool) {
        self.expect.result = Some(if coherent { "SATISFIABLE" } else { "UNSATISFIABLE" }.into());
    }

    fn count(&mut self, count: u64) {
        self.expect.count = Some(count);
    }

    fn optimum(&mut self, cost: u64) {
        self.expect.result = Some("OPTIMUM FOUND".into());
        self.expect.cost = Some(json!([cost]));
    }
}

impl Suite<'_> {
    fn add(
        &mut self,
        family: &str,
        name: &str,
        facts: impl Display,
        encodings: &[&str],
    ) -> Result<&mut Entry> {
        let instance = PathBuf::from(format!("{family}-{name}.lp"));
        let mut file = BufWriter::new(File::create(self.directory.join(&instance))?);
        write!(file, "{facts}")?;
        file.flush()?;
        let files = [instance].into_iter().chain(encodings.iter().copied().map(encoding)).collect();
        let (input, expect) = (Input { files, args: Vec::new() }, Expectation::default());
        Ok(self.entries.push_mut(Entry {
            family: family.into(),
            name: name.into(),
            input,
            peer: None,
            expect,
        }))
    }

    fn scheduling(&mut self) -> Result<()> {
        let decision = ["shop", "shop-times", "shop-limit"];
        for (jobs, machines, best) in SHOPS {
            let (name, facts) = (format!("{jobs}x{machines}"), instances::job_shop(jobs, machines));
            for limit in [best, best - 1] {
                self.add("scheduling", &format!("{name}-{limit}"), &facts, &decision)?
                    .with(&format!("-c limit={limit}"))
                    .peer("clingo-dl", &["shop", "shop-peer"], "--propagate=zero")
                    .coherent(limit == best);
            }
            let shortest = ["shop", "shop-times", "shop-shortest"];
            self.add("scheduling-optimum", &name, &facts, &shortest)?.optimum(best);
        }
        let (jobs, machines, best) = SHOPS[0];
        for power in [3, 4, 6, 9, 12] {
            let facts = instances::job_shop(jobs, machines);
            self.add(
                "sort-size",
                &format!("1e{power}"),
                &facts,
                &["shop", "shop-times", "shop-shortest"],
            )?
            .with(&format!("-c horizon={}", 10_u64.pow(power)))
            .optimum(best);
        }
        Ok(())
    }

    fn shuttle(&mut self) -> Result<()> {
        for (width, best) in NETWORKS {
            for limit in [best, best - 1] {
                let facts = instances::valve_network(width);
                self.add(
                    "shuttle",
                    &format!("{width}-{limit}"),
                    &facts,
                    &["valves", "valves-times"],
                )?
                .with(&format!("-c steps=8 -c hands=2 -c limit={limit}"))
                .peer("clingo-dl", &["valves", "valves-peer"], "")
                .coherent(limit == best);
            }
        }
        Ok(())
    }

    fn diagnosis(&mut self) -> Result<()> {
        let minimal = "--heuristic=Domain --enum-mode=domRec --dom-mod=5,16";
        for (bits, faults, count) in ADDERS {
            let facts = instances::faulty_adder(bits, faults);
            self.add(
                "diagnosis",
                &format!("{bits}-{faults}"),
                &facts,
                &["circuit", "circuit-faults"],
            )?
            .with("-n 0")
            .peer("clingo", &["circuit", "circuit-peer"], minimal)
            .count(count);
        }
        Ok(())
    }

    fn lots(&mut self) -> Result<()> {
        let kinds = [
            ("lots-integer", "{0..10000}", "clingcon"),
            ("lots-real", "real(0..10000)", "clingo-lpx"),
        ];
        for (family, units, peer) in kinds {
            for (products, weeks, coherent) in LOTS {
                let (name, facts) =
                    (format!("{products}x{weeks}"), instances::orders(products, weeks));
                let sort = format!("{family}.lp");
                std::fs::write(self.directory.join(&sort), format!("units = {units}.\n"))?;
                let entry = self.add(family, &name, &facts, &["lots", "lots-amounts"])?;
                entry.peer(peer, &["lots", "lots-peer"], "").coherent(coherent);
                entry.input.files.push(sort.into());
            }
        }
        Ok(())
    }

    fn defined(&mut self) -> Result<()> {
        for tasks in [50, 200] {
            let facts = instances::appointments(tasks);
            self.add("calendar", &tasks.to_string(), &facts, &["calendar"])?.coherent(true);
        }
        // The last sensor has to be 300 away from the base.
        for spread in [300, 299] {
            self.add("two-way", &format!("30-{spread}"), "", &["two-way"])?
                .with(&format!("-c n=30 -c spread={spread}"))
                .coherent(spread == 300);
        }
        Ok(())
    }

    fn plain(&mut self) -> Result<()> {
        self.add("plain", "queens-11", "", &["queens"])?
            .with("-c n=11 -n 0")
            .beside_clingo()
            .count(2680);
        self.add("plain", "tour-30", "", &["tour"])?.with("-c n=30").beside_clingo().coherent(true);
        for (nodes, edges, colours, coherent) in COLOURINGS {
            self.add(
                "plain",
                &format!("colouring-{nodes}"),
                instances::graph(nodes, edges),
                &["colouring"],
            )?
            .with(&format!("-c colours={colours}"))
            .beside_clingo()
            .coherent(coherent);
        }
        self.add("plain", "cover-60", instances::graph(60, 200), &["cover"])?
            .beside_clingo()
            .optimum(COVER);
        Ok(())
    }

    fn grounding(&mut self) -> Result<()> {
        let sizes = [
            ("closure", "paths", 1200, 3000),
            ("squares", "cycles", 3000, 40_000),
            ("2-million-facts", "loops", 1_000_000, 2_000_000),
        ];
        for (name, encoding, nodes, edges) in sizes {
            let facts = instances::arcs(nodes, edges);
            self.add("grounding", name, facts, &[encoding])?.beside_clingo().coherent(true);
        }
        let facts = instances::arcs(20_000, 40_000);
        self.add("grounding", "aggregate-join", facts, &["neighbours"])?.coherent(true);
        let facts = instances::arcs(5000, 20_000);
        self.add("grounding", "narrowed-interval", facts, &["multiples"])?.coherent(true);
        let ring = (0..10_000).map(|n| format!("h({},T) :- h({n},T).\n", (n + 1) % 10_000));
        let rules = format!("{{ h(0,1..5) }}.\n{}", ring.collect::<String>());
        self.add("grounding", "10000-rules", rules, &[])?.beside_clingo().coherent(true);
        Ok(())
    }
}

/// Jobs, machines and the shortest makespan.
const SHOPS: [(u64, u64, u64); 3] = [(10, 10, 736), (10, 9, 745), (9, 8, 707)];
/// The width of a valve network, and the earliest time at which its jets are fed.
const NETWORKS: [(u64, u64); 3] = [(8, 31), (10, 19), (12, 18)];
/// Bits, wrong outputs and minimal diagnoses.
const ADDERS: [(u64, u64, u64); 3] = [(32, 3, 228), (64, 4, 55104), (400, 3, 3840)];
/// Products, weeks and whether the orders can be met.
const LOTS: [(u64, u64, bool); 4] = [(5, 10, false), (5, 14, true), (7, 8, true), (8, 8, true)];
/// Nodes, edges, colours and whether they are enough.
const COLOURINGS: [(u64, u64, u64, bool); 2] = [(150, 720, 4, false), (400, 950, 3, false)];
/// The size of the smallest vertex cover.
const COVER: u64 = 36;
