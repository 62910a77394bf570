//! Stabiliser codes as files: MatrixMarket, and Pauli strings.

mod matrix_market;
mod paulis;

pub(super) use matrix_market::is_matrix_market;
pub(super) use paulis::is_paulis;

use super::ReadOptions;
use super::reading::{File, Integer, shown};
use crate::algebra::Prime;
use crate::circuit::{Code, NoCode, Row};
use crate::syntax::{Diagnostic, Diagnostics};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CodeFormat {
    MatrixMarket,
    Paulis,
}

/// What the columns of a check matrix of integers are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Layout {
    /// [X|Z]: the powers of X on all the qudits, then those of Z.
    Xz,
    /// The powers of X and Z on the first qudit, then on the second, and so on.
    Interleaved,
    /// Powers of X alone, as in one half of a CSS code.
    X,
    /// Powers of Z alone.
    Z,
}

/// A row, with its number in the file and the text where it starts.
type Placed<'t> = (u64, &'t str, Row);

pub(super) fn read(file: File<'_>, format: CodeFormat) -> Result<Code, Diagnostics> {
    if file.expressions.is_some() {
        read(File { expressions: None, ..file }, format)?;
        return Err(file.error(&file.source.text[..0], "a code is for one prime, and has no symbols").into());
    }
    let (prime, qudits, placed) = match format {
        CodeFormat::MatrixMarket => matrix_market::read(file)?,
        CodeFormat::Paulis => paulis::read(file)?,
    };
    let (places, rows): (Vec<_>, _) = placed.into_iter().map(|(number, at, row)| ((number, at), row)).unzip();
    let refusal = |cause| match cause {
        NoCode::Limit(exceeded) => file.over_limit(&file.source.text[..0], exceeded),
        NoCode::DoNotCommute(rows) => {
            let [(earlier, start), (later, at)] = rows.map(|row| places[row]);
            let line = file.span(start).place().line;
            let error = file.error(at, format_args!("row {later} does not commute with row {earlier}, on line {line}"));
            error.with_help(format_args!("for any two rows, x·z' - z·x' must be a multiple of {prime}"))
        }
    };
    Ok(Code::new(prime, qudits, rows, &file.options.limits).map_err(refusal)?)
}

/// The prime of a comment `Field: GF(p)`, or else that of the options.
fn field<'t>(file: File<'t>, comments: impl Iterator<Item = &'t str>, mark: char) -> Result<Prime, Diagnostic> {
    let mut records = comments.filter_map(|comment| {
        let (key, value) = comment.trim_start_matches(['%', '#', ' ', '\t']).split_once(':')?;
        key.trim_end().eq_ignore_ascii_case("field").then(|| value.trim())
    });
    let Some(value) = records.next() else {
        let error = file.error(&file.source.text[..0], "the code does not say what its field is");
        let help = format!("pass `--prime 3`, or put a line such as `{mark} Field: GF(3)` before the rows");
        return file.options.prime.ok_or(error.with_help(help));
    };
    let prime = |text: &str| {
        let prime = File { options: &ReadOptions::default(), ..file }.dimension(text)?;
        let clash = |given| file.error(text, format_args!("the code is over GF({prime}), but {given} was asked for"));
        file.options.prime.filter(|&given| given != prime).map(clash).map_or(Ok(prime), Err)
    };
    let order = value
        .split_once('(')
        .filter(|(name, _)| ["GF", "Z"].iter().any(|known| name.trim().eq_ignore_ascii_case(known)));
    let order = order.and_then(|(_, rest)| rest.split_once(')')).map(|(order, _)| order.trim());
    let order = order.ok_or_else(|| file.error(value, "expected a field such as `GF(3)`"))?;
    match order.split_once('^').filter(|(_, degree)| Integer::parse(degree.trim()).is_some()) {
        Some((base, degree)) if degree.trim() == "1" => prime(base.trim()),
        Some(_) => {
            Err(file.error(order, format_args!("the dimension must be an odd prime, and {} is not", shown(order))))
        }
        None => prime(order),
    }
}
