//! The report as JSON, in clingo's shape. Witnesses are streamed, so the frame is written by hand.

use std::fmt::Display;
use std::io::{self, Write};
use std::time::Duration;

use acsolver::{Answer, Binding, Bounds, Extreme, Number, Optimum, Range, Symbol};
use serde::{Serialize, Serializer};
use serde_json::{Map, Value, json};

use super::{Ending, Layout, Witness, mark, rounded_gap};

/// An integer of 64 bits as a number, and any other as a string, so that nothing is rounded.
pub(crate) fn number(number: &Number) -> Value {
    number.to_i64().map_or_else(|| number.to_string().into(), Value::from)
}

pub(crate) fn strings(items: impl IntoIterator<Item = impl Display>) -> Value {
    items.into_iter().map(|item| item.to_string()).collect()
}

pub(crate) fn bindings(bindings: &[Binding]) -> Value {
    bindings.iter().map(|binding| (binding.variable.clone(), binding.value.to_string())).collect()
}

pub(crate) fn range(range: &Range) -> Value {
    let mut fields = Map::new();
    for (name, extreme) in [("Least", &range.least), ("Greatest", &range.greatest)] {
        fields.insert(name.into(), extreme.number().map_or(Value::Null, number));
        if let Extreme::Limit(_) = extreme {
            fields.insert(format!("{name}Attained"), false.into());
        }
    }
    fields.into()
}

/// The atoms of an answer, serialised without a string for each.
struct Atoms<'a>(&'a Answer);

struct Printed<T>(T);

impl Serialize for Atoms<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.atoms().map(Printed))
    }
}

impl<T: Display> Serialize for Printed<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&self.0)
    }
}

fn seconds(time: Duration) -> f64 {
    time.as_micros() as f64 / 1e6
}

fn opening(out: &mut impl Write, layout: &Layout) -> io::Result<()> {
    let solver = concat!("acsolver version ", env!("CARGO_PKG_VERSION"));
    write!(
        out,
        "{{\n  \"Solver\": \"{solver}\",\n  \"Input\": {},\n  \"Call\": [{{",
        strings(&layout.inputs)
    )
}

pub(super) fn witness(
    out: &mut impl Write,
    layout: &Layout,
    witness: &Witness<'_>,
    first: bool,
) -> io::Result<()> {
    if first {
        opening(out, layout)?;
    }
    write!(out, "{}\n    ", if first { "\"Witnesses\": [" } else { "," })?;
    object(out, layout, witness)
}

fn object(out: &mut impl Write, layout: &Layout, witness: &Witness<'_>) -> io::Result<()> {
    write!(out, "{{")?;
    let (answer, mut fields) = (witness.answer, Vec::new());
    if witness.costs {
        fields.push(("Costs", answer.costs().iter().map(number).collect()));
    }
    if witness.atoms {
        write!(out, "\"Value\": ")?;
        serde_json::to_writer(&mut *out, &Atoms(answer))?;
        fields.extend(additions(answer, layout));
    }
    fields.push(("Time", seconds(witness.time).into()));
    for (index, (name, value)) in fields.iter().enumerate() {
        write!(out, "{}\"{name}\": {value}", if witness.atoms || index > 0 { ", " } else { "" })?;
    }
    write!(out, "}}")
}

pub(super) fn consequences(
    out: &mut impl Write,
    layout: &Layout,
    atoms: &[Symbol],
    costs: &[Number],
    time: Duration,
) -> io::Result<()> {
    let mut witness = json!({ "Value": strings(atoms), "Consequences": settled(atoms.len()), "Time": seconds(time) });
    if !costs.is_empty() {
        witness["Costs"] = costs.iter().map(number).collect();
    }
    opening(out, layout)?;
    write!(out, "\"Witnesses\": [\n    {witness}")
}

fn settled(consequences: usize) -> Value {
    json!({ "True": consequences, "Open": 0 })
}

/// The fields that clingo's witnesses do not have.
fn additions(answer: &Answer, layout: &Layout) -> impl Iterator<Item = (&'static str, Value)> {
    let support = answer.support();
    let ranges = || {
        let entry = |value: acsolver::Value| Some((value.label.to_string(), range(&value.range?)));
        answer.values().into_iter().filter_map(entry).collect()
    };
    let fields = [
        (!support.is_empty()).then(|| ("Support", strings(&support))),
        (!answer.bindings().is_empty()).then(|| ("Bindings", bindings(answer.bindings()))),
        layout.constraints.then(|| ("Constraints", strings(answer.constraints()))),
        layout.ranges.then(|| ("Ranges", ranges())),
    ];
    fields.into_iter().flatten()
}

pub(super) fn ending(
    out: &mut impl Write,
    layout: &Layout,
    ending: &Ending<'_>,
    opened: bool,
) -> io::Result<()> {
    if opened { write!(out, "\n  ]") } else { opening(out, layout) }?;
    let time = json!({
        "Total": seconds(ending.total),
        "Solve": seconds(ending.solving),
        "Model": seconds(ending.until_first_answer),
    });
    write!(out, "}}],\n  \"Result\": \"{}\",\n  \"Models\": {},", ending.verdict, models(ending))?;
    if let Some(candidate) = &ending.candidate {
        write!(out, "\n  \"Candidate\": ")?;
        object(out, layout, candidate)?;
        write!(out, ",")?;
    }
    if let Some(stop) = ending.stop {
        write!(out, "\n  \"{}\": 1,", mark(stop))?;
    }
    if let Some(bounds) = ending.bounds.as_ref().map(bounds).filter(|fields| !fields.is_empty()) {
        write!(out, "\n  \"Bounds\": {},", Value::from(bounds))?;
    }
    write!(out, "\n  \"Calls\": 1,\n  \"Time\": {time}")?;
    if layout.statistics {
        let counters = ending.statistics.iter().map(|&(name, count)| (super::title(name), count));
        write!(out, ",\n  \"Stats\": {}", counters.collect::<Value>())?;
    }
    writeln!(out, "\n}}")
}

/// What is unknown is left out, so that readers of clasp's reports meet only numbers.
fn bounds(bounds: &Bounds) -> Map<String, Value> {
    let lower: Vec<_> = bounds.lower().iter().map_while(Option::as_ref).map(number).collect();
    let upper: Vec<_> = bounds.upper().iter().map(number).collect();
    let lists = [("Lower", lower), ("Upper", upper)].into_iter().filter(|it| !it.1.is_empty());
    let gap = rounded_gap(bounds).map(|gap| ("Gap".into(), gap.to_f64().into()));
    lists.map(|(name, list)| (name.into(), list.into())).chain(gap).collect()
}

fn models(ending: &Ending<'_>) -> Value {
    let mut models =
        json!({ "Number": ending.models, "More": if ending.more { "yes" } else { "no" } });
    if let Some((quantifier, count)) = ending.consequences {
        models[format!("{quantifier:?}")] = "yes".into();
        models["Consequences"] = settled(count);
    }
    if ending.costs.is_empty() {
        return models;
    }
    let attained = ending.optimum == Some(Optimum::Attained);
    models["Costs"] = ending.costs.iter().map(number).collect();
    models["Optimal"] = ending.optimal_models.max(attained.into()).into();
    models["Optimum"] = match &ending.optimum {
        Some(Optimum::Attained) => "yes",
        Some(Optimum::Unbounded { level }) => {
            models["Level"] = (*level).into();
            "unbounded"
        }
        Some(Optimum::Limit { level, value }) => {
            (models["Level"], models["Limit"]) = ((*level).into(), number(value));
            "not attained"
        }
        _ => "unknown",
    }
    .into();
    models
}
