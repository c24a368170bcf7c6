//! Source texts and positions in them.

use std::fmt;
use std::ops::Range;

/// A stretch of source text. All files of a [`Sources`] share one space of byte offsets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    start: u32,
    end: u32,
}

impl Span {
    /// The span of something that stands in no file.
    pub const NONE: Self = Self { start: 0, end: 0 };

    /// From the start of this span to the end of a later one in the same file.
    pub fn to(self, last: Self) -> Self {
        Self { start: self.start, end: last.end.max(self.end) }
    }

    /// Whether `inner` lies within this span.
    pub fn contains(self, inner: Self) -> bool {
        self.start <= inner.start && inner.end <= self.end
    }
}

/// A file of a [`Sources`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FileId {
    index: u32,
    start: u32,
}

impl FileId {
    /// The span of a range of bytes of this file's text.
    #[inline]
    pub fn span(self, bytes: Range<usize>) -> Span {
        Span { start: self.start + bytes.start as u32, end: self.start + bytes.end as u32 }
    }
}

/// Where a span starts. It prints as `file:line:column`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location<'a> {
    /// The file's name.
    pub file: &'a str,
    /// The line, from 1.
    pub line: usize,
    /// The column in characters, from 1.
    pub column: usize,
}

impl fmt::Display for Location<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}

#[derive(Clone, Debug)]
struct File {
    id: FileId,
    name: String,
    text: std::sync::Arc<String>,
    line_starts: std::sync::OnceLock<Vec<u32>>,
}

/// The texts of a program.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    files: Vec<File>,
}

impl Sources {
    /// Adds a text whose lines end in `\n`. Gives `None` if all texts together would pass 4 GiB.
    pub fn add(&mut self, name: impl Into<String>, text: String) -> Option<FileId> {
        // Offset 0 is `Span::NONE`, and a gap after each file keeps its end unambiguous.
        let start = self.files.last().map_or(1, |f| f.id.start as usize + f.text.len() + 1);
        u32::try_from(start + text.len() + 1).ok()?;
        let id = FileId { index: self.files.len() as u32, start: start as u32 };
        let line_starts = Default::default();
        self.files.push(File { id, name: name.into(), text: text.into(), line_starts });
        Some(id)
    }

    /// The name that a file was added under.
    pub fn name(&self, file: FileId) -> &str {
        &self.files[file.index as usize].name
    }

    /// The names of all files.
    #[doc(hidden)]
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.files.iter().map(|file| file.name.as_str())
    }

    /// A file's text, shared so that more files can be added while it is read.
    pub fn text(&self, file: FileId) -> std::sync::Arc<String> {
        self.files[file.index as usize].text.clone()
    }

    /// The text that a span covers; empty for [`Span::NONE`].
    pub fn excerpt(&self, span: Span) -> &str {
        self.resolve(span).map_or("", |(_, text, bytes)| &text[bytes])
    }

    /// Where a span starts.
    pub fn locate(&self, span: Span) -> Option<Location<'_>> {
        let (id, text, bytes) = self.resolve(span)?;
        let file = &self.files[id.index as usize];
        let starts = file.line_starts.get_or_init(|| {
            let breaks = text.match_indices('\n').map(|(at, _)| at as u32 + 1);
            std::iter::once(0).chain(breaks).collect()
        });
        let line = starts.partition_point(|&start| start as usize <= bytes.start);
        let column = text[starts[line - 1] as usize..bytes.start].chars().count() + 1;
        Some(Location { file: &file.name, line, column })
    }

    /// The file of a span, its text, and the span as whole characters of that text.
    pub(crate) fn resolve(&self, span: Span) -> Option<(FileId, &str, Range<usize>)> {
        let after = self.files.partition_point(|file| file.id.start <= span.start);
        let file = &self.files[after.checked_sub(1)?];
        let start = file.text.floor_char_boundary((span.start - file.id.start) as usize);
        let end = file.text.ceil_char_boundary((span.end.max(span.start) - file.id.start) as usize);
        Some((file.id, &file.text, start..end))
    }
}
