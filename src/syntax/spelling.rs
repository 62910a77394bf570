//! What was meant by the spellings that newcomers bring from papers and other tools.

use super::zx::{first_word, is_letter};

/// Help for text that should start with an edge and starts with a lone `-`.
pub(super) fn dash_help(text: &str) -> Option<&'static str> {
    let after = text.strip_prefix('-')?;
    let is_lone = after.starts_with(char::is_whitespace) || !matches!(first_word(after), "" | "H" | "E" | "M");
    is_lone.then_some("a plain edge is `--`, which a word processor may have turned into a dash")
}

/// Help for a name that is written where a vertex goes, and may be meant as a box on the wire.
pub(crate) fn box_help(name: &str) -> Option<&'static str> {
    match name {
        "H" => Some("an H-box is an edge, as in `x -H- y` or `x -H(2)- y`"),
        "M" => Some("a multiplier is an edge, as in `x -M(2)-> y`"),
        "E" => Some("a controlled phase is an edge, as in `x -E(2)- y`"),
        _ => None,
    }
}

/// Help for text that starts with a word and its labels, if a `*` or a spider's second label is missing.
pub(super) fn labels_help(text: &str) -> Option<String> {
    const LONGEST: usize = 80;
    let word = first_word(text);
    let (mut labels, mut depth, mut commas, mut stars) = (String::new(), 0, 0, 0);
    for c in text[word.len()..].trim_start().strip_prefix('(')?.chars().take(LONGEST) {
        let (before, last) = (labels.trim_end(), last_word(&labels));
        let is_number = !last.is_empty() && last.bytes().all(|byte| byte.is_ascii_digit());
        let is_apart = before.ends_with(')') || !last.is_empty() && before.len() < labels.len();
        if (is_number || is_apart) && (c == '(' || c.is_alphabetic()) {
            labels = format!("{before}*");
            stars += 1;
        }
        match c {
            '(' => depth += 1,
            ',' if depth == 0 => commas += 1,
            ')' if depth > 0 => depth -= 1,
            ')' if commas == 0 && matches!(word, "Z" | "X") && !labels.trim().is_empty() => {
                return Some(format!(
                    "a spider has two labels: `{word}({labels}, 0)` is a Pauli phase, and `{word}(0, {labels})` a \
                     Clifford one"
                ));
            }
            ')' => return (stars > 0).then(|| format!("a product needs its `*`: `{word}({labels})`")),
            _ => {}
        }
        labels.push(c);
    }
    None
}

/// As [`labels_help`], for the labels that a place in the text lies within.
pub(super) fn labels_help_around(text: &str, at: usize) -> Option<String> {
    let mut depth = 0;
    for (open, bracket) in text[..at].rmatch_indices(['(', ')']) {
        depth += if bracket == ")" { 1 } else { -1 };
        let start = text[..open].trim_end().trim_end_matches(is_letter).len();
        if depth < 0 && matches!(first_word(&text[start..]), "Z" | "X" | "H" | "E" | "M") {
            return labels_help(&text[start..]);
        }
        depth = depth.max(0);
    }
    None
}

/// The word that the text ends with.
pub(super) fn last_word(text: &str) -> &str {
    let text = text.trim_end();
    &text[text.trim_end_matches(is_letter).len()..]
}

#[cfg(test)]
mod tests {
    use crate::limits::Limits;
    use crate::rule::Library;
    use crate::syntax::{Source, read_diagram};

    #[test]
    fn rules_and_diagrams_get_the_spelling_that_was_meant() {
        for (chain, wanted) in [
            ("x -- Z(a) -- y", "`Z(a, 0)` is a Pauli phase, and `Z(0, a)`"),
            ("x -- u: X(1) -- y", "`X(1, 0)` is a Pauli"),
            ("x -- Z(2a, 0) -- y", "`Z(2*a, 0)`"),
            ("x -- Z(0, 2(a1 + b) c) -- y", "`Z(0, 2*(a1 + b)*c)`"),
            ("x -H(2w)- y", "`H(2*w)`"),
            ("x -- H -- y", "`x -H- y`"),
            ("x -- H(2) -- y", "`x -H(2)- y`"),
            ("x -- h: H -- y", "`x -H- y`"),
            ("x -- M(2) -- y", "`x -M(2)-> y`"),
        ] {
            let limits = Limits::default();
            let rule = Source::new("t", format!("rule r {{ {chain} = x -- y }}"));
            let diagram = Source::new("t", format!("prime 5; inputs x; outputs y; {chain}"));
            let errors =
                [Library::built_in().load_source(&rule, &limits).err(), read_diagram(&diagram, None, &limits).err()];
            for errors in errors.map(|errors| errors.unwrap().to_string()) {
                assert!(errors.contains(wanted), "{errors}");
            }
        }
    }
}
