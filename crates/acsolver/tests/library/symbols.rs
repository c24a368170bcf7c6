//! Terms as values.

use std::collections::HashSet;

use acsolver::{Error, Loader, Number, Options, Symbol};

use crate::{answers_with, loader};

#[test]
fn built_symbols_equal_those_of_answers() {
    let program = loader(r#"-p(1, 2.5, "a", (b,), f(c))."#).load().unwrap();
    let found = program.solve(&Options::new()).next().unwrap().unwrap().atoms().next().unwrap();
    let arguments = [
        1.into(),
        Number::from_decimal("2.5").unwrap().into(),
        Symbol::string("a"),
        Symbol::function("", [Symbol::constant("b")]),
        Symbol::function("f", [Symbol::constant("c")]),
    ];
    let built = Symbol::function("p", arguments.clone()).complement().unwrap();
    assert_eq!(built.to_string(), found.to_string());
    assert_eq!(HashSet::from([built, found.clone()]).len(), 1);
    assert_eq!((found.name(), found.is_negative()), (Some("p"), true));
    assert_eq!(found.arguments().collect::<Vec<_>>(), arguments);
    assert_eq!(arguments[2].as_str(), Some("a"));
}

#[test]
fn a_deep_symbol_is_compared_printed_and_dropped_without_recursion() {
    let deep =
        || (0..200_000).fold(Symbol::constant("z"), |inner, _| Symbol::function("s", [inner]));
    assert!(deep() == deep());
    assert_eq!(answers_with(Loader::new().facts([deep()]), Options::new())[0].len(), 600_001);
}

#[test]
fn only_named_terms_are_facts() {
    for fact in
        [1.into(), Symbol::string("a"), Symbol::constant("Upper"), Symbol::constant("#internal")]
    {
        assert!(matches!(Loader::new().facts([fact]).load(), Err(Error::Invalid(_))));
    }
}
