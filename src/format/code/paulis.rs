//! Pauli strings, as qLDPC writes them: a row a line, such as `X(1) I X(1)*Z(2) Y(2)`.

use super::{Placed, field};
use crate::algebra::{Prime, Zp};
use crate::circuit::{Code, Row};
use crate::format::reading::{File, Integer, shown};
use crate::syntax::{Diagnostics, Report, counted};

/// The lines that hold a row, without their comments; or the strings of a list, as Python prints qLDPC's.
fn rows(text: &str) -> impl Iterator<Item = &str> {
    const OF_A_LIST: [char; 4] = ['[', ']', '\'', '"'];
    let lines = text.lines().map(|line| line.split('#').next().unwrap_or("").trim());
    let rows = lines.flat_map(|line| {
        let is_list = line.starts_with(OF_A_LIST);
        let rows = line.split(move |c| is_list && c == ',');
        rows.map(move |row| row.trim().trim_matches(|c| is_list && OF_A_LIST.contains(&c)).trim())
    });
    rows.filter(|row| !row.is_empty())
}

/// A row of bare letters needs no spaces.
fn tokens(row: &str) -> Vec<&str> {
    if row.bytes().all(|letter| b"IXYZ_".contains(&letter)) {
        return (0..row.len()).map(|at| &row[at..=at]).collect();
    }
    row.split_ascii_whitespace().collect()
}

/// The powers of X and of Z, where they are written.
fn powers(token: &str) -> Option<[Option<Integer<'_>>; 2]> {
    let mut powers = [None; 2];
    for factor in token.split('*').filter(|_| !matches!(token, "I" | "_")) {
        let (letter, rest) = factor.split_at_checked(1)?;
        let power = Integer::parse(if rest.is_empty() { "1" } else { rest.strip_prefix('(')?.strip_suffix(')')? })?;
        let places = [("X", 0..1), ("Z", 1..2), ("Y", 0..2)].into_iter().find(|(name, _)| *name == letter)?.1;
        if powers[places].iter_mut().any(|place| place.replace(power).is_some()) {
            return None;
        }
    }
    Some(powers)
}

/// Whether the first row starts with Paulis. A lone `X` or `Z` is a spider, though.
pub(in crate::format) fn is_paulis(text: &str) -> bool {
    rows(text).next().is_some_and(|row| {
        let tokens = tokens(row);
        let known = tokens.iter().take_while(|token| powers(token).is_some()).count();
        !matches!(row, "X" | "Z") && (known == tokens.len() || known > 1 || known == 1 && tokens[0].ends_with(')'))
    })
}

pub(super) fn read(file: File<'_>) -> Result<(Prime, usize, Vec<Placed<'_>>), Diagnostics> {
    let text = &file.source.text;
    let f = field(file, text.lines().filter(|line| line.trim_start().starts_with('#')), '#')?;
    let first = rows(text).next().ok_or_else(|| file.error(&text[..0], "the code has no rows"))?;
    let qudits = file.width(first, tokens(first).len() as u64)?;
    let read_row = |line: &str| {
        let (tokens, mut row) = (tokens(line), Row::new());
        for (qudit, token) in tokens.iter().enumerate() {
            let powers = powers(token).ok_or_else(|| {
                let error = file.error(token, format_args!("expected a Pauli, found {}", shown(token)));
                error
                    .with_help("write `I`, `X(1)`, `Z(2)`, `X(1)*Z(2)` or `Y(1)`, with a space before the next qudit's")
            })?;
            let powers = powers.map(|power| power.map_or(Zp::ZERO, |power| power.residue(f)));
            row.extend((powers != [Zp::ZERO; 2]).then_some((qudit, powers)));
        }
        let ragged = || format!("this row has {}, but the first has {qudits}", counted(tokens.len(), "qudit"));
        if tokens.len() == qudits { Ok(row) } else { Err(file.error(line, ragged())) }
    };
    let (mut report, mut placed) = (Report::default(), Vec::new());
    for (number, line) in (1..).zip(rows(text)) {
        placed.extend(report.take(read_row(line)).map(|row| (number, line, row)));
        if report.is_full() {
            break;
        }
    }
    report.finish((f, qudits, placed))
}

impl Code {
    /// A line for each row, as qLDPC reads them. They do not say what the prime is.
    pub fn to_pauli_strings(&self) -> String {
        let line = |row: &Row| {
            let mut tokens = vec!["I".to_owned(); self.qudits()];
            for &(qudit, powers) in row {
                tokens[qudit] = match powers {
                    [x, Zp::ZERO] => format!("X({x})"),
                    [Zp::ZERO, z] => format!("Z({z})"),
                    [x, z] if x == z => format!("Y({x})"),
                    [x, z] => format!("X({x})*Z({z})"),
                };
            }
            tokens.join(" ") + "\n"
        };
        // Even with no stabilisers, one row has to give the number of qudits.
        self.rows().iter().chain(self.rows().is_empty().then_some(&Row::new())).map(line).collect()
    }
}
