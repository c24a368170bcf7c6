//! Spellings from Prolog, C and print, and the features of clingo that are left out.

use std::ops::Range;

use crate::split::first_word;

/// Symbols with their fix, each before those that it contains.
const SYMBOLS: &[(&str, &str)] = &[
    ("=\\=", "write `!=`"),
    ("\\==", "write `!=`"),
    ("=/=", "write `!=`"),
    ("!==", "write `!=`"),
    ("=:=", "write `=`"),
    ("===", "write `=`"),
    ("=<", "write `<=`"),
    ("=>", "write `>=`; a rule is `head :- body.`"),
    ("\\+", "write `not`"),
    ("\\=", "write `!=`"),
    ("/=", "write `!=`"),
    ("~=", "write `!=`"),
    ("<-", "write `:-`"),
    ("->", "write a rule as `head :- body.`, or put `#formula` before a formula"),
    (":=", "write `=` to compare, or `:-` for a rule"),
    (":–", "write `:-`, with a plain hyphen"),
    (":—", "write `:-`, with a plain hyphen"),
    ("?-", "ask with `acsolver query`, or state a denial with `:-`"),
    ("&&", "write `,`"),
    ("||", "write `|` in a head; in a body, write one rule for each alternative"),
    ("//", "start a comment with `%`; integer division is `/`"),
    ("/*", "write a block comment as `%* ... *%`"),
    ("...", "write an interval with two dots: `1..9`"),
    ("…", "write an interval with two dots: `1..9`"),
    ("–", "write a plain hyphen, `-`"),
    ("—", "write a plain hyphen, `-`"),
    ("×", "write `*`"),
    ("·", "write `*`"),
    ("÷", "write `/`"),
    ("‘", "replace curly quotes with straight ones: `\"text\"` for a string, `X'` for a prime"),
    ("’", "replace curly quotes with straight ones: `\"text\"` for a string, `X'` for a prime"),
    ("′", "write a prime as `'`"),
    ("⊥", "write `#false`"),
    ("⊤", "write `#true`"),
    ("!", "write default negation as `not p`, and strong negation as `-p`; there is no cut"),
];

const WORDS: &[(&str, &str)] = &[
    ("is", "write `=`"),
    ("and", "write `,`"),
    ("if", "write `:-`"),
    ("v", "write a disjunction with `|`"),
    ("or", "`or` stands in heads only; write one rule for each alternative"),
];

const THEORY_HELP: &str =
    "declare the variables with `#csort` and `#mixed`, and write constraints as comparisons";

/// The stretch, message and fix of a well-known mistake at offset `at` of a statement.
pub(super) fn find(text: &str, at: usize) -> Option<(Range<usize>, String, &'static str)> {
    let rest = &text[at..];
    let word = first_word(rest);
    if let Some((sigil, name)) = rest.split_at_checked(1)
        && name.starts_with(|first: char| first.is_ascii_lowercase())
    {
        let (name, bytes) = (first_word(name), at..at + 1 + first_word(name).len());
        if sigil == "&" {
            let message = format!("theory atoms such as `&{name}` are not supported");
            return Some((bytes, message, THEORY_HELP));
        } else if sigil == "@" {
            let message = format!("external functions such as `@{name}` are not supported");
            return Some((bytes, message, "pass their results in as facts"));
        } else if word == "#theory" {
            return Some((bytes, "`#theory` definitions are not supported".into(), THEORY_HELP));
        } else if matches!(word, "#disjoint" | "#cumulative" | "#distinct") {
            let help = "it is a demand, and no literal: write it first and alone, with any bound \
                        after the braces, and put its conditions into the body";
            let message = format!("`{word}` can only be the whole head of a rule");
            return (at > 0).then_some((bytes, message, help));
        }
    }
    let unexpected = |start: usize, symbol: &str, help| {
        Some((start..start + symbol.len(), format!("unexpected `{symbol}`"), help))
    };
    let previous_end = text[..at].trim_ascii_end().len();
    for &(symbol, help) in SYMBOLS {
        // The grammar may have taken a part of the symbol, or all of it, for something else.
        let starts = (at.saturating_sub(symbol.len() - 1)..=at)
            .chain(previous_end.checked_sub(symbol.len()).filter(|_| symbol.len() > 1));
        for start in starts {
            if text.as_bytes()[start..].starts_with(symbol.as_bytes()) {
                return unexpected(start, symbol, help);
            }
        }
    }
    if let Some(&(_, help)) = WORDS.iter().find(|(known, _)| *known == word)
        && rest[word.len()..].starts_with(' ')
    {
        return unexpected(at, word, help);
    }
    let first = rest.chars().next()?;
    let symbol = &rest[..first.len_utf8()];
    let previous = text[..previous_end].rsplit(|c: char| !c.is_ascii_alphanumeric()).next()?;
    if first.is_alphabetic() && !first.is_ascii() {
        unexpected(at, symbol, "names are made of ASCII letters; put other text in a \"string\"")
    } else if first == '(' && previous.starts_with(|c: char| c.is_ascii_uppercase()) {
        let help = "the name of a predicate or function starts with a lower-case letter";
        let message = format!("the variable `{previous}` cannot have arguments");
        Some((previous_end - previous.len()..previous_end, message, help))
    } else if first == '\'' {
        unexpected(at, symbol, "write a string in double quotes")
    } else if first == '-' && text[..previous_end].ends_with(':') {
        unexpected(at, symbol, "write `:-` without a space")
    } else {
        None
    }
}
