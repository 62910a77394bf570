//! The values of the global options.

use std::num::IntErrorKind;
use std::time::Duration;

use crate::api::{CircuitFormat, Format, Layout, Limit, NotAnOddPrime, Prime, suggestion};

pub(super) fn prime(text: &str) -> Result<Prime, String> {
    match text.trim().parse::<u64>() {
        Ok(number) => Prime::new(number).map_err(|error| error.to_string()),
        Err(error) if *error.kind() == IntErrorKind::PosOverflow => Err(NotAnOddPrime::TooLarge.to_string()),
        Err(_) => Err("expected an odd prime, such as 3".to_owned()),
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Bound {
    Size(Limit, u64),
    /// Only the command has this one, since it ends the process.
    Time(Duration),
}

/// `name=value`
pub(super) fn limit(text: &str) -> Result<Bound, String> {
    let known = || Limit::all().map(Limit::name).chain(["seconds"]);
    let names = || known().collect::<Vec<_>>().join(", ");
    let (name, value) = text.split_once('=').ok_or_else(|| format!("write NAME=VALUE; the limits are {}", names()))?;
    let name = name.trim().to_lowercase().replace('_', "-");
    if name == "seconds" {
        let seconds = amount(value.trim(), 1000).map(|whole| whole as f64).ok().or_else(|| value.trim().parse().ok());
        let time = seconds.and_then(|seconds: f64| Duration::try_from_secs_f64(seconds).ok());
        return time.map(Bound::Time).ok_or_else(|| format!("`{value}` is not a number of seconds, such as 60 or 0.5"));
    }
    let Some(limit) = Limit::all().find(|limit| limit.name() == name) else {
        let guess = suggestion(&name, known()).map(|help| format!(" ({help})"));
        return Err(format!("there is no limit `{name}`{}; the limits are {}", guess.unwrap_or_default(), names()));
    };
    let thousand = if limit.counts_bytes() { 1024 } else { 1000 };
    Ok(Bound::Size(limit, amount(value.trim(), thousand)?))
}

fn amount(text: &str, thousand: u64) -> Result<u64, String> {
    let (digits, suffix) = text.split_at(text.find(|c: char| !c.is_ascii_digit() && c != '_').unwrap_or(text.len()));
    let digits = digits.replace('_', "");
    let power = match suffix.to_ascii_uppercase().as_str() {
        "" => Some(0),
        "K" | "KB" | "KIB" => Some(1),
        "M" | "MB" | "MIB" => Some(2),
        "G" | "GB" | "GIB" => Some(3),
        _ => None,
    };
    let power = power
        .filter(|_| !digits.is_empty())
        .ok_or_else(|| format!("`{text}` is not a whole number with an optional K, M or G, such as 500K"))?;
    let number = digits.parse::<u64>().ok().and_then(|number| number.checked_mul(thousand.pow(power)));
    number.ok_or_else(|| format!("`{text}` is too large: a limit is below 2^64"))
}

impl clap::ValueEnum for Format {
    fn value_variants<'a>() -> &'a [Format] {
        &Format::ALL
    }

    fn to_possible_value(&self) -> Option<clap::builder::PossibleValue> {
        let value = clap::builder::PossibleValue::new(self.name());
        Some(if self.name() == "sdim" { value.alias("chp") } else { value })
    }
}

impl clap::ValueEnum for CircuitFormat {
    fn value_variants<'a>() -> &'a [CircuitFormat] {
        &[CircuitFormat::Sdim, CircuitFormat::Dizx, CircuitFormat::Mqt]
    }

    fn to_possible_value(&self) -> Option<clap::builder::PossibleValue> {
        Format::Circuit(*self).to_possible_value()
    }
}

impl clap::ValueEnum for Layout {
    fn value_variants<'a>() -> &'a [Layout] {
        &[Layout::Xz, Layout::Interleaved, Layout::X, Layout::Z]
    }

    fn to_possible_value(&self) -> Option<clap::builder::PossibleValue> {
        let value = clap::builder::PossibleValue::new;
        Some(match self {
            Layout::Xz => value("xz").aliases(["x|z", "[x|z]", "separate", "block"]),
            Layout::Interleaved => value("interleaved"),
            Layout::X => value("x"),
            Layout::Z => value("z"),
        })
    }
}

/// `a=EXPR`
pub(super) fn setting(text: &str) -> Result<(String, String), String> {
    let is_name = |name: &str| {
        name != "p"
            && name.starts_with(|c: char| !c.is_ascii_digit())
            && name.chars().all(|c| c.is_alphanumeric() || c == '_')
    };
    match text.split_once('=').map(|(name, value)| (name.trim(), value.trim())) {
        Some((name, value)) if is_name(name) => Ok((name.to_owned(), value.to_owned())),
        Some(("p", _)) => Err("the prime is chosen with `--prime`".to_owned()),
        _ => Err("write a variable, `=` and its value, as in `a=3`".to_owned()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn suffixes_count_in_thousands_but_bytes_in_1024s() {
        assert_eq!(limit("steps=2M"), Ok(Bound::Size(Limit::Steps, 2_000_000)));
        assert_eq!(limit("file_size=3k"), Ok(Bound::Size(Limit::FileSize, 3072)));
        assert_eq!(limit("vertices=1_000"), Ok(Bound::Size(Limit::Vertices, 1000)));
    }
}
