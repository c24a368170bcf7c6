//! The numbers and strings of aspif. No statement but a string goes past the end of its line.

use std::ops::RangeInclusive;

use acsolver_ir::{Diagnostic, Failure, FileId, Interrupt, Span};

use crate::syntax_error::shorten;

pub(super) struct Words<'a> {
    text: &'a str,
    file: FileId,
    interrupt: &'a Interrupt,
    at: usize,
    /// Where the last word starts.
    last: usize,
}

impl<'a> Words<'a> {
    pub(super) fn new(text: &'a str, file: FileId, interrupt: &'a Interrupt) -> Self {
        Self { text, file, interrupt, at: 0, last: 0 }
    }

    /// An error at the last word.
    pub(super) fn error(&self, message: impl Into<String>, help: &str) -> Failure {
        Diagnostic::error(self.span(), message).with_help(help).into()
    }

    pub(super) fn span(&self) -> Span {
        self.file.span(self.last..self.at)
    }

    #[cold]
    fn expected(&self, what: &str) -> Failure {
        let found = match &self.text[self.last..self.at] {
            "" if self.at == self.text.len() => "the end of the input".to_owned(),
            "" => "the end of the line".to_owned(),
            word => format!("`{}`", shorten(word)),
        };
        let help = "this aspif is damaged or cut short; generate it again";
        self.error(format!("expected {what}, found {found}"), help)
    }

    #[inline]
    fn skip(&mut self, skipped: impl Fn(u8) -> bool) {
        while self.text.as_bytes().get(self.at).is_some_and(|&byte| skipped(byte)) {
            self.at += 1;
        }
    }

    /// The next word of the line, which is empty at its end.
    #[inline]
    pub(super) fn word(&mut self) -> &'a str {
        self.skip(|byte| matches!(byte, b' ' | b'\t' | b'\r'));
        self.last = self.at;
        self.skip(|byte| !byte.is_ascii_whitespace());
        &self.text[self.last..self.at]
    }

    #[inline]
    pub(super) fn number(
        &mut self,
        range: RangeInclusive<i64>,
        what: &str,
    ) -> Result<i64, Failure> {
        self.interrupt.check()?;
        let value = self.word().parse().ok().filter(|value| range.contains(value));
        value.ok_or_else(|| self.expected(what))
    }

    #[inline]
    pub(super) fn literal(&mut self) -> Result<i64, Failure> {
        match self.number(-i64::MAX..=i64::MAX, "a literal")? {
            0 => Err(self.expected("a literal")),
            literal => Ok(literal),
        }
    }

    /// A count, which nothing is allocated for, since it may be a lie.
    pub(super) fn count(&mut self) -> Result<usize, Failure> {
        Ok(self.number(0..=(1 << 30) - 1, "a count")? as usize)
    }

    /// A length in bytes, a space, and that many bytes.
    pub(super) fn string(&mut self) -> Result<&'a str, Failure> {
        let (length, start) = (self.count()?, self.at + 1);
        let string = self.text.get(start..start + length);
        let string =
            string.ok_or_else(|| self.expected("the length of the string that follows"))?;
        self.at = start + length;
        Ok(string)
    }

    pub(super) fn skip_line(&mut self) {
        self.skip(|byte| byte != b'\n');
    }

    /// Moves to the next statement, and tells whether there is one.
    pub(super) fn next_line(&mut self) -> Result<bool, Failure> {
        if !self.word().is_empty() {
            return Err(self.expected("the end of the line"));
        }
        self.skip(|byte| byte.is_ascii_whitespace());
        Ok(self.at < self.text.len())
    }
}
