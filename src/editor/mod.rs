//! `zxp edit`: a page that is served from the binary, and the work behind it. The page holds no mathematics.
//!
//! One thread has the [`Desk`], and takes the page's actions in turn. Another runs the server, which can report on the
//! action in hand and stop it.

mod action;
mod assets;
mod change;
mod desk;
mod examples;
mod files;
mod folder;
mod guard;
mod server;
mod status;
mod store;
mod view;

use std::path::Path;
use std::sync::{Arc, mpsc};

use desk::Desk;
use folder::Folder;
use server::Job;
use status::Status;

use crate::api::{Error, Library, Reader};

/// The addresses of a running editor.
pub(crate) struct Addresses {
    pub page: String,
    /// Leads to the page once. Others on the machine can read a browser's command line, so this is the one to put there.
    pub launch: String,
}

/// Serves until the process is ended.
pub(crate) fn serve(
    file: Option<&Path>,
    reader: Reader,
    library: &Library,
    ready: impl FnOnce(&Addresses),
) -> Result<(), Error> {
    let status = Arc::new(Status::new(library));
    let mut desk = Desk::new(Folder::here(file)?, reader, library, status.clone());
    desk.begin(file)?;
    let (jobs, waiting) = mpsc::channel();
    let addresses = server::start(jobs, status, desk.book.limits)
        .map_err(|cause| Error::output(cause).about("cannot start the server"))?;
    ready(&addresses);
    for Job { request, reply } in waiting {
        // The tab may have been closed.
        let _ = reply.send(desk.answer(&request));
    }
    Err(Error::output("the server has stopped"))
}
