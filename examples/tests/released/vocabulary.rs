//! Builds a term and a ground rule, and reports on a place in a text.

use acsolver_ir::ground::{Body, Head, Program};
use acsolver_ir::{Diagnostic, Sources, Terms};

pub(crate) fn main() {
    let mut terms = Terms::default();
    let (name, argument) = (terms.name("wet"), terms.string("lawn"));
    let wet = terms.function(name, false, &[argument]);

    let mut sources = Sources::default();
    let file =
        sources.add("garden.lp", "wet(\"lawn\") :- not dry.\n".into()).expect("a small text");
    let mut program = Program::default();
    let (head, dry) = (program.add_atom(), program.add_atom());
    program.set_origin(file.span(0..23));
    program.add_rule(Head::Disjunction(&[head]), Body::Conjunction(&[dry.negative()]));

    let note = Diagnostic::note(program.origin(0), format!("this derives {}", terms.display(wet)));
    println!("{}", note.render(&sources, false));
}
