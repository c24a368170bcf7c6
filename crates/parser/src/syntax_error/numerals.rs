//! Advice for numbers and arithmetic as spreadsheets, C and CLP(FD) write them.
//!
//! These go wrong in several stages: `.5` may end the statement, `%` hides the rest of its line, and
//! `8:30` passes the grammar as a condition. So the advice is given to whatever error they cause.

use acsolver_ir::{Diagnostic, FileId};

use crate::split::{Piece, is_letter};

/// Replaces the help of a statement's error, if one of these spellings is its likely cause.
pub(crate) fn advise(error: &mut Diagnostic, piece: &Piece, source: &str, file: FileId) {
    let (text, source) = (piece.text.as_bytes(), &source.as_bytes()[piece.start..]);
    let span = |start: usize, end: usize| file.span(piece.start + start..piece.start + end);
    let is_digit = |at: usize| source.get(at).is_some_and(u8::is_ascii_digit);
    let digits = |from: usize| (from..).take_while(|&at| is_digit(at)).count();
    for (at, &byte) in source[..text.len()].iter().enumerate().skip(1) {
        let follows_operand = || {
            let before = text[..at].trim_ascii_end();
            before.last().is_some_and(|&last| is_letter(last) || last == b')')
        };
        let (place, help) = match (byte, source.get(at + 1).copied().unwrap_or(b' ')) {
            (b'.', b'0'..=b'9') if text[at - 1] != b'.' && !follows_operand() => {
                (span(at, at + 1), "write a digit before the point, as in `0.5`")
            }
            (b'e' | b'E', b'0'..=b'9' | b'-' | b'+') if is_digit(at - 1) => (
                span(at, at + 1 + digits(at + 1)),
                "numbers have no exponent: write `0.001` or `1000`",
            ),
            (b':', _) if is_digit(at - 1) && digits(at + 1) == 2 => (
                span(at.saturating_sub(2), at + 3),
                "write a time as a number: 8:30 is `8*60 + 30` minutes",
            ),
            (b'#', b'<' | b'>' | b'=' | b'\\') => {
                (span(at, at + 1), "write a constraint without `#`, as `<`, `<=`, `=` or `!=`")
            }
            // A comment has been blanked in the piece, and a string has not.
            (b'%', _) if text[at] == b' ' && is_operand(&source[at + 1..]) && follows_operand() => {
                let start = text[..at].trim_ascii_end().len();
                let next = text.len() - text[at..].trim_ascii_start().len();
                let end =
                    next + text[next..].iter().take_while(|it| !it.is_ascii_whitespace()).count();
                (span(start, end), "`%` starts a comment; the remainder of a division is `\\`")
            }
            _ => continue,
        };
        if place.contains(error.span) {
            error.help = Some(help.to_owned());
            return;
        }
    }
}

/// Whether a comment reads as a number or a variable that an expression goes on from.
fn is_operand(comment: &[u8]) -> bool {
    let comment = comment.trim_ascii_start();
    let length = comment.iter().take_while(|&&byte| is_letter(byte)).count();
    comment.first().is_some_and(|first| first.is_ascii_digit() || first.is_ascii_uppercase())
        && comment[length..]
            .iter()
            .find(|&&byte| byte != b' ')
            .is_some_and(|next| b"<>=!),.".contains(next))
}
