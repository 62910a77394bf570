//! What every command shares: global options, reading inputs and reporting the result.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::file::{OutputFile, check_kind};
use super::options::{self, Bound};
use super::output::note;
use crate::api::{
    AnyInput, CircuitFormat, Diagram, Document, Error, Format, Input, Item, Layout, Library, Limits, Prime, Reader,
    Rewriter, decode,
};

/// The options that every command takes.
#[derive(clap::Args, Debug)]
#[command(next_help_heading = "Options for every command", next_display_order = 100)]
pub(super) struct Context {
    /// The dimension, for a file that does not give one or says `p`
    #[arg(long, global = true, value_name = "P", value_parser = options::prime)]
    pub prime: Option<Prime>,
    /// Read a file that names a prime as if it said `p`: every odd prime
    #[arg(long, global = true)]
    all_primes: bool,
    /// Assume this of the symbols, as in 'b != 0'; may repeat
    #[arg(long = "where", global = true, value_name = "GUARD", allow_hyphen_values = true)]
    guards: Vec<String>,
    /// Put a number or a formula in place of a variable, as in a=3 or c=1/a; may repeat
    #[arg(long = "set", global = true, value_name = "NAME=EXPR", value_parser = options::setting)]
    pub settings: Vec<(String, String)>,
    /// Load a library (a file or a folder), whose items shadow built-in ones; may repeat
    #[arg(long, global = true, value_name = "LIB", value_hint = clap::ValueHint::AnyPath)]
    pub rules: Vec<PathBuf>,
    /// Change a limit, as in `steps=5M` or `seconds=60`; may repeat
    #[arg(long, global = true, value_name = "NAME=VALUE", value_parser = options::limit)]
    pub limit: Vec<Bound>,
    /// Print the result as JSON
    #[arg(long, global = true)]
    pub json: bool,
    /// Start a circuit from |0…0⟩
    #[arg(long, global = true)]
    pub state: bool,
    /// Leave out a circuit's noise
    #[arg(long, global = true)]
    ignore_noise: bool,
    /// Leave out each measurement that nothing follows
    #[arg(long, global = true)]
    drop_final_measurements: bool,
    /// Give each reset an outcome too, as in sdim's results
    #[arg(long, global = true)]
    reset_outcomes: bool,
    /// Whose S, Z and X a circuit means [default: those of its format]
    #[arg(long, global = true, value_name = "TOOL", ignore_case = true)]
    convention: Option<CircuitFormat>,
    /// What the columns are, in a code's matrix of integers
    #[arg(long, global = true, ignore_case = true)]
    layout: Option<Layout>,
    /// The format of a diagram or circuit whose content does not tell it
    #[arg(long, global = true, ignore_case = true)]
    pub format: Option<Format>,
    /// What has been read, which must not be overwritten or, if it is standard input, read again.
    #[arg(skip)]
    inputs: Mutex<Vec<PathBuf>>,
}

impl Context {
    pub fn limits(&self) -> Limits {
        self.limit.iter().fold(Limits::default(), |limits, bound| match *bound {
            Bound::Size(limit, value) => limits.with(limit, value),
            Bound::Time(_) => limits,
        })
    }

    pub fn time_limit(&self) -> Option<Duration> {
        self.limit.iter().rev().find_map(|bound| if let Bound::Time(time) = *bound { Some(time) } else { None })
    }

    pub fn reader(&self) -> Reader {
        let mut reader = Reader::new()
            .limits(self.limits())
            .state(self.state)
            .all_primes(self.all_primes)
            .ignore_noise(self.ignore_noise)
            .drop_final_measurements(self.drop_final_measurements)
            .reset_outcomes(self.reset_outcomes)
            .on_warning(|warning| note!("{warning}"));
        (reader.0.prime, reader.0.format, reader.0.convention) = (self.prime, self.format, self.convention);
        reader.0.layout = self.layout;
        let reader = self.guards.iter().fold(reader, |reader, guard| reader.assume(guard));
        self.settings.iter().fold(reader, |reader, (variable, value)| reader.set(variable, value))
    }

    /// A reader for this file, which from now on is an input.
    pub fn reader_for(&self, path: &Path) -> Result<Reader, Error> {
        let mut inputs = self.inputs();
        if !decode::is_standard_stream(path) {
            inputs.extend(fs::canonicalize(path));
        } else if inputs.iter().any(|input| input == path) {
            return Err(Error::input("`-` is given twice, but standard input can be read only once"));
        } else {
            inputs.push(path.to_owned());
        }
        Ok(self.reader())
    }

    /// The diagram of any diagram or circuit file.
    pub fn diagram(&self, path: &Path) -> Result<Diagram, Error> {
        Ok(self.input(path)?.into_diagram())
    }

    pub fn input(&self, path: &Path) -> Result<Input, Error> {
        self.reader_for(path)?.input(path)
    }

    /// For a command that takes symbols.
    pub fn any_input(&self, path: &Path) -> Result<AnyInput, Error> {
        self.reader_for(path)?.any_input(path)
    }

    pub fn rewriter(&self) -> Result<Rewriter, Error> {
        Ok(self.reader().rewriter(&self.library()?))
    }

    /// The built-in library, under every `--rules`.
    pub fn library(&self) -> Result<Library, Error> {
        self.theory_of(None, &self.rules)
    }

    /// The libraries, over the axioms of `--axioms` if it is given.
    pub fn theory_of(&self, axioms: Option<&Path>, paths: &[PathBuf]) -> Result<Library, Error> {
        let library = self.unchecked_theory_of(axioms, paths)?;
        if axioms.is_some() { self.reader().if_sound(library) } else { Ok(library) }
    }

    /// The axioms may be false.
    pub fn unchecked_theory_of(&self, axioms: Option<&Path>, paths: &[PathBuf]) -> Result<Library, Error> {
        let mut library = Library::built_in();
        if let Some(path) = axioms {
            library = self.reader_for(path)?.with_axioms(&library, path)?;
            self.inputs().extend(library.files().filter(|file| !decode::is_standard_stream(file)).cloned());
        }
        paths.iter().try_for_each(|path| self.load(&mut library, path).map(drop))?;
        Ok(library)
    }

    pub fn load(&self, library: &mut Library, path: &Path) -> Result<Vec<Item>, Error> {
        let items = self.reader_for(path)?.load(library, path)?;
        self.inputs().extend(library.files().filter(|file| !decode::is_standard_stream(file)).cloned());
        Ok(items)
    }

    /// A new output file, which may not be one of the inputs or a file of another kind.
    pub fn create(&self, path: &Path, kind: Document) -> Result<OutputFile, Error> {
        if !decode::is_standard_stream(path)
            && path.is_file()
            && fs::canonicalize(path).is_ok_and(|target| self.inputs().contains(&target))
        {
            let name = path.display();
            return Err(Error::input(format!(
                "{name}: this is an input, so it is not overwritten; choose another name"
            )));
        }
        check_kind(path, kind, true)?;
        OutputFile::create(path)
    }

    pub fn write(&self, path: &Path, kind: Document, contents: impl AsRef<[u8]>) -> Result<(), Error> {
        let mut file = self.create(path, kind)?;
        file.write_all(contents.as_ref()).map_err(Error::output)?;
        file.commit()
    }

    fn inputs(&self) -> MutexGuard<'_, Vec<PathBuf>> {
        self.inputs.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A command's answer: exit 0 or exit 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Answer {
    Yes,
    No,
}

impl Answer {
    pub fn of(is_yes: bool) -> Answer {
        if is_yes { Answer::Yes } else { Answer::No }
    }
}

/// An error is exit 2.
pub(super) type Outcome = Result<Answer, Error>;
