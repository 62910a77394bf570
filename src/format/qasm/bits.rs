//! Measurements, and the classical bits that they write.

use hashbrown::HashMap;
use indexmap::IndexSet;

use super::Reader;
use crate::circuit::Gate;
use crate::format::reading::{File, Integer, shown};
use crate::format::{Remark, RemarkKind};
use crate::syntax::{Diagnostic, Report};

#[derive(Default)]
pub(super) struct Bits<'t> {
    /// Each declared register's place among them, and its size.
    registers: HashMap<&'t str, (usize, u64)>,
    /// The register and the index that each measurement writes, if it names any.
    written: Vec<Option<(&'t str, u64)>>,
}

/// Bits in the order of the outputs.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Bit {
    Declared { register: usize, index: u64 },
    Undeclared { register: usize, index: u64 },
    Unnamed { measurement: usize },
}

/// A classical register, and the index with its text if there is one.
type Target<'t> = (&'t str, Option<(Integer<'t>, &'t str)>);

impl Bits<'_> {
    /// The bit of each measurement.
    pub fn in_order(&self, file: File<'_>, remarks: &mut Vec<Remark>) -> Vec<Bit> {
        let mut undeclared = IndexSet::new();
        let bit = |(measurement, written): (usize, &Option<_>)| match *written {
            None => Bit::Unnamed { measurement },
            Some((name, index)) => match self.registers.get(name) {
                Some(&(register, _)) => Bit::Declared { register, index },
                None => Bit::Undeclared { register: undeclared.insert_full(name).0, index },
            },
        };
        let bits = self.written.iter().enumerate().map(bit).collect();
        let remark = |name: &str| file.remark(name, RemarkKind::UndeclaredRegister(name.to_owned()));
        remarks.extend(undeclared.into_iter().take(Report::CAPACITY).map(remark));
        bits
    }
}

impl<'t> Reader<'t> {
    pub(super) fn classical_register(&mut self, keyword: &'t str) -> Result<(), Diagnostic> {
        let (name, size, _) = self.name_and_size(keyword)?;
        let place = self.bits.registers.len();
        match self.bits.registers.try_insert(name, (place, size)) {
            Ok(_) => Ok(()),
            Err(_) => Err(self.file.error(name, format_args!("the register {} is declared twice", shown(name)))),
        }
    }

    /// Version 3's `c[0] = measure q[0]`.
    pub(super) fn assigned_measurement(&mut self, register: &'t str) -> Result<(), Diagnostic> {
        let index = self.index()?;
        let keyword = if self.scanner.eat("=") { self.scanner.word() } else { "" };
        if keyword != "measure" {
            return Err(self.file.error(register, "expected a gate and its qudits, as in `h q[0];`"));
        }
        self.measurement(keyword, Some((register, index)))
    }

    /// `measure q[0] -> c[0]` or `measure q -> c`.
    pub(super) fn measurement(&mut self, keyword: &'t str, mut target: Option<Target<'t>>) -> Result<(), Diagnostic> {
        let before = self.gates.len();
        self.for_each_operand(keyword, 1, |reader, qudits| reader.push(keyword, Gate::Measure(qudits[0])))?;
        let count = (self.gates.len() - before) as u64;
        if target.is_none() && self.scanner.eat("->") {
            target = Some((self.name("a classical register")?, self.index()?));
        }
        let Some((name, index)) = target.filter(|_| count > 0) else {
            self.bits.written.extend((0..count).map(|_| None));
            return Ok(());
        };
        let size = self.bits.registers.get(name).map(|&(_, size)| size);
        let (first, bits) = match index {
            None => (0, size.unwrap_or(count)),
            Some((index, text)) if index.negative => return Err(self.file.error(text, "an index cannot be negative")),
            Some((index, text)) if index.magnitude() >= size.unwrap_or(u64::MAX) => {
                let size = size.map(|size| format!(": {} has size {size}, and counts from 0", shown(name)));
                return Err(self
                    .file
                    .error(text, format_args!("the index is out of range{}", size.unwrap_or_default())));
            }
            Some((index, _)) => (index.magnitude(), 1),
        };
        if bits != count {
            let message = format!("each qudit needs one bit, but the qudits number {count} and the bits {bits}");
            return Err(self.file.error(name, message));
        }
        self.bits.written.extend((first..first + count).map(|index| Some((name, index))));
        Ok(())
    }
}
