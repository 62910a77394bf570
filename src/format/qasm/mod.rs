//! Reads the two dialects of QASM: DiZX's, and MQT Qudits' DITQASM.

mod bits;
mod declarations;
mod gates;
mod scanner;

use bits::Bits;
use hashbrown::HashMap;
use scanner::Scanner;

use super::reading::{File, Integer, Size, shown, stand_in_prime};
use super::{CircuitFormat, Remark};
use crate::algebra::Prime;
use crate::circuit::{Circuit, Gate};
use crate::syntax::{Diagnostic, Diagnostics, Report, found};

/// Whether the text starts with a statement that only QASM has.
pub(super) fn is_qasm(text: &str) -> bool {
    let mut scanner = Scanner::new(text);
    match scanner.word() {
        "OPENQASM" | "DITQASM" | "quditdim" => scanner.rest().starts_with(|c: char| c.is_ascii_digit()),
        "include" => scanner.rest().starts_with('"'),
        "qreg" | "creg" => !scanner.word().is_empty() && scanner.eat("["),
        _ => false,
    }
}

/// The dialect that the header or the first register shows.
pub(super) fn dialect(text: &str) -> Option<CircuitFormat> {
    let mut scanner = Scanner::new(text);
    loop {
        match scanner.word() {
            "OPENQASM" | "quditdim" => return Some(CircuitFormat::Dizx),
            "DITQASM" => return Some(CircuitFormat::Mqt),
            "include" | "creg" => scanner.skip_statement(),
            "qreg" => {
                scanner.word();
                let sized = scanner.eat("[") && !scanner.number().is_empty() && scanner.eat("]");
                return (sized && scanner.eat("[")).then_some(CircuitFormat::Mqt);
            }
            _ => return None,
        }
    }
}

pub(super) fn read(file: File<'_>, dialect: CircuitFormat, remarks: &mut Vec<Remark>) -> Result<Circuit, Diagnostics> {
    let source = file.source;
    let mut reader = Reader {
        file,
        dialect,
        scanner: Scanner::new(&source.text),
        prime: None,
        qudits: 0,
        registers: HashMap::new(),
        last_register: None,
        definitions: HashMap::new(),
        bits: Bits::default(),
        defining: false,
        gates: Vec::new(),
        size: Size::default(),
        report: Report::default(),
    };
    reader.statements();
    if reader.registers.is_empty() && reader.report.is_empty() {
        reader.report.add(reader.file.error(reader.scanner.after_last(), "the circuit has no `qreg`"));
    }
    let mut circuit = Circuit::new(reader.prime(&source.text[..0]), reader.qudits);
    reader.gates.into_iter().for_each(|gate| circuit.push(gate));
    circuit.write_to_bits(&reader.bits.in_order(file, remarks));
    reader.report.finish(circuit)
}

/// A run of qudits.
#[derive(Clone, Copy, Debug)]
struct Register {
    first: usize,
    size: usize,
}

/// A user's `gate`, with the gates inside it already expanded.
struct Definition {
    arity: usize,
    gates: Vec<Gate>,
}

struct Reader<'t> {
    file: File<'t>,
    dialect: CircuitFormat,
    scanner: Scanner<'t>,
    prime: Option<Prime>,
    qudits: usize,
    /// `None` for a register whose declaration was refused, so that its uses are not errors too.
    registers: HashMap<&'t str, Option<Register>>,
    last_register: Option<(&'t str, Register)>,
    definitions: HashMap<&'t str, Definition>,
    bits: Bits<'t>,
    /// Whether this is the body of a `gate`.
    defining: bool,
    gates: Vec<Gate>,
    size: Size,
    report: Report,
}

impl<'t> Reader<'t> {
    /// Reads to the end of the file, or of a gate's body.
    fn statements(&mut self) {
        while !self.scanner.rest().is_empty() && !self.is_at_end_of_body() {
            let start = self.scanner;
            if let Err(error) = self.statement() {
                self.report.add(error);
                self.scanner = start;
                self.scanner.skip_statement();
            }
            if self.report.is_full() || self.size.is_exceeded() {
                return;
            }
            // A `gate` may take the name of a built-in one, and its body has other registers.
            if self.definitions.is_empty() && !self.defining {
                self.plain_gates();
            }
        }
    }

    fn is_at_end_of_body(&self) -> bool {
        self.defining && self.scanner.rest().starts_with('}')
    }

    fn statement(&mut self) -> Result<(), Diagnostic> {
        let file = self.file;
        let name = self.scanner.word();
        match name {
            "" if self.scanner.rest().starts_with(';') => {}
            "" => return Err(self.expected("a statement")),
            "OPENQASM" | "DITQASM" | "include" | "quditdim" | "qreg" | "qubit" | "creg" | "bit" | "gate"
            | "measure" | "reset"
                if self.defining =>
            {
                return Err(file.error(name, format_args!("`{name}` cannot stand inside a `gate`")));
            }
            "OPENQASM" | "DITQASM" => self.header(name)?,
            "include" => self.include()?,
            "quditdim" => return self.qudit_dimension(name),
            "gate" => return self.definition(),
            "qreg" | "qubit" => self.quantum_register(name)?,
            "creg" | "bit" => self.classical_register(name)?,
            "barrier" if self.scanner.rest().starts_with(';') => {}
            "barrier" => drop(self.operands()?),
            "measure" => self.measurement(name, None)?,
            "reset" => self.for_each_operand(name, 1, |reader, qudits| reader.push(name, file.reset(qudits[0])))?,
            "if" => {
                let error =
                    file.error(name, "`if` is not read: a gate on one value of an outcome is not a Clifford gate");
                return Err(error.with_help("in sdim's format, `CNOT rec[-1] 2` is X to the power of an outcome"));
            }
            "opaque" => return Err(file.error(name, "an `opaque` gate has no meaning that a diagram could hold")),
            _ if self.scanner.rest().starts_with(['[', '=']) => self.assigned_measurement(name)?,
            _ => self.application(name)?,
        }
        if self.scanner.eat(";") || self.scanner.rest().is_empty() || self.is_at_end_of_body() {
            Ok(())
        } else if self.scanner.is_on_new_line() {
            Err(file.error(self.scanner.after_last(), "expected `;` at the end of the statement"))
        } else {
            Err(self.expected("`;`"))
        }
    }

    /// The dimension, which must be known by now.
    #[inline]
    fn prime(&mut self, at: &str) -> Prime {
        let prime = self.prime.or_else(|| self.file.given_prime()).unwrap_or_else(|| {
            let help = match self.dialect {
                CircuitFormat::Mqt => "give each qudit's dimension, as in `qreg q [2][3,3];`, or pass `--prime 3`",
                _ => "put a line such as `quditdim 3` before this one, or pass `--prime 3`",
            };
            let error = self.file.error(at, "the circuit has no dimension, which in QASM means qubits");
            self.report.add(error.with_help(help));
            stand_in_prime()
        });
        *self.prime.insert(prime)
    }

    #[inline]
    fn grow(&mut self, at: &str, vertices: u64) -> Result<(), Diagnostic> {
        self.size.add(vertices, &self.file.options.limits).map_err(|exceeded| self.file.over_limit(at, exceeded))
    }

    #[inline]
    fn name(&mut self, what: &str) -> Result<&'t str, Diagnostic> {
        Some(self.scanner.word()).filter(|word| !word.is_empty()).ok_or_else(|| self.expected(what))
    }

    #[inline]
    fn symbol(&mut self, symbol: &str) -> Result<(), Diagnostic> {
        if self.scanner.eat(symbol) { Ok(()) } else { Err(self.expected(&format!("`{symbol}`"))) }
    }

    /// An integer, and its text.
    #[inline]
    fn integer(&mut self, what: &str) -> Result<(Integer<'t>, &'t str), Diagnostic> {
        let text = self.scanner.number();
        match Integer::parse(text) {
            Some(integer) => Ok((integer, text)),
            None if text.is_empty() => Err(self.expected(what)),
            None => Err(self.file.error(text, format_args!("expected {what}, found {}", shown(text)))),
        }
    }

    #[cold]
    fn expected(&self, what: &str) -> Diagnostic {
        let rest = self.scanner.rest();
        match found(rest) {
            _ if rest.starts_with("/*") => self.file.error(&rest[..2], "this comment is never closed with `*/`"),
            Some((length, found)) => self.file.error(&rest[..length], format_args!("expected {what}, found {found}")),
            None => self.file.error(self.scanner.after_last(), format_args!("expected {what}, but the file ends")),
        }
    }
}
