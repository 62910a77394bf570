//! A proof's steps in LaTeX, as chains of equations labelled with their rules.

use std::ops::Range;

use super::abbreviation::Abbreviations;
use super::formula::Formula;
use super::picture::{DrawError, DrawOptions, abbreviated_scene, fits_tex};
use super::scene::Scene;
use super::timeline::{StepRange, rule_title, step_count};
use super::write::tikz::{Tex, Tikz, Words, preamble};
use crate::algebra::Scalar;
use crate::limits::{Limit, LimitExceeded};
use crate::proof::CheckedProof;
use crate::rule::{Direction, Expression, Guard};

/// The width of an article's text, in pixels.
const LINE: f64 = 480.0;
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

/// An `align*` environment for each run of steps, in a whole document if `standalone`. A `remark` comes first.
pub(crate) fn tikz_chain(
    proof: &CheckedProof,
    range: StepRange,
    remark: Option<&str>,
    standalone: bool,
    options: &DrawOptions,
) -> Result<String, ChainError> {
    let chains = Chains::new(proof, range, options)?;
    let remark = remark.map_or_else(String::new, |remark| paragraph(Words(remark)));
    if !standalone {
        return Ok(remark + &chains.set(LINE, f64::INFINITY));
    }
    let terms = || chains.passages.iter().flat_map(|passage| &passage.runs).flatten();
    let wide = terms().map(width).fold(A4_LINE, f64::max);
    let high = terms().map(|term| term.scene.bounds().size().y + 80.0).fold(0.0, f64::max);
    Ok(document(wide, high, &(remark + &chains.set(wide, f64::INFINITY))))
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

fn listed(formulas: impl Iterator<Item = Formula>) -> String {
    formulas.map(|formula| format!("${}$", Tex(&formula))).collect::<Vec<_>>().join(",\\quad ")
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
                let [reason, reverse] = [Direction::Forward, Direction::Backward].map(|direction| {
                    let step = chain.steps()[from..position].last();
                    step.map_or_else(Formula::default, |step| Formula::words(rule_title(proof, step, direction)))
                });
                terms.push(Term { reason, reverse, factor: Formula::default(), scene });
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

    /// With lines of this width, and no picture wider than `widest`.
    pub fn set(&self, line: f64, widest: f64) -> String {
        let (report, mut text) = (self.proof.report(), String::new());
        let conditions = |guards: &[Expression<Guard>]| listed(guards.iter().map(Formula::guard));
        if let Some(claim) = &report.general {
            let primes = claim.assumptions.prime.map_or("every odd prime $p$".to_owned(), |p| format!("$p = {p}$"));
            let guards = &claim.assumptions.guards;
            text += &paragraph(format!(
                "For {primes}{}{}:",
                if guards.is_empty() { "" } else { ", where " },
                conditions(guards)
            ));
        }
        for Passage { case, runs, definitions } in &self.passages {
            let guards = report.cases[*case].guards();
            if !guards.is_empty() {
                text += &paragraph(format!("\\medskip\\textbf{{Case {}:}} {}", case + 1, conditions(guards)));
            }
            text.extend(runs.iter().map(|terms| equations(terms, line, widest)));
            if !definitions.is_empty() {
                text += &paragraph(format!("where {}.\\medskip", listed(definitions.iter().cloned())));
            }
        }
        text
    }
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
