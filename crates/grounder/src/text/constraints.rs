//! Value variables, queries and definitions as text. What they need is declared at the end.

use std::fmt;
use std::io::{self, Write};

use acsolver_ir::ground::{Atom, Literal};
use acsolver_ir::hybrid::{Expression, Goal, Local, Operator, Pattern, Program, Query};
use acsolver_ir::linear::{Domain, Interval, Variable};
use acsolver_ir::{Name, Number, Signature, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use super::symbols::{Symbols, number};

/// The body of a statement in the making.
#[derive(Default)]
pub(super) struct Conjunction {
    literals: Vec<String>,
    values: FxHashSet<Variable>,
    /// The number of its other variables.
    variables: usize,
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

/// A term, and whether a division of it truncates when it is read.
struct Text {
    text: String,
    integer: bool,
    /// Whether it needs no parentheses as an operand.
    atomic: bool,
}

impl Text {
    fn operand(&self) -> String {
        if self.atomic { self.text.clone() } else { format!("({})", self.text) }
    }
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

    /// The variables of each mixed predicate.
    fn mixed(&self) -> Vec<(Signature, Vec<usize>)> {
        let (mut groups, mut group_of) = (Vec::<(_, Vec<_>)>::new(), FxHashMap::default());
        for (index, variable) in self.program.variables.iter().enumerate().filter(|(_, v)| v.mixed)
        {
            let Some((function, _)) = self.symbols.terms.as_function(variable.label) else {
                continue;
            };
            let group = *group_of.entry(function).or_insert_with(|| {
                groups.push((function, Vec::new()));
                groups.len() - 1
            });
            groups[group].1.push(index);
        }
        groups
    }

    fn label(&self, variable: usize) -> (Name, &'a [Term]) {
        let label = self.symbols.terms.as_function(self.program.variables[variable].label);
        label.map_or((Name::TUPLE, &[]), |(function, arguments)| (function.name, arguments))
    }

    pub(super) fn write_mixed(&mut self, output: &mut dyn Write) -> io::Result<()> {
        let mut sorts = FxHashMap::<Vec<Term>, usize>::default();
        for (function, variables) in self.mixed() {
            let mut arguments = Vec::new();
            for position in 0..function.arity as usize {
                let mut seen = FxHashSet::default();
                let column = variables.iter().map(|&variable| self.label(variable).1[position]);
                let members: Vec<Term> = column.filter(|&member| seen.insert(member)).collect();
                let next = sorts.len() + 1;
                let sort = *sorts.entry(members.clone()).or_insert(next);
                if sort == next {
                    let members: Vec<_> =
                        members.iter().map(|&term| self.symbols.term(term)).collect();
                    writeln!(output, "__sort{sort} = {{{}}}.", members.join(", "))?;
                }
                arguments.push(format!("__sort{sort}"));
            }
            arguments.push(self.sort(&self.program.variables[variables[0]].domain));
            writeln!(
                output,
                "#mixed {}.",
                call(self.symbols.terms.text(function.name), &arguments)
            )?;
        }
        Ok(())
    }

    /// Shows the mixed predicates whose atoms are all shown as they are written. Returns the other
    /// terms with values.
    pub(super) fn write_shown_mixed(
        &self,
        output: &mut dyn Write,
    ) -> io::Result<Vec<&'a (Pattern, Literal)>> {
        let shown: FxHashSet<_> = self.program.shown_values.iter().collect();
        let mut covered = FxHashSet::default();
        for (function, variables) in self.mixed() {
            let atom = |&variable: &usize| {
                let value = Pattern::Value(Expression::Variable(Variable::from_index(variable)));
                let arguments = self.label(variable).1.iter().map(|&term| Pattern::Ground(term));
                (
                    Pattern::Function(function.name, false, arguments.chain([value]).collect()),
                    Literal::TRUE,
                )
            };
            if variables.iter().all(|variable| shown.contains(&atom(variable))) {
                covered.extend(variables.iter().map(atom));
                writeln!(
                    output,
                    "#show {}/{}.",
                    self.symbols.terms.text(function.name),
                    function.arity + 1
                )?;
            }
        }
        Ok(self.program.shown_values.iter().filter(|entry| !covered.contains(entry)).collect())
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
            _ => self.atomic_goal(goal, frame),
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
            _ => unreachable!("every other goal is a negation"),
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

    /// A term without locals.
    pub(super) fn value(&mut self, value: &Expression, body: &mut Conjunction) -> String {
        self.text(
            value,
            &mut Frame { locals: &[], names: FxHashMap::default(), split: false, body },
        )
        .text
    }

    pub(super) fn pattern(&mut self, pattern: &Pattern, body: &mut Conjunction) -> String {
        match pattern {
            Pattern::Ground(term) => self.symbols.term(*term),
            Pattern::Value(value) => self.value(value, body),
            Pattern::Function(name, negative, arguments) => {
                let arguments: Vec<_> =
                    arguments.iter().map(|argument| self.pattern(argument, body)).collect();
                let term = match (*name, &arguments[..]) {
                    (Name::CONS, [head, tail]) => format!("[{head}|{tail}]"),
                    (Name::TUPLE, [only]) => format!("({only},)"),
                    _ => call(self.symbols.terms.text(*name), &arguments),
                };
                if *negative { format!("-{term}") } else { term }
            }
        }
    }

    fn text(&mut self, value: &Expression, frame: &mut Frame<'a, '_>) -> Text {
        let is_integer = |domain: &Domain| matches!(domain, Domain::Integers(_));
        let (text, integer, atomic) = match value {
            Expression::Number(n) => {
                (number(n), n.is_integer(), n.is_integer() && !n.is_negative())
            }
            Expression::Local(local) => {
                (self.local(*local, frame), is_integer(&frame.locals[*local as usize].domain), true)
            }
            Expression::Variable(variable) => {
                let domain = &self.program.variables[variable.index()].domain;
                (self.variable(*variable, frame.body), is_integer(domain), true)
            }
            Expression::Conditional(..) => {
                (self.aggregate(std::slice::from_ref(value), frame), false, true)
            }
            Expression::Sum(terms)
                if terms.iter().any(|term| matches!(term, Expression::Conditional(..))) =>
            {
                (self.aggregate(terms, frame), false, true)
            }
            Expression::Sum(terms) => return self.sum(terms, frame),
            Expression::Negation(inner) => {
                let inner = self.text(inner, frame);
                (format!("-{}", inner.operand()), inner.integer, false)
            }
            Expression::Absolute(inner) => {
                let inner = self.text(inner, frame);
                (format!("|{}|", inner.operand()), inner.integer, true)
            }
            Expression::Binary(operator, pair, _) => {
                let (left, right) = (self.text(&pair[0], frame), self.text(&pair[1], frame));
                let (integer, a, b) =
                    (left.integer && right.integer, left.operand(), right.operand());
                match operator {
                    Operator::Product => (format!("{a}*{b}"), integer, false),
                    Operator::Remainder => (format!("{a}\\{b}"), integer, false),
                    Operator::Quotient if integer => (format!("{a}/{b}"), true, false),
                    Operator::Quotient => (format!("({a} - {a}\\{b})/{b}"), false, false),
                    _ => (format!("1.0*{a}/{b}"), false, false),
                }
            }
            _ => unreachable!("there is no other expression"),
        };
        Text { text, integer, atomic }
    }

    fn sum(&mut self, terms: &[Expression], frame: &mut Frame<'a, '_>) -> Text {
        let mut sum = Text { text: String::new(), integer: true, atomic: false };
        for term in terms {
            let term = self.text(term, frame);
            sum.integer &= term.integer;
            sum.text += &match term.text.strip_prefix('-') {
                _ if sum.text.is_empty() => term.text,
                Some(rest) => format!(" - {rest}"),
                None => format!(" + {}", term.text),
            };
        }
        if terms.is_empty() { self.text(&Expression::Number(Number::ZERO), frame) } else { sum }
    }

    /// A variable that equals a `#sum` of the terms.
    fn aggregate(&mut self, terms: &[Expression], frame: &mut Frame<'a, '_>) -> String {
        let mut elements = Vec::new();
        for (index, term) in terms.iter().enumerate() {
            elements.push(match term {
                Expression::Conditional(condition, weight) => {
                    format!("{},{index} : {}", self.text(weight, frame).text, self.test(*condition))
                }
                _ => format!("{},{index}", self.text(term, frame).text),
            });
        }
        let (name, sort) =
            (frame.body.fresh_variable(), self.sort(&Domain::Rationals(Interval::default())));
        frame.body.push(format!("{sort}({name}), {name} = #sum {{ {} }}", elements.join("; ")));
        name
    }

    fn variable(&mut self, variable: Variable, body: &mut Conjunction) -> String {
        let name = format!("V{}", variable.index());
        if body.values.insert(variable) {
            let declared = &self.program.variables[variable.index()];
            let (function, arguments) = self.label(variable.index());
            let arguments = arguments.iter().map(|&argument| self.symbols.term(argument));
            let arguments: Vec<_> = arguments.chain([name.clone()]).collect();
            body.push(match declared.mixed {
                true => call(self.symbols.terms.text(function), &arguments),
                false => call(&self.sort(&declared.domain), &arguments),
            });
        }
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
        match goal {
            Goal::Compare(left, _, right) => {
                [left, right].iter().for_each(|side| side.visit_locals(mentioned))
            }
            Goal::Member(value, _) => value.visit_locals(mentioned),
            Goal::Call(_, values, _) => {
                values.iter().for_each(|value| value.visit_locals(mentioned))
            }
            Goal::Not(own, goals) => {
                own.iter().copied().for_each(&mut *bound);
                walk(goals, mentioned, bound);
            }
            _ => {}
        }
    }
}
