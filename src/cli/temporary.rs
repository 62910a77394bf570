//! Temporary files that are removed on an error and on Ctrl-C.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// A file that is removed unless it is renamed.
pub(super) struct Temporary(PathBuf);

/// Whoever makes, renames or removes a temporary file holds this lock, so that a signal misses none.
fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// For a process that is about to end. No file is made or put in place while the guard is held.
pub(super) fn remove_unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    let unfinished = unfinished();
    for path in unfinished.iter() {
        let _ = fs::remove_file(path);
    }
    unfinished
}

impl Temporary {
    /// A new file in the target's folder, since a rename is atomic only within one file system.
    pub fn beside(target: &Path) -> io::Result<(File, Temporary)> {
        #[cfg(unix)]
        signals::watch();
        let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        if !folder.is_dir() {
            return Err(io::Error::new(io::ErrorKind::NotFound, format!("there is no folder {}", folder.display())));
        }
        let mut unfinished = unfinished();
        let (file, path) = tempfile::Builder::new()
            .prefix(".zxp-")
            .suffix(".tmp")
            .make_in(folder, |path| File::create_new(path))?
            .keep()?;
        unfinished.push(path.clone());
        Ok((file, Temporary(path)))
    }

    pub fn rename(self, target: &Path) -> io::Result<()> {
        let mut unfinished = unfinished();
        fs::rename(&self.0, target)?;
        unfinished.retain(|path| *path != self.0);
        Ok(())
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        for path in unfinished().extract_if(.., |path| *path == self.0) {
            let _ = fs::remove_file(path);
        }
    }
}

static DIVERTED: AtomicBool = AtomicBool::new(false);

/// From now on, Ctrl-C sets the flag and does not end the process.
pub(super) fn divert_interrupts(flag: &Arc<AtomicBool>) -> io::Result<()> {
    DIVERTED.store(true, Ordering::Relaxed);
    #[cfg(unix)]
    signal_hook::flag::register(signal_hook::consts::SIGINT, flag.clone())?;
    Ok(())
}

#[cfg(unix)]
mod signals {
    use std::sync::Once;

    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};
    use signal_hook::iterator::Signals;

    /// Under `nohup` it does not, and catching it would undo that. Only Linux tells.
    fn hang_up_ends_process() -> bool {
        let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
        let ignored =
            status.lines().find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
        ignored.is_some_and(|mask| mask & (1 << (SIGHUP - 1)) == 0)
    }

    /// From now on, an interrupt removes the unfinished files before it ends the process.
    pub fn watch() {
        static STARTED: Once = Once::new();
        STARTED.call_once(|| {
            let (ready, wait) = std::sync::mpsc::channel();
            // The handlers are set by the thread, so that without it the signals still end the process.
            let _ = std::thread::Builder::new().stack_size(1 << 16).spawn(move || {
                let watched = [SIGINT, SIGTERM, SIGXFSZ].into_iter().chain(hang_up_ends_process().then_some(SIGHUP));
                let Ok(mut signals) = Signals::new(watched) else { return };
                let _ = ready.send(());
                // Once SIGXFSZ is caught, a write past the file size limit is an ordinary error.
                for signal in signals.forever().filter(|&signal| signal != SIGXFSZ) {
                    if signal == SIGINT && super::DIVERTED.load(super::Ordering::Relaxed) {
                        continue;
                    }
                    let _no_more_files = super::remove_unfinished();
                    let _ = signal_hook::low_level::emulate_default_handler(signal);
                }
            });
            let _ = wait.recv();
        });
    }
}
