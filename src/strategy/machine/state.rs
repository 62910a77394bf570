//! What the interpreter keeps while it runs, apart from the diagram.

use std::fmt::Display;
use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::limits::{Limit, LimitExceeded, Limits};
use crate::rewrite::{Buffers, Cursor, Host, Match, Plan};
use crate::rule::Undefined;
use crate::strategy::RunError;
use crate::strategy::function::SweepCache;
use crate::strategy::memory::Held;
use crate::strategy::program::{Local, SiteId};
use crate::strategy::value::Value;
use crate::syntax::{Diagnostic, Span};

/// What ends a whole run. It is boxed to keep results small on the paths where nothing does.
pub(in crate::strategy) type Halt = Box<Halted>;

#[derive(Debug)]
pub(in crate::strategy) enum Halted {
    Error(RunError),
    /// The assumptions on the symbols leave this expression open. A `where` takes that for no.
    Open(Span),
    /// On the way out this learns which loop had run longest, and for how many rounds.
    OutOfSteps {
        at: Span,
        rounds: u64,
    },
}

#[cold]
pub(super) fn halt(span: &Span, cause: impl Display) -> Halt {
    halt_past(None, span, cause)
}

#[cold]
pub(super) fn halt_past(limit: impl Into<Option<Limit>>, span: &Span, cause: impl Display) -> Halt {
    Box::new(Halted::Error(Diagnostic::new(span, cause).limited(limit).into()))
}

impl From<io::Error> for Halt {
    fn from(error: io::Error) -> Halt {
        Box::new(Halted::Error(error.into()))
    }
}

/// One site's cursor and memory.
#[derive(Debug)]
pub(super) struct Scratch {
    pub cursor: Cursor,
    pub found: Match,
    pub buffers: Buffers,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tally {
    pub attempts: u64,
    pub successes: u64,
    pub time: Duration,
}

impl Tally {
    #[inline]
    pub(super) fn count(&mut self, succeeded: bool, start: Option<Instant>) {
        self.attempts += 1;
        self.successes += u64::from(succeeded);
        if let Some(start) = start {
            self.time += start.elapsed();
        }
    }
}

#[derive(Debug, Default)]
pub(in crate::strategy) struct State {
    pub limits: Limits,
    pub tallies: Vec<Tally>,
    pub interrupt: Option<Arc<AtomicBool>>,
    pub(super) stack: Vec<Value>,
    /// Where the running routine's locals start.
    pub(super) base: usize,
    pub(super) depth: u64,
    pub(super) steps: u64,
    pub(super) budget: u64,
    /// How many more list entries and candidates the run may look at.
    looks_left: u64,
    /// What this thread held before the run.
    held_before: isize,
    pub(super) sweep: SweepCache,
    /// Taken out while in use, since a search can run inside itself through a recursive shape.
    scratches: Vec<Option<Box<Scratch>>>,
}

impl State {
    const LOOKS_FOR_A_STEP: u64 = 1000;

    pub fn new(limits: Limits) -> State {
        State { limits, ..State::default() }
    }

    /// The default budget is far above what the built-in strategies need: some steps for each
    /// vertex and edge, and some for each pair of spiders that can be left in a normal form.
    pub(super) fn begin(&mut self, host: &Host, sites: usize, arguments: &[Value], locals: usize) {
        let size = (host.vertex_count() + host.edge_count()) as u64;
        let outside = host.outside_count() as u64;
        let grown = self.limits.get(Limit::Steps).saturating_add(20 * size + 4 * outside * outside.min(1 << 13));
        self.looks_left = grown.saturating_mul(Self::LOOKS_FOR_A_STEP);
        self.budget = self.limits.chosen(Limit::Steps).unwrap_or(grown);
        (self.base, self.depth, self.steps) = (0, 0, 0);
        self.stack.clear();
        self.held_before = Held::total();
        self.stack.extend_from_slice(arguments);
        self.stack.resize(locals, Value::Truth(false));
        self.scratches.resize_with(sites, || None);
        self.tallies.resize(sites, Tally::default());
    }

    #[inline]
    pub(super) fn local(&self, local: Local) -> &Value {
        &self.stack[self.base + local.0]
    }

    #[inline]
    pub(super) fn set(&mut self, local: Local, value: Value) {
        self.stack[self.base + local.0] = value;
    }

    #[inline]
    pub(super) fn heed_interrupt(&self, at: &Span) -> Result<(), Halt> {
        match &self.interrupt {
            Some(flag) if flag.load(Ordering::Relaxed) => Err(halt(at, "interrupted here")),
            _ => Ok(()),
        }
    }

    #[inline]
    pub(super) fn spend(&mut self, at: &Span) -> Result<(), Halt> {
        self.heed_interrupt(at)?;
        self.steps += 1;
        if self.steps > self.budget { Err(Box::new(Halted::OutOfSteps { at: at.clone(), rounds: 0 })) } else { Ok(()) }
    }

    /// Counts work that makes no step, so that a loop over lists or choices ends too.
    #[inline]
    pub(super) fn look(&mut self, looks: usize, at: &Span) -> Result<(), Halt> {
        let left = self.looks_left.checked_sub(looks as u64);
        self.looks_left = left.ok_or_else(|| Box::new(Halted::OutOfSteps { at: at.clone(), rounds: 0 }))?;
        Ok(())
    }

    /// Checks all that is [`Held`], with the locals and that many bytes more.
    #[inline]
    pub(super) fn check_memory(&self, more: usize, at: &Span) -> Result<(), Halt> {
        let bytes = Held::total().wrapping_sub(self.held_before).max(0) as usize + size_of_val(&self.stack[..]) + more;
        self.limits.check(Limit::WorkingMemory, bytes as u64).map_err(|why| halt_past(why.limit, at, why))
    }

    /// Starts a routine's frame at `base`, where its arguments already are, and gives the caller's.
    #[inline]
    pub(super) fn enter(&mut self, name: &str, base: usize, locals: usize, at: &Span) -> Result<usize, Halt> {
        self.heed_interrupt(at)?;
        self.depth += 1;
        if let Err(limit) = self.limits.check(Limit::Recursion, self.depth) {
            return Err(halt_past(
                limit.limit,
                at,
                format_args!("`{name}` recurses without end, or very deeply: {limit}"),
            ));
        }
        self.look(1 + locals, at)?;
        self.stack.resize(base + locals, Value::Truth(false));
        self.check_memory(0, at)?;
        Ok(std::mem::replace(&mut self.base, base))
    }

    #[inline]
    pub(super) fn leave(&mut self, caller: usize) {
        self.depth -= 1;
        self.stack.truncate(self.base);
        self.base = caller;
    }

    #[inline]
    pub(super) fn borrow_scratch(&mut self, site: SiteId, plan: &Plan, host: &Host) -> Box<Scratch> {
        self.scratches[site.0].take().unwrap_or_else(|| {
            let found = Match::new(&plan.symbols, host.prime());
            Box::new(Scratch { cursor: Cursor::default(), found, buffers: Buffers::default() })
        })
    }

    #[inline]
    pub(super) fn return_scratch(&mut self, site: SiteId, scratch: Box<Scratch>) {
        self.scratches[site.0] = Some(scratch);
    }

    pub(super) fn explain(&self, halted: Halted) -> RunError {
        let (at, rounds) = match halted {
            Halted::Error(error) => return error,
            Halted::Open(at) => return RunError::Failed(Diagnostic::new(&at, Undefined::Open)),
            Halted::OutOfSteps { at, rounds } => (at, rounds),
        };
        let limit = LimitExceeded { limit: Limit::Steps, allowed: self.budget };
        let running = if rounds > 0 { format!("this loop was in round {rounds}") } else { "this was running".into() };
        Diagnostic::new(&at, format_args!("the strategy has not stopped, and {running}: {limit}"))
            .limited(Limit::Steps)
            .into()
    }
}
