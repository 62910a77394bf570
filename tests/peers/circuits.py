"""Compares zxp's circuit readers and writers with the tools that own the formats.

    python tests/peers/circuits.py path/to/zxp

It needs `pip install sdim mqt.qudits`. Each tool parses a random file itself and gives its own matrices.
DiZX is not on PyPI and has no matrices: its files are checked against the definitions of its gates instead.
"""

import argparse
import itertools
import json
import random
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import cirq
import numpy as np
import sdim
from mqt.qudits.quantum_circuit import QuantumCircuit
from numpy.typing import NDArray
from sdim.gatedata import GateData

Matrix = NDArray[np.complex128]
Step = tuple[Matrix, list[int]]


def product(steps: list[Step], p: int, width: int) -> Matrix:
    """The matrix of gates in time order. Qudit 0 is the most significant digit."""
    state = np.eye(p**width, dtype=complex).reshape([p] * width + [-1])
    for matrix, qudits in steps:
        count = len(qudits)
        moved = np.tensordot(matrix.reshape([p] * 2 * count), state, (list(range(count, 2 * count)), qudits))
        state = np.moveaxis(moved, list(range(count)), qudits)
    return state.reshape(p**width, -1)


def sdim_matrix(path: Path) -> Matrix:
    circuit = sdim.read_circuit(str(path))
    operations = sdim.circuit_to_cirq_circuit(circuit).all_operations()
    steps = [(cirq.unitary(operation), [qudit.x for qudit in operation.qubits]) for operation in operations]
    return product(steps, circuit.dimension, circuit.num_qudits)


def mqt_matrix(path: Path) -> Matrix:
    circuit = QuantumCircuit()
    circuit.from_qasm(path.read_text())
    # MQT orders a gate's matrix by line, whichever is the control.
    steps = [(gate.to_matrix(), sorted(gate.reference_lines)) for gate in circuit.instructions]
    return product(steps, circuit.dimensions[0], circuit.num_qudits)


def random_sdim(rng: random.Random, p: int, width: int, names: list[str]) -> str:
    """A file with the given gates, in any letter case, with negative indices and blank lines."""
    table = GateData(p)
    lines = ["two lines", "of free text", " # ", rng.choice([f"d {p}", f"D {p} qudits={width}"]), f"I {width - 1}"]
    for name in names:
        gate = table.gateMap[table.aliasMap.get(name, name)]
        words = [rng.choice([name, name.lower(), name.title()])]
        words += [str(qudit - rng.choice([0, width])) for qudit in rng.sample(range(width), gate.arg_count)]
        if gate.name == "MUL":
            factor = rng.randrange(1, p) + p * rng.randrange(-2, 3)
            words.append(rng.choice([f"a={factor}", f'a="{factor}"', f"scalar={factor}.0"]))
        elif gate.name in ("DETECTOR", "LOGICAL_OBSERVABLE"):
            words.append('expr="0 + 0" label="a \\" 7"')
        lines += [rng.choice([" ", "\t"]).join(words)] + [""] * rng.randrange(2)
    return "\n".join(lines)


def sdim_names() -> list[str]:
    """Every name and alias that sdim has for a gate that is neither noise nor a measurement."""
    table = GateData(3)
    left_out = ("M", "M_X", "RESET", "N1", "N2")
    return [name for name in [*table.gateMap, *table.aliasMap] if table.aliasMap.get(name, name) not in left_out]


def random_mqt(rng: random.Random, p: int, width: int) -> str:
    lines = ["DITQASM 2.0;", "// a comment", f"qreg z [1][{p}];", "/*", "x z[0];", "*/"]
    lines += [f"qreg a [{width - 1}][{', '.join([str(p)] * (width - 1))}];", "creg meas[2];"]
    qudits = ["z[0]"] + [f"a[{index}]" for index in range(width - 1)]
    for name in rng.choices(["h", "s", "x", "z", "csum", "barrier"], k=14):
        lines.append(f"{name} {', '.join(rng.sample(qudits, 2 if name == 'csum' else 1))};")
    return "\n".join(lines)


def dizx_gates(p: int) -> dict[str, Matrix]:
    """Its spiders Z(1, 0) and Z(0, 1), and the gates that it defines from them."""
    k, half, omega = np.arange(p), (p + 1) // 2, np.exp(2j * np.pi / p)
    h = omega ** np.outer(k, k) / np.sqrt(p)
    z, cz = np.diag(omega ** (half * k)), np.diag(omega ** np.outer(k, k).ravel())
    on_target = np.kron(np.eye(p), h)
    return {
        "h": h,
        "z": z,
        "s": np.diag(omega ** (half * k * k)),
        "x": h.conj().T @ z @ h,
        "cz": cz,
        "cx": on_target.conj().T @ cz @ on_target,
        "swap": np.eye(p * p, dtype=complex)[[j * p + i for i in k for j in k]],
    }


def random_dizx(rng: random.Random, p: int, width: int) -> tuple[str, Matrix]:
    gates = dizx_gates(p)
    lines = ["OPENQASM 2.0;", 'include "qelib1.inc";', f"quditdim {p} // note", "qreg z[1];", f"qreg a[{width - 1}];"]
    names = ["z[0]"] + [f"a[{index}]" for index in range(width - 1)]
    steps: list[Step] = []
    for name in rng.choices(list(gates), k=12):
        power, dagger = rng.randrange(-9, 10), name in ("s", "h", "cx", "cz") and rng.random() < 0.3
        matrix = np.linalg.matrix_power(gates[name], -power if dagger else power)
        qudits = rng.sample(range(width), 1 if len(matrix) == p else 2)
        is_whole = qudits == [1]
        operands = "a" if is_whole else ", ".join(names[qudit] for qudit in qudits)
        lines.append(f"{name}{'dg' * dagger}^{power} {operands};")
        steps += [(matrix, [qudit]) for qudit in range(1, width)] if is_whole else [(matrix, qudits)]
    return "\n".join(lines), product(steps, p, width)


def number(scalar: str, p: int) -> complex:
    """The value of a scalar such as `-i * omega^2 * sqrt(p)^-1`."""
    bases = {"0": 0, "1": 1, "i": 1j, "omega": np.exp(2j * np.pi / p), "sqrt(p)": np.sqrt(p), "p": float(p)}
    factors = (factor.strip().partition("^") for factor in scalar.lstrip("-").split("*"))
    value = complex(np.prod([bases[base] ** int(power or 1) for base, _, power in factors]))
    return -value if scalar.startswith("-") else value


class Zxp:
    def __init__(self, command: str) -> None:
        self.command = command

    def run(self, *arguments: str | Path) -> str:
        return subprocess.run([self.command, "--json", *arguments], capture_output=True, text=True, check=True).stdout

    def matrix(self, path: Path, p: int) -> Matrix:
        rows = json.loads(self.run("eval", "--matrix", path))["matrix"]
        return np.array([[number(entry, p) for entry in row] for row in rows])

    def convert(self, source: Path, target: Path, p: int, *options: str) -> complex:
        """Writes the target, and gives the factor that is left."""
        return number(json.loads(self.run("convert", source, "-o", target, *options))["factor"], p)


def compare(zxp: Zxp, folder: Path, rounds: int) -> int:
    rng, count = random.Random(1), 0
    source, target = folder / "source", folder / "target"
    readers: dict[str, Callable[[Path], Matrix]] = {"sdim": sdim_matrix, "mqt": mqt_matrix}
    names = itertools.cycle(sdim_names())

    def check(what: str, ours: Matrix, theirs: Matrix) -> None:
        nonlocal count
        count += 1
        if ours.shape != theirs.shape or not np.allclose(ours, theirs):
            sys.exit(f"{what} differs on:\n{source.read_text()}")

    for _, (p, width), tool in itertools.product(range(rounds), [(3, 3), (5, 3), (7, 2), (11, 2)], [*readers, "dizx"]):
        if tool == "dizx":
            text, expected = random_dizx(rng, p, width)
            source.write_text(text)
        else:
            gates = [next(names) for _ in range(14)] if tool == "sdim" else []
            source.write_text(random_sdim(rng, p, width, gates) if gates else random_mqt(rng, p, width))
            expected = readers[tool](source)
        check(f"reading {tool}", zxp.matrix(source, p), expected)
        for (other, read), options in itertools.product(readers.items(), [[], ["--extract"]]):
            factor = zxp.convert(source, target, p, "--to", other, *options)
            check(f"writing {other} {options}", factor * read(target), expected)
    return count


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("zxp", help="the command to test")
    parser.add_argument("--rounds", type=int, default=3)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        print(f"{compare(Zxp(arguments.zxp), Path(folder), arguments.rounds)} matrices agree")


if __name__ == "__main__":
    main()
