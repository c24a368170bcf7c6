//! The ways in which people write a shop as a program.

use std::fmt::{self, Display, Formatter};

use super::{Objective, Shop};

/// Which way each part is written in, as an index into the part's table.
pub(crate) struct Styles {
    pub(crate) sort: usize,
    pub(crate) length: usize,
    pub(crate) machine: usize,
    pub(crate) capacity: usize,
    pub(crate) tardiness: usize,
}

impl Styles {
    /// Draws each style from the numbers below a bound.
    pub(crate) fn draw(mut below: impl FnMut(usize) -> usize) -> Self {
        Self {
            sort: below(SORTS.len()),
            length: below(LENGTHS.len()),
            machine: below(MACHINES.len()),
            capacity: below(CAPACITIES.len()),
            tardiness: below(TARDINESS.len()),
        }
    }
}

const SORTS: [&str; 3] = ["{0..40}", "{0..#sup}", "{-1000000000000..1000000000000}"];

/// The rules that a length needs, the literals that give task `?` its start `S?`, its end and its
/// duration.
const LENGTHS: [[&str; 4]; 6] = [
    ["", "at(?,S?), lasts(?,D?)", "S?+D?", "D?"],
    ["", "at(?,S?), lasts(?,D?)", "D?+S?", "D?"],
    ["", "at(?,S?), pick(?,M?), mode(?,M?,D?,_)", "S?+D?", "D?"],
    [
        "#mixed end(task,time). :- at(J,S), end(J,E), lasts(J,D), E != S+D.",
        "at(?,S?), end(?,E?)",
        "E?",
        "E?-S?",
    ],
    [
        "#mixed span(task,time). :- span(J,L), lasts(J,D), L != D.",
        "at(?,S?), span(?,L?)",
        "S?+L?",
        "L?",
    ],
    [
        "#mixed span(task,time). :- span(J,L), lasts(J,D), not D <= L <= 2*D.",
        "at(?,S?), span(?,L?)",
        "S?+L?",
        "L?",
    ],
];

/// `rivals(I,J,G)` says that two tasks with `I < J` need a gap of `G` between them. `<I>` stands for
/// the literals of task `I`, `[I]` for its end and `|I|` for its duration.
const MACHINES: [&str; 10] = [
    "before(I,J,G) | before(J,I,G) :- rivals(I,J,G).\n:- before(I,J,G), <I>, at(J,T), T < [I]+G.",
    "1 { before(I,J,G); before(J,I,G) } 1 :- rivals(I,J,G).
     [I]+G <= T :- before(I,J,G), <I>, at(J,T).",
    "{ first(I,J) } :- rivals(I,J,_).
     :- rivals(I,J,G), first(I,J), <I>, at(J,T), T-G < [I].
     :- rivals(I,J,G), not first(I,J), <J>, at(I,T), T-G < [J].",
    "first(I,J) :- rivals(I,J,_), not first(J,I). first(J,I) :- rivals(I,J,_), not first(I,J).
     gap(I,J,G; J,I,G) :- rivals(I,J,G).
     :- first(I,J), gap(I,J,G), <I>, at(J,T), T < [I]+G.",
    ":- rivals(I,J,G), <I>, <J>, SI < [J]+G, SJ < [I]+G.",
    "gap(I,J,G; J,I,G) :- rivals(I,J,G).\n:- gap(I,J,G), <I>, at(J,T), SI <= T < [I]+G.",
    "apart(I,J) :- rivals(I,J,G), <I>, at(J,T), [I]+G <= T.
     apart(I,J) :- rivals(I,J,G), <J>, at(I,T), [J]+G <= T.
     :- rivals(I,J,_), not apart(I,J).",
    ":- rivals(I,J,G), <I>, <J>, #max(SI,SJ) < #min([I],[J])+G.",
    "#disjoint { SI,|I|+G,I : <I>; SJ,|J|+G,J : <J> } :- rivals(I,J,G).",
    "#disjoint { SJ,|J|,J : <J>, on(J,R), not special(J) } :- machine(_,_,R).
     special(J) :- setup(_,J,_). special(J) :- exempt(_,J).
     :- rivals(I,J,G), 1 { special(I;J) }, <I>, <J>, SI < [J]+G, SJ < [I]+G.",
];

const CAPACITIES: [&str; 7] = [
    "#cumulative { SJ,|J|,Q,J : <J>, uses(J,Q) } <= capacity.",
    "#mixed crew(nat). :- crew(C), C > capacity.
     #cumulative { SJ,|J|,Q,J : <J>, uses(J,Q) } <= C :- crew(C).",
    ":- at(K,T), #sum { Q,J : <J>, uses(J,Q), SJ <= T < [J] } > capacity.",
    ":- at(K,T), uses(K,P), #sum { Q,J : <J>, uses(J,Q), J != K, SJ <= T, T < [J] } > capacity-P.",
    "runs(J,K) :- <J>, at(K,T), SJ <= T < [J], uses(J,_), uses(K,_).
     :- uses(K,_), #sum { Q,J : runs(J,K), uses(J,Q) } >= capacity+1.",
    ":- uses(K,_), at(K,T), not #sum { Q,J : <J>, uses(J,Q), SJ <= T, [J] > T } <= capacity.",
    ":- T = 0..horizon, #sum { Q,J : <J>, uses(J,Q), SJ <= T < [J] } > capacity.",
];

/// `~J` stands for the regular variables among the literals of task `J`.
const TARDINESS: [&str; 3] = [
    "#mixed delay(task,nat). :- delay(J,X), due(J,Due,_), <J>, [J] > Due+X.
     #minimize { W*X,J : delay(J,X), due(J,_,W) }.",
    "#minimize { W*([J]-Due),J,~J : due(J,Due,W), <J>, [J] > Due }.",
    "#minimize { W*#max(0,[J]-Due),J,~J : due(J,Due,W), <J> }.",
];

const COMMON: &str = "
    #mixed at(task,time).
    1 { pick(J,M) : mode(J,M,_,_) } 1 :- task(J), mode(J,1,_,_).
    pick(J,0) :- task(J), not mode(J,1,_,_).
    lasts(J,D) :- pick(J,M), mode(J,M,D,_).
    on(J,R) :- pick(J,M), machine(J,M,R).
    uses(J,Q) :- pick(J,M), demand(J,M,Q).
    rivals(I,J,G) :- on(I,R), on(J,R), setup(I,J,G).
    rivals(I,J,0) :- on(I,R), on(J,R), I < J, not setup(I,J,_), not exempt(I,J).
    :- window(J,Release,_), at(J,S), S < Release.
    :- window(J,_,Deadline), <J>, [J] > Deadline.
    :- after(I,J), <I>, at(J,T), T < [I].
    #show pick/2. #show at/2. #project pick/2.";

impl Objective {
    fn rules(self, styles: &Styles) -> &'static str {
        match self {
            Self::None => "",
            Self::Makespan => {
                "#mixed finish(time). :- finish(F), <J>, F < [J]. #minimize { F : finish(F) }."
            }
            Self::Starts => "#minimize { W*S,J : at(J,S), due(J,_,W) }.",
            Self::Earliness => "#maximize { W*(S-D),J : at(J,S), due(J,_,W), window(J,_,D) }.",
            Self::Tardiness => TARDINESS[styles.tardiness],
            Self::Late => ":~ due(J,Due,_), <J>, [J] > Due. [1,J]",
            Self::Excused => "late(J) :+ task(J). :- due(J,Due,_), <J>, [J] > Due, not late(J).",
        }
    }
}

impl Shop {
    fn write_facts(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for (index, task) in self.tasks.iter().enumerate() {
            write!(f, "window({index},{},{}).", task.release, task.deadline)?;
            write!(f, " due({index},{},{}).", task.due, task.weight)?;
            for (number, mode) in task.modes.iter().enumerate() {
                write!(f, " mode({index},{number},{},{}).", mode.duration, mode.price)?;
                mode.machine
                    .iter()
                    .try_for_each(|it| write!(f, " machine({index},{number},{it})."))?;
                if mode.demand > 0 {
                    write!(f, " demand({index},{number},{}).", mode.demand)?;
                }
            }
            task.after.iter().try_for_each(|other| write!(f, " after({other},{index})."))?;
            match task.exception {
                Some((other, Some(time))) => writeln!(f, " setup({other},{index},{time})."),
                Some((other, None)) => writeln!(f, " exempt({other},{index})."),
                None => writeln!(f),
            }?;
        }
        Ok(())
    }
}

impl Display for Shop {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let horizon = self.tasks.iter().map(|task| task.deadline).max().unwrap_or(0);
        writeln!(f, "#const capacity = {}. #const horizon = {horizon}.", self.capacity)?;
        let (last, sort) = (self.tasks.len() - 1, SORTS[self.styles.sort]);
        writeln!(f, "task = {{0..{last}}}. time = {sort}. #csort(time).")?;
        self.write_facts(f)?;

        let modes = || self.tasks.iter().flat_map(|task| &task.modes);
        let [length, literals, end, duration] = LENGTHS[self.styles.length];
        let parts = [
            (true, COMMON),
            (true, length),
            (modes().any(|mode| mode.machine.is_some()), MACHINES[self.styles.machine]),
            (modes().any(|mode| mode.demand > 0), CAPACITIES[self.styles.capacity]),
            (modes().any(|mode| mode.price > 0), ":~ pick(J,M), mode(J,M,_,P). [P,J,price]"),
            (true, self.objective.rules(&self.styles)),
        ];
        let regular = ["MJ", "DJ"].into_iter().filter(|it| literals.replace('?', "J").contains(it));
        let regular = Vec::from_iter(regular.chain(["0"])).join(",");
        let expand = |line: String, task| {
            let line = line.replace(&format!("<{task}>"), &literals.replace('?', task));
            let line = line.replace(&format!("|{task}|"), &duration.replace('?', task));
            line.replace(&format!("[{task}]"), &end.replace('?', task))
        };
        let lines = parts.iter().filter(|part| part.0).flat_map(|part| part.1.trim().lines());
        lines
            .map(|line| ["I", "J"].into_iter().fold(line.trim().replace("~J", &regular), expand))
            .try_for_each(|line| writeln!(f, "{line}"))
    }
}
