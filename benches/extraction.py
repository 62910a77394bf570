"""Counts the two-qudit gates that come back from a circuit's canonical form alone.

    python benches/extraction.py path/to/zxp [--qudits 10 30 100] [--primes 3 7 1009] [--seeds 2] [--shapes WORD…]

A cell is the gates that came back over those that went in: the mean and the worst, over the primes and seeds. With
`--given`, zxp gets the circuit itself. Except in a plain shape, each gate is a SUM or a CZ, after random single-qudit
gates on both its qudits.
"""

import argparse
import itertools
import json
import math
import random
import statistics
import subprocess
from collections.abc import Callable
from dataclasses import dataclass

Pairs = list[tuple[int, int]]


def scattered(count: int, n: int, rng: random.Random) -> Pairs:
    return [(a, b) for a, b in (rng.sample(range(n), 2) for _ in range(count))]


def ladder(n: int) -> Pairs:
    return [(a, a + 1) for a in range(n - 1)]


def grid(n: int) -> Pairs:
    side = math.isqrt(n)
    return [(a, b) for a in range(n) for b in (a + 1, a + side) if b < n and (b == a + side or b % side)]


def star(n: int) -> Pairs:
    return [(0, a) for a in range(1, n)]


@dataclass
class Shape:
    name: str
    pairs: Callable[[int, random.Random], Pairs]
    is_plain: bool = False
    is_state: bool = False


SHAPES = [
    Shape("Plain ladder of SUM", lambda n, _: ladder(n), is_plain=True),
    Shape("Two ladders", lambda n, _: ladder(n) * 2),
    Shape("Four layers of bricks", lambda n, _: [pair for layer in range(4) for pair in ladder(n)[layer % 2 :: 2]]),
    Shape("Square grid", lambda n, _: grid(n)),
    Shape("Two random trees", lambda n, rng: [(rng.randrange(a), a) for _ in range(2) for a in range(1, n)]),
    Shape("n scattered", lambda n, rng: scattered(n, n, rng)),
    Shape("2n scattered", lambda n, rng: scattered(2 * n, n, rng)),
    Shape("2n scattered, plain SUM", lambda n, rng: scattered(2 * n, n, rng), is_plain=True),
    Shape("2n scattered, as a state", lambda n, rng: scattered(2 * n, n, rng), is_state=True),
    Shape("Star", lambda n, _: star(n)),
    Shape("Two rounds of a star", lambda n, _: star(n) * 2),
    Shape("2n on half of the qudits", lambda n, rng: scattered(2 * n, n // 2, rng)),
    Shape("2n² scattered (dense)", lambda n, rng: scattered(2 * n * n, n, rng)),
]


def circuit(pairs: Pairs, p: int, n: int, rng: random.Random | None) -> str:
    lines = ["#", f"d {p} qudits={n}"]
    for a, b in pairs:
        if rng:
            lines += [f"{name} {qudit}" for qudit in (a, b) for name in rng.choices("HHPPXZ", k=5)]
        lines.append(f"{rng.choice(['CNOT', 'CZ']) if rng else 'CNOT'} {a} {b}")
    return "\n".join(lines)


def ratio(zxp: str, shape: Shape, n: int, p: int, seed: int, is_given: bool) -> float:
    def run(text: str, *arguments: str) -> str:
        return subprocess.run([zxp, *arguments, "-"], input=text, capture_output=True, text=True, check=True).stdout

    rng, start = random.Random(f"{n} {p} {seed}"), ["--state"] * shape.is_state
    pairs = shape.pairs(n, rng)
    text = circuit(pairs, p, n, None if shape.is_plain else rng)
    if is_given:
        answer = run(text, "convert", "--extract", "--json", *start)
    else:
        answer = run(run(text, "normalise", *start), "convert", "--to", "sdim", "--json")
    return int(json.loads(answer)["two_qudit_gates"]) / len(pairs)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("zxp", help="the command to measure")
    parser.add_argument("--qudits", type=int, nargs="+", default=[10, 30, 100])
    parser.add_argument("--primes", type=int, nargs="+", default=[3, 7, 1009])
    parser.add_argument("--seeds", type=int, default=2)
    parser.add_argument("--shapes", nargs="+", default=[""], help="only those whose names hold one of these words")
    parser.add_argument("--given", action="store_true", help="give zxp the circuit, and not its canonical form")
    options = parser.parse_args()
    print("| Shape |", *(f"n = {n} |" for n in options.qudits))
    print("|---" * (1 + len(options.qudits)) + "|")
    for shape in (shape for shape in SHAPES if any(word in shape.name for word in options.shapes)):
        cells = []
        for n in options.qudits:
            cases = itertools.product(options.primes, range(options.seeds))
            ratios = [ratio(options.zxp, shape, n, p, seed, options.given) for p, seed in cases]
            cells.append(f"{statistics.mean(ratios):.2f}, {max(ratios):.2f} |")
        print(f"| {shape.name} |", *cells, flush=True)


if __name__ == "__main__":
    main()
