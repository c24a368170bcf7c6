use acsolver_ir::ground::{Cost, Literal};
use acsolver_ir::{Failure, Interrupt, Number, Sources, Terms, hybrid};
use acsolver_parser::aspif;

fn read(text: &str, terms: &mut Terms) -> Result<hybrid::Program, String> {
    let mut sources = Sources::default();
    let file = sources.add("test", text.to_owned()).unwrap();
    aspif::read(file, &sources, terms, &Interrupt::new()).map_err(|failure| match failure {
        Failure::Invalid(errors) => errors[0].render(&sources, false),
        other => other.to_string(),
    })
}

/// Reads statements and writes them again. Lines are separated by `/`, and atoms count from 2.
#[track_caller]
fn rewrites(statements: &str, expected: &str) {
    let (mut terms, mut out) = (Terms::default(), Vec::new());
    let text = format!("asp 1 0 0 incremental/{statements}/0/").replace('/', "\n");
    aspif::write(&read(&text, &mut terms).unwrap(), &terms, &mut out).unwrap();
    let written = String::from_utf8(out).unwrap().replace('\n', "/");
    assert_eq!(written, format!("asp 1 0 0/1 0 1 1 0 0/{expected}/0/"));
}

#[test]
fn the_header_is_recognised() {
    assert!(aspif::is_aspif("asp 1 0 0\n0\n"));
    assert!(!aspif::is_aspif("asp :- a.") && !aspif::is_aspif("asp {a} 1."));
}

#[test]
fn statements_survive_a_round_trip() {
    let all = "1 1 2 2 3 0 0/1 0 2 4 5 1 3 2 2 1 -3 2/1 0 0 0 1 -4/2 -1 2 2 -5 -3 1/\
               7 4 2 -3 1 1 3/8 0 1 1 -2/3 1 2/4 7 -p(a,1) 1 2/4 8 a b, \"é 0/4 3 007 1 -3";
    rewrites(all, all);
}

#[test]
fn the_rest_is_spelt_out_in_rules() {
    rewrites("10 a comment/1 1 1 9223372036854775807 0 1 -4000000000", "1 1 1 2 0 1 -3");
    rewrites("6 2 7 -8", "1 0 0 0 1 -2/1 0 0 0 1 3");
    rewrites("4 1 a 2 7 -8", "1 0 1 4 0 2 2 -3/4 1 a 1 4");
    rewrites("1 0 1 7 1 -1 2 8 -2 -9 -3", "1 0 1 5 0 1 -4/1 0 1 2 1 4 2 -3 2 -5 3");
    rewrites("5 7 1/5 7 0/5 8 3/5 8 1/5 9 2", "1 1 1 2 0 0");
    rewrites("5 7 1/1 0 1 7 0 1 8", "1 0 1 2 0 1 3");
    rewrites("5 7 1/1 0 1 7 0 1 7", "1 0 1 2 0 1 2/1 0 1 2 0 0");
}

#[test]
fn damage_is_located() {
    for (text, words) in [
        ("asp 2 0 0/0", ["1:5", "version"]),
        ("asp 1 0 0/1 0 1 1 0 0/", ["3:1", "end of the input"]),
        ("asp 1 0 0/1 0 1000000000 1/0", ["2:17", "end of the line"]),
        ("asp 1 0 0/1 0 99999999999999999999/0", ["2:5", "count"]),
        ("asp 1 0 0/1 0 1 0 0 0/0", ["2:7", "an atom"]),
        ("asp 1 0 0/1 0 0 0 1 0/0", ["2:11", "a literal"]),
        ("asp 1 0 0/1 0 0 0 0 5/0", ["2:11", "`5`"]),
        ("asp 1 0 0/4 999 a 0/0", ["2:3", "length"]),
        ("asp 1 0 0/4 1 é 0/0", ["2:3", "length"]),
        ("asp 1 0 0/1 0 0 1 0 2 1 9223372036854775807 2 1/0", ["2:37", "overflow"]),
        ("asp 1 0 0/9 0 0 1/0", ["2:1", "theory"]),
        ("asp 1 0 0 incremental/0/0", ["3:1", "several steps"]),
    ] {
        let message = read(&text.replace('/', "\n"), &mut Terms::default()).map(drop).unwrap_err();
        assert!(words.iter().all(|word| message.contains(word)), "{text}: {message}");
    }
}

#[test]
fn what_aspif_cannot_express_is_refused_before_writing() {
    for weight in [Number::from(1i64 << 40), Number::from_decimal("0.5").unwrap()] {
        let (mut program, mut out) = (hybrid::Program::default(), Vec::new());
        program.ground.costs.push(Cost { priority: 0, weight, condition: Literal::TRUE });
        let error = aspif::write(&program, &Terms::default(), &mut out).unwrap_err();
        assert_eq!((error.kind(), out.len()), (std::io::ErrorKind::InvalidInput, 0));
    }
}

#[test]
fn an_empty_output_shows_nothing() {
    let program = read("asp 1 0 0\n4 0  0\n0\n", &mut Terms::default()).unwrap();
    assert_eq!(program.shown, []);
}
