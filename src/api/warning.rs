//! What is worth saying about work that succeeds.

use std::fmt;
use std::sync::Arc;

/// Something that the user should know, though it stops nothing. It prints as the command would print it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    kind: WarningKind,
    text: String,
}

/// What a [`Warning`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum WarningKind {
    /// A circuit may not mean what it seems to, here or in the tool that it is written for.
    Circuit,
    /// A loaded item takes the place of a built-in one.
    Replacement,
    /// A rule did not match because the assumptions on the symbols leave its guard open.
    OpenGuard,
}

impl Warning {
    pub(crate) fn new(kind: WarningKind, text: impl fmt::Display) -> Warning {
        Warning { kind, text: text.to_string() }
    }

    /// What it is about.
    pub fn kind(&self) -> WarningKind {
        self.kind
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// Where warnings go. By default, nowhere.
#[derive(Clone, Default)]
pub(super) struct Listener(pub Option<Arc<dyn Fn(Warning) + Send + Sync + std::panic::RefUnwindSafe>>);

impl Listener {
    pub fn hear(&self, warning: Warning) {
        if let Some(listener) = &self.0 {
            listener(warning);
        }
    }
}

impl fmt::Debug for Listener {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Listener")
    }
}
