//! Standard output and standard error, which never panic.
//!
//! Results share one buffer. The first failure to write it is kept for [`finish`], so printing needs no checks.

use std::fmt;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

use crate::api::{Diagram, diagram_json, write_diagram};

/// Like `print!`.
macro_rules! out {
    ($($argument:tt)*) => { $crate::cli::output::print(format_args!($($argument)*)) };
}

/// Like `println!`.
macro_rules! outln {
    () => { $crate::cli::output::print(format_args!("\n")) };
    ($($argument:tt)*) => { $crate::cli::output::print(format_args!("{}\n", format_args!($($argument)*))) };
}

/// Like `eprintln!`.
macro_rules! note {
    ($($argument:tt)*) => { $crate::cli::output::message(format_args!($($argument)*)) };
}

pub(super) use {note, out, outln};

struct Results {
    buffer: BufWriter<io::Stdout>,
    is_terminal: bool,
    failure: Option<io::Error>,
}

impl Results {
    fn lock() -> MutexGuard<'static, Results> {
        static RESULTS: LazyLock<Mutex<Results>> = LazyLock::new(|| {
            let buffer = BufWriter::with_capacity(1 << 16, io::stdout());
            Mutex::new(Results { buffer, is_terminal: io::stdout().is_terminal(), failure: None })
        });
        RESULTS.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Writes nothing more after a failure, so that the output has no gap.
    fn attempt(&mut self, write: impl FnOnce(&mut BufWriter<io::Stdout>) -> io::Result<()>) -> io::Result<()> {
        if self.failure.is_none() {
            self.failure = write(&mut self.buffer)
                .and_then(|()| if self.is_terminal { self.buffer.flush() } else { Ok(()) })
                .err();
        }
        self.failure.as_ref().map_or(Ok(()), |failure| Err(failure.kind().into()))
    }
}

/// Standard output for a long result, whose writer should stop at the first error.
pub(super) struct Stdout;

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        Results::lock().attempt(|buffer| buffer.write_all(bytes)).map(|()| bytes.len())
    }

    fn write_fmt(&mut self, text: fmt::Arguments<'_>) -> io::Result<()> {
        Results::lock().attempt(|buffer| buffer.write_fmt(text))
    }

    fn flush(&mut self) -> io::Result<()> {
        Results::lock().attempt(Write::flush)
    }
}

pub(super) fn stdout() -> Stdout {
    Stdout
}

pub(super) fn print(text: fmt::Arguments<'_>) {
    let _kept_for_finish = Stdout.write_fmt(text);
}

pub(super) fn flush() {
    let _kept_for_finish = Stdout.flush();
}

pub(super) fn message(text: fmt::Arguments<'_>) {
    let line = format!("{text}\n");
    flush();
    let _nowhere_to_report = io::stderr().write_all(line.as_bytes());
}

pub(super) fn json(value: &serde_json::Value) {
    outln!("{value:#}");
}

/// Prints a diagram as `.zx`, or in its JSON form.
pub(super) fn diagram(diagram: &Diagram, json: bool) {
    let _kept_for_finish =
        if json { diagram_json::write(diagram, Stdout) } else { write_diagram(diagram, &mut Stdout) };
}

pub(super) fn symbolic(diagram: &crate::api::SymbolicDiagram, as_json: bool) {
    if as_json { json(&diagram.json()) } else { out!("{diagram}") }
}

/// Writes what is left, and gives the first failure since the start.
pub(super) fn finish() -> io::Result<()> {
    flush();
    Results::lock().failure.as_ref().map_or(Ok(()), |failure| Err(io::Error::new(failure.kind(), failure.to_string())))
}
