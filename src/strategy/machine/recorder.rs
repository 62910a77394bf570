//! Passes steps on to the proof once they can no longer be undone.

use std::io;
use std::sync::Arc;

use crate::proof::{Event, Step, StepSink};
use crate::strategy::memory::Held;

pub(super) struct Recorder<'a> {
    sink: &'a mut dyn StepSink,
    /// The running strategies. Only the first `announced` have made a step, and so are in the proof.
    open: Vec<&'a Arc<str>>,
    announced: usize,
    held: Vec<Event>,
    memory: Held,
    holds: usize,
}

/// A point to which the events can be cut back.
pub(super) struct Hold {
    held: usize,
    bytes: usize,
    announced: usize,
}

impl<'a> Recorder<'a> {
    pub fn new(sink: &'a mut dyn StepSink) -> Recorder<'a> {
        Recorder { sink, open: Vec::new(), announced: 0, held: Vec::new(), memory: Held::default(), holds: 0 }
    }

    #[inline]
    fn target(&mut self) -> &mut dyn StepSink {
        if self.holds > 0 { &mut self.held } else { self.sink }
    }

    pub fn enter(&mut self, strategy: &'a Arc<str>) {
        self.open.push(strategy);
    }

    pub fn leave(&mut self) -> io::Result<()> {
        self.open.pop();
        if self.announced <= self.open.len() {
            return Ok(());
        }
        self.announced -= 1;
        self.target().leave()
    }

    #[inline]
    pub fn step(&mut self, step: &Step) -> io::Result<()> {
        if self.holds > 0 {
            self.memory.add(step.bytes() + 2 * (self.open.len() - self.announced) * size_of::<Event>());
        }
        while let Some(&strategy) = self.open.get(self.announced) {
            self.target().enter(strategy)?;
            self.announced += 1;
        }
        self.target().step(step)
    }

    pub fn hold(&mut self) -> Hold {
        self.holds += 1;
        Hold { held: self.held.len(), bytes: self.memory.bytes(), announced: self.announced }
    }

    pub fn keep(&mut self) -> io::Result<()> {
        self.holds -= 1;
        if self.holds > 0 {
            return Ok(());
        }
        self.memory.set(0);
        self.held.drain(..).try_for_each(|event| event.send(self.sink))
    }

    pub fn discard(&mut self, hold: Hold) {
        self.holds -= 1;
        self.held.truncate(hold.held);
        self.memory.set(hold.bytes);
        self.announced = hold.announced;
    }
}
