//! Writes a circuit with only the gates that each tool's own reader knows.

use std::collections::BTreeSet;
use std::fmt::Write;

use super::CircuitFormat;
use crate::algebra::{Prime, Scalar, Zp};
use crate::circuit::{Circuit, Detector, Gate, Qudit};
use crate::diagram::Phase;

/// MQT has no powers, so at a large prime one gate can take billions of lines.
const MAX_MQT_LINES: u64 = 10_000_000;
/// DiZX parses a power but leaves it out of its graph, so a small one is written as so many lines.
const MAX_DIZX_REPEATS: i64 = 32;

/// Why a format cannot hold a circuit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum WriteError {
    #[error("the circuit has a reset, which only sdim's format has")]
    Reset,
    #[error("the circuit has feed-forward, a gate that depends on an outcome, which none of sdim, DiZX and MQT reads")]
    FeedForward,
    #[error("the circuit has no qudits, and a circuit file needs at least one")]
    NoQudits,
    #[error("MQT's format has no powers of gates, so this would take over {MAX_MQT_LINES} lines; sdim's is shorter")]
    TooLong,
    #[error("that format cannot hold this circuit with its symbols; give their values with `--set` and `--prime`")]
    Symbols,
}

/// What the tool that owns a format will not get from a written file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, thiserror::Error)]
pub(crate) enum Caveat {
    #[error("DiZX's `to_graph` reads `swap` as three `cx`, which is no swap in an odd dimension")]
    DizxSwap,
    #[error("DiZX's `to_graph` passes over a power, and one here would take over {MAX_DIZX_REPEATS} lines without `^`")]
    DizxPower,
    #[error("DiZX reads `measure`, but its `to_graph` fails on it")]
    DizxMeasure,
    #[error("MQT's reader skips every `measure`, so it will see a circuit without measurements")]
    MqtMeasure,
    #[error("QASM has no detectors or observables, so they are written as comments")]
    Detectors,
    #[error(
        "sdim has no classical bits: the written circuit keeps every outcome, in the order of time, \
         and so differs from the original in its outcome outputs"
    )]
    Bits,
}

/// A circuit's file.
#[derive(Clone, Debug)]
pub(crate) struct Written {
    pub text: String,
    pub caveats: BTreeSet<Caveat>,
}

impl Circuit {
    /// The file for a circuit that is this one over [`Circuit::phase_lost`].
    pub(crate) fn write(&self, format: CircuitFormat) -> Result<Written, WriteError> {
        let (prime, qudits) = (self.prime(), self.qudits());
        if qudits == 0 {
            return Err(WriteError::NoQudits);
        }
        let has_multiplier = || self.gates().iter().any(|gate| matches!(gate, Gate::Multiply(..)));
        if prime.is_symbolic() && (format == CircuitFormat::Mqt || (format == CircuitFormat::Dizx && has_multiplier()))
        {
            return Err(WriteError::Symbols);
        }
        let text = match format {
            CircuitFormat::Sdim => format!("A Clifford circuit written by zxp\n#\nd {prime} qudits={qudits}\n"),
            CircuitFormat::Dizx => {
                format!("OPENQASM 2.0;\ninclude \"qelib1.inc\";\nquditdim {prime}\nqreg q[{qudits}];\n")
            }
            CircuitFormat::Mqt => {
                format!("DITQASM 2.0;\nqreg q [{qudits}][{}];\n", vec![prime.to_string(); qudits].join(","))
            }
        };
        let in_order = (format == CircuitFormat::Sdim).then(|| self.with_outcomes_in_order());
        let circuit = in_order.as_ref().and_then(Option::as_ref).unwrap_or(self);
        let caveats = matches!(in_order, Some(None)).then_some(Caveat::Bits).into_iter().collect();
        let mut writer = Writer { circuit, format, prime, written: Written { text, caveats }, lines: 0, records: 0 };
        if let Some(last) = (0..self.records()).map(|record| self.bit(record)).max().filter(|_| in_order.is_none()) {
            writer.line(format_args!("creg m[{}];", last + 1));
        }
        let mut start = 0;
        for (end, _, detector) in circuit.detectors() {
            circuit.gates()[start..end].iter().try_for_each(|&gate| writer.gate(gate))?;
            writer.detector(detector);
            start = end;
        }
        circuit.gates()[start..].iter().try_for_each(|&gate| writer.gate(gate))?;
        Ok(writer.written)
    }

    /// What the written circuit must be multiplied by to give this one. It is 1 for sdim, which has multipliers.
    pub(crate) fn phase_lost(&self, format: CircuitFormat) -> Scalar {
        let prime = self.prime();
        let quarter_turns = self.gates().iter().fold(0, |turns, gate| match *gate {
            Gate::Multiply(_, factor) if format != CircuitFormat::Sdim && factor != prime.neg(Zp::ONE) => {
                let (gauss_turns, ..) = Scalar::gauss(inverse(factor, prime), prime).powers().unwrap_or_default();
                (turns + 4 - gauss_turns) % 4
            }
            _ => turns,
        });
        Scalar::new(quarter_turns, Zp::ZERO, 0)
    }
}

/// Of a factor or a weight, which is never 0.
fn inverse(a: Zp, prime: Prime) -> Zp {
    prime.inv(a).unwrap_or(Zp::ZERO)
}

struct Writer<'c> {
    circuit: &'c Circuit,
    format: CircuitFormat,
    prime: Prime,
    written: Written,
    lines: u64,
    records: usize,
}

impl Writer<'_> {
    fn gate(&mut self, gate: Gate) -> Result<(), WriteError> {
        if gate.is_identity() {
            return Ok(());
        }
        match self.format {
            _ if gate.control().is_some() => return Err(WriteError::FeedForward),
            CircuitFormat::Sdim => self.sdim(gate),
            CircuitFormat::Dizx | CircuitFormat::Mqt => self.qasm(gate)?,
        }
        Ok(())
    }

    fn detector(&mut self, Detector { kind, expression, parameters, .. }: &Detector) {
        let is_comment = self.format != CircuitFormat::Sdim;
        self.written.caveats.extend(is_comment.then_some(Caveat::Detectors));
        let quote = if expression.replace("\\\"", "").contains('"') { '\'' } else { '"' };
        let line = format!("{} expr={quote}{expression}{quote}{parameters}", kind.keyword());
        // MQT's reader would open a comment at `/*` even inside this one.
        self.line(format_args!("{}", if is_comment { format!("// {}", line.replace("/*", "/ *")) } else { line }));
    }

    fn line(&mut self, text: std::fmt::Arguments<'_>) {
        let _a_string_takes_anything = writeln!(self.written.text, "{text}");
    }

    /// At a symbolic prime, a power is written out: a line for each gate, with no space in it.
    fn with_power(name: &str, power: Zp) -> Option<String> {
        let text = power.to_string().replace(' ', "");
        match &*text {
            "0" => None,
            "1" => Some(name.to_owned()),
            _ if text.trim_start_matches('-').chars().all(char::is_alphanumeric) => Some(format!("{name}^{text}")),
            _ => Some(format!("{name}^({text})")),
        }
    }

    /// The representative nearest to 0.
    fn signed(&self, n: Zp) -> i64 {
        let (n, p) = (i64::from(n.value()), i64::from(self.prime.get()));
        if n > p / 2 { n - p } else { n }
    }

    /// The power of Z that is left when `s_linear` has come from the S gates.
    fn z_power(&self, phase: Phase, s_linear: Zp) -> Zp {
        let prime = self.prime;
        prime.mul(prime.sub(phase.a, s_linear), inverse(self.format.z(prime).a, prime))
    }

    fn sdim(&mut self, gate: Gate) {
        let prime = self.prime;
        match gate {
            Gate::Phase(qudit, phase) => {
                let s_linear = self.sdim_quadratic(qudit, phase.b);
                let power = self.z_power(phase, s_linear);
                self.sdim_power("Z", (qudit, None), power, power);
            }
            Gate::Shift(qudit, amount) => self.sdim_power("X", (qudit, None), amount, inverse(amount, prime)),
            Gate::Cz(first, second, weight) => self.sdim_power("CZ", (first, Some(second)), weight, weight),
            Gate::Sum(control, target, weight) => self.sdim_power("CNOT", (control, Some(target)), weight, weight),
            Gate::Fourier(qudit, power) if power % 4 == 3 => self.line(format_args!("H_INV {qudit}")),
            Gate::Fourier(qudit, power) => (0..power % 4).for_each(|_| self.line(format_args!("H {qudit}"))),
            Gate::Multiply(_, Zp::ONE) => {}
            Gate::Multiply(qudit, factor) => {
                self.line(format_args!("MUL {qudit} a={}", factor.to_string().replace(' ', "")))
            }
            Gate::Swap(first, second) => self.line(format_args!("SWAP {first} {second}")),
            Gate::Measure(qudit) => self.line(format_args!("M {qudit}")),
            Gate::MeasureX(qudit) => self.line(format_args!("M_X {qudit}")),
            Gate::Reset(qudit) | Gate::MeasureReset(qudit) => self.line(format_args!("RESET {qudit}")),
            Gate::ShiftBy(..) | Gate::PhaseBy(..) => unreachable!("feed-forward has been refused"),
        }
    }

    /// sdim has no powers. A large one is the gate once, while its first qudit is multiplied by `scale`.
    fn sdim_power(&mut self, name: &str, (first, second): (Qudit, Option<Qudit>), power: Zp, scale: Zp) {
        if self.prime.is_symbolic() {
            let second = second.map_or(String::new(), |second| format!(" {second}"));
            return Writer::with_power(name, power)
                .into_iter()
                .for_each(|gate| self.line(format_args!("{gate} {first}{second}")));
        }
        let signed = self.signed(power);
        if signed.abs() > 3 {
            self.sdim(Gate::Multiply(first, scale));
            self.sdim_power(name, (first, second), Zp::ONE, Zp::ONE);
            self.sdim(Gate::Multiply(first, inverse(scale, self.prime)));
            return;
        }
        let suffix = if signed < 0 { "_INV" } else { "" };
        for _ in 0..signed.abs() {
            match second {
                Some(second) => self.line(format_args!("{name}{suffix} {first} {second}")),
                None => self.line(format_args!("{name}{suffix} {first}")),
            }
        }
    }

    /// Writes a phase with the quadratic label b, and gives its linear label.
    ///
    /// P on a qudit multiplied by x is Z(−x, x²), and every b is a sum of two squares.
    fn sdim_quadratic(&mut self, qudit: Qudit, b: Zp) -> Zp {
        let prime = self.prime;
        if prime.is_symbolic() || self.signed(b).abs() <= 3 {
            self.sdim_power("P", (qudit, None), b, Zp::ONE);
            return prime.neg(b);
        }
        let roots = prime.elements().find_map(|x| Some([x, prime.sqrt(prime.sub(b, prime.mul(x, x)))?]));
        let (mut scale, mut linear) = (Zp::ONE, Zp::ZERO);
        for root in roots.into_iter().flatten().filter(|root| !root.is_zero()) {
            self.sdim(Gate::Multiply(qudit, prime.mul(root, inverse(scale, prime))));
            self.sdim_power("P", (qudit, None), Zp::ONE, Zp::ONE);
            (scale, linear) = (root, prime.sub(linear, root));
        }
        self.sdim(Gate::Multiply(qudit, inverse(scale, prime)));
        linear
    }

    fn qasm(&mut self, gate: Gate) -> Result<(), WriteError> {
        let (prime, dizx) = (self.prime, self.format == CircuitFormat::Dizx);
        let minus_one = prime.neg(Zp::ONE);
        let instead: &[Gate] = match gate {
            Gate::Phase(qudit, phase) => {
                self.qasm_power("s", gate, phase.b)?;
                let power = self.z_power(phase, prime.mul(self.format.s(prime).a, phase.b));
                return self.qasm_power("z", Gate::Phase(qudit, phase), power);
            }
            Gate::Shift(_, amount) => {
                return self.qasm_power("x", gate, prime.mul(amount, inverse(self.format.x(prime), prime)));
            }
            Gate::Fourier(_, power) if dizx && power % 4 == 3 => return self.qasm_gate("hdg", gate, 1),
            Gate::Fourier(_, power) => return self.qasm_gate("h", gate, (power % 4).into()),
            // Two-qudit gates are the dear ones, so negate the control rather than write p − 1 of them.
            Gate::Sum(q, r, weight) if !dizx && weight == minus_one => {
                &[Gate::Fourier(q, 2), Gate::Sum(q, r, Zp::ONE), Gate::Fourier(q, 2)]
            }
            Gate::Sum(.., weight) => return self.qasm_power(if dizx { "cx" } else { "csum" }, gate, weight),
            Gate::Cz(.., weight) if dizx => return self.qasm_power("cz", gate, weight),
            Gate::Swap(..) if dizx => {
                self.written.caveats.insert(Caveat::DizxSwap);
                return self.qasm_gate("swap", gate, 1);
            }
            Gate::Reset(_) | Gate::MeasureReset(_) => return Err(WriteError::Reset),
            Gate::ShiftBy(..) | Gate::PhaseBy(..) => return Err(WriteError::FeedForward),
            Gate::Measure(qudit) => {
                self.written.caveats.insert(if dizx { Caveat::DizxMeasure } else { Caveat::MqtMeasure });
                let bit = self.circuit.bit(self.records);
                self.records += 1;
                self.line(format_args!("measure q[{qudit}] -> m[{bit}];"));
                &[]
            }
            Gate::MeasureX(qudit) => &[Gate::Fourier(qudit, 3), Gate::Measure(qudit), Gate::Fourier(qudit, 1)],
            Gate::Cz(q, r, weight) => &[Gate::Fourier(r, 3), Gate::Sum(q, r, weight), Gate::Fourier(r, 1)],
            Gate::Swap(q, r) => {
                &[Gate::Sum(q, r, Zp::ONE), Gate::Sum(r, q, minus_one), Gate::Sum(q, r, Zp::ONE), Gate::Fourier(q, 2)]
            }
            Gate::Multiply(qudit, factor) if factor == minus_one => &[Gate::Fourier(qudit, 2)],
            // These six are the multiplier times gauss(1/factor)/√p.
            Gate::Multiply(qudit, factor) => {
                let shear = |b| Gate::Phase(qudit, Phase { a: Zp::ZERO, b });
                let (outer, h) = (shear(factor), Gate::Fourier(qudit, 1));
                &[outer, h, shear(inverse(factor, prime)), h, outer, h]
            }
        };
        instead.iter().try_for_each(|&gate| self.gate(gate))
    }

    /// A power of a gate of order p. MQT's reader passes over `inv @`, and DiZX's has no `xdg` or `zdg`.
    fn qasm_power(&mut self, name: &str, on: Gate, power: Zp) -> Result<(), WriteError> {
        if self.prime.is_symbolic() {
            return Writer::with_power(name, power).map_or(Ok(()), |gate| self.qasm_gate(&gate, on, 1));
        }
        let (positive, is_dizx) = (power.value().into(), self.format == CircuitFormat::Dizx);
        let is_signed = is_dizx && (!matches!(name, "x" | "z") || positive > MAX_DIZX_REPEATS);
        match if is_signed { self.signed(power) } else { positive } {
            power if is_dizx && (power.abs() > MAX_DIZX_REPEATS || power < 0 && matches!(name, "x" | "z")) => {
                self.written.caveats.insert(Caveat::DizxPower);
                self.qasm_gate(&format!("{name}^{power}"), on, 1)
            }
            power if power < 0 => self.qasm_gate(&format!("{name}dg"), on, power.unsigned_abs()),
            power => self.qasm_gate(name, on, power.unsigned_abs()),
        }
    }

    /// Writes a named gate so many times, on the qudits of `on`.
    fn qasm_gate(&mut self, name: &str, on: Gate, times: u64) -> Result<(), WriteError> {
        let operands = match on.qudits() {
            (first, Some(second)) => format!("q[{first}], q[{second}]"),
            (only, None) => format!("q[{only}]"),
        };
        self.lines += times;
        if self.format == CircuitFormat::Mqt && self.lines > MAX_MQT_LINES {
            return Err(WriteError::TooLong);
        }
        (0..times).for_each(|_| self.line(format_args!("{name} {operands};")));
        Ok(())
    }
}
