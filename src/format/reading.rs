//! What the readers share: the gates that a name can stand for, integers, the dimension and the limits.

use std::fmt::Display;
use std::sync::Arc;

use super::{CircuitFormat, ReadOptions, Remark, RemarkKind};
use crate::algebra::{NotAnOddPrime, Prime, Zp};
use crate::circuit::{Gate, Qudit};
use crate::diagram::Phase;
use crate::limits::{Limit, LimitExceeded, Limits};
use crate::syntax::{Diagnostic, Expressions, Source, Span};

/// A unitary that the formats have a name for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Named {
    Identity,
    X,
    Z,
    S,
    H,
    Negate,
    Cz,
    Sum,
    Swap,
}

impl Named {
    pub fn arity(self) -> usize {
        if matches!(self, Named::Cz | Named::Sum | Named::Swap) { 2 } else { 1 }
    }

    /// A power of the gate, as that format means it. There must be as many qudits as its arity.
    #[inline]
    pub fn gate(self, format: CircuitFormat, prime: Prime, power: Power, qudits: &[Qudit]) -> Gate {
        let (first, n) = (qudits[0], power.mod_p);
        let phase = |Phase { a, b }| Gate::Phase(first, Phase { a: prime.mul(a, n), b: prime.mul(b, n) });
        match self {
            Named::X => Gate::Shift(first, prime.mul(format.x(prime), n)),
            Named::Z => phase(format.z(prime)),
            Named::S => phase(format.s(prime)),
            Named::H => Gate::Fourier(first, power.mod_4),
            Named::Negate => Gate::Fourier(first, power.mod_4 % 2 * 2),
            Named::Cz => Gate::Cz(first, qudits[1], n),
            Named::Sum => Gate::Sum(first, qudits[1], n),
            Named::Swap if power.mod_4 % 2 == 1 => Gate::Swap(first, qudits[1]),
            Named::Identity | Named::Swap => Gate::Fourier(first, 0),
        }
    }
}

/// An exponent of any size, as far as the gates' orders tell it from another.
#[derive(Clone, Copy, Debug)]
pub(super) struct Power {
    pub mod_p: Zp,
    mod_4: u8,
}

impl Power {
    pub const ONE: Power = Power { mod_p: Zp::ONE, mod_4: 1 };

    pub fn new(integer: Integer<'_>, prime: Prime) -> Power {
        let mod_4 = integer.digits.bytes().fold(0, |n, digit| (n * 10 + digit - b'0') % 4);
        Power { mod_p: prime.element_of_digits(integer.digits), mod_4 }.negated_if(integer.negative, prime)
    }

    pub fn negated_if(self, negate: bool, prime: Prime) -> Power {
        if negate { Power { mod_p: prime.neg(self.mod_p), mod_4: (4 - self.mod_4) % 4 } } else { self }
    }
}

/// What follows a `^`.
#[derive(Clone, Copy, Debug)]
pub(super) enum Exponent<'t> {
    Integer(Integer<'t>),
    /// With its text.
    Formula(&'t str, Zp),
}

/// An integer as written.
#[derive(Clone, Copy, Debug)]
pub(super) struct Integer<'t> {
    pub negative: bool,
    pub digits: &'t str,
}

impl<'t> Integer<'t> {
    #[inline]
    pub fn parse(text: &'t str) -> Option<Integer<'t>> {
        let digits = text.strip_prefix(['-', '+']).unwrap_or(text);
        let valid = !digits.is_empty() && digits.bytes().all(|digit| digit.is_ascii_digit());
        valid.then(|| Integer { negative: text.starts_with('-') && digits.bytes().any(|digit| digit != b'0'), digits })
    }

    /// Also takes `2.0`, as Python may print it.
    pub fn parse_whole_float(text: &'t str) -> Option<Integer<'t>> {
        let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
        Integer::parse(whole).filter(|_| fraction.bytes().all(|digit| digit == b'0'))
    }

    /// Stops at `u64::MAX`, which is past every limit.
    #[inline]
    pub fn magnitude(self) -> u64 {
        self.digits.bytes().fold(0, |n, digit| n.saturating_mul(10).saturating_add((digit - b'0').into()))
    }

    pub fn residue(self, prime: Prime) -> Zp {
        Power::new(self, prime).mod_p
    }
}

/// The value and the length of the first few digits, for the readers' short cuts.
#[inline]
pub(super) fn short_number(text: &[u8]) -> Option<(usize, usize)> {
    let digits = text.iter().take(8).take_while(|byte| byte.is_ascii_digit());
    let (value, length) =
        digits.fold((0, 0), |(value, length), digit| (value * 10 + usize::from(digit - b'0'), length + 1));
    (length > 0).then_some((value, length))
}

/// The file being read. Its methods take slices of its text, and find their places from their addresses.
#[derive(Clone, Copy)]
pub(super) struct File<'t> {
    pub source: &'t Arc<Source>,
    pub options: &'t ReadOptions,
    /// Where to put symbols, if they are being read.
    pub expressions: Option<&'t Expressions>,
}

impl File<'_> {
    pub fn span(self, at: &str) -> Span {
        let start = at.as_ptr().addr().saturating_sub(self.source.text.as_ptr().addr());
        Span::new(self.source, start..start + at.len())
    }

    #[cold]
    pub fn error(self, at: &str, message: impl Display) -> Diagnostic {
        Diagnostic::new(&self.span(at), message)
    }

    #[cold]
    pub fn over_limit(self, at: &str, exceeded: LimitExceeded) -> Diagnostic {
        Diagnostic::over_limit(&self.span(at), exceeded)
    }

    pub fn remark(self, at: &str, kind: RemarkKind) -> Remark {
        Remark { file: self.source.name.clone(), line: Some(self.span(at).place().line), kind }
    }

    /// Whose S, Z and X a file of that format means.
    pub fn convention(self, format: CircuitFormat) -> CircuitFormat {
        self.options.convention.unwrap_or(format)
    }

    pub fn reset(self, qudit: Qudit) -> Gate {
        if self.options.reset_outcomes { Gate::MeasureReset(qudit) } else { Gate::Reset(qudit) }
    }

    /// The prime to read at, if the file names none.
    pub fn given_prime(self) -> Option<Prime> {
        self.expressions.map_or(self.options.prime, |expressions| expressions.prime(self.options.prime, false))
    }

    /// The power that follows a `^`, if symbols are being read: an integer or a formula, perhaps in brackets.
    pub fn written_power<'t>(self, text: &'t str) -> Result<Exponent<'t>, Diagnostic> {
        let braced = text.strip_prefix('{').and_then(|inner| inner.strip_suffix('}')).unwrap_or(text).trim();
        let bare = braced.strip_prefix('(').and_then(|inner| inner.strip_suffix(')')).unwrap_or(braced).trim();
        match (Integer::parse(bare), self.expressions) {
            (Some(integer), _) => Ok(Exponent::Integer(integer)),
            (None, Some(expressions)) if !bare.is_empty() => {
                Ok(Exponent::Formula(text, expressions.label(self.span(braced))))
            }
            _ => Err(self.error(text, "expected a power")),
        }
    }

    /// Only a gate of order p can have a power in Z_p.
    pub fn power(self, gate: Named, exponent: Exponent<'_>, prime: Prime) -> Result<Power, Diagnostic> {
        match exponent {
            Exponent::Integer(n) => Ok(Power::new(n, prime)),
            Exponent::Formula(text, _) if matches!(gate, Named::H | Named::Negate | Named::Swap) => {
                Err(self.needs_integer(text))
            }
            Exponent::Formula(_, mod_p) => Ok(Power { mod_p, mod_4: 0 }),
        }
    }

    pub fn needs_integer(self, power: &str) -> Diagnostic {
        let error = self.error(power, "the power of this gate must be an integer");
        error.with_help("a formula is in Z_p, so it can be the power only of a gate of order p: X, Z, S, CX or CZ")
    }

    pub fn dimension(self, text: &str) -> Result<Prime, Diagnostic> {
        let Some(expressions) = self.expressions else { return self.named_prime(text) };
        let named = if text == "p" { self.options.prime } else { Some(self.named_prime(text)?) };
        if let Some((earlier, prime)) = expressions.fixed.get().zip(named).filter(|(earlier, prime)| earlier != prime) {
            return Err(self.mixed_dimensions(text, earlier, prime));
        }
        Ok(expressions.prime(named.or(expressions.fixed.get()), true).unwrap_or_else(stand_in_prime))
    }

    pub fn mixed_dimensions(self, at: &str, earlier: Prime, prime: Prime) -> Diagnostic {
        self.error(
            at,
            format_args!("the dimensions are mixed, {earlier} and {prime}; every qudit must have the same one"),
        )
    }

    fn named_prime(self, text: &str) -> Result<Prime, Diagnostic> {
        let number = Integer::parse(text)
            .filter(|number| !number.negative)
            .ok_or_else(|| self.error(text, "expected the dimension, an odd prime such as 3"))?;
        let prime = Prime::new(number.magnitude()).map_err(|cause: NotAnOddPrime| self.error(text, cause))?;
        match self.options.prime {
            Some(given) if given != prime => {
                Err(self.error(text, format_args!("the circuit has dimension {prime}, but {given} was asked for")))
            }
            _ => Ok(prime),
        }
    }

    /// Checks a number of qudits against the limit, and against what a vertex id can count.
    #[inline]
    pub fn width(self, at: &str, qudits: u64) -> Result<usize, Diagnostic> {
        self.options.limits.check(Limit::Qudits, qudits).map_err(|exceeded| self.over_limit(at, exceeded))?;
        if qudits >= 1 << 30 {
            return Err(self.error(at, "a circuit has a fixed limit of 2^30 qudits"));
        }
        Ok(qudits as usize)
    }

    #[inline]
    pub fn check_arity(self, name: &str, needed: usize, given: usize) -> Result<(), Diagnostic> {
        if needed == given {
            return Ok(());
        }
        let qudits = |n| match n {
            0 => "no qudit".to_owned(),
            1 => "one qudit".to_owned(),
            2 => "two qudits".to_owned(),
            _ => format!("{n} qudits"),
        };
        Err(self.error(name, format_args!("`{name}` acts on {}, but is given {}", qudits(needed), qudits(given))))
    }

    pub fn same_qudit(self, name: &str, at: &str) -> Diagnostic {
        self.error(at, format_args!("`{name}` needs different qudits, but is given the same one twice"))
    }
}

/// Counts the vertices that the gates can make, so that a circuit too large is refused before it is built.
#[derive(Default)]
pub(super) struct Size {
    vertices: u64,
    exceeded: bool,
}

impl Size {
    #[inline]
    pub fn add(&mut self, vertices: u64, limits: &Limits) -> Result<(), LimitExceeded> {
        self.vertices = self.vertices.saturating_add(vertices);
        let edges = self.vertices.saturating_add(self.vertices / 2);
        let within = limits.check(Limit::Vertices, self.vertices).and_then(|()| limits.check(Limit::Edges, edges));
        self.exceeded = within.is_err();
        within
    }

    pub fn is_exceeded(&self) -> bool {
        self.exceeded
    }
}

/// Lets a reader go on to find more errors after a bad dimension.
pub(super) fn stand_in_prime() -> Prime {
    Prime::new((1 << 31) - 1).expect("a Mersenne prime")
}

/// A token cut short for a message.
pub(super) fn shown(token: &str) -> String {
    const LONGEST: usize = 30;
    let start: String = token.chars().take(LONGEST).map(|c| if c.is_control() { '\u{fffd}' } else { c }).collect();
    if token.chars().nth(LONGEST).is_some() { format!("`{start}…`") } else { format!("`{start}`") }
}
