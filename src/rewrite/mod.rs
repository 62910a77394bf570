//! Search plans, matching and the pushouts.

mod dense;
mod host;
mod low_rank;
mod matcher;
mod plan;
mod points;
mod pushout;
mod rewriter;
mod search;
mod sweep;

pub(crate) use host::{Host, Snapshot, Sorts};
pub(crate) use low_rank::Path;
pub(crate) use matcher::{Judge, Match, Matcher, Miss};
pub(crate) use plan::{Fit, Plan, SymbolId, Unplannable};
pub(crate) use points::join_points;
pub(crate) use rewriter::{Applied, Rewriter, Workspace};
pub(crate) use search::Cursor;
pub(crate) use sweep::Sweep;
