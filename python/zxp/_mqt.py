"""MQT Qudits' circuits. They are read from their gates, since its writer loses inverses and adds measurements."""

from typing import Any

from ._matrices import Assembly
from ._values import optional
from ._zxp import Circuit

# The core knows these, so no matrix is needed, however large the prime.
NAMED = {"H": "h q[0]", "S": "s q[0]", "X": "x q[0]", "Z": "z q[0]", "CSum": "csum q[0], q[1]"}


def from_mqt(circuit: Any, *, state: bool = False, ignore_phase: bool = False) -> Circuit:
    """An MQT Qudits `QuantumCircuit`. Gates other than h, s, x, z and csum go by their matrices, as in `from_cirq`.

    >>> from mqt.qudits.quantum_circuit import QuantumCircuit
    >>> circuit = QuantumCircuit(1, [5], 0)
    >>> _ = circuit.h(0).dag()
    >>> zxp.from_mqt(circuit).equals(zxp.Circuit("d 5\\nH_INV 0"))
    True
    """
    mqt = optional("mqt.qudits.quantum_circuit", "mqt.qudits")
    if not isinstance(circuit, mqt.QuantumCircuit):
        raise TypeError(f"expected an MQT QuantumCircuit, not {type(circuit).__name__}")
    assembly = Assembly(circuit.dimensions, [f"qudit {line}" for line in range(circuit.num_qudits)])
    for index, gate in enumerate(circuit.instructions):
        name, lines = type(gate).__name__, list(gate.reference_lines)
        if name in NAMED and type(gate).__module__.startswith("mqt.") and not gate.get_control_lines:
            register = f"qreg q [2][{assembly.prime},{assembly.prime}];"
            assembly.add_text(f"DITQASM 2.0;\n{register}\n{'inv @ ' * gate.dagger}{NAMED[name]};", lines)
        else:
            # MQT orders a gate's matrix by line, whichever is the control.
            assembly.add_matrix(gate.to_matrix(), sorted(lines), f"gate {index}, {name} on {lines},")
    return assembly.finish(ignore_phase, state, False)


def give(circuit: Circuit) -> Any:
    made = optional("mqt.qudits.quantum_circuit", "mqt.qudits").QuantumCircuit()
    made.from_qasm(circuit.export("mqt"))
    return made
