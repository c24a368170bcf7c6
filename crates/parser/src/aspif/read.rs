//! Reads aspif. Atoms and nodes are numbered afresh, so memory follows the size of the input.

use acsolver_ir::ground::{self, Atom, Body, Cost, Edge, Head, Heuristic, Literal};
use acsolver_ir::{Failure, FileId, Interrupt, Sources, Term, Terms, hybrid};
use rustc_hash::FxHashMap;

use super::MODIFIERS;
use super::words::Words;
use crate::{Dialect, facts};

const ANY: std::ops::RangeInclusive<i64> = -i64::MAX..=i64::MAX;

/// Reads one step of aspif 1.0 without theory statements. Assumptions become denials.
///
/// # Errors
/// The first fault of the input, or the interruption.
pub fn read(
    file: FileId,
    sources: &Sources,
    terms: &mut Terms,
    interrupt: &Interrupt,
) -> Result<hybrid::Program, Failure> {
    let _span = tracing::info_span!("read_aspif").entered();
    let text = sources.text(file);
    let mut reader = Reader {
        words: Words::new(&text, file, interrupt),
        file,
        terms,
        program: hybrid::Program::default(),
        atoms: Atoms { dense: Vec::new(), dense_limit: text.len(), sparse: FxHashMap::default() },
        nodes: FxHashMap::default(),
        externals: FxHashMap::default(),
        head: Vec::new(),
        literals: Vec::new(),
        weights: Vec::new(),
    };
    reader.header()?;
    while reader.statement()? {}
    if reader.words.next_line()? {
        reader.words.word();
        let message = "aspif with several steps (multi-shot solving) is not supported";
        return Err(reader.words.error(message, "ground the whole program in one step"));
    }
    Ok(reader.finish())
}

/// The atoms by their number in the input. [`Atom::TRUE`] marks a number that is unused.
struct Atoms {
    dense: Vec<Atom>,
    dense_limit: usize,
    sparse: FxHashMap<i64, Atom>,
}

impl Atoms {
    #[inline]
    fn slot(&mut self, number: i64) -> &mut Atom {
        match usize::try_from(number) {
            Ok(index) if index < self.dense_limit => {
                if index >= self.dense.len() {
                    self.dense.resize(index + 1, Atom::TRUE);
                }
                &mut self.dense[index]
            }
            _ => self.sparse.entry(number).or_insert(Atom::TRUE),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum External {
    Free,
    True,
    False,
    Released,
}

struct Reader<'a> {
    words: Words<'a>,
    file: FileId,
    terms: &'a mut Terms,
    program: hybrid::Program,
    atoms: Atoms,
    nodes: FxHashMap<i64, u32>,
    externals: FxHashMap<Atom, External>,
    head: Vec<Atom>,
    literals: Vec<Literal>,
    weights: Vec<i64>,
}

impl Reader<'_> {
    fn header(&mut self) -> Result<(), Failure> {
        if self.words.word() != "asp" {
            return Err(self.words.error("this is not aspif", "aspif starts with `asp 1 0 0`"));
        }
        self.words.number(1..=1, "version 1 of aspif")?;
        self.words.number(0..=0, "version 1.0 of aspif")?;
        self.words.number(0..=i64::MAX, "a revision")?;
        self.words.skip_line();
        Ok(())
    }

    /// Reads a statement, and tells whether more follow.
    fn statement(&mut self) -> Result<bool, Failure> {
        self.words.next_line()?;
        match self.words.number(0..=10, "a statement, or the final `0`")? {
            0 => return Ok(false),
            1 => self.rule()?,
            2 => self.minimize()?,
            3 => {
                self.atom_list()?;
                self.program.projection.get_or_insert_default().extend_from_slice(&self.head);
            }
            4 => self.output()?,
            5 => self.external()?,
            6 => self.assumptions()?,
            7 => self.heuristic()?,
            8 => {
                let (from, to, condition) = (self.node()?, self.node()?, self.condition()?);
                self.program.ground.edges.push(Edge { from, to, condition });
            }
            9 => {
                let help = "give acsolver the source, with `#csort` and `#mixed` for the variables";
                return Err(self.words.error("theory atoms are not supported", help));
            }
            _ => self.words.skip_line(),
        }
        Ok(true)
    }

    #[inline]
    fn numbered(&mut self, number: i64) -> Atom {
        let slot = self.atoms.slot(number);
        if *slot == Atom::TRUE {
            *slot = self.program.ground.add_atom();
            self.program.regular.push(*slot);
        }
        *slot
    }

    fn atom(&mut self) -> Result<Atom, Failure> {
        let number = self.words.number(1..=i64::MAX, "an atom")?;
        Ok(self.numbered(number))
    }

    fn literal(&mut self) -> Result<Literal, Failure> {
        let number = self.words.literal()?;
        let atom = self.numbered(number.abs());
        Ok(if number < 0 { atom.negative() } else { atom.positive() })
    }

    fn node(&mut self) -> Result<u32, Failure> {
        let (number, next) = (self.words.number(ANY, "a node")?, self.nodes.len() as u32);
        Ok(*self.nodes.entry(number).or_insert(next))
    }

    fn atom_list(&mut self) -> Result<(), Failure> {
        self.head.clear();
        for _ in 0..self.words.count()? {
            let atom = self.atom()?;
            self.head.push(atom);
        }
        Ok(())
    }

    fn literal_list(&mut self) -> Result<(), Failure> {
        self.literals.clear();
        for _ in 0..self.words.count()? {
            let literal = self.literal()?;
            self.literals.push(literal);
        }
        Ok(())
    }

    /// One literal for a conjunction.
    fn condition(&mut self) -> Result<Literal, Failure> {
        self.literal_list()?;
        Ok(match self.literals[..] {
            [] => Literal::TRUE,
            [only] => only,
            _ => define(&mut self.program.ground, &self.literals),
        })
    }

    fn rule(&mut self) -> Result<(), Failure> {
        self.program.ground.set_origin(self.words.span());
        let choice = self.words.number(0..=1, "a type of head, 0 or 1")? == 1;
        self.atom_list()?;
        let body = if self.words.number(0..=1, "a type of body, 0 or 1")? == 0 {
            self.literal_list()?;
            Body::Conjunction(&self.literals)
        } else {
            let bound = self.weight_body()?;
            Body::Weight { bound, literals: &self.literals, weights: &self.weights }
        };
        let head = if choice { Head::Choice(&self.head) } else { Head::Disjunction(&self.head) };
        self.program.ground.add_rule(head, body);
        Ok(())
    }

    /// Gives the bound. A negative weight moves to the negation of its literal.
    fn weight_body(&mut self) -> Result<i64, Failure> {
        let (mut bound, mut total) = (self.words.number(ANY, "a bound")?, 0i64);
        self.literals.clear();
        self.weights.clear();
        for _ in 0..self.words.count()? {
            let (mut literal, weight) = (self.literal()?, self.words.number(ANY, "a weight")?);
            (bound, total) =
                bound.checked_sub(weight.min(0)).zip(total.checked_add(weight.abs())).ok_or_else(
                    || self.words.error("the weights overflow 64 bits", "scale them down"),
                )?;
            if weight < 0 && literal.is_negative() {
                // `not not a` is not `a`: it does not depend on `a` positively.
                literal = define(&mut self.program.ground, &[literal]);
            }
            self.literals.push(if weight < 0 { !literal } else { literal });
            self.weights.push(weight.abs());
        }
        Ok(bound)
    }

    fn minimize(&mut self) -> Result<(), Failure> {
        let (priority, count) = (self.words.number(ANY, "a priority")?, self.words.count()?);
        if count == 0 {
            let nothing = Cost { priority, weight: 0.into(), condition: Literal::TRUE };
            self.program.ground.costs.push(nothing);
        }
        for _ in 0..count {
            let (condition, weight) = (self.literal()?, self.words.number(ANY, "a weight")?.into());
            self.program.ground.costs.push(Cost { priority, weight, condition });
        }
        Ok(())
    }

    fn output(&mut self) -> Result<(), Failure> {
        let text = self.words.string()?;
        let entry = (self.symbol(text), self.condition()?);
        // No term prints as nothing: the constant without a name is `()`.
        self.program.shown.extend((!text.is_empty()).then_some(entry));
        Ok(())
    }

    /// The term that prints as `text`: the one that it spells, or else a constant of that name.
    fn symbol(&mut self, text: &str) -> Term {
        let spelt = facts::Scanner::new(text, self.file, Dialect::Native).symbol(self.terms);
        spelt.filter(|&term| self.terms.display(term).to_string() == text).unwrap_or_else(|| {
            let name = self.terms.name(text);
            self.terms.function(name, false, &[])
        })
    }

    fn external(&mut self) -> Result<(), Failure> {
        use External::*;
        let (atom, code) = (self.atom()?, self.words.number(0..=3, "a truth value, 0 to 3")?);
        let value = self.externals.entry(atom).or_insert(False);
        if *value != Released {
            *value = [Free, True, False, Released][code as usize];
        }
        Ok(())
    }

    fn assumptions(&mut self) -> Result<(), Failure> {
        self.program.ground.set_origin(self.words.span());
        self.literal_list()?;
        for &literal in &self.literals {
            self.program.ground.add_rule(Head::Disjunction(&[]), Body::Conjunction(&[!literal]));
        }
        Ok(())
    }

    fn heuristic(&mut self) -> Result<(), Failure> {
        let heuristic = Heuristic {
            modifier: MODIFIERS[self.words.number(0..=5, "a modifier, 0 to 5")? as usize],
            atom: self.atom()?,
            value: self.words.number(ANY, "a value")?,
            priority: self.words.number(0..=i64::MAX, "a priority")?,
            condition: self.condition()?,
        };
        self.program.ground.heuristics.push(heuristic);
        Ok(())
    }

    /// As in clasp, an atom is not external if a rule can derive it.
    fn finish(mut self) -> hybrid::Program {
        let ground = &mut self.program.ground;
        if !self.externals.is_empty() {
            for rule in ground.rules() {
                let mut body = match rule.body {
                    Body::Conjunction(literals) => literals.to_vec(),
                    Body::Weight { .. } => Vec::new(),
                };
                body.sort_unstable();
                let has = |literal| body.binary_search(&literal).is_ok();
                let trivial = matches!(rule.head, Head::Disjunction(atoms) if atoms.iter().any(|a| has(a.positive())));
                if !trivial && !body.iter().any(|&literal| has(!literal)) {
                    let derived = rule.head.atoms().iter().filter(|atom| !has(atom.positive()));
                    derived.for_each(|atom| _ = self.externals.remove(atom));
                }
            }
        }
        ground.set_origin(acsolver_ir::Span::NONE);
        for (atom, value) in self.externals {
            match value {
                External::Free => ground.add_rule(Head::Choice(&[atom]), Body::Conjunction(&[])),
                External::True => {
                    ground.add_rule(Head::Disjunction(&[atom]), Body::Conjunction(&[]))
                }
                External::False | External::Released => {}
            }
        }
        self.program.names = self.program.shown.clone();
        self.program
    }
}

/// A fresh atom that holds exactly where all the literals do.
fn define(ground: &mut ground::Program, literals: &[Literal]) -> Literal {
    let atom = ground.add_atom();
    ground.add_rule(Head::Disjunction(&[atom]), Body::Conjunction(literals));
    atom.positive()
}
