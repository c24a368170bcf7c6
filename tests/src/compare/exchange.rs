//! Ground programs written out and read back: by acsolver itself, and to and from clingo.

use acsolver::OptMode;

use super::loaded::Loaded;
use super::matching::{Seen, one_of_each, significant};
use super::{Checked, Stop, Trial};
use crate::Clingo;
use crate::clingo::Solved;
use crate::model::{Effect, Ratio};

impl Trial<'_> {
    pub(super) fn ground_text(&mut self, _: &Loaded) -> Checked {
        let mut text = Vec::new();
        self.loader(&self.text).ground()?.write_text(&mut text).expect("memory can be written");
        self.reread(&String::from_utf8_lossy(&text))
    }

    pub(super) fn aspif(&mut self, _: &Loaded) -> Checked {
        let restoring = self.program.has(|effect| matches!(effect, Effect::Restore(..)));
        if restoring || !self.program.declarations.is_empty() {
            return Ok(());
        }
        self.reread(&self.our_aspif()?)
    }

    /// Returns how clingo differs from the reference, if it does.
    pub(super) fn consult(&mut self, clingo: &mut Clingo) -> Checked<Option<String>> {
        self.settings.begin("gringo's aspif");
        self.settings.question.mode = OptMode::Enum;
        let solved = clingo.solve("text", &self.text).map_err(Stop::Wrong);
        let solved = match solved.and_then(|it| self.agrees(&it).map(|()| it)) {
            Err(Stop::Wrong(difference)) => return Ok(Some(difference)),
            other => other?,
        };
        self.reread(&solved.aspif)?;
        self.settings.check = "aspif for clasp";
        let aspif = self.our_aspif()?;
        let solved = clingo.solve("aspif", &aspif).map_err(Stop::Wrong);
        quoting(&aspif, solved.and_then(|solved| self.agrees(&solved))).map(|()| None)
    }

    fn agrees(&self, solved: &Solved) -> Checked {
        let seen = solved.answers.iter().map(|(shown, costs)| Seen {
            shown: shown.iter().cloned().collect(),
            costs: significant(costs.iter().copied().map(Ratio::from)),
            ..Seen::default()
        });
        one_of_each(&seen.collect::<Vec<_>>(), &self.expected(), &self.settings.question)
    }

    fn our_aspif(&self) -> Checked<String> {
        let mut aspif = Vec::new();
        self.loader(&self.text)
            .ground()?
            .write_aspif(&mut aspif)
            .map_err(|it| Stop::Wrong(it.to_string()))?;
        Ok(String::from_utf8_lossy(&aspif).into())
    }

    fn reread(&mut self, text: &str) -> Checked {
        let loaded = self.loader(text).load().map_err(Stop::from);
        quoting(
            text,
            loaded.and_then(|loaded| self.enumeration(&Loaded::new(loaded, self.settings))),
        )
    }
}

fn quoting(text: &str, result: Checked) -> Checked {
    result.map_err(|stop| stop.about(text))
}
