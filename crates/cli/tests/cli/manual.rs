//! Runs what the README and the manual show.
//!
//! A `prolog` block that opens with `% NAME.lp` is that file. In a `console` block, each
//! `$ acsolver` line is followed by what it prints, and `...` stands for the rest of a line or,
//! alone, for any lines.

use std::path::{Path, PathBuf};

use crate::Desk;

fn files(directory: &Path, extension: &str) -> Vec<PathBuf> {
    let paths = std::fs::read_dir(directory).unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| path.extension().is_some_and(|e| e == extension)).collect()
}

fn blocks<'a>(page: &'a str, language: &'a str) -> impl Iterator<Item = &'a str> {
    let fenced = page.split("```").skip(1).step_by(2);
    fenced.filter_map(move |block| block.strip_prefix(language)?.strip_prefix('\n'))
}

fn matches(shown: &[&str], printed: &[&str]) -> bool {
    match (shown, printed) {
        ([], _) => printed.is_empty(),
        (["...", rest @ ..], _) => (0..=printed.len()).any(|skip| matches(rest, &printed[skip..])),
        (_, []) => false,
        ([line, rest @ ..], [actual, others @ ..]) => {
            let same =
                line.strip_suffix("...").map_or(line == actual, |start| actual.starts_with(start));
            same && matches(rest, others)
        }
    }
}

/// The number of commands that the page shows, and a complaint for each that prints otherwise.
fn check_page(root: &Path, page: &str) -> (usize, Vec<String>) {
    let desk = Desk::with(&[]);
    for example in files(&root.join("examples"), "lp") {
        let name = format!("examples/{}", example.file_name().unwrap().display());
        desk.write(&name, std::fs::read(example).unwrap());
    }
    let sessions = blocks(page, "console").flat_map(|block| block.split("$ acsolver ").skip(1));
    let mut sessions: Vec<String> = sessions.map(String::from).collect();
    for program in blocks(page, "prolog") {
        let name = program.lines().next().and_then(|line| line.strip_prefix("% "));
        let Some(name) = name.filter(|name| name.ends_with(".lp") || name.ends_with(".sp")) else {
            continue;
        };
        desk.write(name, program);
        if !sessions.iter().any(|session| session.contains(name)) {
            sessions.push(format!("check -W none {name}\nPredicates:\n..."));
        }
    }
    let complaint = |session: &String| {
        let (command, shown) = session.split_once('\n').unwrap();
        let run = desk.run(command);
        let printed = run.stderr + &run.stdout;
        let lines = |text| str::trim_end(text).lines().map(str::trim_end).collect::<Vec<_>>();
        (!matches(&lines(shown), &lines(&printed)))
            .then(|| format!("$ acsolver {command}\n{printed}"))
    };
    (sessions.len(), sessions.iter().filter_map(complaint).collect())
}

#[test]
fn the_commands_print_what_the_manual_shows() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let (mut commands, mut complaints) = (0, Vec::new());
    for page in files(&root.join("docs"), "md").into_iter().chain([root.join("README.md")]) {
        let (count, wrong) = check_page(&root, &std::fs::read_to_string(&page).unwrap());
        commands += count;
        complaints.extend(wrong.iter().map(|wrong| format!("{}:\n{wrong}", page.display())));
    }
    assert!(commands > 0);
    assert!(complaints.is_empty(), "{}", complaints.join("\n"));
}
