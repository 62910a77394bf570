//! Reads the statements of a diagram.

use std::fmt::Display;
use std::ops::Range;
use std::sync::Arc;

use super::builder::{Builder, Mention, Role};
use super::cursor::{Cursor, Piece, Rule, Token, statements};
use super::{RESERVED, dash_help};
use crate::algebra::{NotAnOddPrime, Prime, Scalar, ScalarError, Zp};
use crate::diagram::{Diagram, EdgeKind, Phase, VertexKind};
use crate::limits::{Limit, LimitExceeded, Limits};
use crate::syntax::{Diagnostic, Diagnostics, Report, Source, Span, found};

/// Reads a whole source as a diagram. `prime` stands in for a missing `prime` statement.
///
/// Vertex ids go to the inputs, the outputs, and then the other vertices in the order declared.
pub(crate) fn read_diagram(
    source: &Arc<Source>,
    prime: Option<Prime>,
    limits: &Limits,
) -> Result<Diagram, Diagnostics> {
    read_diagram_at(&Span::new(source, 0..source.text.len()), prime, limits)
}

/// Reads part of a source as a diagram.
pub(crate) fn read_diagram_at(span: &Span, prime: Option<Prime>, limits: &Limits) -> Result<Diagram, Diagnostics> {
    let mut report = Report::default();
    let prime = find_prime(span, prime, &mut report);
    let mut reader = Reader {
        source: &span.source,
        limits,
        prime,
        scalar: Scalar::ONE,
        mixed: false,
        listed: [false; 2],
        builder: Builder::new(&span.source, limits),
        report,
    };
    for statement in statements(&span.source.text, span.range.clone()) {
        match reader.statement(statement) {
            Ok(()) => {}
            Err(Fault::Statement(error)) => {
                reader.report.add(error);
                reader.builder.excuse(statement.range());
            }
            Err(Fault::Limit(exceeded)) => {
                reader.report.add(reader.error(statement.range(), exceeded).limited(exceeded.limit));
                return Err(reader.report.into_diagnostics());
            }
        }
        if reader.report.is_full() {
            break;
        }
    }
    reader.builder.check(&mut reader.report);
    let Some(prime) = prime.filter(|_| reader.report.is_empty()) else {
        return Err(reader.report.into_diagnostics());
    };
    let mut diagram = Diagram::empty(prime);
    diagram.set_scalar(reader.scalar);
    if reader.mixed {
        diagram.make_mixed();
    }
    reader.builder.build(&mut diagram);
    Ok(diagram)
}

/// Labels are reduced as they are read, so the prime is found first. `None` has been reported.
fn find_prime(span: &Span, given: Option<Prime>, report: &mut Report) -> Option<Prime> {
    let error = |range, message: &dyn Display| Diagnostic::new(&Span::new(&span.source, range), message);
    let mut written = None;
    let all = statements(&span.source.text, span.range.clone());
    for mut cursor in all.filter(|cursor| cursor.rest.starts_with("prime") && cursor.word() == "prime") {
        cursor.skip("prime");
        let number = cursor;
        if cursor.take(Rule::natural).is_none() || !cursor.is_done() {
            report.add(error(number.range(), &"`prime` takes one number, as in `prime 5`"));
            return None;
        }
        match (number.rest.parse().map_or(Err(NotAnOddPrime::TooLarge), Prime::new), written, given) {
            (Err(cause), ..) => report.add(error(number.range(), &cause)),
            (Ok(prime), Some(earlier), _) if prime != earlier => {
                report
                    .add(error(number.range(), &format_args!("the prime is given twice, as {earlier} and as {prime}")));
            }
            (Ok(prime), _, Some(given)) if prime != given => {
                report.add(error(
                    number.range(),
                    &format_args!("the diagram has prime {prime}, but {given} was asked for"),
                ));
            }
            (Ok(prime), ..) => written = Some(prime),
        }
        if !report.is_empty() {
            return None;
        }
    }
    if written.or(given).is_none() {
        let missing = error(span.range.start..span.range.start, &"the diagram has no prime");
        report.add(missing.with_help("add a statement such as `prime 5`; for a diagram file, `--prime 5` will do"));
    }
    written.or(given)
}

enum Fault {
    /// Reading goes on at the next statement.
    Statement(Diagnostic),
    Limit(LimitExceeded),
}

impl From<Diagnostic> for Fault {
    fn from(error: Diagnostic) -> Fault {
        Fault::Statement(error)
    }
}

impl From<LimitExceeded> for Fault {
    fn from(exceeded: LimitExceeded) -> Fault {
        Fault::Limit(exceeded)
    }
}

struct Reader<'t> {
    source: &'t Arc<Source>,
    limits: &'t Limits,
    /// Without it, reading goes on only to find more errors.
    prime: Option<Prime>,
    scalar: Scalar,
    mixed: bool,
    /// Whether `inputs` and `outputs` have been met.
    listed: [bool; 2],
    builder: Builder<'t>,
    report: Report,
}

impl<'t> Reader<'t> {
    fn statement(&mut self, mut cursor: Cursor<'t>) -> Result<(), Fault> {
        let whole = cursor;
        let word = cursor.word();
        if !matches!(word, "prime" | "inputs" | "outputs" | "scalar" | "mixed" | "empty") {
            return self.chain(cursor);
        }
        cursor.advance(word.len());
        match word {
            "prime" => Ok(()),
            _ if cursor.rest.starts_with(':') || cursor.rest.starts_with("--") => Err(self.bad_element(whole).into()),
            "inputs" => self.boundaries(whole, cursor, Role::Input),
            "outputs" => self.boundaries(whole, cursor, Role::Output),
            "scalar" => Ok(self.scalar(cursor)?),
            _ if !cursor.is_done() => Err(self.expected("the end of the statement", cursor).into()),
            _ => {
                self.mixed |= word == "mixed";
                Ok(())
            }
        }
    }

    fn boundaries(&mut self, whole: Cursor<'t>, mut cursor: Cursor<'t>, role: Role) -> Result<(), Fault> {
        if std::mem::replace(&mut self.listed[role as usize], true) {
            let error = self.error(whole.range(), format_args!("there is a second `{}` statement", whole.word()));
            return Err(error.with_help("the order of statements does not matter, so list them all in one").into());
        }
        while !cursor.is_done() {
            let Some(piece) = cursor.take(Rule::name) else {
                let other =
                    || self.expected("a boundary's name", cursor).with_help("put only spaces between the names");
                return Err(self.reserved(cursor).unwrap_or_else(other).into());
            };
            let vertex = self.builder.mention(piece[0].text, piece[0].start)?;
            self.declare(vertex, VertexKind::Boundary, role, piece[0].start);
        }
        Ok(())
    }

    fn declare(&mut self, vertex: Mention, kind: VertexKind, role: Role, start: usize) {
        if !self.report.is_full() {
            self.builder.declare(vertex, kind, role, start, &mut self.report);
        }
    }

    fn chain(&mut self, mut cursor: Cursor<'t>) -> Result<(), Fault> {
        let mut previous = self.element(&mut cursor)?;
        while !cursor.is_done() {
            let help =
                "the edges are `--`, `-H-`, `-H(w)-`, `-M(w)->`, `<-M(w)-` and `-[n]-`, with integers for w and n";
            let edge = cursor
                .take(Rule::edge)
                .ok_or_else(|| self.expected("an edge", cursor).with_help(dash_help(cursor.rest).unwrap_or(help)))?;
            let next = self.element(&mut cursor)?;
            self.edge(&edge, previous, next)?;
            previous = next;
        }
        Ok(())
    }

    fn element(&mut self, cursor: &mut Cursor<'t>) -> Result<Mention, Fault> {
        let start = cursor.start;
        let whole = *cursor;
        let piece = cursor.take(Rule::element).filter(|_| !cursor.rest.starts_with(':'));
        let piece = piece.ok_or_else(|| self.bad_element(whole))?;
        let (name, kind) = if piece[0].rule == Rule::name { (piece[0].text, &piece[1..]) } else { ("", &piece[..]) };
        let vertex = self.builder.mention(name, start)?;
        if let Some((word, labels)) = kind.split_first() {
            let phase = match labels {
                [a, b] => Phase { a: self.label(a), b: self.label(b) },
                _ => Phase::ZERO,
            };
            let kind = match word.rule {
                Rule::green => VertexKind::Z(phase),
                Rule::red => VertexKind::X(phase),
                Rule::ground => VertexKind::Ground,
                Rule::star => VertexKind::Star,
                _ => VertexKind::Wire,
            };
            self.declare(vertex, kind, Role::Inner, start);
        }
        Ok(vertex)
    }

    fn edge(&mut self, edge: &Piece<'t>, u: Mention, v: Mention) -> Result<(), Fault> {
        let weight = EdgeKind::H(edge.get(1).map_or(Zp::ONE, |token| self.label(token)));
        match edge[0].rule {
            Rule::plain => self.builder.join([u, v], EdgeKind::Plain, 1)?,
            Rule::hadamard => self.builder.join([u, v], weight, 1)?,
            Rule::bundle => {
                let (negative, digits) = signed(edge[1].text);
                let copies = digits.parse().unwrap_or(u64::MAX);
                if negative && copies > 0 {
                    return Err(self.error(edge[1].range(), "the number of parallel wires cannot be negative").into());
                }
                self.limits.check(Limit::ParallelWires, copies)?;
                self.builder.join([u, v], EdgeKind::Plain, copies)?;
            }
            direction => {
                let (from, to) = if direction == Rule::forwards { (u, v) } else { (v, u) };
                let point = self.builder.mention("", edge[0].start)?;
                self.declare(point, VertexKind::Wire, Role::Inner, edge[0].start);
                let minus_one = self.prime.map_or(Zp::ZERO, |prime| prime.neg(Zp::ONE));
                self.builder.join([from, point], weight, 1)?;
                self.builder.join([point, to], EdgeKind::H(minus_one), 1)?;
            }
        }
        Ok(())
    }

    fn label(&self, integer: &Token<'_>) -> Zp {
        let Some(prime) = self.prime else { return Zp::ZERO };
        let (negative, digits) = signed(integer.text);
        let magnitude = prime.element_of_digits(digits);
        if negative { prime.neg(magnitude) } else { magnitude }
    }

    fn scalar(&mut self, mut cursor: Cursor<'t>) -> Result<(), Diagnostic> {
        let mut sign = if cursor.skip("-") { Scalar::MINUS_ONE } else { Scalar::ONE };
        loop {
            let piece = cursor.take(Rule::factor).ok_or_else(|| {
                let factor = cursor.rest.split('*').next().unwrap_or("").trim_end();
                if factor
                    .split_once('^')
                    .is_some_and(|(base, _)| Cursor { rest: base, start: 0 }.take(Rule::factor).is_some())
                {
                    return self
                        .error(cursor.start..cursor.start + factor.len(), "the power of a factor must be an integer");
                }
                self.expected("a factor", cursor).with_help(
                    "the factors are `0`, `1`, `i`, `omega`, `sqrt(p)` and `p`, each with an optional integer power",
                )
            })?;
            if let Some(prime) = self.prime {
                let range = piece[0].start..piece[piece.len() - 1].range().end;
                if piece[0].rule == Rule::unit && !prime.has_i() {
                    return Err(
                        self.error(range, format_args!("`i` is a scalar only when p is 3 mod 4, and p is {prime}"))
                    );
                }
                let product =
                    self.factor(&piece, prime).and_then(|factor| factor.mul(sign, prime)?.mul(self.scalar, prime));
                self.scalar = product.map_err(|cause| self.error(range, cause))?;
                sign = Scalar::ONE;
            }
            if cursor.is_done() {
                return Ok(());
            }
            if !cursor.skip("*") {
                return Err(self.expected("`*` or the end of the statement", cursor));
            }
        }
    }

    /// Exponents of any length count only as far as the base's order.
    fn factor(&self, piece: &Piece<'_>, prime: Prime) -> Result<Scalar, ScalarError> {
        let (negative, digits) = piece.get(1).map_or((false, "1"), |power| signed(power.text));
        let (base, exponent) = match piece[0].rule {
            Rule::zero => (Scalar::ZERO, Some(digits.bytes().any(|digit| digit != b'0').into())),
            Rule::one => (Scalar::ONE, Some(1)),
            Rule::unit => (Scalar::I, digits[digits.len().saturating_sub(2)..].parse().ok()),
            Rule::omega => (Scalar::omega(Zp::ONE), Some(prime.element_of_digits(digits).value().into())),
            Rule::root_p => (Scalar::ROOT_P, digits.parse().ok()),
            _ => (Scalar::root_p(2), digits.parse().ok()),
        };
        let exponent: i64 = exponent.ok_or(ScalarError::Overflow)?;
        base.pow(if negative { -exponent } else { exponent }, prime)
    }

    fn bad_element(&self, mut cursor: Cursor<'t>) -> Diagnostic {
        let named = cursor.take(Rule::name).is_some() && cursor.skip(":");
        let word = cursor.word();
        if matches!(word, "Z" | "X") && cursor.rest[1..].trim_start().starts_with('(') {
            let end = cursor.rest.find(')').map_or(cursor.range().end, |at| cursor.start + at + 1);
            self.error(cursor.start..end, format_args!("a spider's labels are two integers, as in `{word}(1, 0)`"))
        } else if named {
            self.expected("a kind", cursor).with_help("the kinds are `Z`, `X`, `ground`, `star` and `wire`")
        } else {
            self.reserved(cursor).unwrap_or_else(|| self.expected("a vertex", cursor))
        }
    }

    fn reserved(&self, cursor: Cursor<'_>) -> Option<Diagnostic> {
        let word = Some(cursor.word()).filter(|word| RESERVED.contains(word))?;
        Some(
            self.error(
                cursor.start..cursor.start + word.len(),
                format_args!("`{word}` is reserved and cannot be a name"),
            ),
        )
    }

    fn expected(&self, what: &str, cursor: Cursor<'_>) -> Diagnostic {
        let (length, found) = found(cursor.rest).unwrap_or((0, "the end of the statement".to_owned()));
        self.error(cursor.start..cursor.start + length, format_args!("expected {what}, found {found}"))
    }

    fn error(&self, range: Range<usize>, message: impl Display) -> Diagnostic {
        Diagnostic::new(&Span::new(self.source, range), message)
    }
}

/// Whether an `integer` is negative, and its digits.
fn signed(integer: &str) -> (bool, &str) {
    (integer.starts_with('-'), integer.trim_start_matches(|c: char| !c.is_ascii_digit()))
}
