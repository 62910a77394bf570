"""Seeded circuits with measurements, as lines of sdim's format."""

import random
from collections.abc import Callable, Iterator

SEED = 1


def toric(side: int, rounds: int) -> Iterator[str]:
    """A toric-code memory. Each check has an ancilla, which is measured and reset in each round."""
    cells = side * side

    def edge(direction: int, row: int, column: int) -> int:
        return direction * cells + row % side * side + column % side

    for _ in range(rounds):
        for cell in range(cells):
            r, c = divmod(cell, side)
            star, face = 2 * cells + cell, 3 * cells + cell
            gates = ["CNOT", "CNOT", "CNOT_INV", "CNOT_INV"]
            spokes = [edge(0, r, c), edge(1, r, c), edge(0, r, c - 1), edge(1, r - 1, c)]
            sides = [edge(0, r, c), edge(1, r, c + 1), edge(0, r + 1, c), edge(1, r, c)]
            yield f"H {star}"
            yield from (f"{gate} {star} {q}" for gate, q in zip(gates, spokes))
            yield f"H_INV {star}"
            yield from (f"{gate} {q} {face}" for gate, q in zip(gates, sides))
        for ancilla in range(2 * cells, 4 * cells):
            yield from (f"M {ancilla}", f"RESET {ancilla}")
    yield from (f"M {q}" for q in range(2 * cells))


def repetition(length: int, rounds: int) -> Iterator[str]:
    """A repetition-code memory of a superposition."""
    yield "H 0"
    yield from (f"CNOT 0 {q}" for q in range(1, length))
    for _ in range(rounds):
        for q in range(length - 1):
            ancilla = length + q
            yield from (f"CNOT {q} {ancilla}", f"CNOT_INV {q + 1} {ancilla}", f"M {ancilla}", f"RESET {ancilla}")


def five_qudit(rounds: int) -> Iterator[str]:
    """The five-qudit code's checks X Z Z⁻¹ X⁻¹, through one ancilla."""
    for _ in range(rounds):
        for first in range(4):
            gates = ["CNOT", "CZ", "CZ_INV", "CNOT_INV"]
            yield "H 5"
            yield from (f"{gate} 5 {(first + k) % 5}" for k, gate in enumerate(gates))
            yield from ("H_INV 5", "M 5", "RESET 5")


def monitored(qudits: int, layers: int, percent: int = 10) -> Iterator[str]:
    """A random brickwork, in which each qudit has that chance of being measured after each layer."""
    rng = random.Random(SEED)
    for layer in range(layers):
        yield from (f"{rng.choice(('H', 'P'))} {q}" for q in range(qudits))
        yield from (f"{rng.choice(('CNOT', 'CZ'))} {q} {q + 1}" for q in range(layer % 2, qudits - 1, 2))
        yield from (f"M {q}" for q in range(qudits) if rng.random() < percent / 100)


def scrambled(qudits: int, gates: int) -> Iterator[str]:
    """Gates between any two qudits, with a measurement for every twenty."""
    rng = random.Random(SEED)
    for _ in range(gates):
        a, b = rng.sample(range(qudits), 2)
        yield rng.choice((f"H {a}", f"P {a}", f"CZ {a} {b}", f"CNOT {a} {b}"))
        if rng.random() < 0.05:
            yield f"M {a}"


def teleportation(hops: int) -> Iterator[str]:
    """One state goes round three qudits, with no corrections, so that it ends up depending on every outcome."""
    yield from ("H 0", "P 0")
    for hop in range(hops):
        source, half, target = hop * 2 % 3, (hop * 2 + 1) % 3, (hop * 2 + 2) % 3
        yield from (f"H {half}", f"CNOT {half} {target}", f"CNOT_INV {source} {half}", f"H {source}")
        yield from (f"{gate} {q}" for q in (source, half) for gate in ("M", "RESET"))


def ghz(qudits: int) -> Iterator[str]:
    yield "H 0"
    yield from (f"CNOT {q} {q + 1}" for q in range(qudits - 1))
    yield from (f"M {q}" for q in range(qudits))


EXPERIMENTS: dict[str, Callable[[], Iterator[str]]] = {
    "Toric code, side 11, 11 rounds": lambda: toric(11, 11),
    "Toric code, side 15, 15 rounds": lambda: toric(15, 15),
    "Repetition code, length 25, 400 rounds": lambda: repetition(25, 400),
    "Five-qudit code, 2,500 rounds": lambda: five_qudit(2500),
    "Monitored, 100 qudits, 100 layers": lambda: monitored(100, 100),
    "Monitored, 200 qudits, 400 layers": lambda: monitored(200, 400),
    "Monitored, 10 qudits, 10,000 layers": lambda: monitored(10, 10_000),
    "Monitored, 2,000 qudits, 10 layers": lambda: monitored(2000, 10),
    "Monitored at 2%, 200 qudits, 400 layers": lambda: monitored(200, 400, 2),
    "Scrambled, 100 qudits, 50,000 gates": lambda: scrambled(100, 50_000),
    "Teleportation, 5,000 hops": lambda: teleportation(5000),
    "GHZ, 2,000 qudits": lambda: ghz(2000),
}
AT_SEVEN = ["Toric code, side 15, 15 rounds", "Monitored, 100 qudits, 100 layers", "Monitored, 200 qudits, 400 layers"]
REPLAYED = [*AT_SEVEN, "Five-qudit code, 2,500 rounds", "Scrambled, 100 qudits, 50,000 gates", "GHZ, 2,000 qudits"]


def text(lines: Iterator[str], prime: int = 3) -> str:
    return f"benchmark\n#\nd {prime}\n" + "".join(f"{line}\n" for line in lines)
