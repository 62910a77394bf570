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
        number_in(text)
            .filter(|_| text.len() <= 1 + Self::MAX_DIGITS)
            .map_or_else(|| Name::Text(text.into()), Name::Numbered)
    }

    /// The number in a name that is spelt like a numbered one, but is too long to be one.
    pub fn long_number(&self) -> Option<u64> {
        if let Name::Text(text) = self { number_in(text) } else { None }
    }
}

fn number_in(text: &str) -> Option<u64> {
    let digits = text.strip_prefix('v').filter(|digits| digits.bytes().all(|c| c.is_ascii_digit()))?;
    digits.parse().ok().filter(|_| digits == "0" || !digits.starts_with('0'))
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Name::Numbered(n) => write!(f, "v{n}"),
            Name::Text(text) => f.write_str(text),
        }
    }
}
