//! MatrixMarket, as QDistRnd writes it for codes, and as SciPy writes any matrix.

use std::collections::BTreeMap;
use std::fmt::Write;

use super::{Layout, Placed, field};
use crate::algebra::{Prime, Zp};
use crate::circuit::Code;
use crate::format::reading::{File, Integer, shown};
use crate::syntax::{Diagnostic, counted};

const BANNER: &str = "%%MatrixMarket";

fn is_banner(word: &str) -> bool {
    word.eq_ignore_ascii_case(BANNER)
}

pub(in crate::format) fn is_matrix_market(text: &str) -> bool {
    text.split_ascii_whitespace().next().is_some_and(is_banner)
}

/// What the first line says.
struct Header<'t> {
    /// Whether every entry is listed, column by column, without its indices.
    is_dense: bool,
    /// The numbers in an entry: 2 for x and z, and none if all are 1.
    values: usize,
    kind: &'t str,
}

fn header<'t>(file: File<'t>, line: &'t str) -> Result<Header<'t>, Diagnostic> {
    let mut words = line.split_ascii_whitespace();
    let mut word = |choices: &[&str]| {
        let word = words.next().unwrap_or(&line[line.len()..]);
        let place = choices.iter().position(|choice| word.eq_ignore_ascii_case(choice));
        place.map(|place| (place, word)).ok_or_else(|| {
            let error = file.error(word, format_args!("expected `{}`", choices.join("` or `")));
            error.with_help(format_args!("a code starts with `{BANNER} matrix coordinate complex general`"))
        })
    };
    word(&[BANNER])?;
    word(&["matrix"])?;
    let is_dense = word(&["coordinate", "array"])?.0 == 1;
    let (place, kind) = word(&["complex", "integer", "real", "pattern"][..if is_dense { 3 } else { 4 }])?;
    word(&["general"])?;
    Ok(Header { is_dense, values: [2, 1, 1, 0][place], kind })
}

/// A line's words up to a comment, which must be those named.
fn words<'t>(file: File<'t>, line: &'t str, names: &[&str]) -> Result<Vec<&'t str>, Diagnostic> {
    let words: Vec<_> = line.split('%').next().unwrap_or("").split_ascii_whitespace().collect();
    let message = || format!("expected `{}`, but the line has {}", names.join(" "), counted(words.len(), "word"));
    if words.len() == names.len() { Ok(words) } else { Err(file.error(line, message())) }
}

fn count(file: File<'_>, word: &str) -> Result<u64, Diagnostic> {
    let count = Integer::parse(word).filter(|count| !count.negative).map(Integer::magnitude);
    count.ok_or_else(|| file.error(word, format_args!("expected a whole number, found {}", shown(word))))
}

/// An integer, which may be written as `-2.0` or `1.2e+01`.
fn value(file: File<'_>, word: &str, f: Prime) -> Result<Zp, Diagnostic> {
    let exact = || {
        let (mantissa, exponent) = word.split_once(['e', 'E']).unwrap_or((word, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let fraction = fraction.trim_end_matches('0');
        let zeros = exponent.parse::<u64>().ok()?.checked_sub(fraction.len() as u64)?;
        let digits = Integer::parse(&format!("{whole}{fraction}"))?.residue(f);
        Some(f.mul(digits, f.pow(f.element(10), zeros)))
    };
    exact().ok_or_else(|| file.error(word, format_args!("expected an integer, found {}", shown(word))))
}

pub(super) fn read(file: File<'_>) -> Result<(Prime, usize, Vec<Placed<'_>>), Diagnostic> {
    let (text, end) = (file.source.text.trim(), file.source.text.trim_end());
    let (lines, end) = (text.lines().map(str::trim).filter(|line| !line.is_empty()), &end[end.len()..]);
    let Header { is_dense, values, kind } = header(file, lines.clone().next().unwrap_or(text))?;
    let comments = lines.clone().take_while(|line| line.starts_with('%'));
    if let Some(at) = comments.clone().find(|line| line.contains("Field") && line.contains("PowerInt")) {
        return Err(file.error(at, "entries as powers of a primitive element are not read; write them as integers"));
    }
    let f = field(file, comments, '%')?;
    let mut lines = lines.filter(|line| !line.starts_with('%'));
    let sizes = lines.next().ok_or_else(|| file.error(end, "the file ends before the line with the matrix's size"))?;
    let sizes = words(file, sizes, &["rows", "columns", "entries"][..if is_dense { 2 } else { 3 }])?;
    let [rows, columns] = [count(file, sizes[0])?, count(file, sizes[1])?];
    let entries = if is_dense { rows.saturating_mul(columns) } else { count(file, sizes[2])? };
    let layout = file.options.layout.filter(|_| values < 2);
    let qudits = match layout {
        None if values < 2 => {
            let error = file.error(kind, "this matrix does not say which columns are X and which Z");
            return Err(error.with_help("pass `--layout xz` for [X|Z], or `--layout interleaved`; or `x` or `z` alone"));
        }
        Some(Layout::Xz | Layout::Interleaved) if columns % 2 == 1 => {
            return Err(file.error(sizes[1], "each qudit has two columns, but their number is odd"));
        }
        Some(Layout::Xz | Layout::Interleaved) => file.width(sizes[1], columns / 2)?,
        _ => file.width(sizes[1], columns)?,
    };

    let names =
        [&["row", "column"][..if is_dense { 0 } else { 2 }], [&[][..], &["value"], &["x", "z"]][values]].concat();
    let mut matrix = BTreeMap::<u64, (&str, BTreeMap<usize, [Option<Zp>; 2]>)>::new();
    for entry in 0..entries {
        let line = lines.next().ok_or_else(|| {
            file.error(end, format_args!("the file is cut off: it ends after {entry} of its {entries} entries"))
        })?;
        let words = words(file, line, &names)?;
        let index = |word: &str, size: u64| match count(file, word)? {
            index if (1..=size).contains(&index) => Ok(index),
            _ => Err(file.error(word, format_args!("the index is out of range: it counts from 1 to {size}"))),
        };
        let (row, column) = match is_dense {
            true => (entry % rows + 1, (entry / rows) as usize),
            false => (index(words[0], rows)?, index(words[1], columns)? as usize - 1),
        };
        let (qudit, first) = match layout {
            Some(Layout::Xz) => (column % qudits, column / qudits),
            Some(Layout::Interleaved) => (column / 2, column % 2),
            layout => (column, usize::from(layout == Some(Layout::Z))),
        };
        let powers = matrix.entry(row).or_insert((line, BTreeMap::new())).1.entry(qudit).or_default();
        if powers[first].replace(Zp::ONE).is_some() {
            return Err(file.error(line, format_args!("row {row} has an entry in column {} already", column + 1)));
        }
        for (power, word) in powers[first..].iter_mut().zip(&words[words.len() - values..]) {
            *power = Some(value(file, word, f)?);
        }
    }
    if let Some(line) = lines.next() {
        return Err(file.error(line, format_args!("this is one entry more than the {entries} that the size promises")));
    }
    let placed = matrix.into_iter().map(|(number, (at, row))| {
        (number, at, row.into_iter().map(|(qudit, powers)| (qudit, powers.map(Option::unwrap_or_default))).collect())
    });
    Ok((f, qudits, placed.collect()))
}

impl Code {
    /// The rows as a MatrixMarket file, as QDistRnd reads it: each entry is x + iz.
    pub fn to_matrix_market(&self) -> String {
        let (prime, entries) = (self.prime(), self.rows().iter().map(Vec::len).sum::<usize>());
        let mut text = format!("{BANNER} matrix coordinate complex general\n% Field: GF({prime})\n");
        // QDistRnd takes the line after the field for a comment, whatever it holds.
        text += "% An entry is: row, qudit, x, z\n";
        let _a_string_takes_anything = writeln!(text, "{} {} {entries}", self.rows().len(), self.qudits());
        for (row, (qudit, [x, z])) in (1..).zip(self.rows()).flat_map(|(row, all)| all.iter().map(move |at| (row, at)))
        {
            let _a_string_takes_anything = writeln!(text, "{row} {} {x} {z}", qudit + 1);
        }
        text
    }
}
