//! lparse's built-in functions, such as `plus(X, Y)` and `lt(X, Y)`.

use acsolver_ir::{Diagnostic, Name, Span};

use super::operator::{Infix, join};
use super::term::Tree;
use super::{Lowered, Lowerer, fault};
use crate::Dialect;
use crate::ast::UnaryOperator;
use crate::lparse::{Builtin, builtin};

pub(super) fn no_norm(span: Span) -> Box<Diagnostic> {
    let help = "give the number of atoms as a constant, or bound it: `N { p(X) : p(X) } N`";
    fault(span, "lparse's `norm`, also written `||p(X)||`, is not supported", help)
}

impl Lowerer<'_> {
    /// A function in a term of lparse.
    pub(super) fn named_operator(
        &mut self,
        name: Name,
        mut arguments: Vec<Tree>,
        span: Span,
    ) -> Lowered<Tree> {
        let text = self.terms.text(name);
        let mut tree = match builtin(text, arguments.len()) {
            None => return Tree::function(name, arguments, span),
            Some(Builtin::Absolute) => arguments.remove(0).unary(UnaryOperator::Absolute, span)?,
            Some(Builtin::Complement) => {
                arguments.remove(0).unary(UnaryOperator::Complement, span)?
            }
            Some(Builtin::Norm) => return Err(no_norm(span)),
            Some(Builtin::Test(_)) => {
                let message = format!("the comparison `{text}` cannot be part of a term");
                return Err(fault(span, message, "make it a literal of the body"));
            }
            Some(Builtin::Fold(operator)) => {
                let operator = operator.map_or(Infix::Modulo, Infix::Binary);
                let first = arguments.remove(0);
                arguments.into_iter().try_fold(first, |left, right| join(left, operator, right))?
            }
        };
        tree.term.span = span;
        Ok(tree)
    }

    /// Refuses a predicate that a body could not tell from a built-in function.
    pub(crate) fn check_predicate(&self, name: Name, arity: usize, span: Span) -> Lowered<()> {
        let text = self.terms.text(name);
        if self.dialect != Dialect::Lparse || builtin(text, arity).is_none() {
            return Ok(());
        }
        Err(fault(
            span,
            format!("`{text}` is a built-in function of lparse"),
            "rename the predicate",
        ))
    }
}
