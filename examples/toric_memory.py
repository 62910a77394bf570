"""Has sdim write a noisy toric-code memory: `python toric_memory.py SIDE ROUNDS OUT.chp`."""

import sys
from pathlib import Path

import sdim

PRIME = 3
NOISE = 0.001

Check = list[tuple[int, int]]


def checks(side: int) -> tuple[list[Check], list[Check]]:
    """The stars and the faces, each as its edges with their signs."""

    def edge(direction: int, row: int, column: int) -> int:
        return (direction * side + row % side) * side + column % side

    cells = [(r, c) for r in range(side) for c in range(side)]
    stars = [
        [(edge(0, r, c), 1), (edge(1, r, c), 1), (edge(0, r, c - 1), -1), (edge(1, r - 1, c), -1)] for r, c in cells
    ]
    faces = [
        [(edge(0, r, c), 1), (edge(1, r, c + 1), 1), (edge(0, r + 1, c), -1), (edge(1, r, c), -1)] for r, c in cells
    ]
    return stars, faces


def memory(side: int, rounds: int) -> sdim.Circuit:
    stars, faces = checks(side)
    data = 2 * side * side
    ancillas = list(range(data, 2 * data))
    circuit = sdim.Circuit(2 * data, PRIME)
    for turn in range(rounds):
        circuit.add_gate("N1", list(range(data)), noise_channel="d", prob=NOISE)
        circuit.add_gate("H", ancillas[: len(stars)])
        for place, (ancilla, check) in enumerate(zip(ancillas, stars + faces, strict=True)):
            for qudit, sign in check:
                pair = (ancilla, qudit) if place < len(stars) else (qudit, ancilla)
                circuit.add_gate("CNOT" if sign > 0 else "CNOT_INV", *pair)
                circuit.add_gate("N2", *pair, prob=NOISE)
        circuit.add_gate("H_INV", ancillas[: len(stars)])
        circuit.add_gate("N1", ancillas, noise_channel="f", prob=NOISE)
        circuit.add_gate("M", ancillas)
        circuit.add_gate("RESET", ancillas)
        for place in range(data):
            now, label = f"rec[{place - data}]", f"check {place}, round {turn}"
            if turn > 0:
                circuit.add_gate("DETECTOR", expr=f"{now} - rec[{place - 2 * data}]", label=label)
            elif place >= len(stars):
                circuit.add_gate("DETECTOR", expr=now, label=label)
        circuit.add_gate("TICK")
    circuit.add_gate("M", list(range(data)))
    for place, face in enumerate(faces, len(stars)):
        total = "".join(f" {'+' if sign > 0 else '-'} rec[{qudit - data}]" for qudit, sign in face)
        circuit.add_gate("DETECTOR", expr=f"-rec[{place - 2 * data}]{total}", label=f"check {place}, readout")
    circuit.add_gate("LOGICAL_OBSERVABLE", expr=" + ".join(f"rec[{qudit - data}]" for qudit in range(side)))
    return circuit


if __name__ == "__main__":
    side, rounds, path = int(sys.argv[1]), int(sys.argv[2]), Path(sys.argv[3])
    title = f"A toric-code memory of side {side}, for {rounds} rounds. sdim wrote this file for toric_memory.py."
    sdim.write_circuit(memory(side, rounds), path.name, title, str(path.parent))
