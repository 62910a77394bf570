//! A range of a proof's steps in LaTeX, as a chain of equations labelled with their rules.

use super::formula::Formula;
use super::picture::{DrawError, DrawOptions, diagram_scene, fits_tex};
use super::scene::Scene;
use super::timeline::{StepRange, rule_title, step_count};
use super::write::tikz::{Tex, Tikz, preamble};
use crate::algebra::Scalar;
use crate::limits::{Limit, LimitExceeded};
use crate::proof::CheckedProof;
use crate::rule::Direction;

/// The width of an article's text, in pixels.
const LINE: f64 = 480.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum ChainError {
    #[error("there is no step {wanted}: the proof has {steps}")]
    NoSuchStep { wanted: usize, steps: usize },
    #[error("the pictures of these steps together are {0}, or choose fewer with `--steps FIRST..LAST`")]
    TooLong(LimitExceeded),
    #[error(transparent)]
    Picture(#[from] DrawError),
}

/// A picture, and the label of the `=` before it.
struct Term {
    reason: Formula,
    /// The same, for the step read from its result back to its start.
    reverse: Formula,
    /// A scalar that the whole picture is multiplied by.
    factor: Formula,
    scene: Scene,
}

/// An `align*` environment for each run of steps, in a whole document if `standalone`.
pub(crate) fn tikz_chain(
    proof: &CheckedProof,
    range: StepRange,
    standalone: bool,
    options: &DrawOptions,
) -> Result<String, ChainError> {
    let runs = runs(proof, range, options)?;
    let body: String = runs.iter().map(|terms| equations(terms)).collect();
    if !standalone {
        return Ok(body);
    }
    let sizes = || runs.iter().flatten().map(|term| (width(term), term.scene.bounds().size().y));
    let centimetres = |pixels: f64| (pixels / 40.0 + 4.0).ceil().min(574.0);
    let first = runs.iter().filter_map(|terms| terms.first()).map(width).fold(0.0, f64::max).min(LINE / 2.0);
    let wide = centimetres(sizes().map(|size| size.0 + first).fold(LINE, f64::max)).max(21.0);
    let high = centimetres(sizes().map(|size| size.1 + 80.0).fold(0.0, f64::max)).max(29.7);
    let page = format!("\\usepackage[paperwidth={wide}cm, paperheight={high}cm, margin=1.5cm]{{geometry}}");
    Ok(format!("{}{page}\n\\pagestyle{{empty}}\n\\begin{{document}}\n{body}\\end{{document}}\n", preamble()))
}

/// One run for each chain that the range touches. Two that reach their meeting become one, from side to side.
fn runs(proof: &CheckedProof, range: StepRange, options: &DrawOptions) -> Result<Vec<Vec<Term>>, ChainError> {
    let steps = step_count(proof);
    if let Some(wanted) = range.first.into_iter().chain(range.last).find(|&number| number > steps) {
        return Err(ChainError::NoSuchStep { wanted, steps });
    }
    let (first, last) = (range.first.unwrap_or(1) - 1, range.last.unwrap_or(steps));
    let (mut runs, mut before, mut size) = (Vec::new(), 0, 0);
    for chain in proof.chains() {
        let [from, to] = [first, last].map(|number| number.saturating_sub(before).min(chain.len()));
        before += chain.len();
        if from == to && (first, last) != (0, steps) {
            continue;
        }
        let (mut cursor, mut terms) = (chain.cursor(), Vec::new());
        for position in from..=to {
            cursor.seek(position);
            let diagram = cursor.diagram();
            let scene = diagram_scene(&diagram, options)?;
            size += diagram.vertex_count() + diagram.edges().len();
            options.limits.check(Limit::Picture, size as u64).map_err(ChainError::TooLong)?;
            fits_tex(&scene)?;
            let [reason, reverse] = [Direction::Forward, Direction::Backward].map(|direction| {
                let step = chain.steps()[from..position].last();
                step.map_or_else(Formula::default, |step| Formula::words(rule_title(proof, step, direction)))
            });
            terms.push(Term { reason, reverse, factor: Formula::default(), scene });
        }
        runs.push(terms);
    }
    if let (Some(meeting), [left, right], true) = (proof.meeting(), runs.as_mut_slice(), last == steps) {
        let factor = (meeting.factor != Scalar::ONE).then(|| Formula::scalar(meeting.factor).bracketed());
        let mut reason = Formula::words("isomorphism");
        for mut term in right.drain(..).rev() {
            term.reason = std::mem::replace(&mut reason, term.reverse.clone());
            left.push(Term { factor: factor.clone().unwrap_or_default(), ..term });
        }
        runs.pop();
    }
    Ok(runs)
}

fn width(term: &Term) -> f64 {
    term.scene.bounds().size().x + term.reason.width() + term.factor.width() + 30.0
}

/// As many terms to a line as fit. TeX holds a whole `align*` in memory, so a long chain takes several.
fn equations(terms: &[Term]) -> String {
    const BEGIN: &str = "{\\allowdisplaybreaks\n\\begin{align*}\n&";
    const END: &str = "\\end{align*}}%\n";
    let (mut text, mut line, mut marks) = (BEGIN.to_owned(), 0.0, 0);
    for (place, term) in terms.iter().enumerate() {
        if place > 0 && line + width(term) > LINE {
            text += &if marks > 1000 { format!("{END}{BEGIN}") } else { "\\\\[3ex]\n&".to_owned() };
            (line, marks) = (0.0, if marks > 1000 { 0 } else { marks });
        }
        if place > 0 {
            text += &format!("\\quad\\overset{{{}}}{{=}}\\quad", Tex(&term.reason));
        }
        text += &format!("{}\n{}", Tex(&term.factor), Tikz(&term.scene));
        (line, marks) = (line + width(term), marks + term.scene.marks.len());
    }
    text + END
}
