//! The commands about assumptions and cases.

use serde_json::json;

use super::state::Repl;
use crate::api::{Error, Session, counted};
use crate::cli::output::note;

impl Repl<'_> {
    /// For `assume` and `split`.
    pub fn narrow(
        &mut self,
        act: fn(&mut Session, &str) -> Result<usize, Error>,
        argument: &str,
        event: &str,
    ) -> Result<(), Error> {
        let lost = act(self.session()?, argument)?;
        self.unsaved = true;
        self.report(&format!("{event} {argument}"));
        note_lost(lost);
        Ok(())
    }

    pub fn normalise_by_cases(&mut self) -> Result<(), Error> {
        let session = self.session()?;
        let (before, steps) = (session.cases().len(), session.normalise()?);
        let cases = session.cases().len() + 1 - before;
        self.unsaved |= steps > 0;
        self.report(&format!("{} in {}", counted(steps, "step"), counted(cases, "case")));
        Ok(())
    }

    pub fn list_cases(&mut self) -> Result<(), Error> {
        let session = self.session()?;
        let (cases, current, open) = (session.cases(), session.current_case(), session.open_cases());
        let (claim, has_goal) =
            (session.claim().unwrap_or_else(|| "one diagram with no symbols".to_owned()), session.goal().is_some());
        let line = |(case, guard): (usize, &String)| {
            let marks = [(case == current, " (current)"), (has_goal && !open.contains(&case), " (reached)")];
            format!(
                "{}: {guard}{}",
                case + 1,
                marks.iter().filter(|mark| mark.0).map(|mark| mark.1).collect::<String>()
            )
        };
        let lines = cases.iter().enumerate().filter(|_| cases.len() > 1).map(line);
        let value = || json!({ "claim": claim, "cases": cases, "current": current + 1, "open": open.iter().map(|case| case + 1).collect::<Vec<_>>() });
        self.reply([format!("{}, for {claim}", counted(cases.len(), "case"))].into_iter().chain(lines), value);
        Ok(())
    }

    pub fn go_to_case(&mut self, number: &str) -> Result<(), Error> {
        let case = number.parse::<usize>().ok().and_then(|number| number.checked_sub(1));
        let case =
            case.ok_or_else(|| Error::input(format!("`{number}` is not the number of a case; `case` lists them")))?;
        self.session()?.go_to_case(case)?;
        self.report(&format!("went to case {number}"));
        Ok(())
    }
}

pub(super) fn note_lost(moves: usize) {
    if moves > 0 {
        note!("the new equation changes the labels, and {} could not be made again under it", counted(moves, "move"));
    }
}
