"""The stabiliser ZX-calculus in odd prime dimensions, with exact scalars and proofs that a separate checker replays.

>>> import zxp
>>> cnot = zxp.Circuit("d 5\\nCNOT 0 1")
>>> wires = zxp.Diagram("prime 5; inputs a b; outputs c d; a -- c; b -- d")
>>> proof = zxp.prove_equal(cnot.compose(cnot.adjoint()), wires)
>>> proof.expand().check_axioms_only()
"""

from ._cirq import from_cirq
from ._matrices import from_numpy
from ._mqt import from_mqt
from ._sdim import from_sdim
from ._values import (
    Case,
    Counterexample,
    DetectorCheck,
    Edge,
    Error,
    Finding,
    Flow,
    Gate,
    Place,
    Snapshot,
    Vertex,
    Warning,
)
from ._zxp import (
    VERSION,
    CheckReport,
    Circuit,
    Code,
    Comparison,
    Diagram,
    Item,
    Library,
    Limits,
    Match,
    Proof,
    Scalar,
    SearchReport,
    Session,
    SnapshotReport,
    Step,
    Steps,
    SymbolicDiagram,
    prove_equal,
    prove_normalise,
    prove_run,
    read,
    search,
    search_rule,
)

__version__ = VERSION

__all__ = [
    "Case",
    "CheckReport",
    "Circuit",
    "Code",
    "Comparison",
    "Counterexample",
    "DetectorCheck",
    "Diagram",
    "Edge",
    "Error",
    "Finding",
    "Flow",
    "Gate",
    "Item",
    "Library",
    "Limits",
    "Match",
    "Place",
    "Proof",
    "Scalar",
    "SearchReport",
    "Session",
    "Snapshot",
    "SnapshotReport",
    "Step",
    "Steps",
    "SymbolicDiagram",
    "Vertex",
    "Warning",
    "from_cirq",
    "from_mqt",
    "from_numpy",
    "from_sdim",
    "prove_equal",
    "prove_normalise",
    "prove_run",
    "read",
    "search",
    "search_rule",
]
