//! The lines that are no part of the diagram: noise, detectors and observables. And the records that they name.

use super::Pass;
use super::lines::Words;
use crate::circuit::{Detector, DetectorKind, Record};
use crate::format::reading::{Integer, shown};
use crate::syntax::{Diagnostic, decode};

const DETECTOR_FORM: &str = "write it as in `DETECTOR expr=\"rec[-1] - rec[-2]\" label=\"parity\"`";

impl<'t> Pass<'t> {
    /// `rec[-1]`, which must be a measurement that has been made.
    pub(super) fn record(&self, at: &str, text: &str) -> Result<Record, Diagnostic> {
        let index = text.strip_prefix("rec").and_then(|rest| rest.trim_start().strip_prefix('[')?.strip_suffix(']'));
        let index: String = index.unwrap_or("").split_whitespace().collect();
        let index = Integer::parse(&index).ok_or_else(|| {
            self.file.error(at, format_args!("expected a record such as `rec[-1]` or `rec[0]`, found {}", shown(text)))
        })?;
        let record = i32::try_from(index.magnitude()).map(|n| Record::new(if index.negative { -n } else { n }));
        record.ok().filter(|record| record.is_among(self.records)).ok_or_else(|| {
            let made = match self.records {
                0 => "no measurement comes".to_owned(),
                1 => "only one measurement comes".to_owned(),
                records => format!("only {records} measurements come"),
            };
            let error = self.file.error(at, format_args!("there is no {}: {made} before it", shown(text)));
            error.with_help("`rec[-1]` is the latest `M` or `M_X`, and `rec[0]` the first; a reset has no record")
        })
    }

    pub(super) fn detector(&mut self, kind: DetectorKind, name: &'t str, words: Words<'t>) -> Result<(), Diagnostic> {
        let (mut value, mut parameters) = (None, String::new());
        for word in words {
            match word.split_once('=') {
                Some(("expr", _)) if value.is_some() => return Err(self.file.error(word, "`expr` is given twice")),
                Some(("expr", text)) => value = Some(self.unquoted(text)?),
                Some((_, text)) => {
                    self.unquoted(text)?;
                    parameters.extend([" ", word]);
                }
                // sdim writes a qudit here if it is given one, and makes no use of it.
                None if Integer::parse(word).is_some() => {}
                None => {
                    let error = self.file.error(word, format_args!("expected a parameter, found {}", shown(word)));
                    return Err(error.with_help(DETECTOR_FORM));
                }
            }
        }
        let written = value.unwrap_or("0");
        let expression = decode::tidy(written);
        let mut records = Vec::new();
        let is_in_name = |c: char| c.is_alphanumeric() || c == '_';
        for (start, _) in expression.match_indices("rec") {
            if !expression[..start].ends_with(is_in_name) && expression[start + 3..].trim_start().starts_with('[') {
                let end = expression[start..].find(']').map_or(expression.len(), |length| start + length + 1);
                let at = written.get(start..end).filter(|_| written.len() == expression.len()).unwrap_or(written);
                records.push((start..end, self.record(at, &expression[start..end])?));
            }
        }
        // The size of the file bounds the detectors that are written out in it.
        if self.copies > 1 {
            self.grow(name, 1 + records.len() as u64)?;
        }
        let line = self.line_of(name);
        self.circuit.push_detector(Detector { kind, expression: expression.into_owned(), records, parameters, line });
        Ok(())
    }

    /// Checks the parameters of `N1` or `N2`, and notes the line if it can cause an error.
    pub(super) fn noise(&mut self, name: &'t str, arity: usize, words: Words<'t>) -> Result<(), Diagnostic> {
        // Without `prob`, sdim takes 0.01.
        let (mut can_happen, mut distribution) = (true, None);
        for word in words {
            let Some((key, value)) = word.split_once('=') else { continue };
            match (key, self.unquoted(value)?) {
                ("prob", text) => {
                    let tidied = decode::tidy(text);
                    if !tidied.parse().is_ok_and(|probability| (0.0..=1.0).contains(&probability)) {
                        return Err(self.file.error(value, format_args!("{} is not a probability", shown(text))));
                    }
                    can_happen = !is_zero(&tidied);
                }
                ("noise_channel" | "channel", "d" | "f" | "p") if arity == 1 => {}
                ("noise_channel" | "channel", _) if arity == 1 => {
                    return Err(self.file.error(value, "the channel must be \"d\", \"f\" or \"p\""));
                }
                ("prob_dist", text) if arity == 2 => distribution = Some(text).filter(|&text| text != "None"),
                _ => return Err(self.no_use_for(name, word, key)),
            }
        }
        if let Some(text) = distribution {
            // The first entry is for no error.
            let mut entries = text.split(['[', ']', ',', ' ']).filter(|entry| !entry.is_empty());
            can_happen = entries.next().is_none_or(is_zero) || !entries.all(is_zero);
        }
        if can_happen && !self.file.options.ignore_noise {
            self.noise.get_or_insert((name, 0)).1 += 1;
        }
        Ok(())
    }

    /// One error for all the noise, of which a file may have thousands of lines.
    pub(super) fn check_is_noiseless(&self) -> Result<(), Diagnostic> {
        let Some((name, lines)) = self.noise else { return Ok(()) };
        let others = if lines > 1 { format!(" (the first of {lines} such lines)") } else { String::new() };
        let message = format!("`{name}` is noise, which has no stabiliser diagram{others}");
        Err(self.file.error(name, message).with_help("`--ignore-noise` reads the circuit without its noise"))
    }

    pub(super) fn unquoted(&self, value: &'t str) -> Result<&'t str, Diagnostic> {
        let Some(quote) = value.chars().next().filter(|first| matches!(first, '"' | '\'')) else { return Ok(value) };
        let is_whole = |inner: &&str| (inner.len() - inner.trim_end_matches('\\').len()).is_multiple_of(2);
        let inner = value[1..].strip_suffix(quote).filter(is_whole);
        inner.ok_or_else(|| self.file.error(value, format_args!("expected `{quote}` at the end of this value")))
    }
}

/// Whether a decimal is exactly 0. Its digits decide, since 1e-400 would round to 0.
fn is_zero(number: &str) -> bool {
    let digits = number.trim_start_matches(['-', '+']).split(['e', 'E']).next().unwrap_or("");
    digits.contains('0') && digits.bytes().all(|byte| matches!(byte, b'0' | b'.'))
}
