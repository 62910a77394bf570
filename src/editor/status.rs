//! What the server may know and do while the desk is busy.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::api::Library;
use crate::api::interrupt::set_hook;

pub(super) struct Status {
    pub interrupt: Arc<AtomicBool>,
    shared: Mutex<Shared>,
}

struct Shared {
    library: Library,
    progress: String,
    /// The page gives each action a ticket, so that a late stop does not hit the next one.
    running: Option<String>,
    stopped: String,
}

/// Why work did not come to its end.
pub(super) enum Cut {
    Stopped,
    Panicked,
}

thread_local! {
    static WATCHED: RefCell<Option<Arc<AtomicBool>>> = const { RefCell::new(None) };
}

fn unwind_if_stopped() {
    if WATCHED.with_borrow(|flag| flag.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))) {
        resume_unwind(Box::new(Cut::Stopped));
    }
}

impl Status {
    pub fn new(library: &Library) -> Status {
        let shared =
            Shared { library: library.clone(), progress: String::new(), running: None, stopped: String::new() };
        Status { interrupt: Arc::default(), shared: Mutex::new(shared) }
    }

    fn shared(&self) -> MutexGuard<'_, Shared> {
        self.shared.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn library(&self) -> Library {
        self.shared().library.clone()
    }

    pub fn set_library(&self, library: &Library) {
        self.shared().library = library.clone();
    }

    pub fn progress(&self) -> String {
        self.shared().progress.clone()
    }

    pub fn report(&self, progress: String) {
        self.shared().progress = progress;
    }

    pub fn stop(&self, ticket: &str) {
        let mut shared = self.shared();
        ticket.clone_into(&mut shared.stopped);
        self.interrupt.fetch_or(shared.running.as_deref() == Some(ticket), Ordering::Relaxed);
    }

    /// Runs work that its ticket can stop. An error after a stop counts as the stop.
    pub fn watch<T, E>(&self, ticket: &str, work: impl FnOnce() -> Result<T, E>) -> Result<Result<T, E>, Cut> {
        let mut shared = self.shared();
        self.interrupt.store(!ticket.is_empty() && shared.stopped == ticket, Ordering::Relaxed);
        shared.running = Some(ticket.to_owned());
        drop(shared);
        WATCHED.set(Some(self.interrupt.clone()));
        let earlier = set_hook(Some(unwind_if_stopped));
        let outcome = catch_unwind(AssertUnwindSafe(work));
        set_hook(earlier);
        let mut shared = self.shared();
        (shared.running, shared.progress) = (None, String::new());
        match (outcome, self.interrupt.swap(false, Ordering::Relaxed)) {
            (Ok(Err(_)) | Err(_), true) => Err(Cut::Stopped),
            (outcome, _) => outcome.map_err(|_| Cut::Panicked),
        }
    }
}
