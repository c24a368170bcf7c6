//! An option that writes a file replaces nothing but its own kind of output.

use crate::Desk;

const PROGRAM: &str = "#mixed at(nat). :- at(T), T < 7.";

#[test]
fn a_file_of_another_kind_is_kept() {
    for text in [PROGRAM, "\n", "<html><svg></svg></html>", "% <svg>", "<svgs>", "<!-- <svg>"] {
        let desk = Desk::with(&[("one.svg", text), ("two.lp", PROGRAM)]);
        let run = desk.run("--timeline one.svg two.lp");
        run.assert_ends(74, "cannot write one.svg: it exists and is no SVG picture");
        assert_eq!((run.stdout.as_str(), desk.read("one.svg").as_str()), ("", text));
    }
}

#[test]
fn a_picture_or_an_empty_file_is_replaced() {
    let prolog = "\u{feff}<?xml version='1.0'?>\n<!-- a > b -->\n<!DOCTYPE svg>\n<svg/>";
    for text in ["", "<svg width='1'></svg>", prolog] {
        let desk = Desk::with(&[("t.svg", text), ("p.lp", PROGRAM)]);
        for _ in 0..2 {
            desk.run("p.lp --timeline t.svg").text();
            assert!(desk.read("t.svg").contains("at = 7"));
        }
    }
}

/// The inputs are empty, so that their kind does not save them.
#[cfg(unix)]
#[test]
fn an_input_is_kept_under_any_name() {
    let desk = Desk::with(&[("p.lp", "#include \"lib/a.lp\"."), ("lib/a.lp", ""), ("b.lp", "")]);
    let at = |name| desk.path().join(name);
    std::os::unix::fs::symlink(at("lib/a.lp"), at("soft.svg")).unwrap();
    std::fs::hard_link(at("b.lp"), at("hard.svg")).unwrap();
    for name in ["p.lp", "./b.lp", "lib/../lib/a.lp", "soft.svg", "hard.svg"] {
        desk.run(&format!("p.lp b.lp --timeline {name}")).assert_ends(74, "is an input");
    }
    let stdin = std::fs::File::open(at("b.lp")).unwrap();
    let run: crate::Run = desk.command("--timeline hard.svg").stdin(stdin).output().unwrap().into();
    run.assert_ends(74, "is an input");
    assert_eq!([desk.read("lib/a.lp"), desk.read("b.lp")], ["", ""]);
}

#[cfg(unix)]
#[test]
fn a_device_is_written() {
    let text = crate::run(PROGRAM, "p.lp -q --timeline /dev/stdout").text();
    assert!(text.ends_with("</svg>\n"), "{text}");
}

#[test]
fn every_option_that_writes_takes_the_same_care() {
    let desk = Desk::with(&[("p.lp", PROGRAM), ("q.html", PROGRAM), ("hint.csv", "at(9)")]);
    for (options, why) in [
        ("--gantt q.html", "is no web page"),
        ("--gantt hint.csv", "is no SVG picture"),
        ("--csv at=q.html", "is no text named `.csv`"),
        ("--csv at=hint.csv --start hint.csv", "is an input"),
        ("--timeline t.svg --gantt ./t.svg", "`--timeline` names it too"),
    ] {
        desk.run(&format!("p.lp {options}")).assert_ends(74, why);
    }
    assert_eq!([desk.read("q.html"), desk.read("hint.csv")], [PROGRAM, "at(9)"]);
    for _ in 0..2 {
        desk.run("p.lp --gantt g.html --csv at=t.csv").text();
    }
}
