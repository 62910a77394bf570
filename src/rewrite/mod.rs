//! Search plans, matching and the pushouts.

mod applier;
mod dense;
mod example;
mod host;
mod low_rank;
mod matcher;
mod plan;
mod points;
mod pushout;
mod search;
mod site;
mod sweep;

pub(crate) use applier::{Applied, Applier, Buffers};
pub(crate) use example::{Example, example_call};
pub(crate) use host::{Host, HostDiagram, Sorts};
pub(crate) use low_rank::Path;
pub(crate) use matcher::{Match, MatchFilter, Matcher, Miss};
pub(crate) use plan::{Fit, LoneVertex, Plan, SymbolId, Unplannable};
pub(crate) use points::join_points;
pub(crate) use search::Cursor;
pub(crate) use site::{Choice, Probe, Reach, Site};
pub(crate) use sweep::Sweep;
