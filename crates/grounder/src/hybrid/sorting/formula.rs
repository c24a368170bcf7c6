//! The sorts of a `#formula`, and its mixed and defined atoms.

use acsolver_ir::{Span, unknown_variant};
use acsolver_parser::ast::{BodyLiteral, Formula, Literal};

use super::{Outcome, Sorting};
use crate::hooks::Role;
use crate::hybrid::syntax;
use crate::hybrid::vocabulary::Class;

impl Sorting<'_, '_> {
    /// Makes a formula conditional on the sorts of its atoms, and names those that are not regular.
    pub(super) fn formula(&mut self, formula: &mut Formula, span: Span) -> Outcome {
        let mut sorts = Vec::new();
        self.subformula(formula, true, &mut sorts)?;
        let sorted = self.output.atom("sorted", Vec::new(), Role::Internal, span);
        let body = sorts.into_iter().map(BodyLiteral::Literal).collect();
        self.pending.push(syntax::rule(sorted.clone(), body, span));
        let consequent = std::mem::replace(formula, Formula::Boolean(true));
        *formula = Formula::Implies(Box::new([Formula::Atom(sorted), consequent]));
        Ok(())
    }

    fn subformula(
        &mut self,
        formula: &mut Formula,
        derived: bool,
        sorts: &mut Vec<Literal>,
    ) -> Outcome {
        match formula {
            Formula::Atom(atom) => {
                if derived {
                    self.check_derivable(atom, false)?;
                }
                self.add_sorts(atom, false, sorts);
                if self.vocabulary.class(atom.signature()) != Class::Regular {
                    let span = atom.span;
                    let name = self.output.atom("formula", Vec::new(), Role::Internal, span);
                    let body = vec![syntax::positive(atom.clone())];
                    self.pending.push(syntax::rule(name.clone(), body, span));
                    *formula = Formula::Not(Box::new(Formula::Not(Box::new(Formula::Atom(name)))));
                }
                Ok(())
            }
            Formula::Not(inner) => self.subformula(inner, false, sorts),
            Formula::And(operands) | Formula::Or(operands) => {
                operands.iter_mut().try_for_each(|operand| self.subformula(operand, derived, sorts))
            }
            Formula::Implies(pair) => {
                self.subformula(&mut pair[0], false, sorts)?;
                self.subformula(&mut pair[1], derived, sorts)
            }
            // An atom that only its own rules decide can be tested on either side.
            Formula::Equivalent(pair) => {
                pair.iter_mut().try_for_each(|operand| self.subformula(operand, false, sorts))
            }
            Formula::Boolean(_) => Ok(()),
            _ => unknown_variant(),
        }
    }
}
