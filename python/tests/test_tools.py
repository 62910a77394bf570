"""Other packages' objects, both ways, against those packages' own matrices."""

import random

import cirq
import numpy as np
import pytest
import scipy.sparse
import sdim
import zxp
from mqt.qudits.quantum_circuit import QuantumCircuit

lossy = pytest.mark.filterwarnings("ignore::zxp.Warning")
A, B, C = cirq.LineQid.range(3, dimension=3)


def random_sdim(p, seed):
    rng, circuit = random.Random(seed), sdim.Circuit(3, p)
    for name in ["I"] * 3 + rng.choices(["H", "H_INV", "P", "P_INV", "X", "Z_INV", "CNOT", "CZ_INV", "SWAP"], k=25):
        count = 2 if name[0] in "CS" else 1
        circuit.add_gate(name, *rng.sample(range(3), count))
    return circuit


def sdim_matrix(circuit):
    return sdim.circuit_to_cirq_circuit(circuit).unitary(cirq.LineQid.range(3, dimension=circuit.dimension))


def mqt_matrix(circuit):
    matrix = np.eye(int(np.prod(circuit.dimensions)))
    for gate in circuit.instructions:
        matrix = gate.to_matrix(identities=2) @ matrix
    return matrix


def gate(matrix):
    return cirq.MatrixGate(np.array(matrix), qid_shape=(3,) * round(np.log(len(matrix)) / np.log(3)), name="mine")


@lossy
@pytest.mark.parametrize("p, seed", [(3, 0), (3, 1), (5, 2), (7, 3)])
def test_a_circuit_keeps_its_matrix_through_each_tool(p, seed):
    original = random_sdim(p, seed)
    ours, matrix = zxp.from_sdim(original), sdim_matrix(original)
    assert np.allclose(ours.to_numpy(), matrix)
    assert np.allclose(sdim_matrix(ours.to_sdim()), matrix)
    assert zxp.from_cirq(sdim.circuit_to_cirq_circuit(original)).equals(ours)
    for same in ours, ours.normalise():
        assert np.allclose(same.to_cirq().unitary(), matrix)
        assert zxp.from_cirq(same.to_cirq()).equals(ours)
    assert cirq.allclose_up_to_global_phase(mqt_matrix(ours.to_mqt()), matrix)
    assert zxp.from_numpy(matrix, p).equals(ours)


def test_mqt_keeps_its_inverses_and_gates_given_by_matrices():
    circuit = QuantumCircuit(3, [5] * 3, 0)
    circuit.h(0).dag()
    circuit.csum([2, 0]).dag()
    circuit.s(2).dag()
    circuit.pm(1, [1, 3, 0, 2, 4])
    circuit.cu_two([0, 1], zxp.Circuit("#\nd 5\nH 1\nCNOT 0 1").to_numpy())
    circuit.z(1)
    circuit.x(2)
    assert np.allclose(zxp.from_mqt(circuit).to_numpy(), mqt_matrix(circuit))
    circuit.x(1).control([0], [1])
    with pytest.raises(zxp.Error, match=r"gate 7, X on \[0, 1\], is not a Clifford"):
        zxp.from_mqt(circuit)


def test_a_global_phase_is_kept_or_refused():
    exact = cirq.Circuit(gate(1j * np.eye(3))(A), cirq.global_phase_operation(np.exp(2j * np.pi / 3)))
    assert str(zxp.from_cirq(exact).factor) == "i * omega"
    turned = cirq.Circuit(gate(np.exp(0.1j) * np.eye(3))(A))
    with pytest.raises(zxp.Error, match=r"moment 0: `mine\(q\(0\) \(d=3\)\)` has a global phase"):
        zxp.from_cirq(turned)
    assert zxp.from_cirq(turned, ignore_phase=True).factor == 1
    assert zxp.from_cirq(turned + cirq.inverse(turned)).factor == 1


@pytest.mark.parametrize(
    "operation, words",
    [
        (gate(np.diag(np.exp(2j * np.pi * np.array([0, 1, 8]) / 9)))(A), "`mine(q(0) (d=3))` is not a Clifford"),
        (gate(np.diag([1, 1, np.exp(1e-7j)]))(A), "is not a Clifford"),
        (gate(np.diag(np.exp(2j * np.pi / 3 * np.outer([0, 1, 1], [0, 1, 2]).ravel())))(A, B), "is not a Clifford"),
        (cirq.XPowGate(dimension=3, exponent=0.5)(A), "X**0.5"),
        (cirq.XPowGate(dimension=3)(A).controlled_by(B), "is not a Clifford"),
        (cirq.XPowGate(dimension=3)(A).with_classical_controls("m"), "is not a Clifford"),
        (cirq.measure(A, invert_mask=(True,)), "plain measurement"),
        (cirq.H(cirq.LineQubit(7)), "has dimension 2"),
    ],
)
def test_a_gate_that_is_not_clifford_is_refused_by_name(operation, words):
    with pytest.raises(zxp.Error) as caught:
        zxp.from_cirq(cirq.Circuit(cirq.IdentityGate(qid_shape=(3,))(C), operation))
    assert words in str(caught.value)


def test_cirq_keeps_the_order_of_qudits_and_of_outcomes():
    ours = zxp.Circuit("#\nd 3 qudits=4\nH 2\nCNOT 2 0\nP 0\nM_X 0\nM 1\nRESET 2")
    assert zxp.from_cirq(ours.to_cirq()).equals(ours)
    block = cirq.CircuitOperation(cirq.FrozenCircuit(cirq.XPowGate(dimension=3)(A)), repetitions=2)
    assert zxp.from_cirq(cirq.Circuit(block), qudits=[B, A]).equals(zxp.Circuit("#\nd 3\nX_INV 1"))


def test_what_a_tool_cannot_hold_is_a_warning():
    with pytest.warns(zxp.Warning, match="times omega, which sdim cannot hold"):
        zxp.Diagram("prime 3; inputs a; outputs b; a -- b; scalar omega").to_sdim()


def test_a_check_matrix_gives_an_encoder_into_its_code():
    shifts = [[1, 0, 0, -1, 0], [0, 1, -1, 0, 0]]
    rows = np.array([np.concatenate([np.roll(half, k) for half in shifts]) for k in range(4)])
    code = zxp.Code.from_check_matrix(scipy.sparse.csr_array(rows), 3)
    assert (code.check_matrix() == rows % 3).all()
    encoder = code.encoder().to_numpy()
    assert np.allclose(encoder.conj().T @ encoder, np.eye(3))
    x, z = np.roll(np.eye(3), 1, axis=0), np.diag(np.exp(2j * np.pi * np.arange(3) / 3))
    for row in rows % 3:
        factors = (np.linalg.matrix_power(x, a) @ np.linalg.matrix_power(z, b) for a, b in zip(row[:5], row[5:]))
        assert np.allclose(cirq.kron(*factors) @ encoder, encoder)


def test_a_channel_is_its_superoperator():
    unitary = zxp.Circuit("#\nd 3\nH 0\nP 0")
    matrix = unitary.to_numpy()
    assert np.allclose(zxp.Diagram(f"{unitary}mixed").to_numpy(), np.kron(matrix, matrix.conj()))
