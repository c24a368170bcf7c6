//! The scanner changes nothing but speed.

use acsolver_ir::{Failure, Sources, Terms};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::reader::Reader;
use crate::{Dialect, Options};

/// What reading gives, in a form that does not depend on the order of interning.
fn outcome(text: &str, dialect: Dialect, scan_facts: bool) -> Vec<String> {
    let (mut sources, mut terms) = (Sources::default(), Terms::default());
    let file = sources.add("test", text.to_owned()).unwrap();
    let options = Options { dialect: Some(dialect), ..Options::default() };
    let mut reader = Reader { scan_facts, ..Reader::new(&mut sources, &mut terms, &options) };
    let program = match reader.program(&[file], &options) {
        Ok(parsed) => parsed.program,
        Err(Failure::Invalid(errors)) => return vec![format!("{errors:?}")],
        Err(other) => panic!("{other}"),
    };
    let facts = program.facts.iter().map(|(predicate, arguments, span)| {
        let arguments: Vec<_> = arguments.iter().map(|&a| terms.display(a).to_string()).collect();
        format!("{} {} {arguments:?} {span:?}", predicate.negative, terms.text(predicate.name))
    });
    facts.chain(program.statements.iter().map(|other| format!("{:?}", other.span))).collect()
}

fn one_of(words: &'static str) -> impl Strategy<Value = String> + Clone {
    prop::sample::select(words.split('¦').collect::<Vec<_>>()).prop_map(String::from)
}

fn fact() -> impl Strategy<Value = String> {
    let name =
        || one_of("p¦p¦p¦q'¦q_1¦aB¦nota¦not¦_a¦hide¦plus¦lt¦sort¦or¦mod¦real¦const¦minimize");
    let space = || one_of("¦¦¦¦¦ ¦\n¦\t¦ % c\n¦\u{a0}");
    let plain = one_of(
        r#"0¦7¦-3¦007¦-0.50¦1073741824¦9223372036854775807¦a¦b'¦abcdefghijkl¦abcdefghijklm¦""¦"é %. (""#,
    );
    let odd = one_of(
        r#"- 3¦--3¦-a¦0x1f¦2.5¦1..2¦9223372036854775808¦-9223372036854775808¦"\""¦"a¦X¦_¦#inf¦[a]¦1a¦"#,
    );
    let term =
        prop_oneof![12 => plain, 1 => odd, 1 => name()].prop_recursive(3, 8, 3, move |inner| {
            let list = (prop::collection::vec(inner, 0..3), one_of(",¦,¦,¦, ¦ ,¦;"));
            (prop_oneof![name(), Just(String::new())], space(), list).prop_map(
                |(name, space, (terms, comma))| format!("{name}{space}({})", terms.join(&comma)),
            )
        });
    let arguments = prop::option::weighted(0.9, prop::collection::vec(term, 0..3));
    let end = one_of(".¦.¦.¦.¦.¦.¦.¦..¦.5 {a}.¦:-a.¦|a.¦+-.");
    (one_of("¦¦¦-¦- "), name(), space(), arguments, space(), end).prop_map(
        |(sign, name, before, arguments, after, end)| {
            let arguments = arguments.map_or(String::new(), |all| format!("({})", all.join(",")));
            format!("{sign}{name}{before}{arguments}{after}{end}")
        },
    )
}

proptest! {
    #![proptest_config(Config {
        cases: 2000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn scanner_equals_grammar(facts in prop::collection::vec(fact(), 1..3)) {
        let text = facts.concat();
        for dialect in [Dialect::Native, Dialect::Lparse] {
            prop_assert_eq!(outcome(&text, dialect, true), outcome(&text, dialect, false));
        }
    }
}

#[test]
fn scanner_takes_ordinary_facts() {
    let text = r#"-edge( a, f(-1, (2,b)), "x y" ) ."#;
    let file = Sources::default().add("test", text.to_owned()).unwrap();
    let mut scanner = super::Scanner::new(text, file, Dialect::Native);
    assert_eq!(scanner.fact(0, &mut Terms::default(), &mut Default::default()), Some(text.len()));
}
