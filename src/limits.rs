//! Bounds on input size and work, so that a mistake ends in a message and not in a crash.

pub(crate) mod interrupt;

use std::fmt;

/// Something that a run can have too much of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Limit {
    /// Bytes in one diagram, library or circuit file.
    FileSize,
    /// Depth of brackets and prefixes in a file.
    Nesting,
    /// Vertices in a diagram.
    Vertices,
    /// Edges in a diagram.
    Edges,
    /// Wires in one `-[n]-`.
    ParallelWires,
    /// Qudits in a circuit.
    Qudits,
    /// Entries in a printed matrix.
    Matrix,
    /// Steps of a strategy. Unless it is set, it grows with the diagram.
    Steps,
    /// Depth of strategy calls.
    Recursion,
    /// Bytes in the dense block of edge weights.
    DenseMemory,
    /// Steps in an expanded proof.
    Expansion,
    /// Vertices and edges in a picture.
    Picture,
    /// Matches of one rule that are listed at once.
    Matches,
    /// Bytes in the lists and choices of a strategy, and in steps that are kept to be undone or walked through.
    WorkingMemory,
    /// Vertices and edges in a pattern that is searched for.
    Pattern,
    /// Cases into which one claim about symbols is split.
    Cases,
    /// Terms in one formula.
    Formula,
}

/// Each limit's name on the command line, what it counts, and its default.
const TABLE: [(Limit, &str, &str, u64); 17] = [
    (Limit::FileSize, "file-size", "bytes in a file", 128 << 20),
    (Limit::Nesting, "nesting", "levels of nesting", 100),
    (Limit::Vertices, "vertices", "vertices", 3_000_000),
    (Limit::Edges, "edges", "edges", 8_000_000),
    (Limit::ParallelWires, "parallel-wires", "parallel wires", 1_000_000),
    (Limit::Qudits, "qudits", "qudits", 1_000_000),
    (Limit::Matrix, "matrix", "matrix entries", 1_000_000),
    (Limit::Steps, "steps", "steps", 100_000),
    (Limit::Recursion, "recursion", "nested strategy calls", 10_000),
    (Limit::DenseMemory, "dense-memory", "bytes of dense storage", 512 << 20),
    (Limit::Expansion, "expansion", "steps in an expanded proof", 50_000_000),
    (Limit::Picture, "picture", "vertices and edges in a picture", 20_000),
    (Limit::Matches, "matches", "matches in a list", 200_000),
    (Limit::WorkingMemory, "working-memory", "bytes of lists, choices and stored steps", 512 << 20),
    (Limit::Pattern, "pattern", "vertices and edges in a pattern", 5_000),
    (Limit::Cases, "cases", "cases", 5_000),
    (Limit::Formula, "formula", "terms in a formula", 2_000),
];

impl Limit {
    /// The most nesting that the command's stack is known to hold, however far the limit is raised.
    pub(crate) const DEEPEST_NESTING: u64 = 2_000;

    pub(crate) fn all() -> impl Iterator<Item = Limit> {
        TABLE.iter().map(|row| row.0)
    }

    pub(crate) fn name(self) -> &'static str {
        TABLE[self as usize].1
    }

    pub(crate) fn counts_bytes(self) -> bool {
        matches!(self, Limit::FileSize | Limit::DenseMemory | Limit::WorkingMemory)
    }
}

/// A value for every [`Limit`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Limits([Option<u64>; TABLE.len()]);

impl Limits {
    /// These limits with one changed.
    #[must_use]
    pub fn with(mut self, limit: Limit, value: u64) -> Limits {
        self.0[limit as usize] = Some(value);
        self
    }

    /// The value that the user chose, if any.
    pub(crate) fn chosen(&self, limit: Limit) -> Option<u64> {
        self.0[limit as usize]
    }

    pub(crate) fn get(&self, limit: Limit) -> u64 {
        let value = self.chosen(limit).unwrap_or(TABLE[limit as usize].3);
        if limit == Limit::Nesting { value.min(Limit::DEEPEST_NESTING) } else { value }
    }

    pub(crate) fn check(&self, limit: Limit, amount: u64) -> Result<(), LimitExceeded> {
        interrupt::poll();
        let allowed = self.get(limit);
        if amount > allowed { Err(LimitExceeded { limit, allowed }) } else { Ok(()) }
    }
}

/// A refusal that names the limit and how to raise it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LimitExceeded {
    pub(crate) limit: Limit,
    pub(crate) allowed: u64,
}

impl fmt::Display for LimitExceeded {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (_, name, unit, _) = TABLE[self.limit as usize];
        if self.limit == Limit::Nesting && self.allowed == Limit::DEEPEST_NESTING {
            return write!(f, "over the fixed limit of {} {unit}", self.allowed);
        }
        write!(f, "over the limit of {} {unit}; raise it with `--limit {name}=N`", self.allowed)
    }
}

impl std::error::Error for LimitExceeded {}

/// Moves to a new piece of stack when little is left, so that recursion is bounded by the limits and not by the
/// thread that it runs on.
#[inline]
pub(crate) fn with_stack_room<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(512 << 10, 8 << 20, work)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_manual_lists_every_limit_with_its_default() {
        let listed = include_str!("../docs/limits.md").lines().filter(|line| line.starts_with("| `--limit "));
        let listed: Vec<_> =
            listed.map(|line| line.replace(',', "").split('|').skip(1).take(2).collect::<String>()).collect();
        let row = |limit: Limit| {
            let value = Limits::default().get(limit);
            let value = if limit.counts_bytes() { format!("{} MiB", value >> 20) } else { value.to_string() };
            format!(" `--limit {}=N`  {value} ", limit.name())
        };
        assert_eq!(listed, Limit::all().map(row).collect::<Vec<_>>());
    }
}
