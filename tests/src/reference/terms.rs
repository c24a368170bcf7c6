//! The values of terms, and the variables of statements.

use crate::model::{
    Aggregate, Atom, Effect, Function, Global, Head, Literal, Name, Operator, Ratio, Term, Value,
};

pub(super) type Bindings = Vec<(Name, Value)>;

pub(super) fn lookup(bindings: &Bindings, variable: Name) -> Option<&Value> {
    bindings.iter().find(|(name, _)| *name == variable).map(|(_, value)| value)
}

/// The values of a term: several for pools and intervals, and none if its arithmetic is
/// undefined or a variable is unbound.
pub(super) fn values(term: &Term, bindings: &Bindings) -> Vec<Value> {
    let numbers = |term| values(term, bindings).into_iter().filter_map(|value| value.number());
    match term {
        Term::Constant(value) => vec![value.clone()],
        Term::Variable(name) => lookup(bindings, name).cloned().into_iter().collect(),
        Term::Function(name, arguments) => {
            tuples(arguments, bindings).into_iter().map(|it| Value::function(name, it)).collect()
        }
        Term::Negation(inner) => numbers(inner).map(|it| Value::Number(-it)).collect(),
        Term::Absolute(inner) => numbers(inner).map(|it| Value::Number(it.abs())).collect(),
        Term::Pool(terms) => terms.iter().flat_map(|term| values(term, bindings)).collect(),
        Term::Extreme(function, terms) => {
            let extreme = |row: Vec<Value>| match function {
                Function::Min => row.into_iter().min(),
                _ => row.into_iter().max(),
            };
            let rows = product(terms.iter().map(|term| numbers(term).map(Value::Number).collect()));
            rows.into_iter().filter_map(extreme).collect()
        }
        Term::Binary(operator, operands) => {
            let mut results = Vec::new();
            for left in numbers(&operands[0]) {
                for right in numbers(&operands[1]) {
                    apply(*operator, left, right, &mut results);
                }
            }
            results
        }
    }
}

fn apply(operator: Operator, left: Ratio, right: Ratio, results: &mut Vec<Value>) {
    results.push(Value::Number(match operator {
        Operator::Interval => {
            let ends = left.integer().zip(right.integer());
            return results.extend(ends.into_iter().flat_map(|(a, b)| a..=b).map(Value::from));
        }
        Operator::Sum => left + right,
        Operator::Difference => left - right,
        Operator::Product => left * right,
        _ if right == Ratio::ZERO => return,
        Operator::Ratio => left / right,
        Operator::Quotient => (left / right).truncated(),
        Operator::Remainder => left - (left / right).truncated() * right,
    }));
}

pub(crate) fn tuples(terms: &[Term], bindings: &Bindings) -> Vec<Vec<Value>> {
    product(terms.iter().map(|term| values(term, bindings)))
}

/// Every way to pick one item of each list.
pub(crate) fn product<T: Clone>(lists: impl Iterator<Item = Vec<T>>) -> Vec<Vec<T>> {
    let mut rows = vec![Vec::new()];
    for mut list in lists {
        if let ([row], 1) = (rows.as_mut_slice(), list.len()) {
            row.append(&mut list);
        } else {
            let longer = |row: &Vec<T>| {
                list.iter().map(|it| [row, std::slice::from_ref(it)].concat()).collect::<Vec<_>>()
            };
            rows = rows.iter().flat_map(longer).collect();
        }
    }
    rows
}

/// Binds the unbound variables of a pattern that stand outside arithmetic.
pub(super) fn destructure(pattern: &Term, value: &Value, bindings: &mut Bindings) {
    match pattern {
        Term::Variable(name) if lookup(bindings, name).is_none() => {
            bindings.push((name, value.clone()));
        }
        Term::Function(_, patterns) => {
            for (pattern, value) in patterns.iter().zip(value.parts().1) {
                destructure(pattern, value, bindings);
            }
        }
        _ => {}
    }
}

/// A set of named variables, in order of appearance.
#[derive(Default)]
pub(super) struct Variables(pub(super) Vec<Name>);

impl Variables {
    pub(super) fn terms(&mut self, terms: &[Term]) {
        terms.iter().for_each(|term| self.term(term));
    }

    fn term(&mut self, term: &Term) {
        match term {
            Term::Variable(name) if *name != "_" && !self.0.contains(name) => self.0.push(name),
            Term::Constant(_) | Term::Variable(_) => {}
            Term::Function(_, terms) | Term::Pool(terms) | Term::Extreme(_, terms) => {
                self.terms(terms)
            }
            Term::Negation(inner) | Term::Absolute(inner) => self.term(inner),
            Term::Binary(_, operands) => self.terms(&**operands),
        }
    }

    /// Adds the global variables: those outside elements and conditional literals.
    pub(super) fn literals(&mut self, literals: &[Literal]) {
        for literal in literals {
            match literal {
                Literal::Atom(_, atom) => self.terms(&atom.arguments),
                Literal::Compare(_, first, links) => {
                    self.term(first);
                    links.iter().for_each(|(_, term)| self.term(term));
                }
                Literal::Member(_, term) => self.term(term),
                Literal::Conditional(..) => {}
                Literal::Aggregate(_, aggregate) => self.guards(aggregate),
            }
        }
    }

    fn guards(&mut self, aggregate: &Aggregate) {
        aggregate.left.iter().for_each(|(term, _)| self.term(term));
        aggregate.right.iter().for_each(|(_, term)| self.term(term));
    }

    pub(super) fn effect(&mut self, effect: &Effect) {
        match effect {
            Effect::Derive(Head::Disjunction(literals)) => self.literals(literals),
            Effect::Derive(Head::Aggregate(aggregate)) => self.guards(aggregate),
            Effect::Derive(Head::Global(Global::Cumulative(capacity), _)) => self.term(capacity),
            Effect::Restore(name, Atom { arguments, .. }) => {
                self.terms(name.as_slice());
                self.terms(arguments);
            }
            Effect::Cost(_, terms)
            | Effect::Heuristic(Atom { arguments: terms, .. }, ..)
            | Effect::External(Atom { arguments: terms, .. }, _) => self.terms(terms),
            Effect::Show(term) => self.term(term),
            Effect::Edge(from, to) => [from, to].into_iter().for_each(|term| self.term(term)),
            Effect::Derive(Head::Global(..)) | Effect::Formula(_) => {}
        }
    }
}
