//! A one-qupit relation on the p × p phase space.
//!
//! A relation pairs off parallel classes of points, each related to all of its partner. Both
//! classes take the colour and the label of the first input point among them.

use hashbrown::HashMap;

use crate::algebra::{Prime, Zp};
use crate::limits::{Limit, LimitExceeded, Limits};
use crate::semantics::{Relation, WireNames};

/// Its x, then its m.
type Point = [Zp; 2];

/// Past this prime, cells are too small for labels.
const LABELLED: u32 = 13;
const MARGIN: u32 = 56;
const LINE: u32 = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum PhaseSpaceError {
    #[error("the phase-space picture is for one qupit in, out or both, and this diagram is {0} to {1}")]
    NotOneQupit(usize, usize),
    #[error(transparent)]
    Limit(#[from] LimitExceeded),
}

pub(crate) fn phase_space_svg(
    relation: &Relation,
    names: &WireNames,
    limits: &Limits,
) -> Result<String, PhaseSpaceError> {
    if relation.inputs.max(relation.outputs) != 1 {
        return Err(PhaseSpaceError::NotOneQupit(relation.inputs, relation.outputs));
    }
    let p = relation.prime.get();
    limits.check(Limit::Matrix, u64::from(p).pow(2))?;
    let grids = classes(relation);
    let is_map = grids.len() == 2;
    let cell = if p <= LABELLED { (240 / p).max(40) } else { (520 / p).max(2) };
    let (side, mut captions) = (cell * p, relation.equation_texts(names));
    captions.push(match relation.dimension() {
        None => "The relation is empty.".to_owned(),
        Some(_) if is_map => "Like cells are related; each is marked with an input x,m.".to_owned(),
        Some(_) => "Filled cells are in the relation.".to_owned(),
    });
    let text_width = captions.iter().map(|caption| caption.chars().count() as u32 * 8).max().unwrap_or(0);
    let grids_width = grids.len() as u32 * (side + 2 * MARGIN);
    let (width, height) = (grids_width.max(text_width + LINE), side + 2 * MARGIN + LINE * captions.len() as u32);
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
         font-family=\"sans-serif\" font-size=\"14\" text-anchor=\"middle\">\n\
         <rect width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>\n"
    );
    for (wire, grid) in grids.iter().enumerate() {
        let left = (width - grids_width) / 2 + MARGIN + wire as u32 * (side + 2 * MARGIN);
        let role = if wire < relation.inputs { "input" } else { "output" };
        svg += &format!("<g transform=\"translate({left} {})\">\n", 2 * LINE);
        svg += &text(side / 2, -14, &format!("{role} {}", names.0[wire]));
        svg += &grid_svg(grid, relation.prime, cell, is_map);
        svg += "</g>\n";
    }
    if is_map {
        let (x, y) = (width / 2 - 32, 2 * LINE + side / 2);
        svg += &format!("<path d=\"M{x} {y}h40m-9 -6l9 6l-9 6\" fill=\"none\" stroke=\"#333\" stroke-width=\"2\"/>\n");
    }
    for (row, caption) in (0..).zip(&captions) {
        svg += &text(width / 2, side + 2 * MARGIN + LINE * row, caption);
    }
    Ok(svg + "</svg>\n")
}

fn points(f: Prime) -> impl Iterator<Item = Point> {
    f.elements().flat_map(move |x| f.elements().map(move |m| [x, m]))
}

/// For each wire and each of its points, the mark of the point's class, if it is in the relation.
fn classes(relation: &Relation) -> Vec<Vec<Option<Point>>> {
    let f = relation.prime;
    if relation.inputs + relation.outputs == 1 {
        return vec![points(f).map(|point| relation.contains(&point).then_some(point)).collect()];
    }
    // What an output's equations leave over at the input 0 is the same throughout a class.
    let residue = |[x, m]: Point| {
        let at = [Zp::ZERO, Zp::ZERO, x, m];
        let equations = relation.equations.iter().flat_map(|equations| equations.range(2..));
        equations.map(|(&v, value)| f.sub(at[v as usize], value.at(&at, f))).collect::<Vec<_>>()
    };
    let mut marks = HashMap::new();
    let mut mark_input = |point: Point| {
        let mut at = [point[0], point[1], Zp::ZERO, Zp::ZERO];
        relation.equations.as_ref()?.range(2..).for_each(|(&v, value)| at[v as usize] = value.at(&at, f));
        relation.contains(&at).then(|| *marks.entry(residue([at[2], at[3]])).or_insert(point))
    };
    let inputs = points(f).map(&mut mark_input).collect();
    vec![inputs, points(f).map(|point| marks.get(&residue(point)).copied()).collect()]
}

fn grid_svg(grid: &[Option<Point>], f: Prime, cell: u32, is_map: bool) -> String {
    let (p, side) = (f.get(), f.get() * cell);
    let is_labelled = p <= LABELLED;
    let mut svg = format!("<rect width=\"{side}\" height=\"{side}\" fill=\"#fff\" stroke=\"#888\"/>\n");
    let border = if is_labelled { " stroke=\"#888\"" } else { "" };
    for ([x, m], mark) in points(f).zip(grid).filter(|(_, mark)| is_labelled || mark.is_some()) {
        let (left, top) = (x.value() * cell, side - (m.value() + 1) * cell);
        let fill = match mark {
            None => "#fff".to_owned(),
            Some([x, m]) if is_map => format!("hsl({}, 70%, {}%)", 360 * x.value() / p, 86 - 30 * m.value() / (p - 1)),
            Some(_) => "#3b7dc4".to_owned(),
        };
        svg +=
            &format!("<rect x=\"{left}\" y=\"{top}\" width=\"{cell}\" height=\"{cell}\" fill=\"{fill}\"{border}/>\n");
        if let Some([x, m]) = mark.filter(|_| is_map && is_labelled) {
            svg += &format!(
                "<text x=\"{}\" y=\"{}\" font-size=\"12\">{x},{m}</text>\n",
                left + cell / 2,
                top + cell / 2 + 4
            );
        }
    }
    for value in (0..p).filter(|&value| is_labelled || value % (p / 2) == 0) {
        let centre = value * cell + cell / 2;
        svg += &text(centre, side + 18, &value.to_string());
        svg += &text(-16, side - centre + 5, &value.to_string());
    }
    svg + &text(side / 2, side + 38, "x") + &text(-16, -8, "m")
}

/// The content is numbers, operators and names, none of which needs escaping.
fn text(x: impl Into<i64>, y: impl Into<i64>, content: &str) -> String {
    format!("<text x=\"{}\" y=\"{}\">{content}</text>\n", x.into(), y.into())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::diagram::random::Recipe;
    use crate::semantics::Meaning;

    #[test]
    fn cells_are_alike_exactly_when_their_points_are_related() {
        let mut rng = fastrand::Rng::with_seed(1);
        for round in 0..200 {
            let diagram =
                Recipe::new([3, 5][round % 2]).spiders(3).grounds(round % 3).boundaries(1, 1).generate(&mut rng);
            let relation = Relation::new(&Meaning::of(&diagram), &Limits::default()).unwrap();
            let grids = classes(&relation);
            for (input, from) in points(relation.prime).zip(&grids[0]) {
                for (output, to) in points(relation.prime).zip(&grids[1]) {
                    assert_eq!(from.is_some() && from == to, relation.contains(&[input, output].concat()));
                }
            }
        }
    }
}
