"""What a call costs from Python, beside the same work in Rust. Give the profile that the installed module has.

python benches/calls.py [PROFILE]
"""

import json
import random
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import zxp

SECONDS = 0.3
ROUNDS = 3


def circuit(qudits: int, layers: int) -> str:
    pairs = (random.Random(seed).sample(range(qudits), 2) for seed in range(layers))
    return "#\nd 5\n" + "".join(f"H {a}\nP {b}\nCNOT {a} {b}\n" for a, b in pairs)


def jobs(text: str) -> dict[str, Callable[[], object]]:
    diagram = zxp.Circuit(text)

    def session() -> None:
        session = zxp.Session(diagram)
        while matches := session.matches("fusion"):
            session.apply(matches[0])

    return {
        "read": lambda: zxp.Circuit(text),
        "adjoint": diagram.adjoint,
        "normalise": diagram.normalise,
        "equals": lambda: diagram.equals(diagram),
        "prove_normalise": lambda: zxp.prove_normalise(diagram),
        "flows": diagram.flows,
        "session": session,
    }


def in_python(job: Callable[[], object], times: int) -> float:
    start = time.process_time()
    for _ in range(times):
        job()
    return time.process_time() - start


def in_rust(command: list[str], times: int) -> float:
    start = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    subprocess.run([*command, str(times)], check=True)
    return float(sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - start)


def build(profile: str) -> str:
    command = ["cargo", "build", "--quiet", "--bench", "calls", "--profile", profile, "--message-format", "json"]
    messages = map(json.loads, subprocess.check_output(command, cwd=Path(__file__).parent).splitlines())
    return next(str(one["executable"]) for one in messages if one.get("target", {}).get("name") == "calls")


def main() -> None:
    program = build(sys.argv[1] if sys.argv[1:] else "release")
    print("| Call | Gates | Rust, µs | Python, µs | Ratio |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "circuit.chp")
        for qudits, layers in (2, 1), (20, 100):
            path.write_text(text := circuit(qudits, layers))
            for name, job in jobs(text).items():
                job()
                times, command = max(1, int(SECONDS * 2 / in_python(job, 2))), [program, name, str(path)]
                rounds = [(in_rust(command, 0), in_rust(command, times), in_python(job, times)) for _ in range(ROUNDS)]
                start, whole, python = (min(column) * 1e6 / times for column in zip(*rounds, strict=True))
                rust = whole - start
                print(f"| `{name}` | {3 * layers} | {rust:,.1f} | {python:,.1f} | {python / rust:.2f} |", flush=True)


if __name__ == "__main__":
    main()
