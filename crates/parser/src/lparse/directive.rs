//! lparse's declarations, and `compute`.

use acsolver_ir::{Signature, Span};

use super::Pending;
use crate::ast::StatementKind;
use crate::construct;
use crate::grammar::{Children, Rule};
use crate::lower::{Clue, Item, Lowered, Lowerer, fault};

impl Lowerer<'_> {
    pub(crate) fn lparse_statement(
        &mut self,
        kind: Rule,
        mut parts: Children<'_>,
        span: Span,
    ) -> Lowered<()> {
        if matches!(kind, Rule::lp_rule | Rule::lp_cr_rule) {
            return self.lparse_rule(kind == Rule::lp_cr_rule, parts, span);
        }
        let word = parts.next().map_or("", |word| word.as_str());
        if !matches!(word, "#const" | "#show") {
            self.clue(Clue::Lparse, span);
        }
        let word = word.trim_start_matches('#').to_ascii_lowercase();
        match kind {
            Rule::lp_constant => {
                let constant = self.constant(parts)?;
                self.emit(constant, span);
            }
            Rule::lp_domains => self.domains(parts, span)?,
            Rule::lp_visibility => self.visibility(word == "hide", parts, span)?,
            Rule::lp_weights => {
                for mut parts in parts.map(Children::of) {
                    let (sign, atom) = (self.sign(&mut parts)?, self.atom(parts.required())?);
                    let weight = self.term(parts.required())?;
                    self.defer(Pending::Weight(sign, atom, weight), span);
                }
            }
            Rule::lp_compute => self.compute(parts, span)?,
            Rule::lp_optimize => {
                let elements = self.set(parts.required())?;
                self.defer(Pending::Optimize { maximize: word == "maximize", elements }, span);
            }
            Rule::lp_option => {
                self.warn(span, "`#option` is ignored", "use acsolver's own options")
            }
            Rule::lp_foreign => {
                let message = format!("lparse's `{word}` declarations are not supported");
                let error = fault(span, message, "give the values or atoms as facts");
                if self.piece.text.starts_with("#external") {
                    // It may be clingo's statement.
                    return Err(error);
                }
                self.defer(Pending::Unsupported(error), span);
            }
            // Hints to lparse's grounder.
            _ => {}
        }
        Ok(())
    }

    pub(super) fn defer(&mut self, pending: Pending, span: Span) {
        self.items.push(Item::Lparse(Box::new(pending), span));
    }

    fn visibility(&mut self, hide: bool, mut parts: Children<'_>, span: Span) -> Lowered<()> {
        if parts.peek().is_none() {
            self.defer(Pending::HideAll, span);
        }
        for node in parts {
            if node.as_rule() == Rule::signature {
                let signature = self.signature(node)?;
                self.clue(Clue::Native, span);
                match hide {
                    true => self.emit(StatementKind::HideSignature(signature), span),
                    false => self.emit(StatementKind::ShowSignature(signature), span),
                }
                continue;
            }
            let atom = self.atom(node)?;
            for arguments in std::iter::once(&atom.arguments).chain(&atom.alternatives) {
                let signature = Signature { arity: arguments.len() as u32, ..atom.signature() };
                self.defer(
                    if hide { Pending::Hide(signature) } else { Pending::Show(signature) },
                    span,
                );
            }
        }
        Ok(())
    }

    /// Each literal of a `compute` statement must hold.
    fn compute(&mut self, mut parts: Children<'_>, span: Span) -> Lowered<()> {
        if let Some(count) = parts.optional(Rule::term) {
            let count = match count.as_str().trim_ascii_end() {
                "all" => construct::integer(0, span, self.terms),
                _ => self.term(count)?,
            };
            self.defer(Pending::Models(count), span);
        }
        for mut element in self.set(parts.required())? {
            element.condition.push(construct::flipped(element.literal));
            self.emit(construct::rule(None, element.condition), span);
        }
        Ok(())
    }
}
