"""Compares zxp with DiZX's own parser, graphs and circuit simplifier.

    PYTHONPATH=path/to/dizx python tests/peers/dizx_graphs.py path/to/zxp

DiZX imports qiskit, IPython and ipywidgets, so install those. Its graphs have no exact scalar, so all is compared up to one.
"""

import random
import subprocess
import sys
import tempfile
from pathlib import Path

from dizx import Circuit
from dizx.clifford_simplifier import CliffordSimplifier
from dizx.utils import VertexType, settings

WIDTH = 3


def graph_text(qasm: str, p: int) -> str:
    """The graph that DiZX makes of a circuit, as `.zx`."""
    graph = Circuit.from_qasm(qasm).to_graph()
    lines = [f"prime {p}"]
    for keyword, boundaries in (("inputs", graph.inputs()), ("outputs", graph.outputs())):
        lines.append(" ".join([keyword, *(f"v{vertex}" for vertex in boundaries)]))
    for vertex in graph.vertices():
        if graph.type(vertex) != VertexType.BOUNDARY:
            colour, phase = "Z" if graph.type(vertex) == VertexType.Z else "X", graph.phase(vertex)
            lines.append(f"v{vertex}: {colour}({phase.x}, {phase.y})")
    for edge in graph.edges():
        (u, v), weight = graph.edge_st(edge), graph.edge_object(edge).had
        lines.append(f"v{u} -H({weight})- v{v}" if weight else f"v{u} -- v{v}")
    return "\n".join(lines)


def random_dizx(rng: random.Random, p: int, names: list[str], length: int) -> str:
    lines = ["OPENQASM 2.0;", 'include "qelib1.inc";', f"quditdim {p}", f"qreg q[{WIDTH}];"]
    for name in rng.choices(names, k=length):
        qudits = rng.sample(range(WIDTH), 2 if name[0] == "c" else 1)
        lines.append(f"{name} {', '.join(f'q[{qudit}]' for qudit in qudits)};")
    return "\n".join(lines)


def random_sdim(rng: random.Random, p: int) -> str:
    lines = ["#", f"d {p} qudits={WIDTH}", f"MUL 0 a={rng.randrange(1, p)}"]
    for name in rng.choices(["H", "P", "X", "Z", "CNOT", "CZ"], k=15):
        qudits = rng.sample(range(WIDTH), 2 if name[0] == "C" else 1)
        lines.append(" ".join([name + rng.choice(["", "_INV"]), *map(str, qudits)]))
    return "\n".join(lines)


def compare(zxp: str, rng: random.Random, p: int, folder: Path) -> None:
    def run(command: str, texts: list[str], *options: str) -> str:
        paths = [folder / str(index) for index in range(len(texts))]
        for path, text in zip(paths, texts, strict=True):
            path.write_text(text)
        done = subprocess.run([zxp, command, *paths, *options], capture_output=True, text=True, check=False)
        if done.returncode != 0:
            sys.exit("\n\n".join([*texts, done.stdout + done.stderr]))
        return done.stdout

    settings.dim = p
    qasm = random_dizx(rng, p, ["h", "hdg", "s", "sdg", "x", "z", "cx", "cxdg", "cz", "czdg"], 15)
    run("equal", [qasm, graph_text(qasm, p)], "--up-to-scalar")

    chp = random_sdim(rng, p)
    for options in ([], ["--extract"]):
        run("equal", [chp, graph_text(run("convert", [chp], "--to", "dizx", *options), p)], "--up-to-scalar")

    # With H in a circuit, its simplifier may write `mul`, and without the factor.
    before = random_dizx(rng, p, ["s", "z", "cz"], 4) + "\ncx q[0], q[1];"
    simplifier = CliffordSimplifier(Circuit.from_qasm(before))
    simplifier.simple_optimize()
    run("equal", [before, simplifier.circuit.to_qasm()], "--up-to-scalar", "--convention", "sdim")


def main() -> None:
    rng, primes = random.Random(1), [3, 5, 7] * 5
    with tempfile.TemporaryDirectory() as folder:
        for p in primes:
            compare(sys.argv[1], rng, p, Path(folder))
    print(f"{4 * len(primes)} comparisons with DiZX agree")


if __name__ == "__main__":
    main()
