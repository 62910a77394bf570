"""Seeded inputs for the benchmarks."""

import random
from collections.abc import Iterator

Gate = tuple[str, tuple[int, ...]]

SEED = 1


def random_gates(qudits: int, count: int) -> list[Gate]:
    """Gates uniform over H, S, CZ and SUM, under their sdim names."""
    rng = random.Random(SEED)
    names = (rng.choice(["H", "P", "CZ", "CNOT"]) for _ in range(count))
    return [(name, tuple(rng.sample(range(qudits), 2 if name.startswith("C") else 1))) for name in names]


def brickwork_gates(qudits: int, depth: int) -> list[Gate]:
    """Each layer puts H or S on every qudit, then CZ or SUM on alternate neighbours."""
    rng = random.Random(SEED)
    gates: list[Gate] = []
    for layer in range(depth):
        gates += [(rng.choice(["H", "P"]), (q,)) for q in range(qudits)]
        gates += [(rng.choice(["CZ", "CNOT"]), (q, q + 1)) for q in range(layer % 2, qudits - 1, 2)]
    return gates


def circuit_text(prime: int, qudits: int, gates: list[Gate]) -> str:
    lines = (f"{name} {' '.join(map(str, operands))}\n" for name, operands in gates)
    return f"benchmark\n#\nd {prime} qudits={qudits}\n" + "".join(lines)


def _spiders(count: int) -> Iterator[str]:
    rng = random.Random(SEED)
    return (f"v{k}: Z({rng.randrange(3)}, {rng.randrange(3)})" for k in range(count))


def _diagram_text(*parts: Iterator[str] | list[str]) -> str:
    return "prime 3\n" + "".join(f"{line}\n" for part in parts for line in part)


def chain_text(spiders: int, edge: str = "--") -> str:
    ends = ["inputs a", "outputs b", "a -- v0", f"v{spiders - 1} -- b"]
    return _diagram_text(ends, _spiders(spiders), (f"v{k} {edge} v{k + 1}" for k in range(spiders - 1)))


def star_text(leaves: int, edge: str = "--") -> str:
    """The centre comes last, so that file order gives no help."""
    centre = ["outputs b", "centre: Z", "centre -- b"]
    return _diagram_text(_spiders(leaves), centre, (f"v{k} {edge} centre" for k in range(leaves)))


def ghz_text(outputs: int) -> str:
    names = [f"o{k}" for k in range(outputs)]
    return _diagram_text([f"outputs {' '.join(names)}", "centre: Z"], (f"centre -- {name}" for name in names))


def random_text(prime: int, spiders: int, seed: int, grounds: int) -> str:
    """A map on one qupit, with spiders of both colours and half as many edges again, loops and parallel ones too."""
    rng = random.Random(seed)
    lines = [f"prime {prime}", "inputs a", "outputs b"]
    lines += (f"v{k}: {rng.choice('ZX')}({rng.randrange(prime)}, {rng.randrange(prime)})" for k in range(spiders))
    ends = ["a", "b", *["ground"] * grounds, *(f"v{rng.randrange(spiders)}" for _ in range(spiders * 3 // 2))]
    lines += (f"{end} {rng.choice(['--', f'-H({rng.randrange(1, prime)})-'])} v{rng.randrange(spiders)}" for end in ends)
    return "".join(f"{line}\n" for line in lines)


def shuffled(diagram: str) -> str:
    lines = diagram.splitlines(keepends=True)
    random.Random(SEED).shuffle(lines)
    return "".join(lines)
