use std::fs;

use acsolver_ir::{Sources, Terms};
use acsolver_parser::ast::{Head, LiteralKind, StatementKind, Term, TermKind};
use acsolver_parser::{Options, decode, parse};

use crate::{read, read_with, refused, same};

#[test]
fn encodings_and_line_ends_decode_alike() {
    let text = "p(\"é€\").\nq.\n";
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let marked = format!("\u{feff}{text}");
    for bytes in [
        text.as_bytes().to_vec(),
        marked.clone().into_bytes(),
        text.replace('\n', "\r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        utf16(text, u16::to_le_bytes),
        utf16(text, u16::to_be_bytes),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
    ] {
        let decoded = decode(bytes);
        assert_eq!((decoded.text.as_str(), decoded.guessed), (text, None));
    }
    let decoded = decode(b"p(\"\xe9\x80\").\nq.\n".to_vec());
    assert_eq!((decoded.text.as_str(), decoded.guessed), (text, Some("Windows-1252")));
    assert_eq!(decode(Vec::new()).text, "");
}

#[test]
fn pasted_symbols_are_read() {
    same("¬a∨b\u{a0}←\u{202f}X≤−1,X≥Y−2,X≠3.", "-a | b :- X <= -1, X >= Y-2, X != 3.");
    same("a :− b. r: a ←+ b. c +− d.", "a :- b. r: a :+ b. c :+ d.");
    same("a:¬b. c +← d.", "a : -b. c :+ d.");
    same("#formula a ∧ b → c ↔ d.", "#formula a & b -> c <-> d.");
    same("% ← 日本語\n\u{feff}a.\u{200b}", "a.");
    let mut terms = Terms::default();
    read_with("p(\"←\u{a0}“\") ← q.", &mut terms, &Options::default()).unwrap();
    assert!(terms.find_string("←\u{a0}“").is_some());
}

fn nest(open: &str, close: &str, depth: usize) -> String {
    format!("{}X{}", open.repeat(depth), close.repeat(depth))
}

#[test]
fn nesting_works_up_to_the_limit() {
    for (open, close) in
        [("f(", ")"), ("(", ")"), ("[", "]"), ("|", "|"), ("-", ""), ("f(1+-", ")")]
    {
        read(&format!("q :- p({}).", nest(open, close, 1000)));
        for depth in [1001, 100_000] {
            refused(&format!("q :- p({}).", nest(open, close, depth)), &["nesting"]);
        }
    }
    let formula =
        |open, close, depth| format!("#formula {}.", nest(open, close, depth).replace('X', "a"));
    for (open, close) in
        [("(", ")"), ("not ", ""), ("not (", ")"), ("a -> ", ""), ("(a | b & ", ")")]
    {
        read(&formula(open, close, 1000));
        refused(&formula(open, close, 10_000), &["nesting"]);
    }
    refused(&format!("p({}", "f(".repeat(1000)), &["end of input"]);
}

fn height(term: &Term) -> usize {
    term.children().iter().map(|child| height(child) + 1).max().unwrap_or(0)
}

fn argument(term: &str, terms: &mut Terms) -> Term {
    let parsed = read_with(&format!("p({term}) :- q."), terms, &Options::default()).unwrap();
    match &parsed.program.statements[0].kind {
        StatementKind::Rule(Head::Disjunction(head), _) => match &head[0].literal.kind {
            LiteralKind::Atom(atom) => atom.arguments[0].clone(),
            other => panic!("{other:?}"),
        },
        other => panic!("{other:?}"),
    }
}

fn sum(term: &Term, terms: &Terms) -> i64 {
    use acsolver_parser::ast::BinaryOperator::{Add, Subtract};
    match &term.kind {
        TermKind::Ground(value) => terms.as_integer(*value).unwrap(),
        TermKind::Binary(Add, pair) => sum(&pair[0], terms) + sum(&pair[1], terms),
        TermKind::Binary(Subtract, pair) => sum(&pair[0], terms) - sum(&pair[1], terms),
        other => panic!("{other:?}"),
    }
}

#[test]
fn long_sums_and_lists_stay_low() {
    let mut terms = Terms::default();
    let summands: Vec<i64> =
        (1..10_000).map(|n| if n % 3 == 0 || n % 7 < 2 { -n } else { n }).collect();
    let text: String = summands.iter().map(|n| format!("{n:+}")).collect();
    let tree = argument(&format!("0{text}"), &mut terms);
    assert_eq!(sum(&tree, &terms), summands.iter().sum::<i64>());
    assert!(height(&tree) < 100, "a long sum is balanced");

    let list = format!("[{}b]", "a,".repeat(20_000));
    let TermKind::Ground(value) = argument(&list, &mut terms).kind else { panic!("not folded") };
    assert_eq!(terms.display(value).to_string(), list);

    refused(&format!("p([{}b]).", "X,".repeat(4097)), &["nesting"]);
    refused(&format!("p(1{}).", "/1".repeat(20_000)), &["nesting"]);
    refused(&format!("p(1{}).", "**1".repeat(20_000)), &["nesting"]);
}

#[test]
fn includes_are_relative_and_read_once() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name| folder.path().join(name);
    fs::create_dir(path("é x")).unwrap();
    fs::write(path("é x/b.lp"), b"#include \"../a.lp\". b(\"\xe9\").").unwrap();
    let main = "#include \"é x/b.lp\". #include \"é x/b.lp\". a.";
    fs::write(path("a.lp"), main).unwrap();

    let mut sources = Sources::default();
    let file = sources.add(path("a.lp").to_str().unwrap(), main.to_owned()).unwrap();
    let mut options = Options::default();
    let parsed = parse(&[file], &mut sources, &mut Terms::default(), &options).unwrap();
    assert_eq!(parsed.program.facts.iter().count(), 2);
    let messages: Vec<_> = parsed.diagnostics.iter().map(|d| d.message.as_str()).collect();
    assert!(matches!(messages[..], [note, _, _] if note.contains("Windows-1252")), "{messages:?}");

    options.forbid_includes = true;
    assert!(parse(&[file], &mut sources, &mut Terms::default(), &options).is_err());
    refused("#include \"no such file\".", &["test:1:10", "no such file"]);
    refused("#include \".\".", &["not a regular file"]);
}
