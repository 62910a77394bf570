//! `REPEAT 3 { … }`. Each gate counts against the limits as often as it will stand, when it is first read.

use super::Pass;
use super::lines::Words;
use crate::circuit::Length;
use crate::format::reading::{Integer, shown};
use crate::limits::Limit;
use crate::syntax::Diagnostic;

/// A block that has not been closed yet.
pub(super) struct Block<'t> {
    keyword: &'t str,
    count_text: &'t str,
    count: u64,
    start: Length,
    records_before: usize,
    outer_copies: u64,
}

impl<'t> Pass<'t> {
    /// The block is opened even if its head is wrong, so that its `}` is not an error too.
    pub(super) fn open_block(&mut self, keyword: &'t str, mut words: Words<'t>) -> Result<(), Diagnostic> {
        let file = self.file;
        let count_text = words.next().unwrap_or(keyword);
        let count = Integer::parse(count_text).filter(|count| !count.negative).map(Integer::magnitude);
        let mut ahead = self.lines;
        let has_brace = ahead.next().is_some_and(|(word, _)| word == "{");
        let (start, records_before, outer_copies) = (self.circuit.length(), self.records, self.copies);
        if has_brace {
            let count = count.unwrap_or(1);
            self.lines = ahead;
            self.copies = outer_copies.saturating_mul(count.max(1));
            self.blocks.push(Block { keyword, count_text, count, start, records_before, outer_copies });
        }
        let form = "write `REPEAT 3 {`, then the gates, then `}`";
        if count.is_none() {
            return Err(file.error(count_text, "expected the number of times to repeat the block").with_help(form));
        }
        if let Some(word) = words.next() {
            return Err(file.error(word, format_args!("expected `{{`, found {}", shown(word))).with_help(form));
        }
        if !has_brace {
            return Err(file.error(&count_text[count_text.len()..], "expected `{`").with_help(form));
        }
        match file.options.limits.check(Limit::Nesting, self.blocks.len() as u64) {
            Err(exceeded) => Err(self.stop(file.over_limit(keyword, exceeded))),
            Ok(()) => Ok(()),
        }
    }

    pub(super) fn close_block(&mut self, brace: &'t str) -> Result<(), Diagnostic> {
        let Some(block) = self.blocks.pop() else {
            return if self.report.is_empty() {
                Err(self.file.error(brace, "this `}` closes no block"))
            } else {
                Ok(())
            };
        };
        let count = usize::try_from(block.count).unwrap_or(usize::MAX);
        self.copies = block.outer_copies;
        self.records = (self.records - block.records_before).saturating_mul(count).saturating_add(block.records_before);
        let repeated = self.circuit.repeat_since(block.start, count);
        repeated.map_err(|_| self.stop(self.file.error(block.count_text, "there is no memory for this block")))
    }

    pub(super) fn check_blocks_are_closed(&self) -> Result<(), Diagnostic> {
        let unclosed = |block: &Block<'_>| self.file.error(block.keyword, "this block is never closed with `}`");
        self.blocks.last().map(unclosed).map_or(Ok(()), Err)
    }

    /// Counts vertices, once for each copy that the open blocks will make.
    #[inline]
    pub(super) fn grow(&mut self, at: &str, vertices: u64) -> Result<(), Diagnostic> {
        self.size.add(vertices.saturating_mul(self.copies), &self.file.options.limits).map_err(|exceeded| {
            let longest = self.blocks.iter().max_by_key(|block| block.count);
            self.stop(self.file.over_limit(longest.map_or(at, |block| block.count_text), exceeded))
        })
    }
}
