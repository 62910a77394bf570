//! Reads sdim's `.chp` files: free text, a line `#`, a line `d 3`, then one gate a line.

use std::sync::Arc;

use super::reading::{File, Integer, Named, Power, Size, short_number, shown, stand_in_prime};
use super::{CircuitFormat, ReadOptions};
use crate::algebra::Zp;
use crate::circuit::{Circuit, Gate, Qudit};
use crate::syntax::{Diagnostic, Diagnostics, Report, Source, decode};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Operation {
    Forward(Named),
    Inverse(Named),
    Multiply,
    Measure,
    MeasureX,
    Reset,
    Noise,
    /// Says something about the circuit, and changes nothing.
    Annotation,
}

fn operation(name: &str) -> Option<Operation> {
    let mut buffer = [0; 20];
    let upper = buffer.get_mut(..name.len())?;
    upper.iter_mut().zip(name.bytes()).for_each(|(upper, byte)| *upper = byte.to_ascii_uppercase());
    upper_case_operation(upper)
}

#[inline]
fn upper_case_operation(name: &[u8]) -> Option<Operation> {
    let (stem, inverse) = match name {
        [stem @ .., b'_', b'I', b'N', b'V'] | [stem @ .., b'_', b'D', b'A', b'G'] => (stem, true),
        whole => (whole, false),
    };
    let unitary = |gate| Some(if inverse { Operation::Inverse(gate) } else { Operation::Forward(gate) });
    match stem {
        b"I" => unitary(Named::Identity),
        b"X" => unitary(Named::X),
        b"Z" => unitary(Named::Z),
        b"P" | b"S" | b"PHASE" => unitary(Named::S),
        b"H" | b"R" | b"DFT" => unitary(Named::H),
        b"CZ" => unitary(Named::Cz),
        b"CNOT" | b"CX" | b"SUM" | b"C" => unitary(Named::Sum),
        b"SWAP" => unitary(Named::Swap),
        _ if inverse => None,
        b"MUL" | b"MULT" | b"MULTIPLY" => Some(Operation::Multiply),
        b"M" | b"MZ" | b"MEASURE" | b"COLLAPSE" => Some(Operation::Measure),
        b"M_X" | b"MX" | b"MEASURE_X" => Some(Operation::MeasureX),
        b"RESET" | b"MR" | b"MEASURE_R" | b"MEASURE_RESET" => Some(Operation::Reset),
        b"N1" | b"N2" | b"NOISE1" | b"NOISE2" => Some(Operation::Noise),
        b"TICK" | b"D" | b"DETECT" | b"DETECTOR" => Some(Operation::Annotation),
        b"LO" | b"OBSERVABLE" | b"LOGICALOBSERVABLE" | b"LOGICAL_OBSERVABLE" => Some(Operation::Annotation),
        _ => None,
    }
}

/// The words of a line, up to a comment. Spaces between quotes do not end a word.
#[derive(Clone)]
struct Words<'t>(&'t str);

impl<'t> Iterator for Words<'t> {
    type Item = &'t str;

    #[inline]
    fn next(&mut self) -> Option<&'t str> {
        let text = self.0.trim_ascii_start();
        let bytes = text.as_bytes();
        let (mut end, mut quote) = (0, None);
        while let Some(&byte) = bytes.get(end) {
            match (quote, byte) {
                (None, b' ' | b'\t' | b'#') => break,
                (None, b'/') if bytes.get(end + 1) == Some(&b'/') => break,
                (None, b'"' | b'\'') => quote = Some(byte),
                (Some(_), b'\\') => end += 1,
                (Some(opening), _) if opening == byte => quote = None,
                _ => {}
            }
            end += 1;
        }
        let word;
        (word, self.0) = text.split_at(end.min(text.len()));
        (end > 0).then_some(word)
    }
}

/// Takes the next line that says something, as its first word and the rest.
fn next_line<'t>(text: &mut &'t str) -> Option<(&'t str, Words<'t>)> {
    while !text.is_empty() {
        let line;
        (line, *text) = text.split_once('\n').unwrap_or((text, ""));
        let mut words = Words(line);
        if let Some(first) = words.next() {
            return Some((first, words));
        }
    }
    None
}

/// The name on the first line, if a number follows it.
fn first_instruction(mut text: &str) -> Option<&str> {
    let (name, mut words) = next_line(&mut text)?;
    (operation(name).is_some() && words.next().and_then(Integer::parse).is_some()).then_some(name)
}

/// The text after the free text. A file that starts at once with its dimension or its gates has none.
fn body(text: &str) -> &str {
    let is_alone = |at: usize| {
        let (before, after) =
            (text[..at].trim_end_matches([' ', '\t']), text[at + 1..].trim_start_matches([' ', '\t']));
        (before.is_empty() || before.ends_with('\n')) && (after.is_empty() || after.starts_with('\n'))
    };
    match text.match_indices('#').find(|&(at, _)| is_alone(at)).map(|(at, _)| &text[at + 1..]) {
        Some(rest) if first_instruction(rest).is_some_and(is_dimension) || first_instruction(text).is_none() => rest,
        _ => text,
    }
}

fn is_dimension(name: &str) -> bool {
    name.eq_ignore_ascii_case("d")
}

pub(super) fn is_sdim(text: &str) -> bool {
    first_instruction(body(text)).is_some()
}

pub(super) fn read(source: &Arc<Source>, options: &ReadOptions) -> Result<Circuit, Diagnostics> {
    let file = File { source, options };
    let mut pass = Pass::run(file, None);
    if pass.counts_from_end {
        pass = Pass::run(file, Some(pass.circuit.qudits()));
    }
    pass.report.finish(pass.circuit)
}

/// One reading of the file. A negative index counts from the end, which only a first reading can find.
struct Pass<'t> {
    file: File<'t>,
    circuit: Circuit,
    size: Size,
    report: Report,
    declares_width: bool,
    final_width: Option<usize>,
    counts_from_end: bool,
}

impl<'t> Pass<'t> {
    fn run(file: File<'t>, final_width: Option<usize>) -> Pass<'t> {
        let body = body(&file.source.text);
        let mut rest = body;
        let first = next_line(&mut rest);
        let mut report = Report::default();
        let (mut prime, mut width) = (file.options.prime, None);
        if let Some((name, mut words)) = first.clone().filter(|(name, _)| is_dimension(name)) {
            prime = report.take(file.dimension(words.next().unwrap_or(name)));
            width = report.take(declared_width(file, words)).flatten();
        } else {
            rest = body;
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
            circuit: Circuit::new(prime.unwrap_or_else(stand_in_prime), width.unwrap_or(1)),
            size: Size::default(),
            report,
            declares_width: width.is_some(),
            final_width,
            counts_from_end: false,
        };
        while let Some((name, words)) = next_line(pass.plain_gates(&mut rest)) {
            if let Err(error) = pass.instruction(name, words) {
                pass.report.add(error);
                if pass.report.is_full() || pass.size.is_exceeded() {
                    return pass;
                }
            }
        }
        let boundaries = pass.size.add(2 * pass.circuit.qudits() as u64, &file.options.limits);
        pass.report.take(boundaries.map_err(|exceeded| file.error(&body.trim_start()[..0], exceeded)));
        pass
    }

    /// A short cut for lines as sdim writes them, of which large files consist. It stops at any other line.
    fn plain_gates<'r>(&mut self, text: &'r mut &'t str) -> &'r mut &'t str {
        let (prime, limits) = (self.circuit.prime(), &self.file.options.limits);
        while let Some((named, qudits, length)) = plain_line(text.as_bytes(), self.circuit.qudits()) {
            let gate = named.gate(CircuitFormat::Sdim, prime, Power::ONE, &qudits);
            if self.size.add(gate.most_vertices(), limits).is_err() {
                break;
            }
            self.circuit.push(gate);
            *text = &text[length..];
        }
        text
    }

    fn instruction(&mut self, name: &'t str, words: Words<'t>) -> Result<(), Diagnostic> {
        let (file, prime) = (self.file, self.circuit.prime());
        let operation = operation(name).ok_or_else(|| unknown_gate(file, name))?;
        let arity = match operation {
            Operation::Noise => {
                return Err(file.error(name, format_args!("`{name}` is noise, which has no stabiliser diagram")));
            }
            Operation::Annotation if is_dimension(name) && words.clone().next().and_then(Integer::parse).is_some() => {
                return Err(file.error(name, "the dimension must be given once, before the gates"));
            }
            Operation::Annotation => 0,
            Operation::Forward(gate) | Operation::Inverse(gate) => gate.arity(),
            _ => 1,
        };
        let (mut qudits, mut given, mut last, mut factor) = ([Qudit::new(0); 2], 0, name, None);
        for word in words {
            if let Some(index) = Integer::parse(word) {
                (qudits[given.min(1)], last) = (self.qudit(word, index)?, word);
                given += 1;
                continue;
            }
            match (word.split_once('='), operation) {
                (_, Operation::Annotation) => {}
                (Some(("a" | "scalar", value)), Operation::Multiply) if factor.is_none() => factor = Some(value),
                (Some((key, _)), _) => {
                    return Err(file.error(word, format_args!("`{name}` has no use for the parameter {}", shown(key))));
                }
                (None, _) => {
                    let error = file.error(word, format_args!("expected a qudit's number, found {}", shown(word)));
                    return Err(
                        error.with_help("write one gate a line, with spaces between its qudits, as in `CX 0 1`")
                    );
                }
            }
        }
        if operation == Operation::Annotation {
            return Ok(());
        }
        file.check_arity(name, arity, given)?;
        if self.counts_from_end && self.final_width.is_none() {
            return Ok(());
        }
        if arity == 2 && qudits[0] == qudits[1] {
            return Err(file.same_qudit(name, last));
        }
        let qudit = qudits[0];
        let named = |gate: Named, inverse| {
            gate.gate(CircuitFormat::Sdim, prime, Power::ONE.negated_if(inverse, prime), &qudits)
        };
        let gates: &[Gate] = match operation {
            Operation::Forward(gate) => &[named(gate, false)],
            Operation::Inverse(gate) => &[named(gate, true)],
            Operation::Multiply => &[Gate::Multiply(qudit, self.factor(name, factor)?)],
            Operation::Measure => &[Gate::Measure(qudit)],
            Operation::MeasureX => &[Gate::Fourier(qudit, 3), Gate::Measure(qudit), Gate::Fourier(qudit, 1)],
            Operation::Reset => &[Gate::Reset(qudit)],
            Operation::Noise | Operation::Annotation => &[],
        };
        for &gate in gates {
            self.size.add(gate.most_vertices(), &file.options.limits).map_err(|exceeded| file.error(name, exceeded))?;
            self.circuit.push(gate);
        }
        Ok(())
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

    fn factor(&self, name: &str, value: Option<&str>) -> Result<Zp, Diagnostic> {
        let (file, prime) = (self.file, self.circuit.prime());
        let value =
            value.ok_or_else(|| file.error(name, format_args!("`{name}` needs a factor, as in `MUL 0 a=2`")))?;
        let unquoted = decode::tidy(value.trim_matches(['"', '\'']));
        let integer = Integer::parse_whole_float(&unquoted)
            .ok_or_else(|| file.error(value, format_args!("the factor must be an integer, not {}", shown(value))))?;
        Some(integer.residue(prime))
            .filter(|factor| !factor.is_zero())
            .ok_or_else(|| file.error(value, "the factor is a multiple of the dimension, so the gate is not unitary"))
    }
}

/// A gate on different qudits below `width`, with single spaces and nothing else; and the length of its line.
#[inline]
fn plain_line(text: &[u8], width: usize) -> Option<(Named, [Qudit; 2], usize)> {
    let mut at = text.iter().take(8).position(|&byte| byte == b' ')?;
    let Operation::Forward(named) = upper_case_operation(&text[..at])? else { return None };
    let mut qudits = [Qudit::new(width); 2];
    for qudit in &mut qudits[..named.arity()] {
        let (index, length) = short_number(text[at..].strip_prefix(b" ")?).filter(|&(index, _)| index < width)?;
        (*qudit, at) = (Qudit::new(index), at + 1 + length);
    }
    (text.get(at) == Some(&b'\n') && qudits[0] != qudits[1]).then_some((named, qudits, at + 1))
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

#[cold]
fn unknown_gate(file: File<'_>, name: &str) -> Diagnostic {
    const USUAL: &str = "I X Z P H CZ CNOT SWAP MUL M M_X RESET TICK X_INV Z_INV P_INV H_INV CZ_INV CNOT_INV";
    let upper = name.to_ascii_uppercase();
    if matches!(upper.as_str(), "T" | "T_INV" | "T_DAG" | "CCX" | "CCZ" | "TOFFOLI") {
        return file.error(name, format_args!("`{name}` is not a Clifford gate, so it has no stabiliser diagram"));
    }
    file.error(name, format_args!("{} is not one of sdim's gates", shown(name)))
        .with_help(format_args!("the gates are {}", USUAL.replace(' ', ", ")))
        .suggesting(&upper, USUAL.split(' ').filter(|_| name.len() > 2))
}
