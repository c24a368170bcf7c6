//! Finds and loads the files of `#include`.

use std::path::{Path, PathBuf};

use acsolver_ir::{Diagnostic, FileId, Span};

use super::{Pass, Reader};
use crate::lower::{Item, Lowered, fault};
use crate::parameters::MAX_NESTING;
use crate::{decode, syntax_error};

impl Reader<'_> {
    /// The first that exists of: the path beside the including file, the path as written, and the
    /// path in each folder of `CLINGOPATH`. clingo tries the first two in the other order.
    fn locate(&self, written: &str, span: Span, from: FileId, pass: &mut Pass) -> PathBuf {
        let beside = Path::new(self.sources.name(from)).with_file_name("").join(written);
        let plain = PathBuf::from(written);
        if let (Ok(ours), Ok(theirs)) = (beside.canonicalize(), plain.canonicalize())
            && ours != theirs
            && theirs.is_file()
        {
            let message = format!(
                "`{written}` is read from `{}`; clingo would take the one in the working directory",
                beside.display()
            );
            let help = "rename one of the two files, or give an absolute path";
            let warning = Diagnostic::warning(span, message).with_help(help);
            pass.reading.items.push(Item::Warning(warning));
        }
        let folders = std::env::var_os("CLINGOPATH").unwrap_or_default();
        let searched = std::env::split_paths(&folders).map(|folder| folder.join(written));
        let mut candidates = [beside, plain.clone()].into_iter().chain(searched);
        candidates.find(|path| path.exists()).unwrap_or(plain)
    }

    /// Loads a file unless it has been read.
    pub(super) fn include(
        &mut self,
        written: &str,
        span: Span,
        from: FileId,
        pass: &mut Pass,
    ) -> Lowered<Option<FileId>> {
        if !self.allow_includes {
            return Err(fault(span, "`#include` is switched off", "pass the file in directly"));
        } else if pass.include_depth >= MAX_NESTING {
            return Err(syntax_error::too_deep(span)
                .with_help("include fewer files in a row")
                .into());
        }
        let unreadable = |reason: &dyn std::fmt::Display| {
            let help = "a path is relative to the including file, to the working directory, or \
                        to a folder in `CLINGOPATH`";
            fault(span, format!("cannot include `{written}`: {reason}"), help)
        };
        let path = self.locate(written, span, from, pass);
        let canonical = path.canonicalize().map_err(|error| unreadable(&error))?;
        if !canonical.is_file() {
            return Err(unreadable(&"it is not a regular file"));
        } else if !pass.reading.seen.insert(canonical.clone()) {
            let warning = Diagnostic::warning(span, format!("`{written}` is already included"))
                .of_class(acsolver_ir::WarningClass::FileIncluded);
            pass.reading.items.push(Item::Warning(warning));
            return Ok(None);
        }
        if !self.included.contains_key(&canonical) {
            let decoded = decode(std::fs::read(&path).map_err(|error| unreadable(&error))?);
            let file = self.sources.add(path.to_string_lossy(), decoded.text);
            let file = file.ok_or_else(|| unreadable(&"the program is larger than 4 GiB"))?;
            self.included.insert(canonical.clone(), (file, decoded.guessed));
        }
        let (file, guessed) = self.included[&canonical];
        if let Some(encoding) = guessed {
            let message = format!("`{written}` is not UTF-8, and was read as {encoding}");
            pass.reading.items.push(Item::Warning(Diagnostic::note(span, message)));
        }
        Ok(Some(file))
    }
}
