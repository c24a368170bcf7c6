//! Which files a run reads.

use crate::{Desk, Run};

#[test]
fn a_file_is_read_once_under_any_path() {
    let desk = Desk::with(&[("a.lp", "#const n = 2. p(1..n)."), ("sub/b.lp", "")]);
    let run = desk.run("a.lp sub/../a.lp ./a.lp");
    assert!(run.stdout.contains("p(1) p(2)"), "{}", run.stderr);
    assert!(run.stderr.contains("./a.lp is named more than once"), "{}", run.stderr);
    assert!(desk.run("query 'p(2)' a.lp a.lp").stdout.contains("true"));
}

#[test]
fn an_include_is_sought_beside_the_file_then_here_then_in_clingopath() {
    let desk = Desk::with(&[
        ("src/main.lp", r#"#include "a.lp". #include "b.lp". #include "c.lp"."#),
        ("src/a.lp", "a(beside)."),
        ("a.lp", "a(here)."),
        ("b.lp", "b(here)."),
        ("lib/b.lp", "b(path)."),
        ("lib/c.lp", "c(path)."),
    ]);
    let folders = std::env::join_paths(["nowhere", "lib"]).unwrap();
    let run: Run = desk.command("src/main.lp").env("CLINGOPATH", folders).output().unwrap().into();
    assert!(run.stdout.contains("a(beside) b(here) c(path)"), "{}", run.stderr);
    assert_eq!(run.stderr.matches("clingo would take").count(), 1, "{}", run.stderr);
}
