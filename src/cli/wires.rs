//! Lists of wires in options.

use std::collections::HashMap;

use crate::api::{Error, suggestion};

/// The places of the wires that an option lists, each by name or by position, or as a range such as `2-5`.
/// A name wins over a position. `noun` is "input" or "output".
pub(super) fn places(option: &str, words: &[String], names: &[String], noun: &str) -> Result<Vec<usize>, Error> {
    let by_name: HashMap<_, _> = names.iter().map(String::as_str).zip(0..).collect();
    let place =
        |word: &str| by_name.get(word).copied().or_else(|| word.parse().ok().filter(|&place| place < names.len()));
    let (mut places, mut is_given) = (Vec::new(), vec![false; names.len()]);
    for word in words.iter().map(|word| word.trim()) {
        let (first, last) = word.split_once('-').unwrap_or((word, word));
        let Some((first, last)) = place(first).zip(place(last)).filter(|(first, last)| first <= last) else {
            let near = suggestion(word, names.iter().map(String::as_str)).map(|help| format!("; {help}"));
            let (count, near) = (names.len(), near.unwrap_or_default());
            return Err(Error::input(format!(
                "`{option}`: `{word}` is not an {noun}, nor a position below {count}{near}"
            )));
        };
        for place in first..=last {
            if std::mem::replace(&mut is_given[place], true) {
                return Err(Error::input(format!("`{option}`: the {noun} `{}` is given twice", names[place])));
            }
            places.push(place);
        }
    }
    Ok(places)
}
