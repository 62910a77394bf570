//! `zxp.Diagram`, of which circuits and codes are subclasses.

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyDict, PyType};

use super::call;
use super::circuit::PyCircuit;
use super::code::{PyCode, flow_list};
use super::library::PyLibrary;
use super::reading::{prime, read_text, reader_with};
use super::rewriting::{PyComparison, equality, rewriting, with_rewriter};
use super::scalar::{PyScalar, complex};
use super::symbolic::PySymbolic;
use super::work::{limits, work};
use crate::api::{
    AnyInput, Code, Diagram, DrawOptions, EdgeKind, Error, Extraction, Input, Meaning, Picture, PictureFormat, Scalar,
    Stated, SymbolicDiagram, SymbolicInput, VertexKind, counted,
};

/// A notebook draws a diagram unasked up to this many vertices and edges, which takes a moment.
const SHOWN_UNASKED: usize = 2000;

/// A diagram, from `.zx` text, its JSON form, a circuit or a code. It never changes.
///
/// It is a Circuit, a Code or a SymbolicDiagram if that is what the text holds.
///
/// The options are those of `read`. `str` gives the `.zx` text. `==` asks for the same graph and scalar, whatever
/// the names, or with symbols for the same text; `equals` asks for the same meaning.
///
/// >>> two = zxp.Diagram("prime 5; inputs a; outputs b; a -- Z(1, 0) -- Z(2, 1) -- b")
/// >>> one = zxp.Diagram("inputs a; outputs b; a -- Z(3, 1) -- b", prime=5)
/// >>> two == one, two.equals(one), two.normalise() == one.normalise()
/// (False, True, True)
#[pyclass(name = "Diagram", module = "zxp", frozen, subclass)]
#[derive(Clone)]
pub(super) struct PyDiagram {
    origin: Origin,
    diagram: Arc<OnceLock<Diagram>>,
}

/// What a diagram was made from, and is made from only when it is needed.
#[derive(Clone)]
enum Origin {
    Itself,
    Circuit(Arc<Extraction>),
    Code(Arc<Code>),
    Symbols(Arc<SymbolicInput>),
}

impl From<Diagram> for PyDiagram {
    fn from(diagram: Diagram) -> PyDiagram {
        PyDiagram { origin: Origin::Itself, diagram: Arc::new(diagram.into()) }
    }
}

impl From<Arc<Extraction>> for PyDiagram {
    fn from(circuit: Arc<Extraction>) -> PyDiagram {
        PyDiagram { origin: Origin::Circuit(circuit), diagram: Arc::default() }
    }
}

impl From<Arc<Code>> for PyDiagram {
    fn from(code: Arc<Code>) -> PyDiagram {
        PyDiagram { origin: Origin::Code(code), diagram: Arc::default() }
    }
}

impl From<Arc<SymbolicInput>> for PyDiagram {
    fn from(input: Arc<SymbolicInput>) -> PyDiagram {
        PyDiagram { origin: Origin::Symbols(input), diagram: Arc::default() }
    }
}

impl From<SymbolicDiagram> for PyDiagram {
    fn from(diagram: SymbolicDiagram) -> PyDiagram {
        Arc::new(SymbolicInput::from(diagram)).into()
    }
}

impl From<AnyInput> for PyDiagram {
    fn from(input: AnyInput) -> PyDiagram {
        match input {
            AnyInput::Plain(Input::Circuit(circuit)) => Arc::new(Extraction { circuit, factor: Scalar::ONE }).into(),
            AnyInput::Plain(Input::Code(code)) => Arc::new(code).into(),
            AnyInput::Plain(Input::Diagram(diagram)) => diagram.into(),
            AnyInput::Symbolic(input) => Arc::<SymbolicInput>::from(input).into(),
        }
    }
}

impl PyDiagram {
    pub fn get(&self) -> Result<&Diagram, Error> {
        if let Some(diagram) = self.diagram.get() {
            return Ok(diagram);
        }
        let diagram = match &self.origin {
            Origin::Circuit(parts) => parts.circuit.to_diagram().times(parts.factor)?,
            Origin::Code(code) => code.to_diagram(),
            Origin::Symbols(input) => input.diagram.with_numbers()?,
            Origin::Itself => unreachable!("a plain diagram is there from the start"),
        };
        Ok(self.diagram.get_or_init(|| diagram))
    }

    /// What it is, if it has symbols.
    pub fn symbols(&self) -> Option<&SymbolicDiagram> {
        if let Origin::Symbols(input) = &self.origin { Some(&input.diagram) } else { None }
    }

    /// For work beside a diagram with symbols.
    pub fn as_symbolic(&self) -> Result<SymbolicDiagram, Error> {
        self.symbols()
            .map_or_else(|| SymbolicDiagram::from_diagram(self.get()?, limits()), |own| Ok(own.under(limits())))
    }

    pub fn input(&self) -> Result<AnyInput, Error> {
        Ok(match &self.origin {
            Origin::Symbols(input) => AnyInput::Symbolic(Box::new(SymbolicInput::clone(input))),
            _ => AnyInput::Plain(Input::Diagram(self.get()?.clone())),
        })
    }

    pub fn stated<'py>(py: Python<'py>, diagram: &Stated) -> PyResult<Bound<'py, PyDiagram>> {
        work(py, || diagram.read(&limits()).map(PyDiagram::from))?.into_own_class(py)
    }

    /// The graph, whose labels mean nothing if there are symbols.
    fn shape(&self) -> Result<&Diagram, Error> {
        self.symbols().map_or_else(|| self.get(), |own| Ok(&own.shape))
    }

    pub fn into_own_class(self, py: Python<'_>) -> PyResult<Bound<'_, PyDiagram>> {
        Ok(match self.origin.clone() {
            Origin::Circuit(parts) => PyCircuit::object(py, parts)?.into_super(),
            Origin::Code(code) => Bound::new(py, PyCode::parts(code))?.into_super(),
            Origin::Symbols(input) => Bound::new(py, PySymbolic::parts(input))?.into_super(),
            Origin::Itself => Bound::new(py, self)?,
        })
    }

    /// Its own gates if it has any, or else extracted ones.
    fn gates(&self, py: Python<'_>) -> PyResult<Arc<Extraction>> {
        match &self.origin {
            Origin::Circuit(parts) => Ok(parts.clone()),
            _ => Ok(self.extract(py)?.get().0.clone()),
        }
    }

    fn picture(&self, format: PictureFormat, names: bool) -> Result<String, Error> {
        let options = DrawOptions { names, limits: limits() };
        let input = match &self.origin {
            Origin::Symbols(input) => return Ok(input.picture(&options)?.write(format)?),
            Origin::Circuit(parts) if parts.factor == Scalar::ONE => Input::Circuit(parts.circuit.clone()),
            _ => Input::Diagram(self.get()?.clone()),
        };
        Ok(Picture::of_input(&input, None, &options)?.write(format)?)
    }

    /// A picture, unless that would take long.
    pub fn glance(&self, py: Python<'_>, names: bool) -> PyResult<Option<String>> {
        let is_small = |diagram: &Diagram| diagram.vertices().len() + diagram.edges().len() <= SHOWN_UNASKED;
        work(py, || Ok(is_small(self.shape()?).then(|| self.picture(PictureFormat::Svg, names).ok()).flatten()))
    }

    fn for_tool<'py>(&self, py: Python<'py>, file: &str) -> PyResult<Bound<'py, PyAny>> {
        call(py, file, "give", (PyCircuit::object(py, self.gates(py)?)?,))
    }
}

#[pymethods]
impl PyDiagram {
    #[new]
    #[pyo3(signature = (text, **options))]
    fn new<'py>(
        py: Python<'py>,
        text: Cow<'_, str>,
        options: Option<&Bound<'_, PyDict>>,
    ) -> PyResult<Bound<'py, PyDiagram>> {
        let reader = reader_with(options)?;
        read_text(py, &text, |text| reader.any_input_text(text).map(PyDiagram::from))?.into_own_class(py)
    }

    /// The dimension of a wire, or None for every odd prime.
    #[getter]
    fn prime(&self) -> PyResult<Option<u32>> {
        Ok(match &self.origin {
            Origin::Symbols(input) => input.diagram.prime().map(|prime| prime.get()),
            Origin::Circuit(parts) => Some(parts.circuit.prime().get()),
            _ => Some(self.get()?.prime().get()),
        })
    }

    /// The names of the inputs, in order.
    #[getter]
    fn inputs(&self) -> PyResult<Vec<String>> {
        let diagram = self.shape()?;
        Ok(diagram.inputs().iter().filter_map(|&wire| diagram.name_of(wire)).collect())
    }

    /// The names of the outputs, in order.
    #[getter]
    fn outputs(&self) -> PyResult<Vec<String>> {
        let diagram = self.shape()?;
        Ok(diagram.outputs().iter().filter_map(|&wire| diagram.name_of(wire)).collect())
    }

    /// Whether it is a channel.
    #[getter]
    fn is_mixed(&self) -> PyResult<bool> {
        Ok(self.shape()?.is_mixed())
    }

    /// The Scalar that is written beside the graph.
    #[getter]
    fn scalar(&self) -> PyResult<PyScalar> {
        Ok(PyScalar(self.get()?.scalar(), self.get()?.prime()))
    }

    /// A new list of its vertices, boundaries included.
    ///
    /// >>> zxp.Diagram("prime 5; outputs o; u: Z(1, 2) -- o").vertices()
    /// [Vertex(name='o', kind='boundary', phase=None), Vertex(name='u', kind='Z', phase=(1, 2))]
    fn vertices<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let diagram = self.get()?;
        let row = |(vertex, kind)| {
            let (word, phase) = match kind {
                VertexKind::Z(phase) => ("Z", Some(phase)),
                VertexKind::X(phase) => ("X", Some(phase)),
                VertexKind::Boundary => ("boundary", None),
                VertexKind::Ground => ("ground", None),
                VertexKind::Star => ("star", None),
                VertexKind::Wire => ("wire", None),
            };
            (diagram.name_of(vertex), word, phase.map(|phase| (phase.a.value(), phase.b.value())))
        };
        call(py, "_values", "vertices", (diagram.vertices().map(row).collect::<Vec<_>>(),))
    }

    /// A new list of its edges. The weight is that of an H-box, or None on a plain edge.
    ///
    /// >>> zxp.Diagram("prime 5; outputs o; u: Z -H(2)- o").edges()
    /// [Edge(ends=('u', 'o'), weight=2)]
    fn edges<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let diagram = self.get()?;
        let rows = diagram.edges().iter().map(|edge| {
            let weight = if let EdgeKind::H(weight) = edge.kind { Some(weight.value()) } else { None };
            ((diagram.name_of(edge.ends[0]), diagram.name_of(edge.ends[1])), weight)
        });
        call(py, "_values", "edges", (rows.collect::<Vec<_>>(),))
    }

    /// This diagram, then `next`, with nothing rewritten.
    ///
    /// >>> h = zxp.Diagram("prime 3; inputs a; outputs b; a -H- b")
    /// >>> h.compose(h).equals(zxp.Diagram("prime 3; inputs a; outputs b; a -- X -- b"))
    /// True
    fn compose<'py>(&self, py: Python<'py>, next: &PyDiagram) -> PyResult<Bound<'py, PyDiagram>> {
        combined(py, &[self, next], |parts| Ok(parts[0].compose(parts[1])?))
    }

    /// The two side by side, with the wires of `other` last.
    ///
    /// >>> zxp.Diagram("prime 3; outputs a; X -- a").tensor(zxp.Diagram("prime 3; outputs b; Z -- b")).outputs
    /// ['a', 'b']
    fn tensor<'py>(&self, py: Python<'py>, other: &PyDiagram) -> PyResult<Bound<'py, PyDiagram>> {
        combined(py, &[self, other], |parts| Ok(parts[0].tensor(parts[1])?))
    }

    /// The conjugate transpose.
    ///
    /// >>> zxp.Diagram("prime 3; outputs a; X -- a").adjoint().inputs
    /// ['a']
    fn adjoint<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDiagram>> {
        combined(py, &[self], |parts| Ok(parts[0].adjoint()))
    }

    /// With |0⟩ put into some inputs and some outputs discarded, each given by its place from 0.
    ///
    /// >>> zxp.Circuit("d 3\nH 0\nCNOT 0 1").plug(zero=[0, 1], discard=[1]).to_numpy().shape
    /// (9, 1)
    #[pyo3(signature = (*, zero = None, discard = None))]
    fn plug<'py>(
        &self,
        py: Python<'py>,
        zero: Option<Vec<usize>>,
        discard: Option<Vec<usize>>,
    ) -> PyResult<Bound<'py, PyDiagram>> {
        combined(py, &[self], |parts| parts[0].plug(&zero.unwrap_or_default(), &discard.unwrap_or_default()))
    }

    /// Generators of what it does to Paulis, as a list of Flows. An encoder's are its logical X and Z for each input
    /// in turn, and then its stabilisers.
    ///
    /// >>> zxp.Circuit("d 3\nH 0").flows()
    /// [X[i0] -> Z[o0], Z[i0] -> X[o0]^2]
    fn flows<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        flow_list(py, &work(py, || self.get()?.flows(limits()))?)
    }

    /// The canonical form, which prints the same for equal diagrams that are both pure or both channels.
    ///
    /// >>> print(zxp.Diagram("prime 5; Z(0, 1); Z(0, 2)").normalise().scalar)
    /// -sqrt(p)^2
    #[pyo3(signature = (*, library = None))]
    fn normalise(&self, py: Python<'_>, library: Option<&PyLibrary>) -> PyResult<PyDiagram> {
        rewriting(py, library, |rewriter| rewriter.normalise(self.get()?).map(PyDiagram::from))
    }

    /// What a strategy makes of it. The strategy may name its vertices; if it fails, the Error's kind is "no".
    ///
    /// >>> zxp.Diagram("prime 5; u: Z(1, 0) -- v: Z(2, 0)").run("fusion at u, v").vertices()
    /// [Vertex(name='u', kind='Z', phase=(3, 0))]
    #[pyo3(signature = (strategy, *, library = None))]
    fn run<'py>(
        &self,
        py: Python<'py>,
        strategy: &str,
        library: Option<&PyLibrary>,
    ) -> PyResult<Bound<'py, PyDiagram>> {
        let result = rewriting(py, library, |rewriter| match self.symbols() {
            Some(diagram) => rewriter.run_symbolic(strategy, diagram).map(PyDiagram::from),
            None => rewriter.run(strategy, self.get()?).map(PyDiagram::from),
        });
        result?.into_own_class(py)
    }

    /// Whether the two are the same map, scalar included unless a keyword allows otherwise.
    ///
    /// With symbols, whether they are in every instance. If zxp cannot tell, that is an Error.
    ///
    /// >>> a, b = zxp.Diagram("prime 3; outputs o; X -- o"), zxp.Diagram("prime 3; outputs o; Z -H- o")
    /// >>> a.equals(b)
    /// True
    #[pyo3(signature = (other, *, up_to_scalar = false, up_to_pauli = false, library = None))]
    fn equals(
        &self,
        py: Python<'_>,
        other: &PyDiagram,
        up_to_scalar: bool,
        up_to_pauli: bool,
        library: Option<&PyLibrary>,
    ) -> PyResult<bool> {
        Ok(self.compare(py, other, up_to_scalar, up_to_pauli, library)?.is_equal)
    }

    /// As `equals`, with the factor and the Pauli, or with what parts the two.
    ///
    /// >>> print(zxp.Circuit("d 3\nX 0\nH 0").compare(zxp.Circuit("d 3\nH 0"), up_to_pauli=True))
    /// equal up to a Pauli: the first is the second followed by Z[o0]
    #[pyo3(signature = (other, *, up_to_scalar = false, up_to_pauli = false, library = None))]
    fn compare(
        &self,
        py: Python<'_>,
        other: &PyDiagram,
        up_to_scalar: bool,
        up_to_pauli: bool,
        library: Option<&PyLibrary>,
    ) -> PyResult<PyComparison> {
        work(py, || {
            let sense = equality(up_to_scalar, up_to_pauli);
            if self.symbols().or(other.symbols()).is_some() {
                return PyComparison::of_verdict(&self.as_symbolic()?.compare(&other.as_symbolic()?, sense)?);
            }
            let (a, b) = (self.get()?, other.get()?);
            Ok(PyComparison::new(&with_rewriter(library, |rewriter| rewriter.compare(a, b, sense))?, a.prime()))
        })
    }

    /// As `equals`, but by the evaluator, which uses no rule and so is an independent check.
    ///
    /// >>> diagram = zxp.Diagram("prime 7; outputs o; X(1, 2) -H(3)- o")
    /// >>> diagram.normalise().same_meaning(diagram)
    /// True
    fn same_meaning(&self, py: Python<'_>, other: &PyDiagram) -> PyResult<bool> {
        if self.symbols().or(other.symbols()).is_some() {
            return self.equals(py, other, false, false, None);
        }
        work(py, || self.get()?.same_meaning(other.get()?, limits()))
    }

    /// Its matrix, with a row for each value of the outputs and the first wire most significant.
    ///
    /// A channel's acts on density matrices that are flattened row by row, so for a unitary U it is kron(U, U.conj()).
    ///
    /// >>> zxp.Circuit("d 3\nX 0").to_numpy().real
    /// array([[0., 0., 1.],
    ///        [1., 0., 0.],
    ///        [0., 1., 0.]])
    fn to_numpy<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let (bytes, columns) = work(py, || {
            let meaning = Meaning::new(self.get()?, &limits())?;
            let matrix = meaning.matrix(&limits())?;
            let parts = matrix.entries.iter().flat_map(|&entry| complex(entry, meaning.prime));
            Ok((parts.flat_map(f64::to_ne_bytes).collect::<Vec<u8>>(), matrix.columns))
        })?;
        call(py, "_matrices", "array", (PyByteArray::new(py, &bytes), columns))
    }

    /// A Circuit that is exactly this unitary, state or isometry. A circuit's own is never longer than itself.
    ///
    /// >>> zxp.Circuit("d 3\nCNOT 0 1\nCNOT 0 1").extract().two_qudit_gates
    /// 1
    fn extract<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyCircuit>> {
        let parts = rewriting(py, None, |rewriter| match &self.origin {
            Origin::Circuit(own) => {
                let Extraction { circuit, factor } = rewriter.shorten(&own.circuit)?;
                Ok(Extraction { factor: factor.mul(own.factor, circuit.prime())?, circuit })
            }
            _ => rewriter.extract(self.get()?),
        })?;
        PyCircuit::object(py, Arc::new(parts))
    }

    /// An `sdim.Circuit`, extracted unless this is a circuit. A warning gives the factor that sdim cannot hold.
    ///
    /// >>> zxp.Circuit("d 3\nH 0\nCNOT 0 1").to_sdim().num_qudits
    /// 2
    fn to_sdim<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        self.for_tool(py, "_sdim")
    }

    /// An MQT Qudits `QuantumCircuit`, likewise.
    ///
    /// >>> zxp.Circuit("d 3\nH 0\nCNOT 0 1").to_mqt().dimensions
    /// [3, 3]
    fn to_mqt<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        self.for_tool(py, "_mqt")
    }

    /// A `cirq.Circuit` on `LineQid`s, likewise, with its global phase.
    ///
    /// >>> zxp.Circuit("d 3\nH 0\nCNOT 0 1").to_cirq().qid_shape()
    /// (3, 3)
    fn to_cirq<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        self.for_tool(py, "_cirq")
    }

    /// The JSON form, which `Diagram` reads back.
    ///
    /// >>> zxp.Diagram(zxp.Diagram("prime 3; Z").to_json()).prime
    /// 3
    fn to_json(&self, py: Python<'_>) -> PyResult<String> {
        work(py, || self.symbols().map_or_else(|| Ok(self.get()?.to_json()), |own| Ok(own.to_json())))
    }

    /// A picture, as an SVG file. With `names`, every vertex shows its name.
    ///
    /// >>> zxp.Diagram("prime 3; Z").to_svg()[:4]
    /// '<svg'
    #[pyo3(signature = (*, names = false))]
    fn to_svg(&self, py: Python<'_>, names: bool) -> PyResult<String> {
        work(py, || self.picture(PictureFormat::Svg, names))
    }

    /// A `tikzpicture` for the styles of `zxp draw --styles`, or with `standalone` a whole LaTeX document.
    ///
    /// >>> "tikzpicture" in zxp.Diagram("prime 3; Z").to_tikz()
    /// True
    #[pyo3(signature = (*, names = false, standalone = false))]
    fn to_tikz(&self, py: Python<'_>, names: bool, standalone: bool) -> PyResult<String> {
        work(py, || self.picture(if standalone { PictureFormat::Tex } else { PictureFormat::Tikz }, names))
    }

    /// A picture for Graphviz.
    ///
    /// >>> zxp.Diagram("prime 3; Z").to_dot()[:5]
    /// 'graph'
    #[pyo3(signature = (*, names = false))]
    fn to_dot(&self, py: Python<'_>, names: bool) -> PyResult<String> {
        work(py, || self.picture(PictureFormat::Dot, names))
    }

    fn _repr_svg_(&self, py: Python<'_>) -> PyResult<Option<String>> {
        self.glance(py, false)
    }

    fn __eq__(&self, py: Python<'_>, other: &PyDiagram) -> PyResult<bool> {
        if self.symbols().or(other.symbols()).is_some() {
            return Ok(self.__str__(py)? == other.__str__(py)?);
        }
        work(py, || Ok(self.get()?.isomorphism(other.get()?).is_some()))
    }

    fn __str__(&self, py: Python<'_>) -> PyResult<String> {
        work(py, || self.symbols().map_or_else(|| Ok(self.get()?.to_string()), |own| Ok(own.to_string())))
    }

    fn __repr__(&self) -> PyResult<String> {
        let diagram = self.get()?;
        let (inputs, outputs, prime) = (diagram.inputs().len(), diagram.outputs().len(), diagram.prime());
        let inner = counted(diagram.vertices().len() - inputs - outputs, "vertex");
        let kind = if diagram.is_mixed() { "mixed, " } else { "" };
        Ok(format!("<zxp.Diagram {inputs} → {outputs} with {inner} inside, {kind}p = {prime}>"))
    }

    fn __copy__(this: Bound<'_, PyDiagram>) -> Bound<'_, PyDiagram> {
        this
    }

    fn __deepcopy__<'py>(this: Bound<'py, PyDiagram>, _memo: &Bound<'_, PyAny>) -> Bound<'py, PyDiagram> {
        this
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyType>, (String,))> {
        let text = if let Origin::Code(code) = &self.origin { code.to_matrix_market() } else { self.__str__(py)? };
        Ok((py.get_type::<PyDiagram>(), (text,)))
    }
}

/// What `build` makes of the diagrams. It has symbols if one of them has.
fn combined<'py>(
    py: Python<'py>,
    parts: &[&PyDiagram],
    build: impl FnOnce(Vec<&Diagram>) -> Result<Diagram, Error>,
) -> PyResult<Bound<'py, PyDiagram>> {
    let whole = work(py, || {
        if parts.iter().all(|part| part.symbols().is_none()) {
            return build(parts.iter().map(|part| part.get()).collect::<Result<_, _>>()?).map(PyDiagram::from);
        }
        let inputs = parts.iter().map(|part| part.input()).collect::<Result<_, _>>()?;
        AnyInput::combined(inputs, limits(), |parts| build(parts.iter().collect())).map(PyDiagram::from)
    });
    whole?.into_own_class(py)
}

/// `factor` times the matrix with these powers of ω, in which −1 stands for the entry 0, if a diagram has it.
#[pyfunction]
pub(super) fn _with_entries(
    py: Python<'_>,
    dimension: i64,
    shape: [usize; 2],
    powers: Vec<i64>,
    factor: &PyScalar,
) -> PyResult<Option<PyDiagram>> {
    work(py, || {
        let f = prime(dimension)?;
        let powers: Vec<_> = powers.iter().map(|&power| (power >= 0).then(|| f.element(power))).collect();
        let found = Diagram::with_entries(f, shape, &powers, &limits())?;
        found.map(|diagram| diagram.times(factor.0).map(PyDiagram::from)).transpose()
    })
}
