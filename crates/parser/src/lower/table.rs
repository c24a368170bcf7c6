//! The directive `#table`.

use acsolver_ir::Span;

use super::{Item, Lowered, Lowerer, fault};
use crate::grammar::{Children, Node, Rule};
use crate::table::{Column, Conversion, Table};

impl Lowerer<'_> {
    pub(super) fn table(&mut self, mut parts: Children<'_>, span: Span) -> Lowered<()> {
        let predicate = self.terms.name(parts.required().as_str());
        let mut columns = Vec::new();
        while let Some(node) = parts.optional(Rule::column) {
            columns.push(self.column(node)?);
        }
        let (path, from) = (self.term(parts.required())?, self.file);
        self.items.push(Item::Table(Box::new(Table { predicate, columns, path, from, span })));
        Ok(())
    }

    fn column(&mut self, node: Node<'_>) -> Lowered<Column> {
        let span = self.span(&node);
        let mut parts = Children::of(node);
        let first = parts.required();
        let (conversion, header) = match (first.as_str(), parts.next()) {
            (_, None) => (Conversion::Inferred, first),
            ("text", Some(header)) => (Conversion::Text, header),
            ("seconds", Some(header)) => (Conversion::Time(1), header),
            ("minutes", Some(header)) => (Conversion::Time(60), header),
            ("days", Some(header)) => (Conversion::Time(86_400), header),
            (other, Some(_)) => {
                let help = "write `days`, `minutes`, `seconds` or `text`; a header with brackets \
                            goes in double quotes";
                return Err(fault(span, format!("a column cannot be read as `{other}`"), help));
            }
        };
        let header = match header.as_rule() {
            Rule::string => self.string(&header)?,
            _ => header.as_str().to_owned(),
        };
        if header.trim().is_empty() {
            return Err(fault(
                span,
                "this header is empty",
                "give the column a header in the file",
            ));
        }
        Ok(Column { header, conversion, span })
    }
}
