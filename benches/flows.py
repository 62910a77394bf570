"""Times `zxp flows` and `--check-detectors` beside Stim's `flow_generators`, on one toric-code memory.

    python benches/flows.py path/to/zxp [SIDE]

It needs `pip install sdim stim`. Stim gets the same gate list on qubits. Times are CPU seconds, the least of three:
the whole process for zxp, and the one call for Stim.
"""

import resource
import runpy
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import sdim
import stim

STIM_NAMES = {"H": "H", "H_INV": "H", "CNOT": "CX", "CNOT_INV": "CX", "M": "M", "RESET": "R"}


def as_stim(circuit: sdim.Circuit) -> str:
    lines = []
    for gate in circuit.operations:
        if gate.name in STIM_NAMES:
            qudits = (str(qudit) for qudit in (gate.qudit_index, gate.target_index) if qudit is not None)
            lines.append(" ".join([STIM_NAMES[gate.name], *qudits]))
    return "\n".join(lines)


def cpu_seconds(work: Callable[[], object]) -> float:
    def now() -> float:
        children = resource.getrusage(resource.RUSAGE_CHILDREN)
        return time.process_time() + children.ru_utime + children.ru_stime

    def once() -> float:
        start = now()
        work()
        return now() - start

    return min(once() for _ in range(3))


def main() -> None:
    zxp, side = sys.argv[1], int(sys.argv[2]) if len(sys.argv) > 2 else 15
    circuit = runpy.run_path(str(Path(__file__).parent.parent / "examples" / "toric_memory.py"))["memory"](side, side)
    print(f"| Toric memory, side {side} | Seconds |\n|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        path = sdim.write_circuit(circuit, "toric.chp", directory=folder)
        for options in ([], ["--state"], ["--check-detectors"]):
            command = [zxp, "flows", *options, "--ignore-noise", path]
            seconds = cpu_seconds(partial(subprocess.run, command, stdout=subprocess.DEVNULL, check=True))
            print(f"| `{' '.join(['zxp flows', *options])}` | {seconds:.2f} |")
    print(f"| Stim's `flow_generators` | {cpu_seconds(stim.Circuit(as_stim(circuit)).flow_generators):.2f} |")


if __name__ == "__main__":
    main()
