//! Reads sdim's `.chp` files: free text, a line `#`, a line `d 3`, then one gate a line.

mod annotations;
mod blocks;
mod lines;
mod names;

use blocks::Block;
pub(super) use lines::is_sdim;
use lines::{Lines, Words, body, is_dimension};
use names::{Operation, operation, unknown_gate, upper_case_operation};

use super::reading::{File, Integer, Named, Power, Size, short_number, shown, stand_in_prime};
use super::{CircuitFormat, Remark, RemarkKind};
use crate::algebra::Zp;
use crate::circuit::{Circuit, Gate, Qudit};
use crate::syntax::{Diagnostic, Diagnostics, Report, decode};

pub(super) fn read(file: File<'_>, remarks: &mut Vec<Remark>) -> Result<Circuit, Diagnostics> {
    let body = body(&file.source.text);
    let mut pass = Pass::run(file, body.text, None);
    if pass.counts_from_end {
        pass = Pass::run(file, body.text, Some(pass.circuit.qudits()));
    }
    remarks.extend(body.lost_gate.map(|at| file.remark(at, RemarkKind::GateInFreeText)));
    let left_out = pass.measuring_reset.filter(|_| !file.options.reset_outcomes);
    remarks.extend(left_out.map(|name| file.remark(name, RemarkKind::ResetOutcomesLeftOut(name.to_owned()))));
    pass.report.finish(pass.circuit)
}

/// One reading of the file. A negative index counts from the end, which only a first reading can find.
struct Pass<'t> {
    file: File<'t>,
    lines: Lines<'t>,
    circuit: Circuit,
    size: Size,
    report: Report,
    has_stopped: bool,
    declares_width: bool,
    final_width: Option<usize>,
    counts_from_end: bool,
    /// The measurements so far, in the first round of each open block.
    records: usize,
    blocks: Vec<Block<'t>>,
    /// That of the gate being read.
    power: Power,
    /// The product of the open blocks' counts.
    copies: u64,
    /// The name on the first line of noise, and the number of such lines.
    noise: Option<(&'t str, usize)>,
    /// The first reset whose name says that it measures.
    measuring_reset: Option<&'t str>,
    /// An offset in the file and its line, to count on from.
    counted: (usize, usize),
}

impl<'t> Pass<'t> {
    fn run(file: File<'t>, body: &'t str, final_width: Option<usize>) -> Pass<'t> {
        let mut lines = Lines::new(body);
        let first = lines.next();
        let mut report = Report::default();
        let (mut prime, mut width) = (file.given_prime(), None);
        if let Some((name, mut words)) = first.filter(|&(name, words)| is_dimension(name, words)) {
            prime = report.take(file.dimension(words.next().unwrap_or(name)));
            width = report.take(declared_width(file, words)).flatten();
        } else {
            lines = Lines::new(body);
        }
        if prime.is_none() && report.is_empty() {
            let at = first.map_or(&body[..0], |(name, _)| name);
            let error = file.error(at, "the circuit has no dimension, which sdim takes to mean qubits");
            report.add(
                error.with_help("put a line `#` and then a line such as `d 3` before the gates, or pass `--prime 3`"),
            );
        }
        let mut pass = Pass {
            file,
            lines,
            circuit: Circuit::new(prime.unwrap_or_else(stand_in_prime), width.unwrap_or(1)),
            size: Size::default(),
            report,
            has_stopped: false,
            declares_width: width.is_some(),
            final_width,
            counts_from_end: false,
            records: 0,
            blocks: Vec::new(),
            power: Power::ONE,
            copies: 1,
            noise: None,
            measuring_reset: None,
            counted: (0, 1),
        };
        pass.instructions(&body.trim_start()[..0]);
        pass
    }

    fn instructions(&mut self, start: &str) {
        while !self.report.is_full() && !self.has_stopped {
            self.plain_gates();
            let Some((name, words)) = self.lines.next() else {
                self.report.take(self.check_blocks_are_closed());
                self.report.take(self.check_is_noiseless());
                let boundaries = self.size.add(2 * self.circuit.qudits() as u64, &self.file.options.limits);
                self.report.take(boundaries.map_err(|exceeded| self.file.over_limit(start, exceeded)));
                return;
            };
            if let Err(error) = self.instruction(name, words) {
                self.report.add(error);
            }
        }
    }

    /// Makes this error the last.
    fn stop(&mut self, error: Diagnostic) -> Diagnostic {
        self.has_stopped = true;
        error
    }

    /// The line of a word that comes after any asked about before.
    fn line_of(&mut self, word: &str) -> usize {
        let ((from, line), to) = (self.counted, self.file.span(word).range.start);
        self.counted = (to, line + self.file.source.text[from..to].matches('\n').count());
        self.counted.1
    }

    /// A short cut for lines as sdim writes them, of which large files consist. It stops at any other line.
    fn plain_gates(&mut self) {
        let Some(mut text) = self.lines.whole_lines().copied().filter(|_| self.copies == 1) else { return };
        while let Some((operation, qudits, length)) = plain_line(text.as_bytes(), self.circuit.qudits()) {
            let Some(gate) = self.gate(operation, &qudits) else { break };
            if self.size.add(gate.most_vertices(), &self.file.options.limits).is_err() {
                break;
            }
            self.push(gate);
            text = &text[length..];
        }
        self.lines = Lines::new(text);
    }

    /// The gate of an operation that has no parameters.
    #[inline]
    fn gate(&self, operation: Operation, qudits: &[Qudit; 2]) -> Option<Gate> {
        let (convention, prime) = (self.file.convention(CircuitFormat::Sdim), self.circuit.prime());
        Some(match operation {
            Operation::Forward(gate) => gate.gate(convention, prime, self.power, qudits),
            Operation::Inverse(gate) => gate.gate(convention, prime, self.power.negated_if(true, prime), qudits),
            Operation::Measure => Gate::Measure(qudits[0]),
            Operation::MeasureX => Gate::MeasureX(qudits[0]),
            Operation::Reset => self.file.reset(qudits[0]),
            _ => return None,
        })
    }

    #[inline]
    fn push(&mut self, gate: Gate) {
        self.records += usize::from(gate.has_record());
        self.circuit.push(gate);
    }

    fn instruction(&mut self, name: &'t str, words: Words<'t>) -> Result<(), Diagnostic> {
        if let Some((stem, power)) = name.split_once('^').filter(|_| self.file.expressions.is_some())
            && let Some(operation @ (Operation::Forward(gate) | Operation::Inverse(gate))) = operation(stem)
        {
            self.power = self.file.power(gate, self.file.written_power(power)?, self.circuit.prime())?;
            let applied = self.application(operation, stem, words);
            self.power = Power::ONE;
            return applied;
        }
        match operation(name) {
            None if name == "}" => self.close_block(name),
            None if name == "{" => Err(self.file.error(name, "a `{` can only follow `REPEAT` and its count")),
            None => Err(unknown_gate(self.file, name)),
            Some(_) if is_dimension(name, words) && { words }.next().and_then(Integer::parse).is_some() => {
                Err(self.file.error(name, "the dimension must be given once, before the gates"))
            }
            Some(Operation::Tick) => Ok(()),
            Some(Operation::Repeat) => self.open_block(name, words),
            Some(Operation::Detector(kind)) => self.detector(kind, name, words),
            Some(operation) => self.application(operation, name, words),
        }
    }

    /// An operation on qudits.
    fn application(&mut self, operation: Operation, name: &'t str, words: Words<'t>) -> Result<(), Diagnostic> {
        let file = self.file;
        let (mut qudits, mut given, mut last) = ([Qudit::new(0); 2], 0, name);
        let (mut factor, mut control) = (None, None);
        for word in words {
            if let Some(index) = Integer::parse(word) {
                (qudits[given.min(1)], last) = (self.qudit(word, index)?, word);
                given += 1;
                continue;
            }
            match (word.split_once('='), operation) {
                (Some(("label", _)), _) | (Some(_), Operation::Noise(_)) => {}
                (Some(("a" | "scalar", value)), Operation::Multiply) if factor.is_none() => factor = Some(value),
                (Some((key, _)), _) => return Err(self.no_use_for(name, word, key)),
                (None, _) if word.starts_with("rec[") && control.is_none() => control = Some((word, given == 0)),
                (None, _) => {
                    let error = file.error(word, format_args!("expected a qudit's number, found {}", shown(word)));
                    return Err(
                        error.with_help("write one gate a line, with spaces between its qudits, as in `CX 0 1`")
                    );
                }
            }
        }
        let gate = if let Some((word, is_first)) = control {
            let gate = self.feed_forward(operation, word, is_first, qudits[0])?;
            file.check_arity(name, 2, given + 1)?;
            gate
        } else {
            file.check_arity(name, operation.arity(), given)?;
            if given == 2 && qudits[0] == qudits[1] {
                let is_settled = !self.counts_from_end || self.final_width.is_some();
                return if is_settled { Err(file.same_qudit(name, last)) } else { Ok(()) };
            }
            match self.gate(operation, &qudits) {
                Some(gate) => gate,
                None if operation == Operation::Multiply => Gate::Multiply(qudits[0], self.factor(name, factor)?),
                None => return self.noise(name, given, words),
            }
        };
        if operation == Operation::Reset && !name.eq_ignore_ascii_case("RESET") {
            self.measuring_reset.get_or_insert(name);
        }
        self.grow(name, gate.most_vertices())?;
        self.push(gate);
        Ok(())
    }

    /// `CNOT rec[-1] 2` or `CZ rec[-1] 2`, as in Stim.
    fn feed_forward(&self, operation: Operation, word: &str, is_first: bool, qudit: Qudit) -> Result<Gate, Diagnostic> {
        let is_inverse = matches!(operation, Operation::Inverse(_));
        let weight = self.power.negated_if(is_inverse, self.circuit.prime()).mod_p;
        match operation {
            Operation::Forward(Named::Cz) | Operation::Inverse(Named::Cz) => {
                Ok(Gate::PhaseBy(self.record(word, word)?, qudit, weight))
            }
            Operation::Forward(Named::Sum) | Operation::Inverse(Named::Sum) if is_first => {
                Ok(Gate::ShiftBy(self.record(word, word)?, qudit, weight))
            }
            _ => {
                let error = self.file.error(word, "an outcome can only be the control of `CNOT` or `CZ`");
                Err(error.with_help("`CNOT rec[-1] 2` is X on qudit 2 to the power of the latest outcome"))
            }
        }
    }

    fn no_use_for(&self, name: &str, word: &str, key: &str) -> Diagnostic {
        self.file.error(word, format_args!("`{name}` has no use for the parameter {}", shown(key)))
    }

    /// As in sdim, an index past the declared width widens the circuit.
    #[inline]
    fn qudit(&mut self, word: &str, index: Integer<'_>) -> Result<Qudit, Diagnostic> {
        let magnitude = index.magnitude();
        if !index.negative {
            self.circuit.widen(self.file.width(word, magnitude.saturating_add(1))?);
            return Ok(Qudit::new(magnitude as usize));
        }
        self.counts_from_end = true;
        if !self.declares_width {
            self.circuit.widen(self.file.width(word, magnitude)?);
        }
        let Some(width) = self.final_width else { return Ok(Qudit::new(0)) };
        let index = (width as u64).checked_sub(magnitude).ok_or_else(|| {
            self.file.error(word, format_args!("{} counts back past the first of the {width} qudits", shown(word)))
        })?;
        Ok(Qudit::new(index as usize))
    }

    fn factor(&self, name: &str, value: Option<&'t str>) -> Result<Zp, Diagnostic> {
        let (file, prime) = (self.file, self.circuit.prime());
        let value =
            value.ok_or_else(|| file.error(name, format_args!("`{name}` needs a factor, as in `MUL 0 a=2`")))?;
        let unquoted = decode::tidy(self.unquoted(value)?);
        if let Some(expressions) = file.expressions.filter(|_| Integer::parse_whole_float(&unquoted).is_none()) {
            return Ok(expressions.unit(file.span(self.unquoted(value)?)));
        }
        let integer = Integer::parse_whole_float(&unquoted)
            .ok_or_else(|| file.error(value, format_args!("the factor must be an integer, not {}", shown(value))))?;
        if let Some(expressions) = file.expressions {
            expressions
                .written
                .borrow_mut()
                .units
                .push(file.span(self.unquoted(value)?.split('.').next().unwrap_or(value)));
        }
        Some(integer.residue(prime))
            .filter(|factor| !factor.is_zero())
            .ok_or_else(|| file.error(value, "the factor is a multiple of the dimension, so the gate is not unitary"))
    }
}

/// A gate on different qudits below `width`, with single spaces and nothing else; and the length of its line.
#[inline]
fn plain_line(text: &[u8], width: usize) -> Option<(Operation, [Qudit; 2], usize)> {
    let mut at = text.iter().take(9).position(|&byte| byte == b' ')?;
    // A reset by another name gets a remark.
    let name = &text[..at];
    let operation = upper_case_operation(name).filter(|&found| found != Operation::Reset || name == b"RESET")?;
    let mut qudits = [Qudit::new(width); 2];
    for qudit in &mut qudits[..operation.arity()] {
        let (index, length) = short_number(text[at..].strip_prefix(b" ")?).filter(|&(index, _)| index < width)?;
        (*qudit, at) = (Qudit::new(index), at + 1 + length);
    }
    (text.get(at) == Some(&b'\n') && qudits[0] != qudits[1]).then_some((operation, qudits, at + 1))
}

/// Reads what follows the dimension.
fn declared_width(file: File<'_>, words: Words<'_>) -> Result<Option<usize>, Diagnostic> {
    let mut width = None;
    for word in words {
        let count = word
            .split_once('=')
            .filter(|(key, _)| key.eq_ignore_ascii_case("qudits") && width.is_none())
            .and_then(|(_, count)| Integer::parse(count).filter(|count| !count.negative))
            .ok_or_else(|| {
                file.error(word, format_args!("expected `qudits=N` or the end of the line, found {}", shown(word)))
            })?;
        width = Some(file.width(word, count.magnitude())?);
    }
    Ok(width.filter(|&width| width > 0))
}
