"""Cirq's circuits. It has no Clifford gates for qudits, so a gate goes by its matrix."""

from collections.abc import Iterable, Iterator
from typing import Any

from ._matrices import Assembly
from ._values import Error, optional, warn
from ._zxp import Circuit


def from_cirq(
    circuit: Any,
    *,
    qudits: Iterable[Any] | None = None,
    state: bool = False,
    drop_final_measurements: bool = False,
    ignore_phase: bool = False,
) -> Circuit:
    """A `cirq.Circuit` on `qudits`, or else on its own in sorted order, with its measurements and resets.

    A gate is recognised by its matrix, rounded as in `from_numpy`, and one that is not Clifford is an Error that
    names it. The global phase is kept. If it is no scalar of the calculus, that is an Error unless `ignore_phase`.

    >>> import cirq
    >>> qutrit = cirq.LineQid(0, dimension=3)
    >>> zxp.from_cirq(cirq.Circuit(cirq.XPowGate(dimension=3)(qutrit))).equals(zxp.Circuit("d 3\\nX 0"))
    True
    """
    cirq = optional("cirq", "cirq-core")
    if not isinstance(circuit, cirq.AbstractCircuit):
        raise TypeError(f"expected a cirq.Circuit, not {type(circuit).__name__}")
    order = sorted(circuit.all_qubits()) if qudits is None else list(qudits)
    line = {qudit: index for index, qudit in enumerate(order)}
    if len(line) < len(order) or not circuit.all_qubits() <= line.keys():
        raise Error("`qudits` must hold each of the circuit's qudits, and none twice")
    assembly = Assembly([qudit.dimension for qudit in order], order)

    def operations(within: Any) -> Iterator[Any]:
        for operation in within:
            if isinstance(operation.untagged, cirq.CircuitOperation) and operation.untagged.repeat_until is None:
                yield from operations(operation.untagged.mapped_circuit().all_operations())
            else:
                yield operation

    for index, moment in enumerate(circuit):
        for operation in operations(moment):
            gate, lines, where = operation.gate, [line[qudit] for qudit in operation.qubits], Where(operation, index)
            if isinstance(gate, cirq.MeasurementGate) and not any(gate.invert_mask) and not gate.confusion_map:
                for measured in lines:
                    # The second qudit keeps this from looking like a circuit that ends by measuring everything.
                    assembly.add_text(f"#\nd {assembly.prime} qudits=2\nM 0", [measured])
            elif isinstance(gate, cirq.ResetChannel):
                assembly.add_text(f"#\nd {assembly.prime}\nRESET 0", lines)
            elif isinstance(gate, cirq.IdentityGate):
                pass
            elif (matrix := cirq.unitary(operation, None)) is None:
                raise Error(f"{where} is not a Clifford gate, a plain measurement or a reset")
            elif lines:
                assembly.add_matrix(matrix, lines, where)
            else:
                assembly.add_phase(complex(matrix[0, 0]), where)
    return assembly.finish(ignore_phase, state, drop_final_measurements)


class Where:
    """Cirq is slow to print an operation, so that waits for an error."""

    def __init__(self, operation: Any, moment: int) -> None:
        self.operation, self.moment = operation, moment

    def __str__(self) -> str:
        text, gate = str(self.operation), self.operation.gate
        if gate is not None and ("\n" in text or " object at 0x" in text):
            # Such a gate has its name only in pictures, if at all.
            info = optional("cirq", "cirq-core").circuit_diagram_info(self.operation, default=None)
            drawn = info.wire_symbols[0].removesuffix("[1]") if info else ""
            name = drawn if drawn and "\n" not in drawn else type(gate).__name__
            text = f"{name}({', '.join(map(str, self.operation.qubits))})"
        return f"moment {self.moment}: `{' '.join(text.split())}`"


def give(circuit: Circuit) -> Any:
    cirq = optional("cirq", "cirq-core")
    prime, qudits = circuit.prime, cirq.LineQid.range(circuit.qudits, dimension=circuit.prime)
    fourier = cirq.MatrixGate(Circuit(f"#\nd {prime}\nH 0").to_numpy(), name="H", qid_shape=(prime,))
    known: dict[tuple[str, tuple[int, ...]], Any] = {}
    operations, outcomes = [], 0
    for index, (name, lines, labels) in enumerate(circuit.gates()):
        on = [qudits[line] for line in lines]
        if name in ("shift_by", "phase_by"):
            raise Error(f"gate {index} depends on an outcome, and Cirq has no gate to the power of one")
        if name in ("measure", "measure_x", "measure_reset"):
            measurement = cirq.measure(*on, key=f"m{outcomes}")
            outcomes += 1
            operations += [fourier(*on) ** -1, measurement, fourier(*on)] if name == "measure_x" else [measurement]
        if name in ("reset", "measure_reset"):
            operations.append(cirq.reset(*on))
        elif not name.startswith("measure"):
            if (name, labels) not in known:
                title = f"{name}({', '.join(map(str, labels))})" if labels else name
                matrix = circuit._alone(index).to_numpy()
                known[name, labels] = cirq.MatrixGate(matrix, name=title, qid_shape=(prime,) * len(on))
            operations.append(known[name, labels](*on))
    used = {qudit for operation in operations for qudit in operation.qubits}
    operations += [cirq.IdentityGate(qid_shape=(prime,))(qudit) for qudit in qudits if qudit not in used]
    return finished(cirq, operations, circuit)


def finished(cirq: Any, operations: list[Any], circuit: Circuit) -> Any:
    """Each operation goes as early as it can, but no measurement before an earlier one."""
    factor = complex(circuit.factor)
    powers = circuit.factor.powers
    if powers and powers[2]:
        warn(f"the original is this circuit times sqrt(p)^{powers[2]}, which Cirq cannot hold")
    if powers and powers[:2] != (0, 0):
        operations.append(cirq.global_phase_operation(factor / abs(factor)))
    moments: list[list[Any]] = []
    free: dict[Any, int] = {}
    for operation in operations:
        # The outcomes are one more wire, which every measurement is on.
        wires = [*operation.qubits, *["outcomes"] * isinstance(operation.gate, cirq.MeasurementGate)]
        moment = max((free.get(wire, 0) for wire in wires), default=0)
        moments += [[]] * (moment == len(moments))
        moments[moment].append(operation)
        free.update(dict.fromkeys(wires, moment + 1))
    return cirq.Circuit(map(cirq.Moment, moments))
