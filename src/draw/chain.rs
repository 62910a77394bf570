//! A proof's steps in LaTeX, as chains of equations labelled with their rules.

use std::ops::Range;

use super::abbreviation::Abbreviations;
use super::formula::{Formula, Piece};
use super::picture::{DrawError, DrawOptions, abbreviated_scene, fits_tex};
use super::scene::Scene;
use super::timeline::{StepRange, rule_title, step_count};
use super::write::svg::{Markup, Svg};
use super::write::tikz::{Tex, Tikz, preamble};
use crate::algebra::Scalar;
use crate::limits::{Limit, LimitExceeded};
use crate::proof::CheckedProof;
use crate::rule::Direction;

/// The width of an article's text, in pixels.
pub(super) const LINE: f64 = 480.0;
/// That of an A4 page with narrow margins.
pub(super) const A4_LINE: f64 = 700.0;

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

/// What is shown of one case.
struct Passage {
    case: usize,
    runs: Vec<Vec<Term>>,
    definitions: Vec<Formula>,
}

/// The pictures of some steps, ready to be set at any width.
pub(super) struct Chains<'a> {
    proof: &'a CheckedProof,
    passages: Vec<Passage>,
}

/// An `align*` environment for each run of steps, in a whole document if `standalone`.
pub(crate) fn tikz_chain(
    proof: &CheckedProof,
    range: StepRange,
    standalone: bool,
    options: &DrawOptions,
) -> Result<String, ChainError> {
    let chains = Chains::new(proof, range, options)?;
    if !standalone {
        return Ok(chains.set("", LINE, f64::INFINITY));
    }
    let terms = || chains.passages.iter().flat_map(|passage| &passage.runs).flatten();
    let wide = terms().map(width).fold(A4_LINE, f64::max);
    let high = terms().map(|term| term.scene.bounds().size().y + 80.0).fold(0.0, f64::max);
    Ok(document(wide, high, &chains.set("", wide, f64::INFINITY)))
}

/// On A4 pages, or larger ones if the text must have this many pixels.
pub(super) fn document(width: f64, height: f64, body: &str) -> String {
    let centimetres = |pixels: f64| (pixels / 40.0 + 3.5).ceil().min(574.0);
    let (wide, high) = (centimetres(width).max(21.0), centimetres(height).max(29.7));
    let page = format!("\\usepackage[paperwidth={wide}cm, paperheight={high}cm, margin=1.5cm]{{geometry}}");
    format!("{}{page}\n\\pagestyle{{empty}}\n\\begin{{document}}\n{body}\\end{{document}}\n", preamble())
}

/// Formulas may break across its lines.
pub(super) fn paragraph(text: impl std::fmt::Display) -> String {
    format!("\\par\\noindent{{\\raggedright {text}\\par}}\\nopagebreak\n")
}

fn listed(formulas: impl Iterator<Item = Formula>, maths: fn(&Formula) -> String) -> String {
    formulas.map(|formula| maths(&formula)).collect::<Vec<_>>().join(", ")
}

/// A picture, made smaller if it is wider than this.
pub(super) fn fitted(scene: &Scene, widest: f64) -> String {
    let size = scene.bounds().size();
    match (widest / size.x).min(1.3 * widest / size.y) {
        1.0.. => Tikz(scene).to_string(),
        scale => format!("\\scalebox{{{scale:.3}}}{{{}}}\n", Tikz(scene).to_string().trim_end()),
    }
}

impl<'a> Chains<'a> {
    pub fn new(proof: &'a CheckedProof, range: StepRange, options: &DrawOptions) -> Result<Chains<'a>, ChainError> {
        let steps = step_count(proof);
        if let Some(wanted) = range.first.into_iter().chain(range.last).find(|&number| number > steps) {
            return Err(ChainError::NoSuchStep { wanted, steps });
        }
        let wanted = range.first.unwrap_or(1) - 1..range.last.unwrap_or(steps);
        let (mut chains, mut size) = (Chains { proof, passages: Vec::new() }, 0);
        for (case, claim) in proof.report().cases.iter().enumerate() {
            let passage = claim.within(|| chains.passage(case, &wanted, &mut size, options))?;
            chains.passages.extend((!passage.runs.is_empty()).then_some(passage));
        }
        Ok(chains)
    }

    /// One run for each chain that the range touches. Two that reach their meeting become one, from side to side.
    fn passage(
        &self,
        case: usize,
        wanted: &Range<usize>,
        size: &mut usize,
        options: &DrawOptions,
    ) -> Result<Passage, ChainError> {
        let (proof, (claim, chains, meeting)) = (self.proof, self.proof.case(case));
        let end = claim.last_step as usize;
        let mut before = end - chains.iter().map(|chain| chain.len()).sum::<usize>();
        let is_all = wanted.start <= before && end <= wanted.end;
        let (mut runs, mut letters) = (Vec::new(), Abbreviations::default());
        for chain in chains {
            let [from, to] = [wanted.start, wanted.end].map(|number| number.saturating_sub(before).min(chain.len()));
            before += chain.len();
            if from == to && !is_all {
                continue;
            }
            let (mut cursor, mut terms) = (chain.cursor(), Vec::new());
            for position in from..=to {
                cursor.seek(position);
                let diagram = cursor.diagram();
                let scene = abbreviated_scene(&diagram, &mut letters, options)?;
                *size += diagram.vertex_count() + diagram.edges().len();
                options.limits.check(Limit::Picture, *size as u64).map_err(ChainError::TooLong)?;
                fits_tex(&scene)?;
                let [forward, reverse] = [Direction::Forward, Direction::Backward].map(|direction| {
                    let step = chain.steps()[from..position].last();
                    step.map_or_else(Formula::default, |step| reason(&rule_title(proof, step, direction)))
                });
                terms.push(Term { reason: forward, reverse, factor: Formula::default(), scene });
            }
            runs.push(terms);
        }
        if let (Some(meeting), [left, right], true) = (meeting, runs.as_mut_slice(), end <= wanted.end) {
            let factor = (meeting.factor != Scalar::ONE).then(|| Formula::scalar(meeting.factor).bracketed());
            let mut reason = Formula::words("isomorphism");
            // A side with no steps of its own says no more than the picture that meets it.
            if let (None, 1, [_, .., last]) = (&factor, right.len(), left.as_mut_slice())
                && chains[1].len() == 0
            {
                reason = std::mem::take(&mut last.reason);
                left.pop();
            }
            for mut term in right.drain(..).rev() {
                term.reason = std::mem::replace(&mut reason, term.reverse.clone());
                left.push(Term { factor: factor.clone().unwrap_or_default(), ..term });
            }
            runs.pop();
        }
        Ok(Passage { case, runs, definitions: letters.definitions() })
    }

    /// What a proof with symbols holds for, such as `For every odd prime p, where b ≠ 0:`.
    fn scope(&self, maths: fn(&Formula) -> String) -> Option<String> {
        let assumptions = &self.proof.report().general.as_ref()?.assumptions;
        let p = Formula::variable("p");
        let primes = match assumptions.prime {
            Some(prime) => maths(&(p + Piece::Operator('=') + Formula::integer(prime.get().into()))),
            None => format!("every odd prime {}", maths(&p)),
        };
        let link = if assumptions.guards.is_empty() { "" } else { ", where " };
        Some(format!("For {primes}{link}{}:", listed(assumptions.guards.iter().map(Formula::guard), maths)))
    }

    /// The guards of a passage's case, if it has any.
    fn condition(&self, passage: &Passage, maths: fn(&Formula) -> String) -> Option<String> {
        let guards = self.proof.report().cases[passage.case].guards();
        (!guards.is_empty()).then(|| listed(guards.iter().map(Formula::guard), maths))
    }

    /// LaTeX with lines of this width, and no picture wider than `widest`. Its first paragraph starts with `opening`.
    pub fn set(&self, opening: &str, line: f64, widest: f64) -> String {
        let maths = |formula: &Formula| format!("${}$", Tex(formula));
        let opening = format!("{opening}{}", self.scope(maths).unwrap_or_default());
        let mut text = if opening.is_empty() { opening } else { paragraph(opening) };
        for passage in &self.passages {
            if let Some(condition) = self.condition(passage, maths) {
                text += "\\par\\medskip\n";
                text += &paragraph(format!("\\textbf{{Case {}:}} {condition}", passage.case + 1));
            }
            text.extend(passage.runs.iter().map(|terms| equations(terms, line, widest)));
            if !passage.definitions.is_empty() {
                let definitions = listed(passage.definitions.iter().cloned(), maths);
                text += &format!("\\par\\nopagebreak\\noindent{{\\raggedright where {definitions}.\\par}}\\medskip\n");
            }
        }
        text
    }

    /// The same as HTML, in which the browser breaks the lines.
    pub fn html(&self, opening: &str) -> String {
        let maths = |formula: &Formula| Markup(formula, false).to_string();
        let mut text = format!("<p>{opening}{}</p>\n", self.scope(maths).unwrap_or_default());
        for passage in &self.passages {
            if let Some(condition) = self.condition(passage, maths) {
                text += &format!("<p><b>Case {}:</b> {condition}</p>\n", passage.case + 1);
            }
            for terms in &passage.runs {
                let term = |(place, term): (usize, &Term)| {
                    let reason = format!("<span class=\"reason\"><small>{}</small><br>=</span>", maths(&term.reason));
                    let reason = if place == 0 { "" } else { &reason };
                    format!("<div class=\"term\">{reason}{}{}</div>\n", maths(&term.factor), Svg(&term.scene))
                };
                text +=
                    &format!("<div class=\"chain\">{}</div>\n", terms.iter().enumerate().map(term).collect::<String>());
            }
            if !passage.definitions.is_empty() {
                text += &format!("<p>where {}.</p>\n", listed(passage.definitions.iter().cloned(), maths));
            }
        }
        text
    }
}

/// In a text font, `~` is an accent.
fn reason(title: &str) -> Formula {
    title.strip_prefix('~').map_or(Formula::words(title), |name| Formula::symbols("∼") + Formula::words(name))
}

fn width(term: &Term) -> f64 {
    term.scene.bounds().size().x + 0.75 * term.reason.width() + term.factor.width() + 50.0
}

/// As many terms to a line as fit. TeX holds a whole `align*` in memory, so a long chain takes several.
fn equations(terms: &[Term], line: f64, widest: f64) -> String {
    const BEGIN: &str = "{\\allowdisplaybreaks\n\\begin{align*}\n&";
    const END: &str = "\\end{align*}}%\n";
    let (mut text, mut filled, mut marks) = (BEGIN.to_owned(), 0.0, 0);
    for (place, term) in terms.iter().enumerate() {
        if place > 0 && filled + width(term) > line {
            text += &if marks > 1000 { format!("{END}{BEGIN}") } else { "\\\\[3ex]\n&".to_owned() };
            (filled, marks) = (0.0, if marks > 1000 { 0 } else { marks });
        }
        if place > 0 {
            text += &format!("\\quad\\overset{{{}}}{{=}}\\quad", Tex(&term.reason));
        }
        let beside = width(term) - term.scene.bounds().size().x;
        text += &format!("{}\n{}", Tex(&term.factor), fitted(&term.scene, (widest - beside).max(widest / 3.0)));
        (filled, marks) = (filled + width(term), marks + term.scene.marks.len());
    }
    text + END
}
