//! Propositional formulas with aggregates, and their reduct (Ferraris).

use crate::model::{Function, Ratio, Relation, Sign, Value};

/// The truth of each atom, where it is known.
pub(super) type Assignment = [Option<bool>];

#[derive(Clone, Debug)]
pub(super) enum Formula {
    Truth(bool),
    Atom(usize),
    And(Vec<Formula>),
    Or(Vec<Formula>),
    Implies(Box<[Formula; 2]>),
    /// The function of the set of tuples whose formulas hold stands in each relation.
    Aggregate(Function, Vec<(Vec<Value>, Formula)>, Vec<(Relation, Value)>),
}

impl Formula {
    pub(super) fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::junction(parts, false, Self::And)
    }

    pub(super) fn any(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::junction(parts, true, Self::Or)
    }

    /// Reads no part beyond one that decides the whole.
    fn junction(
        parts: impl IntoIterator<Item = Self>,
        decisive: bool,
        join: fn(Vec<Self>) -> Self,
    ) -> Self {
        let mut open = Vec::new();
        for part in parts {
            match part {
                Self::Truth(truth) if truth == decisive => return part,
                Self::Truth(_) => {}
                _ => open.push(part),
            }
        }
        if open.len() > 1 { join(open) } else { open.pop().unwrap_or(Self::Truth(!decisive)) }
    }

    pub(super) fn implies(self, consequent: Self) -> Self {
        match self {
            Self::Truth(true) => consequent,
            Self::Truth(false) => Self::Truth(true),
            _ => Self::Implies(Box::new([self, consequent])),
        }
    }

    pub(super) fn negated(self) -> Self {
        self.implies(Self::Truth(false))
    }

    pub(super) fn signed(self, sign: Sign) -> Self {
        match sign {
            Sign::Positive => self,
            Sign::Not => self.negated(),
            Sign::NotNot => self.negated().negated(),
        }
    }

    /// The excluded middle, which leaves the formula free.
    pub(super) fn chosen(self) -> Self {
        Self::any([self.clone(), self.negated()])
    }

    pub(super) fn is_false(&self) -> bool {
        matches!(self, Self::Truth(false))
    }

    /// The truth in Kleene's logic. An aggregate is unknown until all its elements are known.
    pub(super) fn value(&self, atoms: &Assignment) -> Option<bool> {
        let junction = |parts: &[Self], decisive: bool| {
            let mut result = Some(!decisive);
            for part in parts {
                match part.value(atoms) {
                    Some(truth) if truth == decisive => return Some(decisive),
                    Some(_) => {}
                    None => result = None,
                }
            }
            result
        };
        match self {
            Self::Truth(truth) => Some(*truth),
            Self::Atom(atom) => atoms[*atom],
            Self::And(parts) => junction(parts, false),
            Self::Or(parts) => junction(parts, true),
            Self::Implies(sides) => match sides[0].value(atoms) {
                Some(false) => Some(true),
                Some(true) => sides[1].value(atoms),
                None => sides[1].value(atoms).filter(|&truth| truth),
            },
            Self::Aggregate(function, elements, guards) => {
                let mut tuples = Vec::new();
                for (tuple, condition) in elements {
                    if condition.value(atoms)? && !tuples.contains(&tuple) {
                        tuples.push(tuple);
                    }
                }
                let result = aggregate(*function, &tuples);
                Some(guards.iter().all(|(relation, bound)| relation.holds(&result, bound)))
            }
        }
    }

    pub(super) fn holds(&self, model: &Assignment) -> bool {
        self.value(model).expect("the assignment is total")
    }

    /// Replaces each maximal subformula that the model does not satisfy by falsity.
    pub(super) fn reduct(&self, model: &Assignment) -> Self {
        if !self.holds(model) {
            return Self::Truth(false);
        }
        match self {
            Self::Truth(_) | Self::Atom(_) => self.clone(),
            Self::And(parts) => Self::all(parts.iter().map(|part| part.reduct(model))),
            Self::Or(parts) => Self::any(parts.iter().map(|part| part.reduct(model))),
            Self::Implies(sides) => sides[0].reduct(model).implies(sides[1].reduct(model)),
            Self::Aggregate(function, elements, guards) => {
                let elements = elements.iter().map(|(tuple, it)| (tuple.clone(), it.reduct(model)));
                Self::Aggregate(*function, elements.collect(), guards.clone())
            }
        }
    }

    /// Visits each occurrence of an atom, with whether it is strictly positive: in no antecedent.
    pub(super) fn visit(&self, strict: bool, visitor: &mut impl FnMut(usize, bool)) {
        match self {
            Self::Truth(_) => {}
            Self::Atom(atom) => visitor(*atom, strict),
            Self::And(parts) | Self::Or(parts) => {
                parts.iter().for_each(|part| part.visit(strict, visitor));
            }
            Self::Implies(sides) => {
                sides[0].visit(false, visitor);
                sides[1].visit(strict, visitor);
            }
            Self::Aggregate(_, elements, _) => {
                elements.iter().for_each(|(_, condition)| condition.visit(strict, visitor));
            }
        }
    }
}

fn aggregate(function: Function, tuples: &[&Vec<Value>]) -> Value {
    let firsts = || tuples.iter().map(|tuple| &tuple[0]);
    let weights = || firsts().filter_map(Value::number);
    match function {
        Function::Braces | Function::Count => (tuples.len() as i64).into(),
        Function::Sum => Value::Number(weights().fold(Ratio::ZERO, |sum, it| sum + it)),
        Function::SumPlus => {
            Value::Number(weights().fold(Ratio::ZERO, |sum, it| sum + it.max(Ratio::ZERO)))
        }
        Function::Min => firsts().min().cloned().unwrap_or(Value::Supremum),
        Function::Max => firsts().max().cloned().unwrap_or(Value::Infimum),
    }
}
