"""Compares zxp with sdim and MQT Qudits on circuits that measure.

    python tests/peers/experiments.py path/to/zxp

It needs `pip install sdim mqt.qudits`. Each tool writes the files itself.
"""

import json
import random
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import sdim
from circuits import Zxp, mqt_matrix
from mqt.qudits.quantum_circuit import QuantumCircuit

SHOTS = 40
MEASURING = ("M", "M_X", "RESET")


def require(holds: bool, what: str, path: Path) -> None:
    if not holds:
        sys.exit(f"{what} differs on:\n{path.read_text()}")


def random_experiment(rng: random.Random, p: int, width: int) -> sdim.Circuit:
    """Its noise has probability 0, in each of the ways that sdim can say so."""
    circuit, records = sdim.Circuit(width, p), 0
    for name in rng.choices(["H", "P", "X", "Z", "CNOT", "CZ_INV", "MR", "M", "M_X", "N1", "N2", "D", "LO"], k=40):
        first, second = rng.sample(range(width), 2)
        if name == "N1":
            circuit.add_gate(name, first, noise_channel=rng.choice("dfp"), prob=0.0)
        elif name == "N2":
            noise = rng.choice([{"prob": 0}, {"prob_dist": [1.0] + [0.0] * (p**4 - 1)}])
            circuit.add_gate(name, first, second, **noise)
        elif name in ("D", "LO"):
            terms = [f"{rng.randrange(1, p)} * rec[{rng.randrange(-records, records)}]" for _ in range(min(records, 2))]
            circuit.add_gate(name, expr=" - ".join(terms) or "0", label=rng.choice(['a "b" # {c} \\', 7, None]))
        else:
            circuit.add_gate(name, *((first, second) if name[0] == "C" else (first,)))
            records += name in ("M", "M_X")
    return circuit


def shot(circuit: sdim.Circuit) -> list[int]:
    """The outcomes of one run of sdim's tableau, resets included, in the order of time."""
    program = sdim.Program(circuit)
    program.simulate(shots=1)
    rounds = [iter(results) for results in program.measurement_results]
    measuring = (operation for operation in circuit.operations if operation.name in MEASURING)
    return [int(next(rounds[operation.qudit_index])[0].measurement_value) for operation in measuring]


def rank(rows: list[list[int]], p: int) -> int:
    matrix, found = np.array(rows) % p, 0
    for column in range(matrix.shape[1]):
        for pivot in matrix[np.flatnonzero(matrix[:, column])[:1]]:
            matrix = (matrix * pivot[column] - np.outer(matrix[:, column], pivot)) % p
            found += 1
    return found


def compare_outcomes(zxp: Zxp, circuit: sdim.Circuit, path: Path) -> None:
    """sdim's shots lie in the affine space of outcomes that zxp gives, and span it."""
    p, shots = circuit.dimension, [shot(circuit) for _ in range(SHOTS)]
    flows = json.loads(zxp.run("flows", "--state", "--reset-outcomes", path))
    fixed = [flow for flow in flows["flows"] if not any(flow["output"].values())]
    for outcomes in shots:
        value = dict(zip(flows["outcomes"], outcomes, strict=True))
        sums = (flow["omega"] + sum(k * value[name] for name, k in flow["outcomes"].items()) for flow in fixed)
        require(all(total % p == 0 for total in sums), "an outcome", path)
    require(rank([[1, *outcomes] for outcomes in shots], p) == 1 + len(shots[0]) - len(fixed), "the span", path)


def detectors(circuit: sdim.Circuit) -> list[object]:
    """The detectors and the measurements among which they stand."""
    kept = (*MEASURING, "DETECTOR", "LOGICAL_OBSERVABLE")
    return [(gate.name, gate.qudit_index, gate.params or {}) for gate in circuit.operations if gate.name in kept]


def compare_verdicts(zxp: Zxp, circuit: sdim.Circuit, path: Path) -> None:
    """The lines that zxp finds not deterministic are those that vary in sdim's own detector samples."""
    _, samples = sdim.Program(circuit).simulate(shots=SHOTS)
    rows = {"DETECTOR": iter(samples["detectors"]), "LOGICAL_OBSERVABLE": iter(samples["logicals"])}
    lines = enumerate(circuit.operations, 4)
    varying = [line for line, gate in lines if gate.name in rows and np.any(next(rows[gate.name])["data"])]
    done = subprocess.run([zxp.command, "flows", "--check-detectors", "--json", path], capture_output=True, check=False)
    require([fault["line"] for fault in json.loads(done.stdout)["faults"]] == varying, "a verdict", path)


def compare_sdim(zxp: Zxp, rng: random.Random, p: int, folder: Path) -> None:
    circuit = random_experiment(rng, p, 4)
    path, copy = Path(sdim.write_circuit(circuit, "source.chp", "Z 0 and more", str(folder))), folder / "copy.chp"
    compare_outcomes(zxp, circuit, path)
    compare_verdicts(zxp, circuit, path)
    zxp.convert(path, copy, p)
    require(detectors(sdim.read_circuit(str(copy))) == detectors(circuit), "a detector", path)
    compare_outcomes(zxp, sdim.read_circuit(str(copy)), path)

    *head, body = path.read_text().split("\n", 3)
    path.write_text("\n".join([*head, "REPEAT 2 {", body, "}"]))
    zxp.convert(path, copy, p)
    require(detectors(sdim.read_circuit(str(copy))) == detectors(circuit * 2), "a block", path)


def compare_mqt(zxp: Zxp, rng: random.Random, p: int, folder: Path) -> None:
    circuit, path, bare = QuantumCircuit(2, [p, p], 0), folder / "source.qasm", folder / "bare.zx"
    for name in rng.choices(["h", "s", "x", "z", "csum"], k=10):
        getattr(circuit, name)(rng.sample(range(2), 2) if name == "csum" else rng.randrange(2))
    path.write_text(circuit.to_qasm())
    zxp.convert(path, bare, p, "--drop-final-measurements")
    require(np.allclose(zxp.matrix(bare, p), mqt_matrix(path)), "MQT's export", path)


def main() -> None:
    zxp, rng, primes = Zxp(sys.argv[1]), random.Random(1), [3, 5, 7] * 4
    with tempfile.TemporaryDirectory() as folder:
        for p in primes:
            compare_sdim(zxp, rng, p, Path(folder))
            compare_mqt(zxp, rng, p, Path(folder))
    print(f"{len(primes)} experiments from sdim and {len(primes)} exports from MQT agree")


if __name__ == "__main__":
    main()
