//! The way in: a picture of a diagram, a circuit or a rule, in any format.

use std::path::Path;

use super::abbreviation::Abbreviations;
use super::equation::{equated, equation, with_scalar};
use super::figure::{Figure, Glyph};
use super::formula::{Formula, Piece};
use super::label::arrange_freely;
use super::layout::{self, Plan};
use super::notation::Notation;
use super::scene::Scene;
use super::write::dot::Dot;
use super::write::svg::Svg;
use super::write::tikz::{self, Tikz};
use crate::algebra::Scalar;
use crate::circuit::Position;
use crate::diagram::{Diagram, VertexKind};
use crate::format::Input;
use crate::limits::{Limit, LimitExceeded, Limits};
use crate::rule::{Direction, Expression, Guard, Rule};

const MOST_PARALLEL: usize = 200;

/// Why there is no picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DrawError {
    /// The diagram is past [`Limit::Picture`].
    #[error("too large to draw: {vertices} vertices and {edges} edges are {limit}")]
    #[non_exhaustive]
    TooLarge {
        /// The number of vertices.
        vertices: usize,
        /// The number of edges.
        edges: usize,
        /// The limit.
        limit: LimitExceeded,
    },
    /// Only plain parallel wires can be drawn as one.
    #[error("too crowded to draw: more than {MOST_PARALLEL} H-edges between two vertices, or loops on one")]
    TooManyParallel,
    /// TeX has no lengths above 5.75 metres.
    #[error("the picture is more than 5.5 metres across, which TeX cannot measure; draw it as SVG")]
    TooLargeForTex,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct DrawOptions {
    /// Whether inner vertices show their names, as open ends always do.
    pub names: bool,
    pub limits: Limits,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum PictureFormat {
    Svg,
    /// One `tikzpicture`
    Tikz,
    /// A whole LaTeX document
    Tex,
    Dot,
}

impl PictureFormat {
    /// The format that a file's extension names.
    pub fn of(path: &Path) -> Option<PictureFormat> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "svg" => Some(PictureFormat::Svg),
            "tikz" => Some(PictureFormat::Tikz),
            "tex" => Some(PictureFormat::Tex),
            "dot" | "gv" => Some(PictureFormat::Dot),
            _ => None,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Picture(pub(super) Scene);

impl Picture {
    pub fn of_diagram(diagram: &Diagram, options: &DrawOptions) -> Result<Picture, DrawError> {
        Ok(captioned(diagram, diagram_scene(diagram, options)?))
    }

    /// A diagram or a circuit, and after an `=` a diagram that the caller knows to be equal to it.
    pub fn of_input(input: &Input, equal: Option<&Diagram>, options: &DrawOptions) -> Result<Picture, DrawError> {
        let textbook;
        let (diagram, mut scene) = match input {
            Input::Diagram(diagram) => (diagram, diagram_scene(diagram, options)?),
            Input::Code(code) => return Picture::of_input(&Input::Diagram(code.to_diagram()), equal, options),
            Input::Circuit(circuit) => {
                textbook = circuit.to_textbook();
                (&textbook.0, circuit_scene(&textbook.0, &textbook.1, options)?)
            }
        };
        if let Some(equal) = equal {
            scene = equated(scene, diagram_scene(equal, options)?);
        }
        Ok(captioned(diagram, scene))
    }

    pub fn of_rule(rule: &Rule, direction: Direction, options: &DrawOptions) -> Result<Picture, DrawError> {
        for side in [&rule.left, &rule.right] {
            check_size(side.vertices.len(), side.edges.len() + side.rests.len(), &options.limits)?;
        }
        Ok(Picture(equation(rule, direction, options.names)))
    }

    /// Writes assumptions under it.
    pub fn assuming(self, guards: &[Expression<Guard>]) -> Picture {
        let all = Formula::joined(guards.iter().map(Formula::guard), &Formula::words(" and "));
        let (title, note) = (self.0.title.clone(), Scene::text(Glyph::Note, Formula::words("where ") + all));
        let mut scene = if guards.is_empty() { self.0 } else { self.0.with_below(note, 4.0) };
        scene.title = title;
        Picture(scene)
    }

    pub fn write(&self, format: PictureFormat) -> Result<String, DrawError> {
        let Picture(scene) = self;
        match format {
            PictureFormat::Svg => Ok(Svg(scene).to_string()),
            PictureFormat::Dot => Ok(Dot(scene).to_string()),
            PictureFormat::Tikz => fits_tex(scene).map(|()| Tikz(scene).to_string()),
            PictureFormat::Tex => fits_tex(scene).map(|()| tikz::document(scene)),
        }
    }
}

impl Diagram {
    /// A picture of the diagram, as an SVG file.
    pub fn to_svg(&self) -> Result<String, DrawError> {
        Picture::of_diagram(self, &DrawOptions::default())?.write(PictureFormat::Svg)
    }

    /// A picture of the diagram, as a `tikzpicture` with TikZiT's layers and PyZX's style names.
    pub fn to_tikz(&self) -> Result<String, DrawError> {
        Picture::of_diagram(self, &DrawOptions::default())?.write(PictureFormat::Tikz)
    }

    /// A picture of the diagram, for Graphviz.
    pub fn to_dot(&self) -> Result<String, DrawError> {
        Picture::of_diagram(self, &DrawOptions::default())?.write(PictureFormat::Dot)
    }
}

fn check_size(vertices: usize, edges: usize, limits: &Limits) -> Result<(), DrawError> {
    let size = (vertices + edges) as u64;
    limits.check(Limit::Picture, size).map_err(|limit| DrawError::TooLarge { vertices, edges, limit })
}

pub(super) fn fits_tex(scene: &Scene) -> Result<(), DrawError> {
    let size = scene.bounds().size();
    if size.x.max(size.y) > tikz::LONGEST { Err(DrawError::TooLargeForTex) } else { Ok(()) }
}

fn figure_of(diagram: &Diagram, options: &DrawOptions) -> Result<Figure, DrawError> {
    check_size(diagram.vertex_count(), diagram.edges().len(), &options.limits)?;
    let figure = Figure::of(diagram, options.names);
    if figure.most_parallel() > MOST_PARALLEL { Err(DrawError::TooManyParallel) } else { Ok(figure) }
}

fn diagram_scene(diagram: &Diagram, options: &DrawOptions) -> Result<Scene, DrawError> {
    let figure = figure_of(diagram, options)?;
    Ok(bare_scene(diagram, &figure, &layout::diagram(&figure)))
}

/// With letters for its long formulas.
pub(super) fn abbreviated_scene(
    diagram: &Diagram,
    letters: &mut Abbreviations,
    options: &DrawOptions,
) -> Result<Scene, DrawError> {
    const WIDEST_SCALAR: f64 = 220.0;
    let mut figure = figure_of(diagram, options)?;
    letters.shorten_labels(&mut figure);
    for node in figure.nodes.iter_mut().filter(|node| !node.note.is_empty() && node.name.contains('_')) {
        node.note = Notation::indexed(&node.name);
    }
    let scalar = letters.shorten(scalar_of(diagram), WIDEST_SCALAR);
    Ok(with_scalar(arrange_freely(&figure, &layout::diagram(&figure)).0, scalar))
}

fn circuit_scene(diagram: &Diagram, positions: &[Position], options: &DrawOptions) -> Result<Scene, DrawError> {
    check_size(diagram.vertex_count(), diagram.edges().len(), &options.limits)?;
    let mut figure = Figure::of(diagram, options.names);
    // The points in a textbook form only steer its wires.
    for node in figure.nodes.iter_mut().filter(|node| node.glyph == Glyph::Point) {
        (node.glyph, node.note) = (Glyph::End, Formula::default());
    }
    Ok(bare_scene(diagram, &figure, &layout::from_positions(&figure, positions)))
}

/// The diagram with its scalar.
fn bare_scene(diagram: &Diagram, figure: &Figure, plan: &Plan) -> Scene {
    with_scalar(arrange_freely(figure, plan).0, scalar_of(diagram))
}

fn scalar_of(diagram: &Diagram) -> Formula {
    if diagram.scalar() == Scalar::ONE { Formula::default() } else { Formula::scalar(diagram.scalar()) }
}

/// Adds what the marks do not say: the prime, and that a diagram with no ground is a channel.
fn captioned(diagram: &Diagram, scene: Scene) -> Picture {
    let mut caption = match diagram.prime().fixed() {
        Some(prime) => Formula::variable("p") + Piece::Operator('=') + Formula::integer(prime.get().into()),
        None => Formula::words("every odd prime ") + Formula::variable("p"),
    };
    if diagram.is_mixed() && diagram.vertices().all(|(_, kind)| kind != VertexKind::Ground) {
        caption = caption + Formula::words(", as a channel");
    }
    let mut scene = scene.with_below(Scene::text(Glyph::Note, caption), 10.0);
    let (inputs, outputs) = (diagram.inputs().len(), diagram.outputs().len());
    scene.title = format!("ZX diagram, {inputs} → {outputs}, p = {}", diagram.prime());
    Picture(scene)
}
