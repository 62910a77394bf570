"""Counts the two-qudit gates that come back from a circuit's canonical form alone.

    python benches/extraction.py path/to/zxp [PRIME] [QUDITS…]

Each cell is the gates that went in and those that came back, for one seeded circuit. Except in the plain ladder, each
gate is a SUM or a CZ, after random single-qudit gates on both its qudits.
"""

import json
import random
import subprocess
import sys
from collections.abc import Callable

Pairs = list[tuple[int, int]]


def scattered(count: int, n: int, rng: random.Random) -> Pairs:
    return [(a, b) for a, b in (rng.sample(range(n), 2) for _ in range(count))]


def ladder(n: int) -> Pairs:
    return [(a, a + 1) for a in range(n - 1)]


SHAPES: dict[str, Callable[[int, random.Random], Pairs]] = {
    "Plain ladder": lambda n, _: ladder(n),
    "Two ladders": lambda n, _: ladder(n) * 2,
    "Four layers of bricks": lambda n, _: [pair for layer in range(4) for pair in ladder(n)[layer % 2 :: 2]],
    "n scattered": lambda n, rng: scattered(n, n, rng),
    "2n scattered": lambda n, rng: scattered(2 * n, n, rng),
    "Two rounds of a star": lambda n, _: [(0, a) for a in range(1, n)] * 2,
    "4n scattered": lambda n, rng: scattered(4 * n, n, rng),
    "2n² scattered (dense)": lambda n, rng: scattered(2 * n * n, n, rng),
}


def circuit(pairs: Pairs, p: int, n: int, rng: random.Random | None) -> str:
    lines = ["#", f"d {p} qudits={n}"]
    for a, b in pairs:
        if rng:
            lines += [f"{name} {qudit}" for qudit in (a, b) for name in rng.choices("HHPPXZ", k=5)]
        lines.append(f"{rng.choice(['CNOT', 'CZ']) if rng else 'CNOT'} {a} {b}")
    return "\n".join(lines)


def main() -> None:
    def run(text: str, *arguments: str) -> str:
        return subprocess.run(
            [sys.argv[1], *arguments, "-"], input=text, capture_output=True, text=True, check=True
        ).stdout

    p, *sizes = [int(word) for word in sys.argv[2:]] or [3]
    sizes = sizes or [10, 30, 100]
    print(f"| p = {p} |", *(f"n = {n} |" for n in sizes))
    print("|---" * (1 + len(sizes)) + "|")
    for name, shape in SHAPES.items():
        cells = []
        for n in sizes:
            rng = random.Random(1)
            pairs = shape(n, rng)
            form = run(circuit(pairs, p, n, None if name == "Plain ladder" else rng), "normalise")
            found = json.loads(run(form, "convert", "--to", "sdim", "--json"))["two_qudit_gates"]
            cells.append(f"{len(pairs)} → {found} |")
        print(f"| {name} |", *cells, flush=True)


if __name__ == "__main__":
    main()
