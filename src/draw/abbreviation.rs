//! Letters for the formulas that are too long to stand in a picture.

use indexmap::IndexSet;

use super::figure::Figure;
use super::formula::{Formula, Piece};

/// A label wider than this gets a letter.
pub(super) const WIDEST_LABEL: f64 = 62.0;
pub(super) const LETTERS: &str = "αβγδεζηθκλμνξρστφψ";

/// The long formulas of some pictures, in the order of their letters.
#[derive(Default)]
pub(super) struct Abbreviations {
    formulas: IndexSet<Formula>,
    /// The numbers of those used since the last call of `definitions`.
    used: IndexSet<usize>,
}

fn letter(number: usize) -> Formula {
    let count = LETTERS.chars().count();
    let letter = Formula::variable(LETTERS.chars().skip(number % count).take(1).collect::<String>());
    if number < count { letter } else { letter + Piece::Subscript(Formula::integer((number / count) as i64)) }
}

impl Abbreviations {
    /// A number is left as it is, however long.
    pub fn shorten(&mut self, formula: Formula, widest: f64) -> Formula {
        if formula.width() <= widest || formula.0.iter().all(|piece| matches!(piece, Piece::Symbols(_))) {
            return formula;
        }
        let number = self.formulas.insert_full(formula).0;
        self.used.insert(number);
        letter(number)
    }

    pub fn shorten_labels(&mut self, figure: &mut Figure) {
        let on_wires = figure.links.iter_mut().flat_map(|link| &mut link.wire_label).map(|(_, label)| label);
        for label in figure.nodes.iter_mut().map(|node| &mut node.label).chain(on_wires) {
            let parts = label.0.split(|piece| *piece == Piece::Comma);
            let parts: Vec<_> = parts.map(|part| self.shorten(Formula(part.to_vec()), WIDEST_LABEL)).collect();
            *label = Formula::joined(parts, &Piece::Comma.into());
        }
    }

    /// `α = …` for each letter used since the last call.
    pub fn definitions(&mut self) -> Vec<Formula> {
        self.used.sort_unstable();
        let define = |number: usize| letter(number) + Piece::Operator('=') + self.formulas[number].clone();
        self.used.drain(..).map(define).collect()
    }
}
