"""Prints the seconds that a peer's inner call takes on a circuit in sdim's format, warmed up: peers.py PEER FILE"""

import sys
import time
from collections.abc import Callable
from pathlib import Path

from inputs import Gate, random_gates

QUBIT_GATES = {"H": "h", "P": "s", "CZ": "cz", "CNOT": "cx"}


def quizx_call(_prime: int, qudits: int, gates: list[Gate]) -> Callable[[], object]:
    import quizx

    lines = (f"{QUBIT_GATES[name]} {', '.join(f'q[{q}]' for q in operands)};\n" for name, operands in gates)
    graph = quizx.qasm(f'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[{qudits}];\n' + "".join(lines))
    return lambda: quizx.clifford_simp(graph)


def sdim_call(prime: int, qudits: int, gates: list[Gate]) -> Callable[[], object]:
    import sdim

    circuit = sdim.Circuit(qudits, prime)
    for name, operands in gates:
        circuit.add_gate(name, *operands)
    return sdim.Program(circuit).simulate


def stim_call(_prime: int, _qudits: int, gates: list[Gate]) -> Callable[[], object]:
    import stim

    lines = (f"{QUBIT_GATES[name].upper()} {' '.join(map(str, operands))}\n" for name, operands in gates)
    return stim.Circuit("".join(lines)).to_tableau


def read(path: Path) -> tuple[int, int, list[Gate]]:
    _title, _mark, dimension, *lines = (line.split() for line in path.read_text().splitlines())
    gates = [(name, tuple(map(int, operands))) for name, *operands in lines]
    return int(dimension[1]), 1 + max(max(operands) for _, operands in gates), gates


def main() -> None:
    prepare = {"quizx": quizx_call, "sdim": sdim_call, "stim": stim_call}[sys.argv[1]]
    prime, qudits, gates = read(Path(sys.argv[2]))
    measuring = [("M", (0,)), ("RESET", (1,))] if any(name == "M" for name, _ in gates) else []
    prepare(prime, 5, random_gates(5, 200) + measuring)()
    call = prepare(prime, qudits, gates)
    start = time.perf_counter()
    call()
    print(time.perf_counter() - start)


if __name__ == "__main__":
    main()
