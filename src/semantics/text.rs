//! Meanings, relations and instances in words.

use std::fmt;

use super::matrix::digits;
use super::{Axis, Matrix, Meaning, Monomial, Pauli, Relation};
use crate::algebra::{Affine, Prime, Scalar, Zp, operand};
use crate::diagram::Diagram;
use crate::rule::{Instance, Scope, Symbol, Symbols};

/// The names of a diagram's inputs, then its outputs.
pub(crate) struct WireNames(pub Vec<String>);

impl WireNames {
    pub fn of(diagram: &Diagram) -> WireNames {
        WireNames(diagram.boundaries().map(|vertex| diagram.name(vertex).to_string()).collect())
    }

    /// `x[a]` for the value on the wire `a`, and `y[a]` for its bra in a channel.
    pub fn value(&self, variable: u32) -> String {
        let (variable, wires) = (variable as usize, self.0.len());
        format!("{}[{}]", if variable < wires { 'x' } else { 'y' }, self.0[variable % wires])
    }

    /// `x[a]` or `m[a]`.
    pub fn coordinate(&self, relation: &Relation, variable: u32) -> String {
        let (wire, axis) = relation.coordinate(variable);
        format!("{}[{}]", if axis == Axis::X { 'x' } else { 'm' }, self.0[wire])
    }
}

/// A sum of multiples of named things, each coefficient at its least magnitude. An empty name is 1.
fn sum(terms: impl Iterator<Item = (String, Zp)>, f: Prime) -> String {
    let mut text = String::new();
    for (name, k) in terms.filter(|term| !term.1.is_zero()) {
        let (is_negative, magnitude) = match f.fixed().filter(|_| k.handle().is_none()) {
            Some(f) => (f.neg(k) < k, k.min(f.neg(k)).to_string()),
            None if k.to_string().starts_with('-') => (true, f.neg(k).to_string()),
            None => (false, k.to_string()),
        };
        text += match (text.is_empty(), is_negative) {
            (true, false) => "",
            (true, true) => "-",
            (false, false) => " + ",
            (false, true) => " - ",
        };
        let is_product = !magnitude.contains([' ', '/']);
        text += &match (&*magnitude, name.is_empty()) {
            ("1", false) => name,
            (_, true) if is_product || !is_negative => magnitude,
            (_, true) => operand(&magnitude),
            _ => format!("{}*{name}", if is_product { magnitude } else { operand(&magnitude) }),
        };
    }
    if text.is_empty() { "0".to_owned() } else { text }
}

pub(crate) fn affine_text(value: &Affine, name: impl Fn(u32) -> String, f: Prime) -> String {
    sum(value.terms.iter().map(|&(v, k)| (name(v), k)).chain([(String::new(), value.constant)]), f)
}

fn joined<T: ToString>(items: impl IntoIterator<Item = T>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

fn power(base: &str, exponent: Zp) -> Option<String> {
    match exponent {
        Zp::ZERO => None,
        Zp::ONE => Some(base.to_owned()),
        _ => Some(format!("{base}^{}", operand(&exponent.to_string()))),
    }
}

impl Meaning {
    /// `<0 1| D |2>`, or `<0 1| D(|2><0|) |1 1>` for a channel, given something for each variable.
    pub fn describe_entry(&self, at: &[impl fmt::Display]) -> String {
        let (kets, bras) = at.split_at(self.inputs + self.outputs);
        let part = |open: &str, values: &[_], close: &str| {
            if values.is_empty() { String::new() } else { format!("{open}{}{close}", joined(values, " ")) }
        };
        let (inputs, outputs) = kets.split_at(self.inputs);
        if !self.mixed {
            return format!("{}D{}", part("<", outputs, "| "), part(" |", inputs, ">"));
        }
        let (input_bras, output_bras) = bras.split_at(self.inputs);
        let argument = part("(|", inputs, ">") + &part("<", input_bras, "|)");
        format!("{}D{argument}{}", part("<", outputs, "| "), part(" |", output_bras, ">"))
    }

    /// The general entry, then where it is not 0.
    pub fn closed_form_text(&self, names: &WireNames) -> String {
        let (f, form) = (self.prime, &self.form);
        let variables: Vec<_> = (0..self.variable_count() as u32).map(|v| names.value(v)).collect();
        let name = |v: u32| variables[v as usize].clone();
        let monomial = |&(Monomial(u, v), k)| match v {
            None => (name(u), k),
            Some(v) if v == u => (name(u) + "^2", k),
            Some(v) => (format!("{}*{}", name(u), name(v)), k),
        };
        let scalar = (form.scalar != Scalar::ONE || form.phase.is_empty()).then(|| form.scalar.to_string());
        let phase = (!form.phase.is_empty()).then(|| format!("omega^({})", sum(form.phase.iter().map(monomial), f)));
        let mut text =
            format!("{} = {}\n", self.describe_entry(&variables), joined(scalar.iter().chain(&phase), " * "));
        if !form.fixed.is_empty() {
            text += "where\n";
            text.extend(
                form.fixed.iter().map(|(&v, value)| format!("  {} = {}\n", name(v), affine_text(value, name, f))),
            );
            text += "and 0 elsewhere\n";
        }
        text
    }

    /// The common scalar, then a table of powers of ω under the labels of the rows and columns.
    pub fn matrix_text(&self, matrix: &Matrix) -> String {
        let (f, factor) = (self.prime, self.form.scalar);
        let label = |number, wires: usize| {
            let digits = digits(number, wires << usize::from(self.mixed), f);
            let parts = digits.chunks(wires.max(1)).map(|part| joined(part, if f.get() < 10 { "" } else { "," }));
            joined(parts, ";")
        };
        let cell = |entry: &Scalar| match entry.powers().zip(factor.powers()) {
            None => ".".to_owned(),
            Some((own, common)) => power("w", f.sub(own.1, common.1)).unwrap_or_else(|| "1".to_owned()),
        };
        let heads: Vec<_> = (0..matrix.columns).map(|column| label(column, self.inputs)).collect();
        let width = matrix.entries.iter().map(|entry| cell(entry).len()).chain(heads.iter().map(String::len)).max();
        let (width, margin) = (width.unwrap_or(0) + 1, label(matrix.rows().len() - 1, self.outputs).len());
        let line = |head: &str, cells: &mut dyn Iterator<Item = String>| {
            format!("{head:>margin$} |{}\n", joined(cells.map(|cell| format!("{cell:>width$}")), ""))
        };
        let opening = if factor == Scalar::ONE { "The".to_owned() } else { format!("{factor} times this") };
        let mut text = format!("{opening} matrix, in which w is omega and a dot is 0:\n");
        if self.inputs > 0 {
            text += &line("", &mut heads.into_iter());
        }
        text.extend(matrix.rows().enumerate().map(|(n, row)| line(&label(n, self.outputs), &mut row.iter().map(cell))));
        text
    }
}

impl Relation {
    pub fn kind(&self) -> &'static str {
        match self.equations {
            None => "empty",
            Some(_) if self.is_lagrangian() => "Lagrangian",
            Some(_) => "co-isotropic",
        }
    }

    pub fn equation_texts(&self, names: &WireNames) -> Vec<String> {
        let name = |v: u32| names.coordinate(self, v);
        let equations = self.equations.iter().flatten();
        equations.map(|(&v, value)| format!("{} = {}", name(v), affine_text(value, name, self.prime))).collect()
    }
}

impl Pauli {
    pub fn text(&self, names: &WireNames) -> String {
        let factors = self.powers.iter().flat_map(|(&wire, &[x, z])| {
            [power(&format!("X[{}]", names.0[wire]), x), power(&format!("Z[{}]", names.0[wire]), z)]
        });
        joined([power("omega", self.omega)].into_iter().chain(factors).flatten(), " * ")
    }
}

impl Instance {
    /// For example `p = 5, count(i) = 2, a = 1, w = [1, 4], legs of xs = 0`.
    pub fn describe(&self, symbols: &Symbols) -> String {
        fn setting<T: ToString>(symbol: &Symbol, copies: &[T]) -> String {
            let list = joined(copies.iter().map(T::to_string), ", ");
            if symbol.scope == Scope::Once {
                format!("{} = {list}", symbol.name)
            } else {
                format!("{} = [{list}]", symbol.name)
            }
        }
        let counts = symbols.families.iter().zip(&self.counts).map(|(name, count)| format!("count({name}) = {count}"));
        let values = symbols.vars.iter().zip(&self.values).map(|(var, values)| setting(var, values));
        let arities = symbols.rests.iter().zip(&self.arities).map(|(rest, n)| format!("legs of {}", setting(rest, n)));
        joined([format!("p = {}", self.prime)].into_iter().chain(counts).chain(values).chain(arities), ", ")
    }
}
