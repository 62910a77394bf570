//! The statements that are not gates: the header, the dimension, registers and `gate` definitions.

use std::mem;

use hashbrown::HashMap;

use super::{Definition, Reader, Register};
use crate::format::CircuitFormat;
use crate::format::reading::{shown, stand_in_prime};
use crate::syntax::Diagnostic;

impl<'t> Reader<'t> {
    pub(super) fn header(&mut self, keyword: &str) -> Result<(), Diagnostic> {
        if (keyword == "DITQASM") != (self.dialect == CircuitFormat::Mqt) || self.prime.is_some() {
            return Err(self.file.error(keyword, format_args!("`{keyword}` can only start a file")));
        }
        let version = self.scanner.number();
        match (keyword, version.split('.').next()) {
            (_, Some("2")) | ("OPENQASM", Some("3")) => Ok(()),
            (_, Some("")) => Err(self.expected("a version, such as `2.0`")),
            _ => Err(self.file.error(version, format_args!("version {} of {keyword} is not known", shown(version)))),
        }
    }

    pub(super) fn include(&mut self) -> Result<(), Diagnostic> {
        if self.scanner.eat("\"qelib1.inc\"") || self.scanner.eat("\"stdgates.inc\"") {
            return Ok(());
        }
        let line = self.scanner.rest().split([';', '\n']).next().unwrap_or("");
        Err(self.file.error(line, "only \"qelib1.inc\" or \"stdgates.inc\" can be included; paste other gates in"))
    }

    pub(super) fn qudit_dimension(&mut self, keyword: &str) -> Result<(), Diagnostic> {
        if self.dialect == CircuitFormat::Mqt {
            let error = self.file.error(keyword, "`quditdim` belongs to DiZX, but this is an MQT circuit");
            return Err(error.with_help("they disagree on `s`, `z` and `x`; a DiZX file starts with `OPENQASM 2.0;`"));
        }
        let text = self.scanner.number();
        self.dimension(text)?;
        self.scanner.eat(";");
        Ok(())
    }

    /// Takes one more statement of the dimension, which must agree with the earlier ones.
    fn dimension(&mut self, text: &str) -> Result<(), Diagnostic> {
        let prime = self.file.dimension(text).inspect_err(|_| {
            self.prime.get_or_insert_with(stand_in_prime);
        })?;
        match *self.prime.get_or_insert(prime) {
            earlier if earlier == prime || !self.report.is_empty() && earlier == stand_in_prime() => Ok(()),
            earlier => Err(self.file.mixed_dimensions(text, earlier, prime)),
        }
    }

    /// `qreg q[2]`, or in version 3 `qubit[2] q`. The size comes with its text.
    pub(super) fn name_and_size(&mut self, keyword: &'t str) -> Result<(&'t str, u64, &'t str), Diagnostic> {
        let early_name = if keyword.ends_with("reg") { Some(self.name("the register's name")?) } else { None };
        let (mut size, mut text) = (1, keyword);
        if early_name.is_some() || self.scanner.rest().starts_with('[') {
            self.symbol("[")?;
            let integer;
            (integer, text) = self.integer("the register's size")?;
            if integer.negative {
                return Err(self.file.error(text, "a register's size cannot be negative"));
            }
            size = integer.magnitude();
            self.symbol("]")?;
        }
        Ok((early_name.map_or_else(|| self.name("the register's name"), Ok)?, size, text))
    }

    pub(super) fn quantum_register(&mut self, keyword: &'t str) -> Result<(), Diagnostic> {
        let (name, size, size_text) = self.name_and_size(keyword)?;
        if self.registers.contains_key(name) {
            return Err(self.file.error(name, format_args!("the register {} is declared twice", shown(name))));
        }
        self.registers.insert(name, None);
        let first = self.qudits;
        self.qudits = self.file.width(size_text, size.saturating_add(first as u64))?;
        let register = Register { first, size: size as usize };
        self.registers.insert(name, Some(register));
        self.last_register = Some((name, register));
        self.grow(size_text, 2 * size)?;
        if self.scanner.rest().starts_with('[') {
            return self.dimensions(name, size).inspect_err(|_| {
                self.prime.get_or_insert_with(stand_in_prime);
            });
        }
        if self.dialect == CircuitFormat::Mqt && self.prime.is_some() && self.file.options.prime.is_none() {
            return Err(self.file.error(name, "this register has no dimensions, which in MQT means qubits"));
        }
        self.prime(keyword);
        Ok(())
    }

    /// MQT's `[3,3]`.
    fn dimensions(&mut self, register: &str, size: u64) -> Result<(), Diagnostic> {
        let bracket = self.scanner.take(1);
        if self.dialect != CircuitFormat::Mqt {
            let error = self.file.error(bracket, "a list of dimensions belongs to MQT, but this is a DiZX circuit");
            return Err(error.with_help("they disagree on `s`, `z` and `x`; an MQT file starts with `DITQASM 2.0;`"));
        }
        let (mut count, mut previous) = (0, "");
        while count == 0 || self.scanner.eat(",") {
            let text = self.scanner.number();
            if count == 0 || text != previous {
                self.dimension(text)?;
            }
            (count, previous) = (count + 1, text);
        }
        self.symbol("]")?;
        if count != size {
            let message = format!("{} has size {size}, but its list of dimensions has length {count}", shown(register));
            return Err(self.file.error(bracket, message));
        }
        Ok(())
    }

    /// `gate name a, b { … }`
    pub(super) fn definition(&mut self) -> Result<(), Diagnostic> {
        let name = self.name("the gate's name")?;
        if self.definitions.contains_key(name) {
            return Err(self.file.error(name, format_args!("the gate {} is defined twice", shown(name))));
        }
        if self.scanner.eat("(") && !self.scanner.eat(")") {
            return Err(self.file.error(name, "a `gate` with parameters is not read: Clifford gates have no angles"));
        }
        let mut arguments = HashMap::new();
        while arguments.is_empty() || self.scanner.eat(",") {
            let argument = self.name("the name of a qudit")?;
            if arguments.insert(argument, Some(Register { first: arguments.len(), size: 1 })).is_some() {
                return Err(self.file.error(argument, format_args!("the qudit {} is named twice", shown(argument))));
            }
        }
        self.symbol("{")?;
        let arity = arguments.len();
        let outer_registers = mem::replace(&mut self.registers, arguments);
        let outer_gates = mem::take(&mut self.gates);
        self.defining = true;
        self.statements();
        self.defining = false;
        self.registers = outer_registers;
        self.definitions.insert(name, Definition { arity, gates: mem::replace(&mut self.gates, outer_gates) });
        if self.scanner.eat("}") || !self.report.is_empty() { Ok(()) } else { Err(self.expected("`}`")) }
    }
}
