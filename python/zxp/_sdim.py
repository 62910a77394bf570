"""sdim's circuits, by way of its own files."""

import tempfile
from pathlib import Path
from typing import Any

from ._values import optional
from ._zxp import Circuit


def from_sdim(circuit: Any, **options: Any) -> Circuit:
    """An `sdim.Circuit`, with its detectors. The options are those of `read`.

    An error's line is that of the file which `sdim.write_circuit` writes, where operation n is on line n + 4.

    >>> import sdim
    >>> bell = sdim.Circuit(2, 3)
    >>> bell.add_gate("H", 0)
    >>> bell.add_gate("N1", 0, prob=0.01)
    >>> bell.add_gate("CNOT", 0, 1)
    >>> zxp.from_sdim(bell, ignore_noise=True)
    <zxp.Circuit of 2 gates on 2 qudits, p = 3>
    """
    sdim = optional("sdim", "sdim")
    if not isinstance(circuit, sdim.Circuit):
        raise TypeError(f"expected an sdim.Circuit, not {type(circuit).__name__}")
    with tempfile.TemporaryDirectory() as folder:
        text = Path(sdim.write_circuit(circuit, "circuit.chp", "sdim", folder)).read_text(encoding="utf-8")
    return Circuit(text, **options)


def give(circuit: Circuit) -> Any:
    sdim = optional("sdim", "sdim")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "circuit.chp")
        path.write_text(circuit.export("sdim"), encoding="utf-8")
        return sdim.read_circuit(str(path))
