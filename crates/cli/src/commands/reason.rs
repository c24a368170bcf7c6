//! The commands that answer a question about all answer sets.

use std::slice;

use acsolver::{Clash, Explanation, Reason, Reply, World};
use serde_json::{Value, json};

use super::{print, statement_with};
use crate::arguments::{Consequences, Equiv, Explain, Query};
use crate::exit::{Exit, Fault};
use crate::lists::joined;
use crate::report::json::{bindings, number, range, strings};
use crate::session::Session;

/// Prints a result that is just a phrase.
fn say(session: &Session, result: &str) -> Result<Exit, Fault> {
    print(session, |f| writeln!(f, "{result}"), || json!({ "Result": result }))
}

const NO_ANSWER_SET: &str = "no answer set";

pub(crate) fn query(session: &Session, arguments: &Query) -> Result<Exit, Fault> {
    let world = if arguments.open_world { World::Open } else { World::ByDialect };
    let loader = session.loader(&arguments.input.files)?;
    let Some(replies) = loader.query(&arguments.literal, world, &session.options())? else {
        return say(session, NO_ANSWER_SET);
    };
    if let [only] = &replies[..]
        && only.bindings.is_empty()
        && only.ranges.is_empty()
    {
        return say(session, &only.truth.to_string());
    }
    let instance = |reply: &Reply| {
        let ranges: Value =
            reply.ranges.iter().map(|(name, ends)| (name.clone(), range(ends))).collect();
        json!({ "Bindings": bindings(&reply.bindings), "Truth": reply.truth.to_string(), "Ranges": ranges })
    };
    let json = || json!({ "Result": "instances", "Instances": replies.iter().map(instance).collect::<Value>() });
    print(session, |f| writeln!(f, "{}", joined(&replies, "\n")), json)
}

pub(crate) fn consequences(session: &Session, arguments: &Consequences) -> Result<Exit, Fault> {
    let (program, options) = (session.loader(&arguments.input.files)?.load()?, session.options());
    let lists = if arguments.brave {
        program.brave_consequences(&options)?.map(|atoms| vec![("Brave", atoms)])
    } else if arguments.cautious {
        program.cautious_consequences(&options)?.map(|atoms| vec![("Cautious", atoms)])
    } else {
        program
            .propagate(&options)?
            .map(|cn| vec![("True", cn.true_atoms), ("Undecided", cn.undecided)])
    };
    let Some(lists) = lists else { return say(session, NO_ANSWER_SET) };
    let fields = lists.iter().map(|(name, atoms)| (*name, strings(atoms)));
    let json = || [("Result", "consequences".into())].into_iter().chain(fields).collect();
    print(
        session,
        |f| lists.iter().try_for_each(|(_, atoms)| writeln!(f, "{}", joined(atoms, " "))),
        json,
    )
}

pub(crate) fn explain(session: &Session, arguments: &Explain) -> Result<Exit, Fault> {
    let loader = session.loader(&arguments.input.files)?;
    let loader = arguments.why_not.iter().fold(loader, |loader, body| loader.assume(body));
    let bodies: Vec<_> = session.common.assume.iter().chain(&arguments.why_not).collect();
    let wanted = if bodies.is_empty() {
        String::new()
    } else {
        format!(" in which `{}` holds", joined(&bodies, ", "))
    };
    let Some(explanation) = loader.explain(&session.options())? else {
        let text = format!("There is an answer set{wanted}, so there is nothing to explain.");
        return print(session, |f| writeln!(f, "{text}"), || json!({ "Result": "SATISFIABLE" }));
    };
    let text = format!("There is no answer set{wanted}.\n{explanation}");
    print(session, |f| f.write_str(&text), || explanation_json(&explanation))?;
    Ok(if explanation.minimal && !session.is_stopped() { Exit::Answered } else { Exit::Stopped })
}

fn explanation_json(explanation: &Explanation) -> Value {
    let reason = |reason: &Reason| {
        let fields = [
            ("Kind", reason.kind.to_string().into()),
            ("Bindings", bindings(&reason.bindings)),
            ("Atom", reason.atom.as_ref().map(ToString::to_string).into()),
            ("Bound", reason.bound.clone().into()),
            ("AllInstances", reason.all_instances.then_some(true).into()),
        ];
        statement_with(&reason.statement, fields)
    };
    let clash = |clash: &Clash| {
        let constraints = clash.constraints.iter();
        let constraints = constraints
            .map(|(text, at)| statement_with(at, [("Constraint", text.as_str().into())]));
        json!({ "Chain": clash.chain, "Constraints": constraints.collect::<Value>() })
    };
    let mut report = json!({
        "Result": "UNSATISFIABLE",
        "Minimal": explanation.minimal,
        "Reasons": explanation.reasons.iter().map(reason).collect::<Value>(),
        "Clashes": explanation.clashes.iter().map(clash).collect::<Value>(),
        "UselessRules": explanation.useless_rules.iter().map(|rule| statement_with(rule, [])).collect::<Value>(),
        "BlamePreferences": explanation.blame_preferences,
        "FactsGiven": explanation.facts_given,
    });
    if let Some(overload) = &explanation.overload {
        report["Overload"] = json!({
            "Starts": strings(&overload.starts),
            "From": number(&overload.from),
            "To": number(&overload.to),
            "Need": number(&overload.need),
            "Capacity": number(&overload.capacity),
        });
        if !overload.fixed.is_zero() {
            report["Overload"]["Fixed"] = number(&overload.fixed);
        }
    }
    report
}

pub(crate) fn equiv(session: &Session, arguments: &Equiv) -> Result<Exit, Fault> {
    let (a, b) = (&arguments.a, &arguments.b);
    let (first, second) =
        (session.loader(slice::from_ref(a))?, session.loader(slice::from_ref(b))?);
    let Some(witness) = first.distinguish(second)? else {
        return say(session, "strongly equivalent");
    };
    let owner = if witness.belongs_to_first { a } else { b }.display().to_string();
    let text = |f: &mut std::fmt::Formatter<'_>| {
        let context = if witness.context.is_empty() {
            "% no rules".into()
        } else {
            witness.context.join(" ")
        };
        writeln!(f, "not strongly equivalent\nContext: {context}")?;
        writeln!(
            f,
            "With it, only {owner} has the answer set {{{}}}",
            joined(&witness.answer_set, " ")
        )
    };
    print(session, text, || {
        json!({
            "Result": "not strongly equivalent",
            "Context": witness.context,
            "AnswerSet": strings(&witness.answer_set),
            "Program": owner,
        })
    })
}
