//! Gives each expression the type of its place: a label, an integer, a scalar or a guard.

use super::table::{Loop, Mode, Sort, Table, own_copy};
use super::{Checked, Division};
use crate::algebra::Scalar;
use crate::rule::{Guard, Index, Integer, Label, ScalarExpr, VarId};
use crate::syntax::Diagnostic;
use crate::syntax::script::{Expr, ExprKind, Ident, Operator};

const INTEGER_FUNCTIONS: [&str; 3] = ["int", "chi", "count"];
const SCALAR_FUNCTIONS: [&str; 2] = ["gauss", "sqrt"];

impl Table {
    pub fn label(&mut self, expr: &Expr, within: &Loop) -> Checked<Label> {
        let earlier = self.primes_as_labels.len();
        let label = self.label_as_written(expr, within)?;
        match &label {
            Label::Residue(n) if **n == Integer::Prime => self.primes_as_labels.push(expr.span.clone()),
            // `p - 1` is a usual way to write a number.
            Label::Add(x, n) | Label::Sub(x, n) if matches!((&**x, &**n), (Label::Residue(_), Label::Number(_))) => {
                self.primes_as_labels.truncate(earlier);
            }
            _ => {}
        }
        Ok(label)
    }

    fn label_as_written(&mut self, expr: &Expr, within: &Loop) -> Checked<Label> {
        let mut of = |expr: &Expr| self.label(expr, within).map(Box::new);
        Ok(match &expr.kind {
            ExprKind::Number(digits) => {
                digits.parse().map_or_else(|_| Label::Digits(digits.as_str().into()), Label::Number)
            }
            ExprKind::Name(name) if name == "_" => self.wildcard(expr, within)?,
            ExprKind::Name(name) if name != "p" => self.occurrence(expr, None, within)?,
            ExprKind::Index(name, index) => self.occurrence(name, Some(index), within)?,
            ExprKind::Neg(inner) => match *of(inner)? {
                Label::Number(n) => Label::Number(-n),
                inner => Label::Neg(Box::new(inner)),
            },
            ExprKind::Binary(Operator::Add, x, y) => Label::Add(of(x)?, of(y)?),
            ExprKind::Binary(Operator::Sub, x, y) => Label::Sub(of(x)?, of(y)?),
            ExprKind::Binary(Operator::Mul, x, y) => Label::Mul(of(x)?, of(y)?),
            ExprKind::Binary(Operator::Div, x, y) => {
                let (dividend, divisor) = (of(x)?, of(y)?);
                self.divisions.push(Division::by_label(&divisor, &y.span));
                Label::Div(dividend, divisor)
            }
            ExprKind::Binary(Operator::Pow, x, n) => {
                let (base, exponent) = (of(x)?, self.integer(n, within)?);
                self.divisions.extend(Division::by_label(&base, &x.span).in_power(&exponent));
                Label::Pow(base, Box::new(exponent))
            }
            ExprKind::Name(_) | ExprKind::Call(..) | ExprKind::Binary(Operator::Rem, ..) => {
                Label::Residue(Box::new(self.integer(expr, within)?))
            }
            _ => return Err(misplaced(expr, "an element of Z_p")),
        })
    }

    fn wildcard(&mut self, expr: &Expr, within: &Loop) -> Checked<Label> {
        if matches!(self.mode, Mode::Guard | Mode::Middle) || own_copy(within.scope) == Index::Turn {
            return Err(Diagnostic::new(&expr.span, "`_` cannot stand here, since nothing could give it a value"));
        }
        Ok(Label::Var(VarId(self.unnamed(Sort::Variable, within.scope)), own_copy(within.scope)))
    }

    fn occurrence(&mut self, name: &Expr, index: Option<&Expr>, within: &Loop) -> Checked<Label> {
        let name = plain_name(name, "only a variable can have an index")?;
        if let Some(index) = index.filter(|_| self.mode == Mode::Guard) {
            return Err(Diagnostic::new(&index.span, "a guard cannot use the variables of a family"));
        }
        if within.index(&name.text).is_some() {
            return Err(index_as_value(&name));
        }
        let index = index.map(|index| plain_name(index, "an index is the name that a `for` gives")).transpose()?;
        let (scope, copy) = within.copy(index.as_ref())?;
        Ok(Label::Var(self.variable(&name, scope)?, copy))
    }

    pub fn integer(&mut self, expr: &Expr, within: &Loop) -> Checked<Integer> {
        let mut of = |expr: &Expr| self.integer(expr, within).map(Box::new);
        let error = |message: &str| Diagnostic::new(&expr.span, message);
        Ok(match &expr.kind {
            ExprKind::Number(digits) => {
                Integer::Number(digits.parse().map_err(|_| error("this integer is past the fixed limit of 64 bits"))?)
            }
            ExprKind::Name(name) if name == "p" => Integer::Prime,
            ExprKind::Name(name) if within.index(name).is_some() => {
                return Err(index_as_value(&Ident { text: name.clone(), span: expr.span.clone() }));
            }
            ExprKind::Name(_) | ExprKind::Index(..) => {
                let text = expr.span.text();
                return Err(error(&format!("`{text}` is in Z_p, but an integer is needed here"))
                    .with_help(format_args!("`int({text})` is its representative in 0 … p-1")));
            }
            ExprKind::Neg(inner) => match *of(inner)? {
                Integer::Number(n) => Integer::Number(-n),
                inner => Integer::Neg(Box::new(inner)),
            },
            ExprKind::Binary(Operator::Add, x, y) => Integer::Add(of(x)?, of(y)?),
            ExprKind::Binary(Operator::Sub, x, y) => Integer::Sub(of(x)?, of(y)?),
            ExprKind::Binary(Operator::Mul, x, y) => Integer::Mul(of(x)?, of(y)?),
            ExprKind::Binary(Operator::Rem, x, y) => {
                let (dividend, divisor) = (of(x)?, of(y)?);
                self.divisions.push(Division::by_integer(&divisor, &y.span));
                Integer::Rem(dividend, divisor)
            }
            ExprKind::Binary(Operator::Div, ..) => {
                return Err(error("`/` divides in Z_p, but an integer is needed here")
                    .with_help("`int(…)` gives the quotient's representative in 0 … p-1"));
            }
            ExprKind::Binary(Operator::Pow, ..) => {
                return Err(error("an integer in a rule has no powers; write the product out"));
            }
            ExprKind::Call(function, arguments) => self.integer_call(function, arguments, within)?,
            _ => return Err(misplaced(expr, "an integer")),
        })
    }

    fn integer_call(&mut self, function: &Ident, arguments: &[Expr], within: &Loop) -> Checked<Integer> {
        let argument =
            only_argument(function, arguments, &INTEGER_FUNCTIONS, "is a scalar, so it belongs after `scalar`")?;
        Ok(match &*function.text {
            "int" => Integer::Representative(Box::new(self.label(argument, within)?)),
            "chi" => Integer::Chi(Box::new(self.label(argument, within)?)),
            _ => {
                let index = plain_name(argument, "`count` takes the index of a family")?;
                Integer::Count(within.index(&index.text).map_or_else(|| self.family(&index), |(family, _)| Ok(family))?)
            }
        })
    }

    pub fn scalar(&mut self, expr: &Expr, within: &Loop) -> Checked<ScalarExpr> {
        let mut of = |expr: &Expr| self.scalar(expr, within).map(Box::new);
        let is_name = |expr: &Expr, word: &str| matches!(&expr.kind, ExprKind::Name(name) if name == word);
        Ok(match &expr.kind {
            ExprKind::Number(digits) if digits == "0" => ScalarExpr::Constant(Scalar::ZERO),
            ExprKind::Number(digits) if digits == "1" => ScalarExpr::Constant(Scalar::ONE),
            ExprKind::Name(name) if within.index(name).is_some() => {
                let error = index_as_value(&Ident { text: name.clone(), span: expr.span.clone() });
                return Err(if name == "i" { error.with_help("the index hides the imaginary unit") } else { error });
            }
            _ if is_name(expr, "i") => ScalarExpr::Constant(Scalar::I),
            _ if is_name(expr, "p") => ScalarExpr::Constant(Scalar::root_p(2)),
            _ if is_name(expr, "omega") => ScalarExpr::Omega(Label::Number(1)),
            ExprKind::Neg(inner) => match *of(inner)? {
                ScalarExpr::Constant(Scalar::ONE) => ScalarExpr::Constant(Scalar::MINUS_ONE),
                inner => ScalarExpr::Mul(Box::new(ScalarExpr::Constant(Scalar::MINUS_ONE)), Box::new(inner)),
            },
            ExprKind::Binary(Operator::Mul, x, y) => ScalarExpr::Mul(of(x)?, of(y)?),
            ExprKind::Binary(Operator::Div, x, y) => {
                let (dividend, divisor) = (of(x)?, of(y)?);
                self.divisions.push(Division::by_scalar(&divisor, &y.span));
                ScalarExpr::Mul(dividend, Box::new(ScalarExpr::Pow(divisor, Integer::Number(-1))))
            }
            ExprKind::Binary(Operator::Pow, x, t) if is_name(x, "omega") => ScalarExpr::Omega(self.label(t, within)?),
            ExprKind::Binary(Operator::Pow, x, n) => {
                let (base, exponent) = (of(x)?, self.integer(n, within)?);
                self.divisions.extend(Division::by_scalar(&base, &x.span).in_power(&exponent));
                ScalarExpr::Pow(base, exponent)
            }
            ExprKind::Call(function, arguments) => {
                let argument = only_argument(function, arguments, &SCALAR_FUNCTIONS, "is an integer, not a scalar")?;
                match &*function.text {
                    "gauss" => ScalarExpr::Gauss(self.label(argument, within)?),
                    _ if is_name(argument, "p") => ScalarExpr::Constant(Scalar::ROOT_P),
                    _ => return Err(Diagnostic::new(&expr.span, "the only square root is `sqrt(p)`")),
                }
            }
            _ => {
                let help =
                    "a scalar is a product of powers of `0`, `1`, `-1`, `i`, `omega`, `sqrt(p)`, `p` and `gauss(b)`";
                return Err(misplaced(expr, "a scalar").with_help(help).suggesting(expr.span.text(), ["omega"]));
            }
        })
    }

    /// Splits a guard at its outermost `and`s.
    pub fn conjuncts(&mut self, expr: &Expr) -> Checked<Vec<Guard>> {
        let ExprKind::Binary(Operator::And, x, y) = &expr.kind else { return Ok(vec![self.guard(expr)?]) };
        let mut guards = self.conjuncts(x)?;
        guards.extend(self.conjuncts(y)?);
        Ok(guards)
    }

    fn guard(&mut self, expr: &Expr) -> Checked<Guard> {
        let not = |guard| Guard::Not(Box::new(guard));
        let mut of = |expr: &Expr| self.guard(expr).map(Box::new);
        Ok(match &expr.kind {
            ExprKind::Not(inner) => Guard::Not(of(inner)?),
            ExprKind::Binary(Operator::And, x, y) => Guard::And(of(x)?, of(y)?),
            ExprKind::Binary(Operator::Or, x, y) => Guard::Or(of(x)?, of(y)?),
            ExprKind::Binary(Operator::Eq, x, y) => self.equal(x, y)?,
            ExprKind::Binary(Operator::Ne, x, y) => not(self.equal(x, y)?),
            ExprKind::Binary(Operator::Lt, x, y) => self.less(x, y)?,
            ExprKind::Binary(Operator::Gt, x, y) => self.less(y, x)?,
            ExprKind::Binary(Operator::Le, x, y) => not(self.less(y, x)?),
            ExprKind::Binary(Operator::Ge, x, y) => not(self.less(x, y)?),
            _ => return Err(misplaced(expr, "a comparison, such as `z != 0`")),
        })
    }

    fn equal(&mut self, x: &Expr, y: &Expr) -> Checked<Guard> {
        Ok(match ring(x).max(ring(y)) {
            Ring::Integers => Guard::Equal(self.integer(x, &Loop::NONE)?, self.integer(y, &Loop::NONE)?),
            Ring::Either | Ring::Field => Guard::Congruent(self.label(x, &Loop::NONE)?, self.label(y, &Loop::NONE)?),
        })
    }

    fn less(&mut self, x: &Expr, y: &Expr) -> Checked<Guard> {
        Ok(Guard::Less(self.integer(x, &Loop::NONE)?, self.integer(y, &Loop::NONE)?))
    }
}

/// Where an expression's value lies, judged by its parts. The greater wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Ring {
    Either,
    Integers,
    Field,
}

fn ring(expr: &Expr) -> Ring {
    match &expr.kind {
        ExprKind::Number(_) => Ring::Either,
        ExprKind::Name(name) if name == "p" => Ring::Integers,
        ExprKind::Call(..) | ExprKind::Binary(Operator::Rem, ..) => Ring::Integers,
        ExprKind::Neg(x) | ExprKind::Binary(Operator::Pow, x, _) => ring(x),
        ExprKind::Binary(Operator::Add | Operator::Sub | Operator::Mul, x, y) => ring(x).max(ring(y)),
        _ => Ring::Field,
    }
}

/// The argument of a call to one of the `allowed` functions. `otherwise` says what the other functions are.
fn only_argument<'e>(function: &Ident, arguments: &'e [Expr], allowed: &[&str], otherwise: &str) -> Checked<&'e Expr> {
    let Ident { text, span } = function;
    let mut known = INTEGER_FUNCTIONS.into_iter().chain(SCALAR_FUNCTIONS);
    match arguments {
        [argument] if allowed.contains(&&**text) => Ok(argument),
        _ if allowed.contains(&&**text) => Err(Diagnostic::new(span, format_args!("`{text}` takes one argument"))),
        _ if known.any(|name| name == text) => Err(Diagnostic::new(span, format_args!("`{text}(…)` {otherwise}"))),
        _ => Err(Diagnostic::new(span, format_args!("unknown function `{text}`"))
            .with_help("the functions in a pattern are `int`, `chi`, `count`, `gauss` and `sqrt`")
            .suggesting(text, allowed.iter().copied())),
    }
}

fn plain_name(expr: &Expr, otherwise: &str) -> Checked<Ident> {
    match &expr.kind {
        ExprKind::Name(name) => Ok(Ident { text: name.clone(), span: expr.span.clone() }),
        _ => Err(Diagnostic::new(&expr.span, otherwise)),
    }
}

fn index_as_value(Ident { text, span }: &Ident) -> Diagnostic {
    Diagnostic::new(span, format_args!("`{text}` is an index here, and has no value of its own"))
}

fn misplaced(expr: &Expr, needed: &str) -> Diagnostic {
    Diagnostic::new(&expr.span, format_args!("expected {needed}"))
}
