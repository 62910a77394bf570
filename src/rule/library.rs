//! Named items, built in or loaded.

use std::sync::Arc;

use super::{Callable, Derivation, Query, RuleItem, ShapeItem};
use crate::syntax::Diagnostics;
use crate::syntax::pattern::Side;

/// Rules, strategies, shapes and tests by name.
#[derive(Clone, Debug)]
pub struct Library {}

impl Library {
    /// The calculus, its lemmas and its strategies.
    pub fn built_in() -> Library {
        Library {}
    }

    pub(crate) fn callable(&self, _name: &str) -> Result<Option<Callable>, Diagnostics> {
        Ok(None)
    }

    pub(crate) fn shape(&self, _name: &str) -> Result<Option<Arc<ShapeItem>>, Diagnostics> {
        Ok(None)
    }

    pub(crate) fn derivation(&self, _item: &RuleItem) -> Result<Option<Arc<Derivation>>, Diagnostics> {
        Ok(None)
    }

    pub(crate) fn callable_names(&self) -> Vec<&str> {
        Vec::new()
    }

    pub(crate) fn shape_names(&self) -> Vec<&str> {
        Vec::new()
    }
}

impl Query {
    pub fn compile(_side: &Side) -> Result<Query, Diagnostics> {
        Err(Diagnostics(Vec::new()))
    }
}
