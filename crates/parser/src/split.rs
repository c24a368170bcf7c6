//! Cuts text into statements, without recursion, before a grammar sees them.
//!
//! The grammar gets a copy of the statement in which comments and unusual spaces are blanked and
//! pasted symbols are spelt in ASCII. The copy keeps every byte offset, so spans carry over.

use std::ops::Range;

use crate::Dialect;
use crate::parameters::MAX_NESTING;

/// Symbols as papers and slides print them, and their spelling, which is never longer.
const PASTED: &[(&str, &str)] = &[
    ("←+", ":+"),
    ("+←", ":+"),
    ("←", ":-"),
    ("⟵", ":-"),
    (":−", ":-"),
    ("+−", "+-"),
    ("−>", "->"),
    // The space keeps it from joining a colon before it.
    ("¬", " -"),
    ("−", "-"),
    ("≤", "<="),
    ("⩽", "<="),
    ("≥", ">="),
    ("⩾", ">="),
    ("≠", "!="),
    ("=\u{338}", "!="),
    ("∨", "|"),
    ("∧", "&"),
    ("→", "->"),
    ("↔", "<->"),
    ("∗", "*"),
];

/// A fault that shows without a grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flaw {
    OpenComment,
    OpenString,
    CurlyQuote,
    Nesting,
    Script,
}

/// One statement. Offsets other than `start` and `end` count from `start`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Piece {
    pub(crate) start: usize,
    pub(crate) end: usize,
    pub(crate) text: String,
    pub(crate) flaw: Option<(Flaw, Range<usize>)>,
    /// The first `+-` outside brackets, if nothing else separates a head from a body.
    pub(crate) plus_minus: Option<usize>,
    /// The first point between digits outside brackets, which clingo reads as a full stop.
    pub(crate) point: Option<usize>,
}

pub(crate) fn is_letter(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'\'')
}

/// The word, with its `#` if it has one, that a text starts with.
pub(crate) fn first_word(text: &str) -> &str {
    let hash = usize::from(text.starts_with('#'));
    &text[..hash + text.bytes().skip(hash).take_while(|&byte| is_letter(byte)).count()]
}

fn is_blank(character: char) -> bool {
    character.is_whitespace()
        || matches!(
            character,
            '\u{200b}'..='\u{200f}' | '\u{ad}' | '\u{2060}' | '\u{feff}' | '\u{1a}'
        )
}

fn line_end(text: &str, at: usize) -> usize {
    text[at..].find('\n').map_or(text.len(), |length| at + length)
}

/// Skips spaces and comments. It stops at a block comment that is never closed.
#[inline]
pub(crate) fn skip_blanks(text: &str, mut at: usize, dialect: Dialect) -> usize {
    let bytes = text.as_bytes();
    loop {
        match bytes.get(at) {
            Some(b' ' | b'\t'..=b'\r' | 0x1a) => at += 1,
            Some(b'%') if dialect == Dialect::Native && bytes.get(at + 1) == Some(&b'*') => {
                let Some(end) = block_comment_end(text, at) else { return at };
                at = end;
            }
            Some(b'%') => at = line_end(text, at),
            Some(b'#') if bytes.get(at + 1) == Some(&b'!') => at = line_end(text, at),
            Some(0x80..) => match text[at..].chars().next() {
                Some(character) if is_blank(character) => at += character.len_utf8(),
                _ => return at,
            },
            _ => return at,
        }
    }
}

/// As in clingo, block comments nest, and a `%` within one hides the rest of its line.
fn block_comment_end(text: &str, mut at: usize) -> Option<usize> {
    let mut depth = 0usize;
    loop {
        match text.as_bytes()[at..] {
            [] => return None,
            [b'%', b'*', ..] => (depth, at) = (depth + 1, at + 2),
            [b'*', b'%', ..] if depth == 1 => return Some(at + 2),
            [b'*', b'%', ..] => (depth, at) = (depth - 1, at + 2),
            [b'%', ..] => at = line_end(text, at),
            _ => at += 1,
        }
    }
}

/// Where the string that opens at `at` ends, unless its line ends first.
fn string_end(bytes: &[u8], mut at: usize) -> Option<usize> {
    loop {
        at += 1;
        match *bytes.get(at)? {
            b'"' => return Some(at + 1),
            b'\n' => return None,
            b'\\' if bytes.get(at + 1) != Some(&b'\n') => at += 1,
            _ => {}
        }
    }
}

/// The statement that starts at `start`, where there is no blank.
pub(crate) fn statement(source: &str, start: usize, dialect: Dialect) -> Piece {
    let mut cutter = Cutter::new(source, start, dialect);
    let word = first_word(&source[start..]);
    if dialect == Dialect::Lparse && word.eq_ignore_ascii_case("#option") {
        cutter.copy(line_end(source, start));
    } else if dialect != Dialect::Sparc && word == "#script" {
        let end = source[start..].find("#end").map_or(source.len(), |length| start + length);
        cutter.give_up(Flaw::Script, "#script".len(), line_end(source, end));
    } else {
        while cutter.step() {}
    }
    cutter.finish()
}

/// All of a text as one piece.
pub(crate) fn whole(source: &str) -> Piece {
    let mut cutter = Cutter::new(source, 0, Dialect::Native);
    while cutter.at < source.len() {
        cutter.step();
    }
    cutter.finish()
}

struct Cutter<'s> {
    source: &'s str,
    dialect: Dialect,
    at: usize,
    depth: usize,
    /// The depth in parentheses and square brackets alone, since braces never nest.
    nesting: usize,
    has_neck: bool,
    /// Whether this is the bracket after the full stop, as in `:~ a. [1]`.
    in_suffix: bool,
    piece: Piece,
}

impl<'s> Cutter<'s> {
    fn new(source: &'s str, start: usize, dialect: Dialect) -> Self {
        let piece = Piece { start, text: String::with_capacity(128), ..Piece::default() };
        let (depth, nesting, has_neck, in_suffix) = (0, 0, false, false);
        Self { source, dialect, at: start, depth, nesting, has_neck, in_suffix, piece }
    }

    fn finish(mut self) -> Piece {
        self.piece.end = self.at;
        self.piece.plus_minus.take_if(|_| self.has_neck);
        self.piece
    }

    fn offset(&self) -> usize {
        self.at - self.piece.start
    }

    /// Moves on to `end`, and puts `text` and spaces in place of what it passes.
    fn replace(&mut self, end: usize, text: &str) {
        self.piece.text.push_str(text);
        self.piece.text.extend(std::iter::repeat_n(' ', end - self.at - text.len()));
        self.at = end;
    }

    fn copy(&mut self, end: usize) {
        self.piece.text.push_str(&self.source[self.at..end]);
        self.at = end;
    }

    fn flag(&mut self, flaw: Flaw, length: usize) {
        let offset = self.offset();
        self.piece.flaw.get_or_insert((flaw, offset..offset + length));
    }

    /// Ends the statement at `end`, since its own end cannot be told.
    fn give_up(&mut self, flaw: Flaw, length: usize, end: usize) -> bool {
        self.flag(flaw, length);
        self.replace(end, "");
        false
    }

    /// Takes the next token, and tells whether the statement goes on.
    fn step(&mut self) -> bool {
        let after_blanks = skip_blanks(self.source, self.at, self.dialect);
        self.replace(after_blanks, "");
        let (source, at) = (self.source, self.at);
        let rest = &source[at..];
        match *rest.as_bytes() {
            [] => return false,
            [first, ..] if is_letter(first) => self.copy(at + first_word(rest).len()),
            [b'%', ..] => {
                let length = 1 + rest[1..].bytes().take_while(|&byte| byte == b'*').count();
                return self.give_up(Flaw::OpenComment, length, source.len());
            }
            [b'"', ..] => match string_end(source.as_bytes(), at) {
                Some(end) => self.copy(end),
                None => return self.give_up(Flaw::OpenString, 1, line_end(source, at)),
            },
            [b'.', b'.', ..] => self.copy(at + 2),
            [b'.', ..] => return self.point(),
            [bracket @ (b'(' | b'[' | b'{'), ..] => self.open(bracket != b'{'),
            [bracket @ (b')' | b']' | b'}'), ..] => return self.close(bracket != b'}'),
            [b':', b'-' | b'+' | b'~', ..] | [b'+', b'-', ..] => self.operator(2, &rest[..2]),
            [0x80..=0xff, ..] | [_, 0x80..=0xff, ..] => return self.pasted(rest),
            _ => self.copy(at + 1),
        }
        true
    }

    fn open(&mut self, nests: bool) {
        self.depth += 1;
        self.nesting += usize::from(nests);
        // The parentheses of the atom itself do not count.
        if self.nesting > MAX_NESTING + 1 {
            self.flag(Flaw::Nesting, 1);
        }
        self.copy(self.at + 1);
    }

    fn close(&mut self, nests: bool) -> bool {
        self.depth = self.depth.saturating_sub(1);
        self.nesting = self.nesting.saturating_sub(usize::from(nests));
        self.copy(self.at + 1);
        !self.in_suffix || self.depth > 0
    }

    fn operator(&mut self, length: usize, spelling: &str) {
        let offset = self.offset();
        match spelling {
            ":-" | ":+" | ":~" if self.depth == 0 => self.has_neck = true,
            "+-" if self.depth == 0 => _ = self.piece.plus_minus.get_or_insert(offset),
            _ => {}
        }
        self.replace(self.at + length, spelling);
    }

    fn pasted(&mut self, rest: &str) -> bool {
        if let Some((symbol, spelling)) = PASTED.iter().find(|(s, _)| rest.starts_with(s)) {
            self.operator(symbol.len(), spelling);
        } else if rest.starts_with(['“', '”', '„', '‟']) {
            return self.give_up(Flaw::CurlyQuote, '“'.len_utf8(), line_end(self.source, self.at));
        } else {
            self.copy(self.source.ceil_char_boundary(self.at + 1));
        }
        true
    }

    fn point(&mut self) -> bool {
        let (before, offset) = (self.piece.text.as_bytes(), self.offset());
        let word = before.iter().rev().take_while(|&&byte| is_letter(byte)).count();
        let after_number = word > 0 && before[offset - word..].iter().all(u8::is_ascii_digit);
        self.copy(self.at + 1);
        let next = self.source.as_bytes().get(self.at);
        if after_number && next.is_some_and(u8::is_ascii_digit) {
            if self.depth == 0 {
                self.piece.point.get_or_insert(offset);
            }
            return true;
        }
        if self.depth > 0 {
            // Either this point is stray or a bracket is unclosed. A space suggests the latter.
            return next.is_some_and(|byte| !byte.is_ascii_whitespace() && *byte != b'%');
        }
        self.in_suffix = !self.in_suffix && self.takes_suffix();
        self.in_suffix
    }

    fn takes_suffix(&self) -> bool {
        let text = &self.piece.text;
        let may = match first_word(text) {
            "#heuristic" => self.dialect != Dialect::Sparc,
            "#const" | "#external" => self.dialect == Dialect::Native,
            _ => text.starts_with(":~"),
        };
        may && self.source[skip_blanks(self.source, self.at, self.dialect)..].starts_with('[')
    }
}
