//! Counts the memory that a strategy holds besides its diagram: lists, choices, copies and steps that may be undone.

use std::cell::Cell;

thread_local! {
    /// A list is shared and may be dropped anywhere, so the total cannot live in the interpreter.
    /// An engine may change threads between runs, so only differences within a run mean anything.
    static TOTAL: Cell<isize> = const { Cell::new(0) };
}

/// Bytes that count towards this thread's total until the value is dropped.
#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct Held {
    bytes: usize,
}

impl Held {
    #[inline]
    pub fn total() -> isize {
        TOTAL.get()
    }

    pub fn new(bytes: usize) -> Held {
        let mut held = Held::default();
        held.add(bytes);
        held
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    #[inline]
    pub fn add(&mut self, bytes: usize) {
        self.set(self.bytes + bytes);
    }

    #[inline]
    pub fn set(&mut self, bytes: usize) {
        TOTAL.set(TOTAL.get().wrapping_add(bytes as isize - self.bytes as isize));
        self.bytes = bytes;
    }
}

impl Drop for Held {
    #[inline]
    fn drop(&mut self) {
        self.set(0);
    }
}
