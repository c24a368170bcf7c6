//! Formulas as text, for traces.

use std::fmt::{self, Display, Formatter};

use acsolver_ir::Number;
use acsolver_ir::linear::{Linear, Relation, Variable};

use crate::formula::{Dag, Formula, Node, Symbol, deeper};
use crate::parameters;

pub(crate) fn formula_text(dag: &Dag, formula: Formula) -> impl Display + '_ {
    fmt::from_fn(move |f| deeper(|| write_formula(dag, f, formula)))
}

fn write_formula(dag: &Dag, f: &mut Formatter<'_>, formula: Formula) -> fmt::Result {
    let not = if formula.is_negated() { "not " } else { "" };
    if let Some(atom) = dag.as_atom(formula) {
        return write!(
            f,
            "{} {} {}",
            term_text(dag, dag.form(atom.form)),
            atom.relation,
            atom.bound
        );
    }
    match dag.node(formula) {
        Node::And(_) if dag.facts(formula).size > parameters::TRACED_SIZE => {
            write!(f, "({} leaves)", dag.facts(formula).size)
        }
        Node::And(children) => {
            let parts = children
                .iter()
                .map(|child| formula_text(dag, child.negated_if(formula.is_negated())).to_string());
            write!(
                f,
                "({})",
                parts.collect::<Vec<_>>().join(if formula.is_negated() { " | " } else { " & " })
            )
        }
        Node::Regular(atom) => write!(f, "{not}a{}", atom.index()),
        Node::Exists(variables, body) => {
            let names: Vec<_> = variables.iter().map(|&x| symbol_text(dag, x)).collect();
            write!(f, "{not}exists {}: {}", names.join(","), formula_text(dag, *body))
        }
        Node::Call(id, arguments) => {
            let arguments: Vec<_> = arguments.iter().map(|term| term_text(dag, term)).collect();
            write!(f, "{not}d{}({})", dag.predicate(*id).definition, arguments.join(", "))
        }
        Node::True | Node::Atom(_) => write!(f, "{}", !formula.is_negated()),
    }
}

fn term_text(dag: &Dag, term: &Linear) -> String {
    let parts = term.terms().iter().map(|(x, a)| match *a == Number::ONE {
        true => symbol_text(dag, *x),
        false => format!("{a}*{}", symbol_text(dag, *x)),
    });
    let constant = Some(term.constant()).filter(|c| !c.is_zero() || term.terms().is_empty());
    parts.chain(constant.map(Number::to_string)).collect::<Vec<_>>().join(" + ")
}

fn symbol_text(dag: &Dag, x: Variable) -> String {
    match dag.symbol(x) {
        Symbol::Floor(inner) => format!("floor({})", term_text(dag, inner)),
        Symbol::Absolute(inner) => format!("|{}|", term_text(dag, inner)),
        Symbol::Extremum(relation, a, b) => {
            let name = if *relation == Relation::GreaterEqual { "max" } else { "min" };
            format!("{name}({}, {})", term_text(dag, a), term_text(dag, b))
        }
        _ => format!("x{}", x.index()),
    }
}
