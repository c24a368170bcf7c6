//! Queries and definitions as text. What they need is declared at the end.

mod mixed;
mod terms;

use std::fmt;
use std::io::{self, Write};

use acsolver_ir::global::Kind;
use acsolver_ir::ground::{Atom, Literal};
use acsolver_ir::hybrid::{Global, Goal, Local, Program, Query};
use acsolver_ir::linear::{Domain, Interval, Variable};
use acsolver_ir::{Number, unknown_variant};
use rustc_hash::{FxHashMap, FxHashSet};

use super::symbols::{Symbols, number};

/// The body of a statement in the making.
#[derive(Default)]
pub(super) struct Conjunction {
    literals: Vec<String>,
    values: FxHashSet<Variable>,
    /// The number of its other variables.
    variables: usize,
    /// The global constraint that it says is violated, which a denial writes as its head.
    pub(super) head: Option<String>,
}

impl Conjunction {
    pub(super) fn push(&mut self, literal: String) {
        self.literals.push(literal);
    }

    /// The literals after a separator, or nothing if there are none.
    pub(super) fn after(&self, separator: &str) -> String {
        if self.literals.is_empty() { String::new() } else { format!("{separator}{self}") }
    }

    fn fresh_variable(&mut self) -> String {
        self.variables += 1;
        format!("X{}", self.variables)
    }
}

impl fmt::Display for Conjunction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.literals.is_empty() {
            f.write_str("#true")
        } else {
            f.write_str(&self.literals.join(", "))
        }
    }
}

/// A query that is being written into a conjunction.
struct Frame<'a, 'c> {
    locals: &'a [Local],
    /// The variable of each local that has been mentioned.
    names: FxHashMap<u32, String>,
    /// Whether a regular literal may stand as it is, since no loop can pass through this body.
    split: bool,
    body: &'c mut Conjunction,
}

/// A negated conjunction, which gets a defined predicate over some locals of its query.
struct Negated<'a> {
    locals: &'a [Local],
    parameters: Vec<u32>,
    own: &'a [u32],
    goals: &'a [Goal],
}

pub(super) struct Constraints<'a> {
    program: &'a Program,
    symbols: &'a Symbols<'a>,
    domains: Vec<Domain>,
    domain_numbers: FxHashMap<Domain, usize>,
    negated: Vec<Negated<'a>>,
    /// The atoms that were written by name, in order and as a set.
    mentioned: Vec<Atom>,
    is_mentioned: Vec<bool>,
}

impl<'a> Constraints<'a> {
    pub(super) fn new(program: &'a Program, symbols: &'a Symbols<'a>) -> Self {
        let mut is_mentioned = vec![true; program.ground.atom_count()];
        program
            .conditions
            .iter()
            .for_each(|condition| is_mentioned[condition.atom.index()] = false);
        let (domains, domain_numbers, negated, mentioned) = Default::default();
        Self { program, symbols, domains, domain_numbers, negated, mentioned, is_mentioned }
    }

    /// A literal by name. If its atom is a condition, that gets a rule.
    pub(super) fn literal(&mut self, literal: Literal) -> String {
        if !std::mem::replace(&mut self.is_mentioned[literal.atom().index()], true) {
            self.mentioned.push(literal.atom());
        }
        self.symbols.literal(literal)
    }

    /// A literal that only tests its atom.
    fn test(&mut self, literal: Literal) -> String {
        let doubled = !literal.is_negative() && literal != Literal::TRUE;
        format!("{}{}", if doubled { "not not " } else { "" }, self.literal(literal))
    }

    fn sort(&mut self, domain: &Domain) -> String {
        let number = self.domain_numbers.entry(domain.clone()).or_insert_with(|| {
            self.domains.push(domain.clone());
            self.domains.len()
        });
        format!("__values{number}")
    }

    pub(super) fn add_condition(&mut self, query: &'a Query, body: &mut Conjunction) {
        let mut frame =
            Frame { locals: &query.locals, names: FxHashMap::default(), split: false, body };
        self.add_query(query, &mut frame);
    }

    fn add_query(&mut self, query: &'a Query, frame: &mut Frame<'a, '_>) {
        let mut inner = FxHashSet::default();
        walk(&query.goals, &mut |_| {}, &mut |local| _ = inner.insert(local));
        for local in (0..query.locals.len() as u32).filter(|local| !inner.contains(local)) {
            self.local(local, frame);
        }
        query.goals.iter().for_each(|goal| self.add_goal(goal, frame));
    }

    fn add_goal(&mut self, goal: &'a Goal, frame: &mut Frame<'a, '_>) {
        let literal = match goal {
            Goal::Not(own, goals) => match &goals[..] {
                [goal @ (Goal::Compare(..) | Goal::Member(..) | Goal::Call(..))]
                    if own.is_empty() =>
                {
                    format!("not {}", self.atomic_goal(goal, frame))
                }
                _ => {
                    let (mut parameters, mut inner) = (Vec::new(), own.clone());
                    walk(goals, &mut |local| parameters.push(local), &mut |local| {
                        inner.push(local)
                    });
                    parameters.retain(|local| !inner.contains(local));
                    parameters.sort_unstable();
                    parameters.dedup();
                    let arguments: Vec<_> =
                        parameters.iter().map(|&local| self.local(local, frame)).collect();
                    self.negated.push(Negated { locals: frame.locals, parameters, own, goals });
                    format!("not {}", call(&format!("__not{}", self.negated.len()), &arguments))
                }
            },
            Goal::Violated(global) => {
                frame.body.head = Some(self.global(global, frame));
                return;
            }
            Goal::Compare(..) | Goal::Member(..) | Goal::Regular(_) | Goal::Call(..) => {
                self.atomic_goal(goal, frame)
            }
            _ => unknown_variant(),
        };
        frame.body.push(literal);
    }

    fn atomic_goal(&mut self, goal: &Goal, frame: &mut Frame<'a, '_>) -> String {
        match goal {
            Goal::Compare(left, relation, right) => {
                format!(
                    "{} {relation} {}",
                    self.text(left, frame).text,
                    self.text(right, frame).text
                )
            }
            Goal::Member(value, domain) => {
                format!("{}({})", self.sort(domain), self.text(value, frame).text)
            }
            Goal::Regular(literal) if frame.split => self.literal(*literal),
            Goal::Regular(literal) => self.test(*literal),
            Goal::Call(definition, values, _) => {
                let arguments: Vec<_> =
                    values.iter().map(|value| self.text(value, frame).text).collect();
                call(&self.definition_name(*definition), &arguments)
            }
            Goal::Not(..) | Goal::Violated(_) => unreachable!("this goal is not atomic"),
            _ => unknown_variant(),
        }
    }

    /// A global constraint as a head. The body fixes the values of its elements.
    fn global(&mut self, global: &Global, frame: &mut Frame<'a, '_>) -> String {
        let mut elements = Vec::new();
        for (index, task) in global.tasks.iter().enumerate() {
            let mut element = String::new();
            for field in &[&task.start, &task.duration, &task.demand][..global.kind.fields().len()]
            {
                element += &(self.text(field, frame).text + ",");
            }
            elements.push(match task.present == Goal::Regular(Literal::TRUE) {
                true => format!("{element}{index}"),
                false => format!("{element}{index} : {}", self.atomic_goal(&task.present, frame)),
            });
        }
        let head = format!("{} {{ {} }}", global.kind.keyword(), elements.join("; "));
        match global.kind {
            Kind::Cumulative => format!("{head} <= {}", self.text(&global.capacity, frame).text),
            Kind::Disjoint | Kind::Distinct => head,
        }
    }

    fn definition_name(&self, definition: usize) -> String {
        let label = self.program.definitions[definition].label;
        let name =
            self.symbols.terms.as_function(label).filter(|_| self.symbols.is_writable(label));
        format!(
            "__{}_{definition}",
            name.map_or("defined", |(function, _)| self.symbols.terms.text(function.name))
        )
    }

    fn local(&mut self, local: u32, frame: &mut Frame<'a, '_>) -> String {
        if let Some(name) = frame.names.get(&local) {
            return name.clone();
        }
        let name = frame.body.fresh_variable();
        frame.body.push(format!("{}({name})", self.sort(&frame.locals[local as usize].domain)));
        frame.names.insert(local, name.clone());
        name
    }

    /// Writes the definitions, and then all that the text so far has mentioned.
    pub(super) fn write_definitions(
        &mut self,
        conditions: &FxHashMap<Atom, &'a Query>,
        output: &mut dyn Write,
    ) -> io::Result<()> {
        for (index, definition) in self.program.definitions.iter().enumerate() {
            let name = self.definition_name(index);
            let sorts: Vec<_> =
                definition.parameters.iter().map(|domain| self.sort(domain)).collect();
            writeln!(
                output,
                "#defined {}. % {}",
                call(&name, &sorts),
                self.symbols.term(definition.label)
            )?;
            for clause in &definition.clauses {
                let mut body = Conjunction::default();
                let (head, mut frame) =
                    head(&name, 0..sorts.len() as u32, &clause.locals, &mut body);
                self.add_query(clause, &mut frame);
                writeln!(output, "{head}{}.", body.after(" :- "))?;
            }
        }
        let (mut negations, mut atoms) = (0, 0);
        loop {
            let mut body = Conjunction::default();
            if let Some(&atom) = self.mentioned.get(atoms) {
                atoms += 1;
                self.add_condition(conditions[&atom], &mut body);
                writeln!(output, "{}{}.", self.symbols.atom(atom), body.after(" :- "))?;
            } else if let Some(negated) = self.negated.get(negations) {
                negations += 1;
                let (locals, own, goals, parameters) =
                    (negated.locals, negated.own, negated.goals, negated.parameters.clone());
                let name = format!("__not{negations}");
                let sorts: Vec<_> = parameters
                    .iter()
                    .map(|&local| self.sort(&locals[local as usize].domain))
                    .collect();
                let (head, mut frame) = head(&name, parameters.into_iter(), locals, &mut body);
                own.iter().for_each(|&local| _ = self.local(local, &mut frame));
                goals.iter().for_each(|goal| self.add_goal(goal, &mut frame));
                writeln!(
                    output,
                    "#defined {}.\n{head}{}.",
                    call(&name, &sorts),
                    body.after(" :- ")
                )?;
            } else {
                return self.write_sorts(output);
            }
        }
    }

    fn write_sorts(&self, output: &mut dyn Write) -> io::Result<()> {
        let range = |interval: &Interval| {
            let end = |end: &Option<Number>, open: &str| {
                end.as_ref().map_or_else(|| open.to_owned(), number)
            };
            format!("{}..{}", end(&interval.low, "#inf"), end(&interval.high, "#sup"))
        };
        for (sort, domain) in (1..).zip(&self.domains) {
            let values = match domain {
                Domain::Integers(parts) => {
                    format!("{{{}}}", parts.iter().map(range).collect::<Vec<_>>().join(", "))
                }
                Domain::Rationals(interval) => format!("real({})", range(interval)),
            };
            writeln!(output, "__values{sort} = {values}. #csort(__values{sort}).")?;
        }
        Ok(())
    }
}

/// The head of a defined rule over some locals, and the frame of its body.
fn head<'a, 'c>(
    name: &str,
    parameters: impl Iterator<Item = u32>,
    locals: &'a [Local],
    body: &'c mut Conjunction,
) -> (String, Frame<'a, 'c>) {
    let (locals_used, arguments): (Vec<u32>, Vec<String>) =
        parameters.map(|local| (local, body.fresh_variable())).unzip();
    // A predicate without arguments may be read back as an ordinary one.
    let (head, split) = (call(name, &arguments), !arguments.is_empty());
    (head, Frame { locals, names: locals_used.into_iter().zip(arguments).collect(), split, body })
}

fn call(name: &str, arguments: &[String]) -> String {
    if arguments.is_empty() { name.to_owned() } else { format!("{name}({})", arguments.join(",")) }
}

/// Visits the locals that some goals mention, and those that their negations bind.
fn walk(goals: &[Goal], mentioned: &mut impl FnMut(u32), bound: &mut impl FnMut(u32)) {
    for goal in goals {
        goal.visit_terms(&mut |term| term.visit_locals(mentioned));
        goal.visit_subgoals(&mut |inner| {
            if let Goal::Not(own, _) = inner {
                own.iter().copied().for_each(&mut *bound);
            }
        });
    }
}
