//! What a diagram or a circuit writes as expressions, set aside while the rest of it is read.

use std::cell::{Cell, RefCell};

use indexmap::IndexMap;

use super::Span;
use crate::algebra::{Prime, Zp};
use crate::diagram::VertexId;

/// A reader that is given one of these takes symbols. It reads at a symbolic prime, at which each expression stands
/// as a variable whose name is its text.
#[derive(Debug)]
pub(crate) struct Expressions {
    prime: Prime,
    /// Whether a file that names no prime is for every prime.
    all_primes: bool,
    /// The prime that the file or its reader names.
    pub fixed: Cell<Option<Prime>>,
    pub written: RefCell<Written>,
}

#[derive(Debug, Default)]
pub(crate) struct Written {
    /// The first place of each text.
    pub labels: IndexMap<String, Span>,
    /// Labels that must not be 0.
    pub units: Vec<Span>,
    pub scalars: Vec<Span>,
    pub guards: Vec<Span>,
    /// The `-[n]-` edges whose n is not a number.
    pub bundles: Vec<([VertexId; 2], Span)>,
}

impl Expressions {
    pub fn new(prime: Prime, all_primes: bool) -> Expressions {
        Expressions { prime, all_primes, fixed: Cell::new(None), written: RefCell::default() }
    }

    /// The prime to read at, given the one that is named and whether the file says `p`. `None` if there is none.
    pub fn prime(&self, named: Option<Prime>, says_any: bool) -> Option<Prime> {
        self.fixed.set(named);
        (named.is_some() || says_any || self.all_primes).then_some(self.prime)
    }

    /// A label that is assumed not to be 0.
    pub fn unit(&self, span: Span) -> Zp {
        self.written.borrow_mut().units.push(span.clone());
        self.label(span)
    }

    pub fn label(&self, span: Span) -> Zp {
        let value = self.prime.formulas(|table| table.variable(span.text()));
        self.written.borrow_mut().labels.entry(span.text().to_owned()).or_insert(span);
        value
    }
}
