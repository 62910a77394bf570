//! Making a diagram in code.

use super::Error;
use crate::algebra::{Prime, Scalar};
use crate::diagram::{Diagram, EdgeKind, Name, Phase, VertexId, VertexKind};
use crate::syntax::wrong_legs;

/// A diagram in the making. Nothing is checked until [`finish`](Self::finish), and labels are taken mod p.
///
/// Inputs are named `i0`, `i1`, …, outputs `o0`, `o1`, … and the other vertices `v0`, `v1`, ….
///
/// ```
/// use zxp::{DiagramBuilder, Prime};
///
/// let mut gate = DiagramBuilder::new(Prime::new(5)?);
/// let (input, spider, output) = (gate.input(), gate.z(0, 1), gate.output());
/// gate.edge(input, spider).h_edge(spider, output, -1);
/// assert!(gate.finish()?.to_string().contains("v0: Z(0, 1)"));
/// # Ok::<(), zxp::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct DiagramBuilder {
    diagram: Diagram,
    factors: Vec<Scalar>,
}

impl DiagramBuilder {
    /// Starts from the empty diagram.
    pub fn new(prime: Prime) -> DiagramBuilder {
        DiagramBuilder { diagram: Diagram::empty(prime), factors: Vec::new() }
    }

    /// Adds the next input, which needs exactly one edge.
    pub fn input(&mut self) -> VertexId {
        self.diagram.add_input(Name::new(&format!("i{}", self.diagram.inputs().len())))
    }

    /// Adds the next output, which needs exactly one edge.
    pub fn output(&mut self) -> VertexId {
        self.diagram.add_output(Name::new(&format!("o{}", self.diagram.outputs().len())))
    }

    /// Adds the green spider `Z(a, b)`.
    pub fn z(&mut self, a: i64, b: i64) -> VertexId {
        self.diagram.add_vertex(VertexKind::Z(self.phase(a, b)))
    }

    /// Adds the red spider `X(a, b)`.
    pub fn x(&mut self, a: i64, b: i64) -> VertexId {
        self.diagram.add_vertex(VertexKind::X(self.phase(a, b)))
    }

    /// Adds a `ground`, which needs exactly one edge and makes the diagram a channel.
    pub fn ground(&mut self) -> VertexId {
        self.diagram.add_vertex(VertexKind::Ground)
    }

    /// Adds a `star`, which takes no edge.
    pub fn star(&mut self) -> VertexId {
        self.diagram.add_vertex(VertexKind::Star)
    }

    /// Adds a point on a wire, which needs exactly two legs.
    pub fn wire(&mut self) -> VertexId {
        self.diagram.add_vertex(VertexKind::Wire)
    }

    /// Adds `u -- v`. Loops and parallel edges are fine.
    pub fn edge(&mut self, u: VertexId, v: VertexId) -> &mut DiagramBuilder {
        self.diagram.add_edge(u, v, EdgeKind::Plain);
        self
    }

    /// Adds `u -H(weight)- v`.
    pub fn h_edge(&mut self, u: VertexId, v: VertexId, weight: i64) -> &mut DiagramBuilder {
        self.diagram.add_edge(u, v, EdgeKind::H(self.diagram.prime().element(weight)));
        self
    }

    /// Adds `from -M(weight)-> to`.
    pub fn multiplier(&mut self, from: VertexId, to: VertexId, weight: i64) -> &mut DiagramBuilder {
        let point = self.wire();
        self.h_edge(from, point, weight).h_edge(point, to, -1)
    }

    /// Multiplies the diagram by a scalar of the same prime.
    pub fn scalar(&mut self, factor: Scalar) -> &mut DiagramBuilder {
        self.factors.push(factor);
        self
    }

    /// Makes the diagram a channel.
    pub fn mixed(&mut self) -> &mut DiagramBuilder {
        self.diagram.make_mixed();
        self
    }

    /// The diagram, in which the vertices keep their ids.
    ///
    /// # Errors
    /// A vertex has the wrong number of legs, or a vertex or a scalar cannot belong to this diagram.
    pub fn finish(self) -> Result<Diagram, Error> {
        let DiagramBuilder { mut diagram, factors } = self;
        for factor in factors {
            diagram.set_scalar(diagram.scalar().mul(factor.within(diagram.prime())?, diagram.prime())?);
        }
        if diagram.edges().iter().flat_map(|edge| edge.ends).any(|end| end.index() >= diagram.vertex_count()) {
            return Err(Error::input("an edge ends at a vertex of another diagram"));
        }
        let faults: Vec<String> = (diagram.vertices().zip(diagram.legs()))
            .filter(|((_, kind), legs)| kind.arity().is_some_and(|arity| arity != legs.len()))
            .map(|((vertex, kind), legs)| match (kind, diagram.name(vertex), legs.len()) {
                (VertexKind::Boundary, name, n) => format!("the boundary `{name}` has {n} edges; it needs exactly one"),
                (kind, name, n) => wrong_legs(kind, &name.to_string(), n),
            })
            .collect();
        if faults.is_empty() { Ok(diagram) } else { Err(Error::input(faults.join("\n"))) }
    }

    fn phase(&self, a: i64, b: i64) -> Phase {
        let prime = self.diagram.prime();
        Phase { a: prime.element(a), b: prime.element(b) }
    }
}

impl Scalar {
    /// i^`s` · ω^`t` · √p^`r`
    ///
    /// # Errors
    /// `s` is odd and p ≡ 1 (mod 4), or `r` is past ±2^60.
    pub fn from_powers(prime: Prime, s: i64, t: i64, r: i64) -> Result<Scalar, Error> {
        let phase = Scalar::new(s.rem_euclid(4) as u8, prime.element(t), 0).within(prime)?;
        Ok(phase.mul(Scalar::root_p(r), prime)?)
    }

    fn within(self, prime: Prime) -> Result<Scalar, Error> {
        match self.powers() {
            Some((s, _, _)) if s % 2 == 1 && !prime.has_i() => {
                Err(Error::input(format_args!("the scalar `i` needs p ≡ 3 (mod 4), but p is {prime}")))
            }
            Some((_, t, _)) if t.value() >= prime.get() => {
                Err(Error::input(format_args!("the scalar `{self}` belongs to a larger prime than {prime}")))
            }
            _ => Ok(self),
        }
    }
}
