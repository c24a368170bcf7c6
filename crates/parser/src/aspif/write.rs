//! Writes aspif. Atom `i` gets the number `i + 1`, and the true atom is a fact.

use std::collections::BTreeMap;
use std::fmt::Write as _;
use std::io::{self, BufWriter, Write};

use acsolver_ir::ground::{self, Atom, Body, Head, Literal, Rule};
use acsolver_ir::{Terms, hybrid};

use super::MODIFIERS;

/// Writes a plain program in the form that clasp reads.
///
/// # Errors
/// Those of `out`. Before anything is written, [`io::ErrorKind::InvalidInput`] if the program has
/// constraint variables or cr-rules, or a number that is not an integer of 32 bits.
pub fn write(program: &hybrid::Program, terms: &Terms, out: &mut dyn Write) -> io::Result<()> {
    let _span = tracing::info_span!("write_aspif").entered();
    if let Some(what) = obstacle(program) {
        let message = format!("aspif cannot express {what}");
        return Err(io::Error::new(io::ErrorKind::InvalidInput, message));
    }
    let mut writer = Writer { out: BufWriter::with_capacity(1 << 16, out), line: Vec::new() };
    writer.out.write_all(b"asp 1 0 0\n1 0 1 1 0 0\n")?;
    program.ground.rules().try_for_each(|rule| writer.rule(rule))?;
    writer.directives(&program.ground)?;
    if let Some(atoms) = &program.projection {
        writer.numbers([3]).atoms(atoms).end()?;
    }
    let mut text = String::new();
    for &(term, condition) in &program.shown {
        text.clear();
        write!(text, "{}", terms.display(term)).map_err(io::Error::other)?;
        writer.numbers([4, text.len() as i64]).line.extend(text.bytes().chain([b' ']));
        writer.condition(condition).end()?;
    }
    writer.numbers([0]).end()?;
    writer.out.flush()
}

fn obstacle(program: &hybrid::Program) -> Option<&'static str> {
    let mut goals = program.conditions.iter().flat_map(|condition| &condition.query.goals);
    if goals.any(|goal| matches!(goal, hybrid::Goal::Violated(_))) {
        return Some("`#disjoint`, `#cumulative` or `#distinct`");
    }
    let fits = |value: i64| value.unsigned_abs() <= i32::MAX as u64;
    let ground = &program.ground;
    let bodies_fit = ground.rules().all(|rule| match rule.body {
        Body::Weight { bound, weights, .. } => fits(bound) && weights.iter().all(|&w| fits(w)),
        Body::Conjunction(_) => true,
    });
    let cost_fits =
        |cost: &ground::Cost| fits(cost.priority) && cost.weight.to_i64().is_some_and(fits);
    let computes = !program.costs.is_empty() || !program.shown_values.is_empty();
    if computes || !program.variables.is_empty() || !program.conditions.is_empty() {
        Some("constraint variables or defined predicates")
    } else if !program.cr_rules.is_empty() {
        Some("cr-rules")
    } else if !bodies_fit || !ground.costs.iter().all(cost_fits) {
        Some("a weight, bound or priority that is not an integer of 32 bits")
    } else if !ground.heuristics.iter().all(|h| fits(h.value) && fits(h.priority)) {
        Some("a heuristic value that is not an integer of 32 bits")
    } else {
        None
    }
}

fn number(literal: Literal) -> i64 {
    let atom = literal.atom().index() as i64 + 1;
    if literal.is_negative() { -atom } else { atom }
}

struct Writer<'a> {
    out: BufWriter<&'a mut dyn Write>,
    /// The words of the current statement, each with a space after it.
    line: Vec<u8>,
}

impl Writer<'_> {
    fn numbers(&mut self, numbers: impl IntoIterator<Item = i64>) -> &mut Self {
        for number in numbers {
            self.line.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
            self.line.push(b' ');
        }
        self
    }

    fn atoms(&mut self, atoms: &[Atom]) -> &mut Self {
        self.numbers([atoms.len() as i64]).numbers(atoms.iter().map(|atom| number(atom.positive())))
    }

    fn condition(&mut self, literal: Literal) -> &mut Self {
        match literal {
            Literal::TRUE => self.numbers([0]),
            _ => self.numbers([1, number(literal)]),
        }
    }

    fn end(&mut self) -> io::Result<()> {
        self.line.pop();
        self.line.push(b'\n');
        self.out.write_all(&self.line)?;
        self.line.clear();
        Ok(())
    }

    fn rule(&mut self, Rule { head, body }: Rule<'_>) -> io::Result<()> {
        self.numbers([1, matches!(head, Head::Choice(_)).into()]).atoms(head.atoms());
        let (count, literals) = (body.literals().len() as i64, body.literals().iter().copied());
        match body {
            Body::Conjunction(_) => self.numbers([0, count]).numbers(literals.map(number)),
            Body::Weight { bound, weights, .. } => self
                .numbers([1, bound, count])
                .numbers(literals.zip(weights).flat_map(|(literal, &w)| [number(literal), w])),
        }
        .end()
    }

    fn directives(&mut self, program: &ground::Program) -> io::Result<()> {
        let mut levels: BTreeMap<i64, Vec<[i64; 2]>> = BTreeMap::new();
        for cost in &program.costs {
            let pair = cost.weight.to_i64().map(|weight| [number(cost.condition), weight]);
            levels.entry(cost.priority).or_default().extend(pair);
        }
        for (priority, pairs) in levels {
            self.numbers([2, priority, pairs.len() as i64]).numbers(pairs.concat()).end()?;
        }
        for h in &program.heuristics {
            let code = MODIFIERS.iter().take_while(|&&modifier| modifier != h.modifier).count();
            self.numbers([7, code as i64, number(h.atom.positive()), h.value, h.priority.max(0)]);
            self.condition(h.condition).end()?;
        }
        program.edges.iter().try_for_each(|edge| {
            self.numbers([8, edge.from.into(), edge.to.into()]).condition(edge.condition).end()
        })
    }
}
