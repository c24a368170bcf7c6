//! A partly ground program as text in the native dialect.
//!
//! Atoms without a name are numbered under the predicates of [`Unnamed`]. The
//! constraint part of a body is written in place, over one variable for each value.

mod constraints;
mod symbols;

use std::io;

use acsolver_ir::ground::{Atom, Body, Head, Literal, Modifier};
use acsolver_ir::hybrid::{Program, Query};
use acsolver_ir::{Signature, Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

use self::constraints::{Conjunction, Constraints};
use self::symbols::{Symbols, number};
use crate::names::Unnamed;

/// Writes a program as text that has the same answers, costs, supports and preferences.
///
/// Atoms keep their names if the program was ground with [`Options::names`](crate::Options::names).
/// Questions are left out.
pub fn write_text(program: &Program, terms: &Terms, output: &mut dyn io::Write) -> io::Result<()> {
    let symbols = Symbols::new(program, terms);
    let mut writer = Writer {
        program,
        symbols: &symbols,
        conditions: program.conditions.iter().map(|c| (c.atom, &c.query)).collect(),
        constraints: Constraints::new(program, &symbols),
        output,
    };
    writer.constraints.write_mixed(writer.output)?;
    writer.names()?;
    writer.rules()?;
    writer.costs()?;
    writer.directives()?;
    writer.shown()?;
    writer.constraints.write_definitions(&writer.conditions, writer.output)
}

struct Writer<'a, 'o> {
    program: &'a Program,
    symbols: &'a Symbols<'a>,
    conditions: FxHashMap<Atom, &'a Query>,
    constraints: Constraints<'a>,
    output: &'o mut dyn io::Write,
}

impl Writer<'_, '_> {
    /// A conjunction, with its conditions in place.
    fn conjunction(&mut self, literals: &[Literal]) -> Conjunction {
        let mut conjunction = Conjunction::default();
        for &literal in literals.iter().filter(|&&literal| literal != Literal::TRUE) {
            match self.conditions.get(&literal.atom()).filter(|_| !literal.is_negative()) {
                Some(query) => self.constraints.add_condition(query, &mut conjunction),
                None => conjunction.push(self.constraints.literal(literal)),
            }
        }
        conjunction
    }

    /// A body; it has no variables unless conditions are written `in_place`.
    fn body(&mut self, body: Body<'_>, in_place: bool) -> Conjunction {
        let mut conjunction = Conjunction::default();
        match body {
            Body::Conjunction(literals) if in_place => return self.conjunction(literals),
            Body::Conjunction(literals) => {
                literals.iter().for_each(|&l| conjunction.push(self.constraints.literal(l)));
            }
            Body::Weight { bound, literals, weights } => {
                let element = |(index, (&literal, weight))| {
                    format!("{weight},{index} : {}", self.constraints.literal(literal))
                };
                let elements: Vec<_> =
                    literals.iter().zip(weights).enumerate().map(element).collect();
                conjunction.push(format!("#sum {{ {} }} >= {bound}", elements.join("; ")));
            }
        }
        conjunction
    }

    /// Facts, and names that are not those of an atom.
    fn names(&mut self) -> io::Result<()> {
        let names = self.program.names.iter().copied();
        for (name, literal) in names.filter(|&(name, _)| self.symbols.is_writable(name)) {
            if self.symbols.name(literal) != Some(name) {
                let body = self.conjunction(&[literal]);
                writeln!(self.output, "{}{}.", self.symbols.term(name), body.after(" :- "))?;
            }
        }
        for preference in self.program.preferences.iter().filter(|_| self.program.names.is_empty())
        {
            let body = self.conjunction(&[preference.condition]);
            let [better, worse] =
                [preference.better, preference.worse].map(|t| self.symbols.term(t));
            writeln!(self.output, "prefer({better},{worse}){}.", body.after(" :- "))?;
        }
        Ok(())
    }

    fn rules(&mut self) -> io::Result<()> {
        let mut bodies: FxHashMap<Atom, Vec<Body<'_>>> =
            self.program.cr_rules.iter().map(|rule| (rule.selector, Vec::new())).collect();
        for rule in self.program.ground.rules() {
            let mut atoms = Vec::new();
            for atom in rule.head.atoms() {
                match bodies.get_mut(atom) {
                    Some(bodies) => bodies.push(rule.body),
                    None => atoms.push(self.symbols.atom(*atom)),
                }
            }
            let head = match rule.head {
                Head::Choice(_) if atoms.is_empty() => continue,
                Head::Choice(_) => format!("{{ {} }}", atoms.join("; ")),
                Head::Disjunction(_) => atoms.join(" | "),
            };
            let body = self.body(rule.body, true);
            debug_assert!(body.head.is_none() || atoms.is_empty(), "a global is only denied");
            match body.head.as_ref().or((!atoms.is_empty()).then_some(&head)) {
                Some(head) => writeln!(self.output, "{head}{}.", body.after(" :- "))?,
                None => writeln!(self.output, ":- {body}.")?,
            }
        }
        for rule in &self.program.cr_rules {
            let name = rule.name.map_or_else(String::new, |name| self.symbols.term(name) + ": ");
            let selector = self.symbols.atom(rule.selector);
            if let [body] = bodies[&rule.selector][..] {
                let body = self.body(body, false);
                writeln!(self.output, "{name}{selector} :+{}.", body.after(" "))?;
                continue;
            }
            let applicable = Unnamed::Helper.atom(-(rule.selector.index() as i64));
            for &body in &bodies[&rule.selector] {
                let body = self.body(body, true);
                writeln!(self.output, "{applicable}{}.", body.after(" :- "))?;
            }
            writeln!(self.output, "{name}{selector} :+ {applicable}.")?;
        }
        Ok(())
    }

    fn costs(&mut self) -> io::Result<()> {
        let (regular, valued) = (&self.program.ground.costs, &self.program.costs);
        for (index, cost) in regular.iter().enumerate() {
            let body = self.conjunction(&[cost.condition]);
            writeln!(
                self.output,
                ":~ {body}. [{}@{},{index}]",
                number(&cost.weight),
                cost.priority
            )?;
        }
        for (index, cost) in (regular.len()..).zip(valued) {
            let mut body = Conjunction::default();
            let weight = self.constraints.value(&cost.weight, &mut body);
            writeln!(self.output, ":~ {body}. [{weight}@{},{index}]", cost.priority)?;
        }
        // Grounding this text may find that no tuple of a level can hold, which would drop the level.
        let mut levels: Vec<i64> = regular.iter().map(|cost| cost.priority).collect();
        levels.extend(valued.iter().map(|cost| cost.priority));
        levels.sort_unstable();
        levels.dedup();
        levels.iter().try_for_each(|level| writeln!(self.output, ":~ #true. [0@{level}]"))
    }

    fn directives(&mut self) -> io::Result<()> {
        for heuristic in &self.program.ground.heuristics {
            let modifier = match heuristic.modifier {
                Modifier::Level => "level",
                Modifier::Sign => "sign",
                Modifier::Factor => "factor",
                Modifier::Init => "init",
                Modifier::True => "true",
                Modifier::False => "false",
            };
            let (atom, body) =
                (self.symbols.atom(heuristic.atom), self.conjunction(&[heuristic.condition]));
            let (value, priority, body) = (heuristic.value, heuristic.priority, body.after(" : "));
            writeln!(self.output, "#heuristic {atom}{body}. [{value}@{priority},{modifier}]")?;
        }
        for edge in &self.program.ground.edges {
            let body = self.conjunction(&[edge.condition]);
            writeln!(self.output, "#edge ({},{}){}.", edge.from, edge.to, body.after(" : "))?;
        }
        match self.program.projection.as_deref() {
            Some([]) => writeln!(self.output, "#defined __none/0. #project __none/0."),
            atoms => (atoms.into_iter().flatten()).try_for_each(|&atom| {
                writeln!(self.output, "#project {}.", self.symbols.atom(atom))
            }),
        }
    }

    /// The `#show` statements. One suffices for a predicate whose atoms are all shown.
    fn shown(&mut self) -> io::Result<()> {
        let terms = self.symbols.terms;
        let shown: FxHashSet<&(Term, Literal)> = self.program.shown.iter().collect();
        let (mut order, mut whole) = (Vec::new(), FxHashMap::<Signature, bool>::default());
        let named = self.program.names.iter().filter(|(name, _)| self.symbols.is_writable(*name));
        for entry in named.clone() {
            if let Some((predicate, _)) = terms.as_function(entry.0) {
                *whole.entry(predicate).or_insert_with(|| {
                    order.push(predicate);
                    true
                }) &= shown.contains(entry);
            }
        }
        writeln!(self.output, "#show.")?;
        for predicate in order.into_iter().filter(|predicate| whole[predicate]) {
            let sign = if predicate.negative { "-" } else { "" };
            writeln!(
                self.output,
                "#show {sign}{}/{}.",
                terms.text(predicate.name),
                predicate.arity
            )?;
        }
        let is_covered =
            |(name, _): &&(Term, Literal)| terms.as_function(*name).is_some_and(|(p, _)| whole[&p]);
        let covered: FxHashSet<&(Term, Literal)> = named.filter(is_covered).collect();
        for &(term, condition) in self.program.shown.iter().filter(|entry| !covered.contains(entry))
        {
            let body = self.conjunction(&[condition]);
            writeln!(self.output, "#show {} : {body}.", self.symbols.term(term))?;
        }
        for (pattern, condition) in self.constraints.write_shown_mixed(self.output)? {
            let mut body = self.conjunction(&[*condition]);
            let term = self.constraints.pattern(pattern, &mut body);
            writeln!(self.output, "#show {term} : {body}.")?;
        }
        Ok(())
    }
}
