//! Facts for the built-in suite. Each instance is a function of its size.

/// A linear congruential generator with Knuth's constants.
pub(super) struct Random(pub(super) u64);

impl Random {
    pub(super) fn below(&mut self, bound: u64) -> u64 {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) % bound
    }

    pub(super) fn shuffled(&mut self, count: u64) -> Vec<u64> {
        let mut items: Vec<_> = (0..count).collect();
        (1..count).for_each(|last| items.swap(last as usize, self.below(last + 1) as usize));
        items
    }
}

pub(super) fn job_shop(jobs: u64, machines: u64) -> String {
    let (mut random, mut facts) = (Random(jobs * 100 + machines), String::new());
    for job in 0..jobs {
        // The early machines come first for all jobs, which makes the instance harder.
        let half = machines / 2;
        let late = random.shuffled(machines - half).into_iter().map(|machine| machine + half);
        for (position, machine) in random.shuffled(half).into_iter().chain(late).enumerate() {
            facts += &format!("task({job},{position},{machine},{}).\n", 5 + random.below(75));
        }
    }
    facts
}

/// Layers of nodes, with pipes from each to a few in the next.
pub(super) fn valve_network(width: u64) -> String {
    const LAYERS: u64 = 6;
    let (mut random, mut facts) = (Random(width), String::new());
    for (layer, place) in (0..LAYERS).flat_map(|layer| (0..width).map(move |place| (layer, place)))
    {
        let node = format!("n({layer},{place})");
        facts += &format!("settling({node},{}).\n", 2 + random.below(12));
        for _ in 0..if layer == 0 { 0 } else { 3 } {
            facts += &format!("pipe(n({},{}),{node}).\n", layer - 1, random.below(width));
        }
        let role = match layer {
            0 => Some("source"),
            _ if layer == LAYERS - 1 => (place < 4).then_some("jet"),
            _ => (place == layer).then_some("leak"),
        };
        facts.extend(role.map(|role| format!("{role}({node}).\n")));
    }
    facts
}

/// A ripple-carry adder on random inputs, with some of its outputs observed wrong.
pub(super) fn faulty_adder(bits: u64, faults: u64) -> String {
    let (mut random, mut facts, mut carry) = (Random(bits), String::new(), 0);
    let wrong = &random.shuffled(bits)[..faults as usize];
    for bit in 0..bits {
        let gates = [
            ("half", "parity", "a", "b"),
            ("sum", "parity", "half", "carry"),
            ("both", "conjunction", "a", "b"),
            ("passed", "conjunction", "half", "carry"),
        ];
        for (output, kind, left, right) in gates {
            facts += &format!("gate({output}({bit}),{kind},{left}({bit}),{right}({bit})).\n");
        }
        facts += &format!("gate(carry({}),disjunction,both({bit}),passed({bit})).\n", bit + 1);
        for wire in ["a", "b"].into_iter().filter(|_| random.below(2) == 1) {
            facts += &format!("input({wire}({bit})).\n");
            carry += 1;
        }
        facts +=
            &format!("observed(sum({bit}),{}).\n", (carry + u64::from(wrong.contains(&bit))) % 2);
        carry /= 2;
    }
    facts
}

/// Random sets of one size.
pub(super) fn sets(elements: u64, count: u64, size: usize) -> String {
    let (mut random, mut facts) = (Random(elements), String::new());
    for set in 0..count {
        for element in &random.shuffled(elements)[..size] {
            facts += &format!("member({set},{element}).\n");
        }
    }
    facts
}

/// Random 3-SAT with 4.5 clauses for each variable, which is mostly too many.
pub(super) fn clauses(variables: u64) -> String {
    let (mut random, mut facts) = (Random(variables), String::new());
    for clause in 0..variables * 9 / 2 {
        for variable in &random.shuffled(variables)[..3] {
            facts += &format!("literal({clause},{variable},{}).\n", random.below(2));
        }
    }
    facts
}

/// Orders that take most of the capacity. Each product starts later than the one before.
pub(super) fn orders(products: u64, weeks: u64) -> String {
    let (mut random, mut facts, mut work) = (Random(products * 100 + weeks), String::new(), 0);
    for product in 0..products {
        let hours = 1 + random.below(4);
        facts += &format!("hours({product},{hours}).\n");
        for week in 1..=weeks {
            let units = if week <= product / 2 { 0 } else { 10 + random.below(60) };
            facts += &format!("order({product},{week},{units}).\n");
            work += hours * units;
        }
    }
    facts + &format!("limits({},{},{}).\n", products / 2, work * 6 / 5 / weeks, products * 36)
}

/// Tasks in chains of ten, released over the first 300 days, and twelve holidays.
pub(super) fn appointments(tasks: u64) -> String {
    let (mut random, mut facts) = (Random(tasks), String::new());
    facts.extend((0..12).map(|month| format!("holiday({}).\n", 30 * month + random.below(30))));
    for task in 0..tasks {
        facts +=
            &format!("task({task},{},{}).\n", 30 + random.below(300), random.below(300 * 1440));
        facts.extend((task % 10 > 0).then(|| format!("after({task},{}).\n", task - 1)));
    }
    facts
}

/// Random arcs, loops and repeats included. They are too many to hold in memory: the peak that
/// the system reports for a solver is never below that of the process which starts it.
pub(super) fn arcs(nodes: u64, count: u64) -> impl std::fmt::Display {
    std::fmt::from_fn(move |f| {
        let mut random = Random(nodes);
        (0..count)
            .try_for_each(|_| writeln!(f, "edge({},{}).", random.below(nodes), random.below(nodes)))
    })
}

/// Random edges between different nodes.
pub(super) fn graph(nodes: u64, count: u64) -> String {
    let mut random = Random(nodes);
    let mut edge = || {
        let from = random.below(nodes);
        format!("edge({from},{}).\n", (from + 1 + random.below(nodes - 1)) % nodes)
    };
    (0..count).map(|_| edge()).collect()
}
