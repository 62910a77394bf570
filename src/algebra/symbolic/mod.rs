//! Labels that are formulas, for one prime or for all. `docs/all-instances.md` gives the arguments.
//!
//! A label stays a machine word. While a table of [`Formulas`] is entered, its symbolic [`Prime`] does arithmetic in
//! that table, and a [`Zp`] from 2^31 up is a handle to one of its entries. So the evaluator, the matcher and the
//! checker are the same code for numbers and for formulas. A handle means nothing outside its table, and none may
//! reach a user.

mod case;
mod cases;
mod legendre;
mod narrow;
mod relations;
mod scalar;
mod solve;
mod table;
mod text;
mod whole;

use std::cell::RefCell;

pub(crate) use case::{Case, Fact};
pub(crate) use cases::{Cases, Leaf};
use solve::Solution;
pub(crate) use table::Formulas;
pub(crate) use text::operand;
pub(crate) use whole::Whole;

use super::{Prime, Zp};
use crate::limits::{Limit, LimitExceeded};

/// What a table does when asked something that its case leaves open.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Doubt {
    /// It narrows its case to the general answer, and notes the cases that this leaves out.
    Split,
    /// It gives no answer, and notes the assumption that is missing.
    Refuse,
}

/// Why work on formulas was given up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Undecided {
    #[error(transparent)]
    Limit(#[from] LimitExceeded),
    #[error("a formula is past the fixed limits of degree 256 and of 127 bits in a number")]
    TooLarge,
    #[error("the primes that divide {0} are exceptional, and they may be past the fixed limit of 2^31")]
    LargePrime(i128),
}

impl Undecided {
    pub fn limit(self) -> Option<Limit> {
        if let Undecided::Limit(exceeded) = self { Some(exceeded.limit) } else { None }
    }
}

thread_local! {
    static ENTERED: RefCell<Option<Box<Formulas>>> = const { RefCell::new(None) };
}

impl Formulas {
    /// Runs `work` with this table behind its symbolic prime, on this thread. Tables may be entered within others.
    ///
    /// Arithmetic has no way to fail, so after a fault it gives nonsense, and the result is dropped here.
    pub fn enter<T>(&mut self, work: impl FnOnce(Prime) -> T) -> Result<T, Undecided> {
        struct Visit<'a>(&'a mut Formulas, Option<Box<Formulas>>);
        impl Drop for Visit<'_> {
            fn drop(&mut self) {
                if let Some(table) = ENTERED.replace(self.1.take()) {
                    *self.0 = *table;
                }
            }
        }
        let prime = self.prime();
        let outer = ENTERED.replace(Some(Box::new(std::mem::take(self))));
        let visit = Visit(self, outer);
        let result = work(prime);
        drop(visit);
        self.fault.map_or(Ok(result), Err)
    }
}

/// `None` outside a table. `work` must not come back here.
pub(super) fn entered<T>(work: impl FnOnce(&mut Formulas) -> T) -> Option<T> {
    ENTERED.with_borrow_mut(|table| table.as_deref_mut().map(work))
}

impl Prime {
    /// The table behind a symbolic prime. `work` must not use the prime, nor print a handle.
    #[cold]
    #[inline(never)]
    pub(crate) fn formulas<T>(self, work: impl FnOnce(&mut Formulas) -> T) -> T {
        entered(work).expect("a symbolic prime is used only inside its table")
    }

    /// Whether this is 0. `None` if that is open, which it can be only for a symbolic prime.
    #[inline]
    pub(crate) fn vanishes(self, z: Zp) -> Option<bool> {
        if self.is_symbolic() { self.formulas(|table| table.vanishes(z)) } else { Some(z.is_zero()) }
    }

    /// Whether this is known not to be 0, with no question asked.
    #[inline]
    pub(crate) fn is_unit(self, z: Zp) -> bool {
        if self.is_symbolic() { self.formulas(|table| table.is_unit(z)) } else { !z.is_zero() }
    }

    /// Runs `work` with no case split and no assumption noted as missing.
    pub(crate) fn unasked<T>(self, work: impl FnOnce() -> T) -> T {
        let before = self.formulas(|table| (std::mem::replace(&mut table.doubt, Doubt::Refuse), table.take_missing()));
        let result = work();
        self.formulas(|table| (table.doubt, table.missing) = before);
        result
    }

    pub(crate) fn note_missing(self, facts: Vec<Fact>) {
        self.formulas(|table| facts.into_iter().for_each(|fact| table.note_missing(fact)));
    }

    /// The assumptions that `work` lacks, apart from those that were lacked before.
    pub(crate) fn missed_by(self, work: impl FnOnce()) -> Vec<Fact> {
        let before = self.formulas(Formulas::take_missing);
        work();
        self.formulas(|table| std::mem::replace(&mut table.missing, before))
    }

    /// Whether the work in hand will be dropped, so that a loop may as well end.
    #[inline]
    pub(crate) fn has_given_up(self) -> bool {
        self.is_symbolic() && self.formulas(|table| table.fault.is_some())
    }
}
