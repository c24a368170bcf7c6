//! Formulas as text, for traces.

use std::fmt::{self, Display, Formatter};

use acsolver_ir::Number;
use acsolver_ir::linear::{Linear, Variable};

use super::{Dag, Formula, Node, Symbol, deeper};

/// A formula with more leaves is shown by their number.
const MOST_SHOWN: u32 = 200;

impl Dag {
    pub(crate) fn display(&self, formula: Formula) -> impl Display + '_ {
        fmt::from_fn(move |f| deeper(|| self.write_formula(f, formula)))
    }

    fn write_formula(&self, f: &mut Formatter<'_>, formula: Formula) -> fmt::Result {
        let not = if formula.is_negated() { "not " } else { "" };
        if let Some(atom) = self.as_atom(formula) {
            return write!(
                f,
                "{} {} {}",
                self.term_text(self.form(atom.form)),
                atom.relation,
                atom.bound
            );
        }
        match self.node(formula) {
            Node::And(_) if self.facts(formula).size > MOST_SHOWN => {
                write!(f, "({} leaves)", self.facts(formula).size)
            }
            Node::And(children) => {
                let parts = children
                    .iter()
                    .map(|child| self.display(child.negated_if(formula.is_negated())).to_string());
                write!(
                    f,
                    "({})",
                    parts.collect::<Vec<_>>().join(if formula.is_negated() {
                        " | "
                    } else {
                        " & "
                    })
                )
            }
            Node::Regular(atom) => write!(f, "{not}a{}", atom.index()),
            Node::Exists(variables, body) => {
                let names: Vec<_> = variables.iter().map(|&x| self.symbol_text(x)).collect();
                write!(f, "{not}exists {}: {}", names.join(","), self.display(*body))
            }
            Node::Call(id, arguments) => {
                let arguments: Vec<_> = arguments.iter().map(|term| self.term_text(term)).collect();
                write!(f, "{not}d{}({})", self.predicate(*id).definition, arguments.join(", "))
            }
            Node::True | Node::Atom(_) => write!(f, "{}", !formula.is_negated()),
        }
    }

    fn term_text(&self, term: &Linear) -> String {
        let parts = term.terms().iter().map(|(x, a)| match *a == Number::ONE {
            true => self.symbol_text(*x),
            false => format!("{a}*{}", self.symbol_text(*x)),
        });
        let constant = Some(term.constant()).filter(|c| !c.is_zero() || term.terms().is_empty());
        parts.chain(constant.map(Number::to_string)).collect::<Vec<_>>().join(" + ")
    }

    fn symbol_text(&self, x: Variable) -> String {
        match self.symbol(x) {
            Symbol::Floor(inner) => format!("floor({})", self.term_text(inner)),
            Symbol::Absolute(inner) => format!("|{}|", self.term_text(inner)),
            _ => format!("x{}", x.index()),
        }
    }
}
