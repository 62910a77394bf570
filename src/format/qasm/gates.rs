//! Gates, measurements and their operands.

use smallvec::SmallVec;

use super::{Reader, Register};
use crate::algebra::{Prime, Zp};
use crate::circuit::{Gate, Qudit};
use crate::format::CircuitFormat;
use crate::format::reading::{Exponent, Integer, Named, Power, short_number, shown};
use crate::syntax::Diagnostic;

const DIZX_GATES: &str = "id x z s h neg cx cz swap xdg zdg sdg hdg cxdg czdg measure reset barrier";
const MQT_GATES: &str = "x z s h csum pm measure reset barrier";
const DIZX_NOT_CLIFFORD: &str =
    "t tdg rx ry rz p u U u1 u2 u3 ch ccx ccz cswap crx cry crz cp cphase cu cu1 cu3 rxx rzz";
const MQT_NOT_CLIFFORD: &str = "cx rxy rh rz virtrz ls ms gell rdu cuone cutwo cumulti";

/// The gate of that name, and whether the name is for its inverse.
#[inline]
fn named(dialect: CircuitFormat, name: &str) -> Option<(Named, bool)> {
    let dizx = dialect == CircuitFormat::Dizx;
    let (stem, inverse) = name.strip_suffix("dg").filter(|_| dizx).map_or((name, false), |stem| (stem, true));
    let gate = match (stem, dizx) {
        ("x", _) => Named::X,
        ("z", _) => Named::Z,
        ("s", _) => Named::S,
        ("h", _) => Named::H,
        ("cx" | "CX", true) | ("csum", false) => Named::Sum,
        ("cz", true) => Named::Cz,
        ("swap", true) => Named::Swap,
        ("neg", true) => Named::Negate,
        ("id", true) => Named::Identity,
        _ => return None,
    };
    Some((gate, inverse))
}

/// A line such as `cz q[0], q[1];` on different qudits of the register, and its length.
#[inline]
fn plain_line(
    text: &str,
    dialect: CircuitFormat,
    name: &str,
    register: Register,
) -> Option<(Named, [Qudit; 2], usize)> {
    let space = text.bytes().take(8).position(|byte| byte == b' ')?;
    let (named, false) = named(dialect, &text[..space])? else { return None };
    let mut rest = &text.as_bytes()[space..];
    let mut qudits = [Qudit::new(register.first + register.size); 2];
    for (place, qudit) in qudits[..named.arity()].iter_mut().enumerate() {
        rest = if place == 0 { rest } else { rest.strip_prefix(b",")? };
        rest = name
            .bytes()
            .try_fold(rest.strip_prefix(b" ")?, |rest, byte| rest.strip_prefix(&[byte]))?
            .strip_prefix(b"[")?;
        let (index, length) = short_number(rest).filter(|&(index, _)| index < register.size)?;
        (*qudit, rest) = (Qudit::new(register.first + index), rest[length..].strip_prefix(b"]")?);
    }
    let length = text.len() - rest.strip_prefix(b";\n")?.len();
    (qudits[0] != qudits[1]).then_some((named, qudits, length))
}

/// One qudit, or a whole register.
#[derive(Clone, Copy)]
pub(super) struct Operand<'t> {
    text: &'t str,
    /// `None` if the register's declaration was refused.
    qudits: Option<Register>,
    is_whole: bool,
}

type Operands<'t> = SmallVec<[Operand<'t>; 2]>;

impl<'t> Reader<'t> {
    /// A short cut for gates on one register as the tools write them, of which large files consist.
    /// It stops at any other statement.
    pub(super) fn plain_gates(&mut self) {
        let (Some(prime), Some((name, register))) = (self.prime, self.last_register) else { return };
        let text = self.scanner.rest();
        let mut length = 0;
        while let Some((named, qudits, line)) = plain_line(&text[length..], self.dialect, name, register) {
            let gate = named.gate(self.file.convention(self.dialect), prime, Power::ONE, &qudits);
            if self.size.add(gate.most_vertices(), &self.file.options.limits).is_err() {
                break;
            }
            self.gates.push(gate);
            length += line;
        }
        if length > 0 {
            self.scanner.take(length);
        }
    }

    /// `inv @ name^power operands`
    pub(super) fn application(&mut self, mut name: &'t str) -> Result<(), Diagnostic> {
        let (dialect, prime) = (self.dialect, self.prime(name));
        let mut inverse = false;
        while self.scanner.eat("@") {
            if name != "inv" {
                return Err(self
                    .file
                    .error(name, format_args!("{} is not read; the only modifier is `inv @`", shown(name))));
            }
            (inverse, name) = (!inverse, self.name("a gate")?);
        }
        let file = self.file;
        let exponent = match self.scanner.eat("^") {
            true if file.expressions.is_some() => Some(file.written_power(self.scanner.formula())?),
            true => Some(Exponent::Integer(self.integer("an integer power")?.0)),
            false => None,
        };
        let copies = || match exponent {
            None => Ok((1, inverse)),
            Some(Exponent::Integer(n)) => Ok((n.magnitude(), inverse != n.negative)),
            Some(Exponent::Formula(text, _)) => Err(file.needs_integer(text)),
        };
        if let Some(definition) = self.definitions.get(name) {
            let (arity, gates) = (definition.arity, definition.gates.clone());
            return self.sequence(name, arity, gates, copies()?);
        }
        if name == "pm" && dialect == CircuitFormat::Mqt {
            let gates = self.permutation(name, prime)?;
            return self.sequence(name, 1, gates, copies()?);
        }
        let (gate, dagger) = named(dialect, name).ok_or_else(|| self.unknown_gate(name))?;
        let power =
            exponent.map_or(Ok(Power::ONE), |n| file.power(gate, n, prime))?.negated_if(inverse != dagger, prime);
        self.for_each_operand(name, gate.arity(), |reader, qudits| {
            reader.push(name, gate.gate(reader.file.convention(dialect), prime, power, qudits))
        })
    }

    /// Applies gates on qudits 0, 1, … to the operands, so many times, perhaps inverted.
    fn sequence(
        &mut self,
        name: &'t str,
        arity: usize,
        mut gates: Vec<Gate>,
        (copies, inverse): (u64, bool),
    ) -> Result<(), Diagnostic> {
        if inverse {
            let prime = self.prime(name);
            gates = gates.iter().rev().filter_map(|gate| gate.inverse(prime)).collect();
        }
        let size: u64 = gates.iter().copied().map(Gate::most_vertices).sum();
        self.for_each_operand(name, arity, |reader, qudits| {
            reader.grow(name, size.max(1).saturating_mul(copies.max(1)))?;
            for _ in 0..copies {
                reader.gates.extend(gates.iter().map(|gate| gate.moved(|qudit| qudits[qudit.index()])));
            }
            Ok(())
        })
    }

    /// MQT's `pm (0, 2, 1)`, which is a Clifford gate when it is k ↦ ak + b.
    fn permutation(&mut self, name: &str, prime: Prime) -> Result<Vec<Gate>, Diagnostic> {
        if prime.is_symbolic() {
            return Err(self.file.error(name, "`pm` lists the levels, so it cannot stand in a circuit with symbols"));
        }
        self.symbol("(")?;
        let mut images = Vec::new();
        while images.is_empty() || self.scanner.eat(",") {
            let text = self.scanner.number();
            let level = Integer::parse_whole_float(text).filter(|n| !n.negative && n.magnitude() < prime.get().into());
            let level = level.ok_or_else(|| self.file.error(text, format_args!("expected a level below {prime}")))?;
            images.push(level.residue(prime));
        }
        self.symbol(")")?;
        if images.len() != prime.get() as usize {
            return Err(self.file.error(name, format_args!("`pm` needs the images of all {prime} levels")));
        }
        let factor = prime.sub(images[1], images[0]);
        if factor == Zp::ZERO || images.windows(2).any(|pair| prime.sub(pair[1], pair[0]) != factor) {
            return Err(self.file.error(name, "this `pm` is not a Clifford gate: it is no permutation k ↦ ak + b"));
        }
        Ok(vec![Gate::Multiply(Qudit::new(0), factor), Gate::Shift(Qudit::new(0), images[0])])
    }

    #[inline]
    pub(super) fn push(&mut self, name: &str, gate: Gate) -> Result<(), Diagnostic> {
        self.grow(name, gate.most_vertices())?;
        self.gates.push(gate);
        Ok(())
    }

    /// Reads the operands, and acts once, or once for each place in the whole registers among them.
    #[inline]
    pub(super) fn for_each_operand(
        &mut self,
        name: &'t str,
        arity: usize,
        mut act: impl FnMut(&mut Self, &[Qudit]) -> Result<(), Diagnostic>,
    ) -> Result<(), Diagnostic> {
        if self.scanner.eat("(") && !self.scanner.eat(")") {
            return Err(self.file.error(name, format_args!("`{name}` takes no parameters")));
        }
        let operands = self.operands()?;
        if self.scanner.rest().starts_with("ctl") {
            let at = &self.scanner.rest()[..3];
            return Err(self.file.error(at, "a gate controlled on chosen levels is not a Clifford gate"));
        }
        if operands.len() < arity && self.scanner.rest().starts_with(char::is_alphabetic) {
            return Err(self.expected("`,`"));
        }
        self.file.check_arity(name, arity, operands.len())?;
        let mut places = None;
        for operand in &operands {
            let Some(Register { size, .. }) = operand.qudits else { return Ok(()) };
            if operand.is_whole && *places.get_or_insert(size) != size {
                return Err(self.file.error(operand.text, "whole registers in one gate must have the same size"));
            }
        }
        for place in 0..places.unwrap_or(1) {
            let mut qudits = SmallVec::<[Qudit; 2]>::new();
            for operand in &operands {
                let first = operand.qudits.map_or(0, |register| register.first);
                let qudit = Qudit::new(first + if operand.is_whole { place } else { 0 });
                if qudits.contains(&qudit) {
                    return Err(self.file.same_qudit(name, operand.text));
                }
                qudits.push(qudit);
            }
            act(self, &qudits)?;
        }
        Ok(())
    }

    #[inline]
    pub(super) fn operands(&mut self) -> Result<Operands<'t>, Diagnostic> {
        let mut operands = Operands::new();
        while operands.is_empty() || self.scanner.eat(",") {
            operands.push(self.operand()?);
        }
        Ok(operands)
    }

    #[inline]
    fn operand(&mut self) -> Result<Operand<'t>, Diagnostic> {
        let text = self.name("a qudit, such as `q[0]`")?;
        let register = *self.registers.get(text).ok_or_else(|| {
            let error = self.file.error(text, format_args!("there is no register {}", shown(text)));
            error.suggesting(text, self.registers.keys().copied())
        })?;
        let (Some((index, written)), Some(Register { first, size })) = (self.index()?, register) else {
            return Ok(Operand { text, qudits: register, is_whole: true });
        };
        if index.negative {
            return Err(self.file.error(written, "an index cannot be negative: only sdim counts from the end"));
        }
        if index.magnitude() >= size as u64 {
            let message = format!("the index is out of range: {} has size {size}, and counts from 0", shown(text));
            return Err(self.file.error(written, message));
        }
        Ok(Operand {
            text,
            qudits: Some(Register { first: first + index.magnitude() as usize, size: 1 }),
            is_whole: false,
        })
    }

    /// `[0]`, if it is there.
    #[inline]
    pub(super) fn index(&mut self) -> Result<Option<(Integer<'t>, &'t str)>, Diagnostic> {
        if !self.scanner.eat("[") {
            return Ok(None);
        }
        let index = self.integer("an index")?;
        self.symbol("]")?;
        Ok(Some(index))
    }

    #[cold]
    fn unknown_gate(&self, name: &str) -> Diagnostic {
        let (tool, known, not_clifford) = match self.dialect {
            CircuitFormat::Mqt => ("MQT", MQT_GATES, MQT_NOT_CLIFFORD),
            _ => ("DiZX", DIZX_GATES, DIZX_NOT_CLIFFORD),
        };
        let gates = format!("the gates are {}", known.replace(' ', ", "));
        if name == "mul" && self.dialect == CircuitFormat::Dizx {
            let error = self.file.error(name, "DiZX writes `mul` without its factor, so the gate cannot be known");
            error.with_help("sdim's format has `MUL 0 a=2`")
        } else if name.starts_with("noise") {
            self.file.error(name, format_args!("{} is noise, which has no stabiliser diagram", shown(name)))
        } else if not_clifford.split(' ').any(|other| other == name) {
            let help = if name == "cx" { "MQT's `cx` exchanges two levels; SUM is `csum`" } else { &gates };
            let message = format!("{tool}'s `{name}` is not a Clifford gate, so it has no stabiliser diagram");
            self.file.error(name, message).with_help(help)
        } else {
            let lower = name.to_lowercase();
            let candidates = known.split(' ').chain(self.definitions.keys().copied());
            self.file
                .error(name, format_args!("{} is not one of {tool}'s gates", shown(name)))
                .with_help(gates)
                .suggesting(&lower, candidates.filter(|other| name.len() > 2 || *other == lower))
        }
    }
}
