//! The files that options write, and the care that they replace nothing of the user's.
//!
//! A forgotten argument, as in `--timeline one.lp two.lp`, makes a program the destination. So an
//! existing file is replaced only if it is no input, and is empty or of the kind that is written.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use same_file::Handle;

use crate::exit::Fault;
use crate::parameters::FILE_HEAD;

/// What an option writes.
#[derive(Clone, Copy)]
pub(crate) enum Kind {
    Svg,
    Html,
    Csv,
}

/// A file that an option names for its output.
pub(crate) struct Destination<'a> {
    pub(crate) option: &'static str,
    pub(crate) path: &'a Path,
    pub(crate) kind: Kind,
}

impl Destination<'_> {
    /// Fails if writing would replace standard input, one of the `inputs` under any of its names,
    /// or a file of another kind.
    pub(crate) fn check(&self, inputs: &[&Path]) -> Result<(), Fault> {
        // Devices and pipes hold nothing to lose, and opening one may block.
        if !self.path.is_file() {
            return Ok(());
        }
        let own = Handle::from_path(self.path).map_err(|error| self.fault(error))?;
        let files = inputs.iter().filter(|input| input.is_file()).map(Handle::from_path);
        let objection = if files.chain([Handle::stdin()]).flatten().any(|input| input == own) {
            "is an input of this run"
        } else {
            let head = head(own.as_file()).map_err(|error| self.fault(error))?;
            match self.kind {
                _ if head.is_empty() => return Ok(()),
                Kind::Svg if root_element(&head) == Some("svg") => return Ok(()),
                Kind::Svg => "exists and is no SVG picture",
                Kind::Html if root_element(&head) == Some("html") => return Ok(()),
                Kind::Html => "exists and is no web page",
                // Any text is a table of one column, so only the name can tell.
                Kind::Csv if has_extension(self.path, "csv") && !head.contains('\0') => {
                    return Ok(());
                }
                Kind::Csv => "exists and is no text named `.csv`",
            }
        };
        let option = self.option;
        let message = format!("it {objection}; give `{option}` the name of a file to create");
        Err(self.fault(io::Error::other(message)))
    }

    pub(crate) fn write(&self, contents: impl AsRef<[u8]>) -> Result<(), Fault> {
        std::fs::write(self.path, contents).map_err(|error| self.fault(error))
    }

    pub(crate) fn fault(&self, error: io::Error) -> Fault {
        Fault::Output(self.path.display().to_string(), error)
    }
}

pub(crate) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

fn head(file: &File) -> io::Result<String> {
    let mut bytes = Vec::new();
    file.take(FILE_HEAD).read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

/// The name of the first element, if only an XML prolog stands before it.
fn root_element(text: &str) -> Option<&str> {
    let mut rest = text.trim_start_matches('\u{feff}');
    loop {
        let tag = rest.trim_start().strip_prefix('<')?;
        let end = match tag.chars().next()? {
            '!' if tag.starts_with("!--") => "-->",
            '!' | '?' => ">",
            _ => return tag.split(|c: char| c.is_whitespace() || c == '>' || c == '/').next(),
        };
        rest = tag.split_once(end)?.1;
    }
}
