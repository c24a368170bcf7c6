//! Syntax errors in the user's words: what was found, what was expected, and the fix.

mod near_miss;
mod numerals;

use std::ops::Range;

use acsolver_ir::{Diagnostic, FileId, Span};
use pest::error::{Error, ErrorVariant, InputLocation};

pub(crate) use self::numerals::advise;
use crate::Dialect;
use crate::grammar::Rule;
use crate::parameters::MAX_NESTING;
use crate::split::{Flaw, Piece, first_word};

const DIRECTIVES: &[&str] = &[
    "#const",
    "#count",
    "#csort",
    "#cumulative",
    "#defined",
    "#disjoint",
    "#distinct",
    "#domain",
    "#edge",
    "#external",
    "#false",
    "#formula",
    "#heuristic",
    "#include",
    "#inf",
    "#infimum",
    "#max",
    "#maximise",
    "#maximize",
    "#min",
    "#minimise",
    "#minimize",
    "#mixed",
    "#program",
    "#project",
    "#regular",
    "#show",
    "#sum",
    "#sup",
    "#supremum",
    "#table",
    "#true",
];

/// How the help ends that is only a guess.
pub(crate) const MISSING_BEFORE: &str = "is missing before it";

const SPARC_SORT: &str = "a sort such as `#step`";
/// The help for a statement that surely ends with its line.
pub(crate) const END_THE_LINE: &str = "end this line with `.`";

/// The start of a text, on one line.
pub(crate) fn shorten(text: &str) -> String {
    let end = text.floor_char_boundary(40).min(text.find('\n').unwrap_or(text.len()));
    let mut short = String::new();
    for character in text[..end].chars() {
        match character.is_control() {
            true => short.extend(character.escape_default()),
            false => short.push(character),
        }
    }
    if end < text.len() { short + "..." } else { short }
}

/// The candidate that `word` is most likely a misspelling of.
pub(crate) fn closest<'c>(word: &str, among: impl Iterator<Item = &'c str>) -> Option<&'c str> {
    let near = among.filter(|other| word.len() < 100 && other.len().abs_diff(word.len()) < 3);
    let (distance, best) = near.map(|other| (strsim::osa_distance(word, other), other)).min()?;
    (distance <= word.len() / 3).then_some(best)
}

/// Whether the grammar stopped at this error, rather than reading on to the end of the statement.
pub(crate) fn is_unexpected(error: &Diagnostic) -> bool {
    error.message.starts_with("unexpected")
}

pub(crate) fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::error(span, format!("nesting is too deep: the limit is {MAX_NESTING} levels"))
        .with_help("build the term with rules, or split it into several facts")
}

pub(crate) fn unknown_directive(span: Span, word: &str) -> Diagnostic {
    let error = Diagnostic::error(span, format!("unknown keyword `{}`", shorten(word)));
    match closest(&word.to_lowercase(), DIRECTIVES.iter().copied()) {
        Some(known) if known != word => error.with_help(format!("did you mean `{known}`?")),
        Some(_) => Diagnostic::error(span, format!("`{word}` cannot stand here")),
        None if word == "#" || word.contains(' ') => error.with_help("a comment starts with `%`"),
        None if word == "#hide" => error.with_help("`#show p/1.` shows `p` and hides the rest"),
        None => error.with_help(format!(
            "`{}` is a sort in SPARC, whose programs have the sections `sorts`, `predicates` and \
             `rules`",
            shorten(word)
        )),
    }
}

pub(crate) fn not_an_atom(span: Span, text: &str) -> Diagnostic {
    let help = if text.starts_with(['~', '!']) {
        "write default negation as `not p`, and strong negation as `-p`"
    } else if text.contains('&') {
        "separate the literals of a body with `,`"
    } else if text.starts_with('(') {
        "literals take no parentheses around them"
    } else if text.starts_with(|first: char| first.is_ascii_uppercase()) && first_word(text) == text
    {
        "the name of a predicate starts with a lower-case letter"
    } else {
        "write an atom such as `p(X)`, or a comparison such as `X < 3`"
    };
    Diagnostic::error(span, format!("expected an atom, found the term `{text}`")).with_help(help)
}

/// What a rule of the grammar is called in a list of expectations, if it is worth listing.
fn describe(rule: Rule) -> Option<&'static str> {
    use Rule::*;
    Some(match rule {
        want_comma | trailing_comma => "`,`",
        want_semicolon => "`;`",
        want_colon => "`:`",
        want_equals => "`=`",
        want_stop => "`.`",
        want_neck => "`:-`",
        want_bar => "`|`",
        want_open_paren => "`(`",
        want_close_paren => "`)`",
        want_open_brace => "`{`",
        want_close_brace => "`}`",
        want_open_bracket => "`[`",
        want_close_bracket => "`]`",
        sort_name | sp_field | sp_sum | sp_product => SPARC_SORT,
        sp_any | sp_all | sp_test => "a comparison of two variables",
        term | inner_term | function | tuple | list | absolute | extreme | extremum
        | extremum_word | anonymous | weighted_tuple | optimize_element | body_element
        | head_element => "a term",
        literal | conditional | body | body_literal | head | disjunction | lp_body | lp_element
        | lp_literal => "a literal",
        atom | lp_weight => "an atom",
        name | domain => "a name",
        predicate | signature => "a predicate",
        variable | variables => "a variable",
        number => "a number",
        string => "a string",
        column => "the header of a column",
        formula | subformula => "a formula",
        connective => "a connective",
        constant_kind => "`default` or `override`",
        _ => return None,
    })
}

fn expectations(rules: &[Rule]) -> Vec<&'static str> {
    let mut names = Vec::new();
    for name in rules.iter().filter_map(|&rule| describe(rule)) {
        if !names.contains(&name) {
            names.push(name);
        }
    }
    if names.contains(&"a term") {
        names.retain(|name| !matches!(*name, "a number" | "a variable" | "a string" | "a name"));
    }
    names
}

fn alternatives(names: &[&str]) -> String {
    match names {
        [front @ .., last] if !front.is_empty() => format!("{} or {last}", front.join(", ")),
        _ => names.concat(),
    }
}

/// The token that a text starts with.
fn token(text: &str) -> &str {
    let pair = [":-", ":+", ":~", "..", "<=", ">=", "!=", "==", "**"];
    match first_word(text) {
        "" if pair.iter().any(|pair| text.starts_with(pair)) => &text[..2],
        "" => &text[..text.ceil_char_boundary(1)],
        word => word,
    }
}

/// A statement in its file.
pub(crate) struct Place<'a> {
    pub(crate) dialect: Dialect,
    pub(crate) file: FileId,
    pub(crate) source: &'a str,
    pub(crate) piece: &'a Piece,
}

impl Place<'_> {
    fn span(&self, bytes: Range<usize>) -> Span {
        self.file.span(self.piece.start + bytes.start..self.piece.start + bytes.end)
    }

    /// The source of a stretch of the piece, as the user wrote it.
    fn written(&self, bytes: Range<usize>) -> &str {
        let start = self.source.floor_char_boundary(self.piece.start + bytes.start);
        &self.source[start..self.source.ceil_char_boundary(self.piece.start + bytes.end)]
    }

    pub(crate) fn flaw(&self, flaw: Flaw, bytes: Range<usize>) -> Diagnostic {
        let (message, help) = match flaw {
            Flaw::Nesting => return too_deep(self.span(bytes)),
            Flaw::OpenComment => (
                "this block comment is never closed",
                "close it with `*%`, or write `% *` for a comment of one line",
            ),
            Flaw::OpenString => {
                ("this string is not closed on its line", "end it with `\"`; a line break is `\\n`")
            }
            Flaw::CurlyQuote => ("curly quotes do not make a string", "use straight quotes: `\"`"),
            Flaw::Script => (
                "`#script` (embedded Python or Lua) is not supported",
                "compute its results beforehand, and pass them in as facts",
            ),
        };
        Diagnostic::error(self.span(bytes), message).with_help(help)
    }

    pub(crate) fn explain(&self, error: &Error<Rule>) -> Diagnostic {
        let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
        // pest's only other error is that it ran out of stack.
        let ErrorVariant::ParsingError { positives, .. } = &error.variant else {
            return too_deep(self.span(at..at));
        };
        let (before, after) = self.piece.text.split_at(at);
        let (before, found) = (before.trim_ascii_end(), token(after));
        let span = self.span(at..at + found.len());
        let gap = self.span(before.len()..before.len());
        if let Some((bytes, message, help)) = near_miss::find(&self.piece.text, at) {
            return Diagnostic::error(self.span(bytes), message).with_help(help);
        }
        if found.starts_with('#') && !DIRECTIVES.contains(&found) && self.dialect != Dialect::Sparc
        {
            return unknown_directive(span, found);
        }
        let mut expected = if before.is_empty() { Vec::new() } else { expectations(positives) };
        expected.retain(|&what| what != SPARC_SORT || self.dialect == Dialect::Sparc);
        let new_line = found.is_empty() || self.written(before.len()..at).contains('\n');
        if new_line && expected.contains(&"`.`") && !found.starts_with([')', ']', '}']) {
            let in_body = expected.contains(&"`,`") && !found.is_empty() && !after.contains(":-");
            let help = if in_body { ", or with `,` if the statement goes on" } else { "" };
            return Diagnostic::error(gap, "missing full stop")
                .with_help(format!("{END_THE_LINE}{help}"));
        }
        let mut message = match found {
            "" => "unexpected end of input".to_owned(),
            _ => format!("unexpected `{}`", shorten(self.written(at..at + found.len()))),
        };
        if !expected.is_empty() {
            message = format!("{message}, expected {}", alternatives(&expected));
        }
        let error = Diagnostic::error(if found.is_empty() { gap } else { span }, message);
        self.with_fix(error, before, found, &expected)
    }

    fn with_fix(
        &self,
        error: Diagnostic,
        before: &str,
        found: &str,
        wanted: &[&str],
    ) -> Diagnostic {
        let ends = matches!(found, "" | "." | ":-" | ":+" | ")" | "]" | "}");
        let starts_operand = found.starts_with(|c: char| c.is_ascii_alphanumeric() || c == '"');
        match unclosed(before) {
            _ if ends && before.ends_with([',', ';']) => {
                error.with_help(format!("remove the `{}` before it", &before[before.len() - 1..]))
            }
            Some((at, closer)) if ends && !found.starts_with(closer) => error
                .with_related(self.span(at..at + 1), "this bracket is still open")
                .with_help(format!("close it with `{closer}`")),
            None if matches!(found, ")" | "]" | "}") => {
                error.with_help("no bracket is open here: remove it")
            }
            Some((_, '}')) if found == "," && wanted.contains(&"`;`") => {
                error.with_help("separate the elements in braces with `;`")
            }
            None if found == ":-" && before.contains(":-") => {
                error.with_help("end the rule before this one with `.`")
            }
            None if starts_operand && wanted.contains(&"`.`") => {
                error.with_help(format!("a `,` or a full stop {MISSING_BEFORE}"))
            }
            Some(_) if starts_operand && wanted.contains(&"`,`") => {
                error.with_help(format!("a `,` {MISSING_BEFORE}"))
            }
            _ => error,
        }
    }
}

/// The last bracket of a text that is not closed, and what would close it.
fn unclosed(text: &str) -> Option<(usize, char)> {
    let (mut open, mut in_string) = (Vec::new(), false);
    let mut bytes = text.bytes().enumerate();
    while let Some((at, byte)) = bytes.next() {
        match byte {
            b'"' => in_string = !in_string,
            b'\\' if in_string => _ = bytes.next(),
            _ if in_string => {}
            b'(' => open.push((at, ')')),
            b'[' => open.push((at, ']')),
            b'{' => open.push((at, '}')),
            b')' | b']' | b'}' => _ = open.pop(),
            _ => {}
        }
    }
    open.pop()
}
