//! `--limit seconds=N`, which ends the process from outside the work, and so stops a blocked read or write too.

use std::io::{self, Write};
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::Duration;

use super::temporary;

pub(super) struct Deadline {
    allowed: Duration,
    /// A line editor may have the terminal in raw mode when the time runs out.
    #[cfg(unix)]
    terminal: Option<nix::sys::termios::Termios>,
}

impl Deadline {
    pub fn new(allowed: Duration) -> Deadline {
        Deadline {
            allowed,
            #[cfg(unix)]
            terminal: nix::sys::termios::tcgetattr(io::stdin()).ok(),
        }
    }

    /// Returns if the work drops its end of the channel in time.
    pub fn enforce(&self, work: &Receiver<()>) {
        if work.recv_timeout(self.allowed) != Err(RecvTimeoutError::Timeout) {
            return;
        }
        let _no_more_files = temporary::remove_unfinished();
        #[cfg(unix)]
        if let Some(before) = &self.terminal {
            use nix::sys::termios::{SetArg, tcgetattr, tcsetattr};
            if tcgetattr(io::stdin()).is_ok_and(|now| now != *before) {
                let _nowhere_to_report = tcsetattr(io::stdin(), SetArg::TCSANOW, before);
            }
        }
        // Not by `note!`, which waits for standard output.
        let seconds = self.allowed.as_secs_f64();
        let message = format!("over the limit of {seconds} seconds; raise it with `--limit seconds=N`\n");
        let _nowhere_to_report = io::stderr().write_all(message.as_bytes());
        std::process::exit(2);
    }
}
