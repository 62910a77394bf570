//! Writes a circuit with only the gates that each tool's own reader knows.

use std::fmt::Write;

use super::CircuitFormat;
use crate::algebra::{Prime, Scalar, Zp};
use crate::circuit::{Circuit, Gate, Qudit};
use crate::diagram::Phase;

/// MQT has no powers, so at a large prime one gate can take billions of lines.
const MAX_MQT_LINES: u64 = 10_000_000;

/// Why a format cannot hold a circuit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum WriteError {
    #[error("the circuit has a reset, which only sdim's format has")]
    Reset,
    #[error("the circuit has no qudits, and a circuit file needs at least one")]
    NoQudits,
    #[error("MQT's format has no powers of gates, so this would take over {MAX_MQT_LINES} lines; sdim's is shorter")]
    TooLong,
}

impl Circuit {
    /// The file for a circuit that is this one over [`Circuit::phase_lost`].
    pub fn to_text(&self, format: CircuitFormat) -> Result<String, WriteError> {
        let (prime, qudits) = (self.prime(), self.qudits());
        if qudits == 0 {
            return Err(WriteError::NoQudits);
        }
        let mut text = match format {
            CircuitFormat::Sdim => format!("A Clifford circuit written by zxp\n#\nd {prime} qudits={qudits}\n"),
            CircuitFormat::Dizx => {
                format!("OPENQASM 2.0;\ninclude \"qelib1.inc\";\nquditdim {prime}\nqreg q[{qudits}];\n")
            }
            CircuitFormat::Mqt => {
                format!("DITQASM 2.0;\nqreg q [{qudits}][{}];\n", vec![prime.to_string(); qudits].join(","))
            }
        };
        let outcomes = self.gates().iter().filter(|gate| matches!(gate, Gate::Measure(_))).count();
        if outcomes > 0 && format != CircuitFormat::Sdim {
            text += &format!("creg m[{outcomes}];\n");
        }
        let mut writer = Writer { format, prime, text, lines: 0, outcomes: 0 };
        self.gates().iter().try_for_each(|&gate| writer.gate(gate))?;
        Ok(writer.text)
    }

    /// What the written circuit must be multiplied by to give this one. It is 1 for sdim, which has multipliers.
    pub fn phase_lost(&self, format: CircuitFormat) -> Scalar {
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

struct Writer {
    format: CircuitFormat,
    prime: Prime,
    text: String,
    lines: u64,
    outcomes: usize,
}

impl Writer {
    fn gate(&mut self, gate: Gate) -> Result<(), WriteError> {
        if gate.is_identity() {
            return Ok(());
        }
        match self.format {
            CircuitFormat::Sdim => self.sdim(gate),
            CircuitFormat::Dizx | CircuitFormat::Mqt => self.qasm(gate)?,
        }
        Ok(())
    }

    fn line(&mut self, text: std::fmt::Arguments<'_>) {
        let _a_string_takes_anything = writeln!(self.text, "{text}");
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
            Gate::Multiply(qudit, factor) => self.line(format_args!("MUL {qudit} a={factor}")),
            Gate::Swap(first, second) => self.line(format_args!("SWAP {first} {second}")),
            Gate::Measure(qudit) => self.line(format_args!("M {qudit}")),
            Gate::Reset(qudit) => self.line(format_args!("RESET {qudit}")),
        }
    }

    /// sdim has no powers. A large one is the gate once, while its first qudit is multiplied by `scale`.
    fn sdim_power(&mut self, name: &str, (first, second): (Qudit, Option<Qudit>), power: Zp, scale: Zp) {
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
        if self.signed(b).abs() <= 3 {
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
            Gate::Fourier(_, power) if dizx && power % 4 == 3 => return self.qasm_gate("h", gate, -1),
            Gate::Fourier(_, power) => return self.qasm_gate("h", gate, (power % 4).into()),
            Gate::Sum(.., weight) => return self.qasm_power(if dizx { "cx" } else { "csum" }, gate, weight),
            Gate::Cz(.., weight) if dizx => return self.qasm_power("cz", gate, weight),
            Gate::Swap(..) if dizx => return self.qasm_gate("swap", gate, 1),
            Gate::Reset(_) => return Err(WriteError::Reset),
            Gate::Measure(qudit) => {
                let outcome = self.outcomes;
                self.outcomes += 1;
                self.line(format_args!("measure q[{qudit}] -> m[{outcome}];"));
                &[]
            }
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

    /// A power of a gate of order p. MQT's reader passes over `inv @`, so its powers are never negative.
    fn qasm_power(&mut self, name: &str, on: Gate, power: Zp) -> Result<(), WriteError> {
        let power = if self.format == CircuitFormat::Dizx { self.signed(power) } else { power.value().into() };
        self.qasm_gate(name, on, power)
    }

    /// Writes a power of a named gate on the qudits of `on`.
    fn qasm_gate(&mut self, name: &str, on: Gate, power: i64) -> Result<(), WriteError> {
        let operands = match on.qudits() {
            (first, Some(second)) => format!("q[{first}], q[{second}]"),
            (only, None) => format!("q[{only}]"),
        };
        if self.format == CircuitFormat::Mqt {
            self.lines += power.unsigned_abs();
            if self.lines > MAX_MQT_LINES {
                return Err(WriteError::TooLong);
            }
        } else if !matches!(power, 0 | 1) {
            self.line(format_args!("{name}^{power} {operands};"));
            return Ok(());
        }
        (0..power).for_each(|_| self.line(format_args!("{name} {operands};")));
        Ok(())
    }
}
