//! The text of a label: a little mathematics that every writer can set in its own way.

use std::fmt;
use std::ops::Add;

use super::notation::Notation;
use crate::algebra::{Prime, Scalar, Zp};
use crate::limits::Limits;
use crate::rule::{Expression, Guard, ScalarExpr, Scope, Symbol, Symbols, Typed, loose};

/// The size of a label's type, in pixels.
pub(super) const FONT_SIZE: f64 = 12.0;
/// The size of a subscript or an exponent, against that of its base.
pub(super) const SCRIPT: f64 = 0.75;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Piece {
    /// Digits, brackets and signs.
    Symbols(String),
    /// A name in italics.
    Variable(String),
    /// Upright words.
    Words(String),
    /// A sign with space on both sides.
    Operator(char),
    Comma,
    RootP,
    Subscript(Formula),
    Exponent(Formula),
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Formula(pub Vec<Piece>);

impl From<Piece> for Formula {
    fn from(piece: Piece) -> Formula {
        Formula(vec![piece])
    }
}

impl<T: Into<Formula>> Add<T> for Formula {
    type Output = Formula;
    fn add(mut self, rest: T) -> Formula {
        self.0.extend(rest.into().0);
        self
    }
}

impl Formula {
    pub fn symbols(text: impl Into<String>) -> Formula {
        Piece::Symbols(text.into()).into()
    }

    pub fn variable(name: impl Into<String>) -> Formula {
        Piece::Variable(name.into()).into()
    }

    pub fn words(text: impl Into<String>) -> Formula {
        Piece::Words(text.into()).into()
    }

    pub fn integer(n: i64) -> Formula {
        Formula::symbols(if n < 0 { format!("−{}", n.unsigned_abs()) } else { n.to_string() })
    }

    /// The representative that files show, unless the negative one is shorter.
    pub fn residue(value: Zp, prime: Prime) -> Formula {
        if value.handle().is_some() {
            return Formula::written(&value.to_string(), |notation, label| notation.label(label, &Default::default()));
        }
        let Some(prime) = prime.fixed() else { return Formula::integer(value.value().into()) };
        let (positive, negative) = (value.value(), prime.get() - value.value());
        let shorter = positive.max(1).ilog10() > negative.ilog10() + 1;
        Formula::integer(if shorter { -i64::from(negative) } else { positive.into() })
    }

    pub fn scalar(scalar: Scalar) -> Formula {
        if scalar.has_formula() || scalar.powers().is_some_and(|powers| powers.1.handle().is_some()) {
            let product = |notation: &Notation, scalar: &ScalarExpr| notation.scalars(&[(Scope::Once, scalar.clone())]);
            return Formula::written(&scalar.to_string(), product);
        }
        let Some((i, omega, root_p)) = scalar.powers() else {
            return Formula::integer(0);
        };
        let power = |base: Formula, n: i64| match n {
            0 => Formula::default(),
            1 => base,
            _ => base + Piece::Exponent(Formula::integer(n)),
        };
        let size = if root_p % 2 == 0 {
            power(Formula::variable("p"), root_p / 2)
        } else {
            power(Piece::RootP.into(), root_p)
        };
        let product =
            power(Formula::variable("i"), (i % 2).into()) + power(Formula::variable("ω"), omega.value().into()) + size;
        let product = if product.is_empty() { Formula::integer(1) } else { product };
        if i >= 2 { Formula::symbols("−") + product } else { product }
    }

    pub fn guard(guard: &Expression<Guard>) -> Formula {
        let text = Formula::written(guard.text(), |notation, guard: &Guard| notation.guard(guard));
        if matches!(guard.value, Guard::Or(..)) { text.bracketed() } else { text }
    }

    /// An expression of the rule language, as on paper.
    pub fn written<T: Typed>(text: &str, notate: impl FnOnce(&Notation, &T) -> Formula) -> Formula {
        let Ok(expression) = Expression::parse(&loose("", text), &Limits::default()) else {
            return Formula::words(text);
        };
        let variable = |name: &String| Symbol { name: name.clone(), anonymous: false, scope: Scope::Once };
        let symbols = Symbols { vars: expression.variables.iter().map(variable).collect(), ..Symbols::default() };
        notate(&Notation::new(&symbols), &expression.value)
    }

    pub fn pair(first: Formula, second: Formula) -> Formula {
        first + Piece::Comma + second
    }

    pub fn bracketed(self) -> Formula {
        Formula::symbols("(") + self + Formula::symbols(")")
    }

    pub fn joined(parts: impl IntoIterator<Item = Formula>, between: &Formula) -> Formula {
        parts.into_iter().reduce(|all, next| all + between.clone() + next).unwrap_or_default()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn has_scripts(&self) -> bool {
        self.0.iter().any(|piece| matches!(piece, Piece::Subscript(_) | Piece::Exponent(_)))
    }

    /// In pixels. No font is at hand, so this follows Computer Modern, the widest that is likely.
    pub fn width(&self) -> f64 {
        self.ems(false) * FONT_SIZE
    }

    fn ems(&self, in_script: bool) -> f64 {
        let width = |piece: &Piece| match piece {
            Piece::Symbols(text) | Piece::Words(text) => text.chars().map(ems).sum(),
            Piece::Variable(name) => name.chars().map(|c| ems(c).max(0.42) + 0.02).sum(),
            Piece::Operator(sign) => ems(*sign) + if in_script { 0.0 } else { 0.5 },
            Piece::Comma => 0.45,
            Piece::RootP => 1.35,
            Piece::Subscript(script) | Piece::Exponent(script) => script.ems(true) * (SCRIPT + 0.05) + 0.05,
        };
        self.0.iter().map(width).sum()
    }
}

fn ems(c: char) -> f64 {
    match c {
        'i' | 'j' | 'l' | ',' | '.' | ':' | ';' | '\'' | '|' | '·' => 0.3,
        ' ' | 't' | 'r' | 's' | 'f' | '(' | ')' | '[' | ']' => 0.4,
        'w' | '+' | '−' | '=' | '≠' | '<' | '>' | '≤' | '≥' | '×' | '≡' | '≢' => 0.78,
        'm' | '%' | '&' | '@' => 0.9,
        'M' | 'W' => 1.05,
        'A'..='Z' | '#' => 0.8,
        'α'..='ω' => 0.62,
        '\0'..='\u{24f}' => 0.53,
        _ => 1.0,
    }
}

/// Plain text.
impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let script = |f: &mut fmt::Formatter<'_>, sign: char, script: &Formula| match script.0.len() {
            1 => write!(f, "{sign}{script}"),
            _ => write!(f, "{sign}({script})"),
        };
        self.0.iter().try_for_each(|piece| match piece {
            Piece::Symbols(text) | Piece::Variable(text) | Piece::Words(text) => f.write_str(text),
            Piece::Operator(sign) => write!(f, " {sign} "),
            Piece::Comma => f.write_str(","),
            Piece::RootP => f.write_str("√p"),
            Piece::Subscript(index) => script(f, '_', index),
            Piece::Exponent(power) => script(f, '^', power),
        })
    }
}
