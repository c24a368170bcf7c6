//! Complete enumerations of supports that take one thread a few seconds, for comparing threads.

use anyhow::Result;

use super::Suite;
use crate::bench::instances;

/// The encoding, the width, the height and the number of answers.
const GRIDS: [(&str, u64, u64, u64); 6] = [
    ("grid-covers", 5, 10, 114_992),
    ("grid-covers", 6, 9, 281_202),
    ("grid-guards", 5, 7, 254_754),
    ("grid-guards", 6, 6, 349_178),
    ("grid-trees", 4, 4, 100_352),
    ("grid-trees", 3, 6, 380_160),
];
/// Elements, sets, their size and answers.
const SETS: [(u64, u64, usize, u64); 3] =
    [(34, 60, 4, 253_099), (27, 100, 5, 83_238), (42, 40, 3, 227_322)];
/// Items and answers.
const KNAPSACKS: [(u64, u64); 2] = [(21, 233_147), (22, 458_492)];
/// Groups, their size, and how many of them have a preference.
const GROUPS: [(u32, u64, u32); 5] = [(6, 10, 0), (10, 4, 0), (4, 32, 0), (6, 11, 3), (8, 6, 8)];
/// Closed columns and answers.
const QUEENS: [(u64, u64); 2] = [(3, 61_645), (13, 73_712)];
/// Variables, clauses that may go, and answers.
const FORMULAS: [(u64, u64, u64); 6] =
    [(70, 85, 650), (80, 80, 441), (110, 72, 75), (115, 80, 130), (120, 60, 76), (125, 70, 104)];
/// Jobs, machines, the deadline and answers.
const DEADLINES: [(u64, u64, u64, u64); 4] =
    [(11, 8, 560, 213), (12, 10, 750, 316), (12, 6, 500, 389), (11, 7, 550, 171)];

impl Suite<'_> {
    pub(super) fn supports(&mut self) -> Result<()> {
        self.cheap_supports()?;
        self.hard_supports()
    }

    fn cheap_supports(&mut self) -> Result<()> {
        for (kind, w, h, count) in GRIDS {
            self.add("supports-grids", &format!("{kind}-{w}x{h}"), "", &["grid", kind])?
                .with(&format!("-n 0 -c w={w} -c h={h}"))
                .count(count);
        }
        for (elements, sets, size, count) in SETS {
            let facts = instances::sets(elements, sets, size);
            self.add("supports-sets", &format!("hitting-{elements}"), facts, &["hitting"])?
                .with("-n 0")
                .count(count);
        }
        for (items, count) in KNAPSACKS {
            self.add("supports-sets", &format!("knapsack-{items}"), "", &["knapsack"])?
                .with(&format!("-n 0 -c items={items}"))
                .count(count);
        }
        for (groups, size, ranked) in GROUPS {
            self.add("supports-groups", &format!("{groups}x{size}-{ranked}"), "", &["groups"])?
                .with(&format!("-n 0 -c groups={groups} -c size={size} -c ranked={ranked}"))
                .count(size.pow(groups - ranked) * (size - 1).pow(ranked));
        }
        for (closed, count) in QUEENS {
            self.add("supports-queens", &closed.to_string(), "", &["queens", "queens-closed"])?
                .with(&format!("-n 0 -c n=13 -c closed={closed}"))
                .count(count);
        }
        Ok(())
    }

    fn hard_supports(&mut self) -> Result<()> {
        for (variables, soft, count) in FORMULAS {
            let facts = instances::clauses(variables);
            self.add("supports-hard", &format!("clauses-{variables}"), facts, &["clauses"])?
                .with(&format!("-n 0 --project -c soft={soft}"))
                .count(count);
        }
        for (jobs, machines, limit, count) in DEADLINES {
            let name = format!("late-{jobs}x{machines}");
            let facts = instances::job_shop(jobs, machines);
            self.add("supports-hard", &name, facts, &["shop", "shop-times", "shop-late"])?
                .with(&format!("-n 0 --project -c limit={limit}"))
                .count(count);
        }
        Ok(())
    }
}
