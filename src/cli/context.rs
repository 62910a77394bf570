//! What every command shares: global options, reading inputs and reporting the result.

use std::fmt;
use std::fs;
use std::io::{BufRead, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::file::OutputFile;
use super::options;
use crate::algebra::Prime;
use crate::diagram::Diagram;
use crate::format::{self, Format, Input, ReadOptions};
use crate::limits::{Limit, Limits};
use crate::rule::Library;
use crate::syntax::{Source, decode};

/// The options that every command takes.
#[derive(clap::Args, Debug)]
#[command(next_help_heading = "Options for every command", next_display_order = 100)]
pub(super) struct Context {
    /// The dimension, for a file that does not give one
    #[arg(long, global = true, value_name = "P", value_parser = options::prime)]
    pub prime: Option<Prime>,
    /// Load a library (a file or a folder), whose items shadow built-in ones; may repeat
    #[arg(long, global = true, value_name = "LIB", value_hint = clap::ValueHint::AnyPath)]
    pub rules: Vec<PathBuf>,
    /// Change a limit, as in `steps=5M`; may repeat
    #[arg(long, global = true, value_name = "NAME=VALUE", value_parser = options::limit)]
    pub limit: Vec<(Limit, u64)>,
    /// Print the result as JSON
    #[arg(long, global = true)]
    pub json: bool,
    /// Start a circuit from |0…0⟩
    #[arg(long, global = true)]
    pub state: bool,
    /// The format of a diagram or circuit whose content does not tell it
    #[arg(long, global = true, ignore_case = true)]
    pub format: Option<Format>,
    /// What has been read, which must not be overwritten or, if it is standard input, read again.
    #[arg(skip)]
    inputs: Mutex<Vec<PathBuf>>,
}

impl Context {
    pub fn limits(&self) -> Limits {
        self.limit.iter().fold(Limits::default(), |limits, &(limit, value)| limits.with(limit, value))
    }

    pub fn read_options(&self) -> ReadOptions {
        ReadOptions { prime: self.prime, format: self.format, state: self.state, limits: self.limits() }
    }

    /// The diagram of any diagram or circuit file.
    pub fn diagram(&self, path: &Path) -> Result<Diagram, Failure> {
        Ok(self.input(path)?.into_diagram())
    }

    pub fn input(&self, path: &Path) -> Result<Input, Failure> {
        Ok(format::read(&self.source(path)?, &self.read_options())?)
    }

    /// The text of a file.
    pub fn source(&self, path: &Path) -> Result<Arc<Source>, Failure> {
        self.record(path)?;
        Ok(decode::read(path, &self.limits())?)
    }

    /// The text of a file that may be too large to hold.
    pub fn reader(&self, path: &Path) -> Result<Box<dyn BufRead>, Failure> {
        self.record(path)?;
        Ok(decode::open(path)?)
    }

    /// The built-in library, under every `--rules`.
    pub fn library(&self) -> Result<Library, Failure> {
        self.library_of(&self.rules)
    }

    pub fn library_of(&self, paths: &[PathBuf]) -> Result<Library, Failure> {
        let mut library = Library::built_in();
        for path in paths {
            self.record(path)?;
            library.load_path(path, &self.limits())?;
        }
        self.inputs().extend(library.files().filter(|file| !decode::is_standard_stream(file)).cloned());
        Ok(library)
    }

    /// A new output file, which may not be one of the inputs.
    pub fn create(&self, path: &Path) -> Result<OutputFile, Failure> {
        if !decode::is_standard_stream(path)
            && path.is_file()
            && fs::canonicalize(path).is_ok_and(|target| self.inputs().contains(&target))
        {
            let name = path.display();
            return Err(Failure(format!("{name}: this is an input, so it is not overwritten; choose another name")));
        }
        Ok(OutputFile::create(path)?)
    }

    pub fn write(&self, path: &Path, contents: impl AsRef<[u8]>) -> Result<(), Failure> {
        let mut file = self.create(path)?;
        file.write_all(contents.as_ref())?;
        Ok(file.commit()?)
    }

    fn inputs(&self) -> MutexGuard<'_, Vec<PathBuf>> {
        self.inputs.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn record(&self, path: &Path) -> Result<(), Failure> {
        let mut inputs = self.inputs();
        if !decode::is_standard_stream(path) {
            inputs.extend(fs::canonicalize(path));
        } else if inputs.iter().any(|input| input == path) {
            return Err(Failure::new("`-` is given twice, but standard input can be read only once"));
        } else {
            inputs.push(path.to_owned());
        }
        Ok(())
    }
}

/// A command's answer: exit 0 or exit 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Answer {
    Yes,
    No,
}

/// Bad input or a limit: exit 2.
#[derive(Debug)]
pub(super) struct Failure(pub String);

impl Failure {
    pub fn new(message: impl fmt::Display) -> Failure {
        Failure(message.to_string())
    }
}

impl<E: std::error::Error> From<E> for Failure {
    fn from(error: E) -> Failure {
        Failure::new(error)
    }
}

pub(super) type Outcome = Result<Answer, Failure>;
