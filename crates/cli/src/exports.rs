//! The files that are written from the last answer of a run.

use std::io;
use std::path::Path;

use acsolver::Answer;

use crate::arguments::Solve;
use crate::destination::{Destination, Kind, has_extension};
use crate::exit::Fault;
use crate::session::Session;
use crate::table;
use crate::values::Table;

enum Contents<'a> {
    Timeline,
    /// With the seconds in a unit, if the axis is a clock.
    Gantt(Option<u32>),
    Table(&'a Table),
}

pub(crate) struct Exports<'a>(Vec<(Destination<'a>, Contents<'a>)>);

impl<'a> Exports<'a> {
    pub(crate) fn new(arguments: &'a Solve) -> Self {
        let timeline = arguments.timeline.iter().map(|path| {
            (Destination { option: "--timeline", path, kind: Kind::Svg }, Contents::Timeline)
        });
        let gantt = arguments.gantt.iter().map(|path| {
            let is_page = has_extension(path, "html") || has_extension(path, "htm");
            let kind = if is_page { Kind::Html } else { Kind::Svg };
            (Destination { option: "--gantt", path, kind }, Contents::Gantt(arguments.clock))
        });
        let tables = arguments.csv.iter().map(|table| {
            let file = Destination { option: "--csv", path: &table.file, kind: Kind::Csv };
            (file, Contents::Table(table))
        });
        Self(timeline.chain(gantt).chain(tables).collect())
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Fails if a file would replace an input, a file of another kind, or another of these.
    pub(crate) fn check(&self, inputs: &[&Path]) -> Result<(), Fault> {
        for (index, (file, _)) in self.0.iter().enumerate() {
            file.check(inputs)?;
            let is_same = |other: &Destination<'_>| {
                let [own, other] = [file.path, other.path].map(|it| std::path::absolute(it).ok());
                own == other && (file.path.is_file() || !file.path.exists())
            };
            if let Some((other, _)) = self.0[..index].iter().find(|(other, _)| is_same(other)) {
                return Err(
                    file.fault(io::Error::other(format!("`{}` names it too", other.option)))
                );
            }
        }
        Ok(())
    }

    pub(crate) fn write(&self, session: &Session, answer: Option<&Answer>) -> Result<(), Fault> {
        for (file, contents) in &self.0 {
            let name = file.path.display();
            let Some(answer) = answer else {
                session.console.say(format_args!("There is no answer, so {name} is not written."));
                continue;
            };
            match contents {
                Contents::Timeline => file.write(answer.timeline())?,
                Contents::Gantt(clock) => {
                    let chart = clock.iter().fold(answer.gantt(), |chart, &unit| chart.clock(unit));
                    if let Some(term) = chart.left_out().first() {
                        session.note(format_args!(
                            "{name} leaves out `{term}`, and any other bar that does not run from a \
                             number to one that is no less"
                        ));
                    } else if chart.is_empty() {
                        session.note(format_args!(
                            "{name} is empty; show terms as in `#show bar(M,S,S+D,J) : start(J,S), \
                             dur(J,D), on(J,M).`"
                        ));
                    }
                    let is_page = matches!(file.kind, Kind::Html);
                    file.write(if is_page { chart.html() } else { chart.svg() })?;
                }
                Contents::Table(wanted) => {
                    let rows = table::csv(wanted, answer).map_err(|error| file.fault(error))?;
                    if rows.is_empty() {
                        let predicate = &wanted.name;
                        session.note(format_args!(
                            "{name} is empty, as the answer shows no such atom of `{predicate}`"
                        ));
                    }
                    file.write(rows)?;
                }
            }
        }
        Ok(())
    }
}
