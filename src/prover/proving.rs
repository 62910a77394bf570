//! Writing a run as one chain of a proof.

use std::io::Write;

use crate::diagram::Diagram;
use crate::proof::ProofWriter;
use crate::rewrite::HostDiagram;
use crate::strategy::{Options, RunError};

/// Streams the steps that `rewrite` makes from `first`. Its result may have names of its own.
pub(crate) fn prove<'a, W: Write>(
    writer: &'a mut ProofWriter<W>,
    first: &Diagram,
    mut options: Options<'a>,
    rewrite: impl FnOnce(Options) -> Result<HostDiagram, RunError>,
) -> Result<HostDiagram, RunError> {
    writer.begin_chain(first)?;
    let last = rewrite(Options { sink: Some(&mut *writer), ..options.reborrow() })?;
    let names = last.diagram.vertices().map(|(vertex, _)| last.diagram.name(vertex));
    let renames: Vec<_> = last.ids.iter().copied().zip(names).filter(|(id, name)| first.name(*id) != *name).collect();
    writer.end_chain_renamed(&last.diagram, &renames)?;
    Ok(last)
}
