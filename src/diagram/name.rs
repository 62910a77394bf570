use std::fmt;
use std::sync::Arc;

/// A vertex's name. `v12` is held as a number, so that generated names cost no allocation.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Name {
    Numbered(u64),
    Text(Arc<str>),
}

impl Name {
    /// Longer numbers stay text, so counting up from a parsed number cannot overflow.
    const MAX_DIGITS: usize = 18;

    pub fn new(text: &str) -> Name {
        let number = text
            .strip_prefix('v')
            .filter(|digits| digits.len() <= Self::MAX_DIGITS && digits.bytes().all(|c| c.is_ascii_digit()))
            .filter(|digits| *digits == "0" || !digits.starts_with('0'))
            .and_then(|digits| digits.parse().ok());
        number.map_or_else(|| Name::Text(text.into()), Name::Numbered)
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Name::Numbered(n) => write!(f, "v{n}"),
            Name::Text(text) => f.write_str(text),
        }
    }
}
