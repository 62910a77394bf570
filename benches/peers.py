"""Prints the seconds that a peer's inner call takes, warmed up: peers.py PEER PRIME QUDITS GATES"""

import sys
import time
from collections.abc import Callable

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


def main() -> None:
    prepare = {"quizx": quizx_call, "sdim": sdim_call}[sys.argv[1]]
    prime, qudits, count = map(int, sys.argv[2:])
    prepare(prime, 5, random_gates(5, 200))()
    call = prepare(prime, qudits, random_gates(qudits, count))
    start = time.perf_counter()
    call()
    print(time.perf_counter() - start)


if __name__ == "__main__":
    main()
