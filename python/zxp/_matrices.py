"""Between arrays of floats and exact matrices. Rounding ends here: the core decides what is a stabiliser matrix."""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from ._values import Error
from ._zxp import Circuit, Diagram, Scalar, _assemble, _with_entries

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import ArrayLike, NDArray

# How far an entry may be from an exact one, as a share of the largest.
TOLERANCE = 1e-9
SINGLE_TOLERANCE = 1e-6


def array(data: bytearray, columns: int) -> NDArray[np.complex128]:
    import numpy as np

    return np.frombuffer(data, dtype=np.complex128).reshape(-1, columns)


def integers(entries: list[int], height: int, width: int) -> NDArray[np.int64]:
    import numpy as np

    return np.array(entries, dtype=np.int64).reshape(height, width)


def rows(matrix: Any, prime: int) -> tuple[int, list[list[int]]]:
    """The number of qudits, and the rows of a check matrix. The core finds those of the wrong length."""
    import numpy as np

    matrix = matrix.toarray() if hasattr(matrix, "toarray") else matrix
    matrix = np.asarray(matrix) if hasattr(matrix, "__array__") else list(matrix)
    made = []
    for index, given in enumerate(matrix):
        row = np.asarray(given)
        if row.ndim != 1:
            raise Error(f"row {index} of the check matrix is no list of numbers")
        if row.dtype.kind not in "biu":
            for column, entry in enumerate(row.tolist()):
                if not (isinstance(entry, int) or isinstance(entry, float) and entry.is_integer()):
                    raise Error(f"row {index}, column {column} of the check matrix is {entry!r}, and not an integer")
            row = np.array([int(entry) % prime for entry in row.tolist()])
        made.append((row % np.uint64(prime) if row.dtype == np.uint64 else row.astype(np.int64)).tolist())
    width = len(made[0]) if made else matrix.shape[-1] if isinstance(matrix, np.ndarray) else 0
    return width // 2, made


def exact(value: complex, prime: int, tolerance: float) -> Scalar | None:
    """The scalar of the calculus that is this near, if there is one."""
    r = round(2 * math.log(abs(value), prime))
    quarters = round(cmath.phase(value) / math.tau * 4 * prime)
    # A turn is 4p of these, of which i is p and omega is 4.
    s, t = quarters * prime % 4, quarters * pow(4, -1, prime) % prime
    if s % 2 and prime % 4 == 1:
        return None
    scalar = Scalar(prime, s, t, r)
    return scalar if abs(complex(scalar) - value) <= tolerance * abs(value) else None


def recognise(matrix: ArrayLike, prime: int) -> tuple[Diagram, complex] | None:
    """A diagram, and the number that it lacks, which is 1 unless that is no scalar of the calculus."""
    import numpy as np

    one, given = Scalar(prime), np.asarray(matrix)
    tolerance = SINGLE_TOLERANCE if given.dtype in (np.complex64, np.float32) else TOLERANCE
    shape = (len(given), 1) if given.ndim == 1 else given.shape
    wires = [round(math.log(max(size, 1), prime)) for size in shape]
    if len(shape) != 2 or tuple(prime**count for count in wires) != shape:
        raise Error(f"a matrix has a power of {prime} rows and of columns, and this array's shape is {given.shape}")
    entries = given.astype(np.complex128).ravel()
    if not np.isfinite(entries).all():
        return None
    support = abs(entries) > tolerance * abs(entries).max()
    first = complex(entries[support.argmax()]) or 1
    powers = np.rint(np.angle(entries / first) / math.tau * prime).astype(int) % prime
    if abs(entries / first - support * np.exp(1j * math.tau * powers / prime)).max() > tolerance:
        return None
    scalar = exact(first, prime, tolerance)
    factor = scalar or exact(abs(first), prime, tolerance) or one
    diagram = _with_entries(prime, (wires[1], wires[0]), np.where(support, powers, -1).tolist(), factor)
    return None if diagram is None else (diagram, 1 if scalar else first / complex(factor))


def from_numpy(matrix: ArrayLike, prime: int) -> Diagram:
    """A pure diagram with this matrix, scalar included, in the order of `Diagram.to_numpy`. A vector is a state.

    Each entry is rounded to an exact one within 1e-9 of it, or 1e-6 in single precision, relative to the largest.

    >>> zxp.from_numpy([[0, 0, 1], [1, 0, 0], [0, 1, 0]], 3).equals(zxp.Circuit("d 3\\nX 0"))
    True
    """
    found = recognise(matrix, prime)
    if found is None:
        raise Error(f"no stabiliser diagram at p = {prime} has this matrix, or a multiple of it")
    if found[1] != 1:
        raise Error(f"this is a stabiliser matrix times {found[1]:.6g}, which is no scalar at p = {prime}")
    return found[0]


class Assembly:
    """A circuit in the making, from another tool's operations."""

    def __init__(self, dimensions: Sequence[int], names: Sequence[object]) -> None:
        if not dimensions:
            raise Error("the circuit has no qudits, and so no dimension")
        for name, dimension in zip(names, dimensions, strict=True):
            if dimension != dimensions[0]:
                raise Error(f"{name} has dimension {dimension} and {names[0]} has {dimensions[0]}; all need the same")
        self.prime, self.qudits = int(dimensions[0]), len(dimensions)
        self.one = Scalar(self.prime)
        self.parts: list[tuple[Circuit, list[int]]] = []
        self.known: dict[object, tuple[Circuit, complex]] = {}
        # Phases that are no scalars of the calculus may still cancel.
        self.phase: complex = 1
        self.phased: object = None

    def add_text(self, text: str, lines: list[int]) -> None:
        if text not in self.known:
            self.known[text] = (Circuit(text), 1)
        self.parts.append((self.known[text][0], lines))

    def add_matrix(self, matrix: NDArray[Any], lines: list[int], where: object) -> None:
        key = (matrix.dtype, matrix.tobytes())
        if key not in self.known:
            found = recognise(matrix, self.prime) if len(matrix) == self.prime ** len(lines) else None
            if found is None:
                raise Error(f"{where} is not a Clifford gate")
            try:
                self.known[key] = (found[0].extract(), found[1])
            except Error as cause:
                raise Error(f"{where} is not a Clifford gate: {cause}") from None
        self.add_phase(self.known[key][1], where)
        self.parts.append((self.known[key][0], lines))

    def add_phase(self, phase: complex, where: object) -> None:
        self.phase *= phase
        if phase != 1 and self.phased is None and not exact(phase, self.prime, TOLERANCE):
            self.phased = where

    def finish(self, ignore_phase: bool, state: bool, drop_final_measurements: bool) -> Circuit:
        factor = exact(self.phase, self.prime, TOLERANCE * (1 + len(self.parts)))
        circuit = _assemble(self.prime, self.qudits, self.parts, factor or self.one, state, drop_final_measurements)
        if factor is None and not ignore_phase and not circuit.is_mixed:
            raise Error(
                f"{self.phased} has a global phase that is no scalar at p = {self.prime}, and that leaves the circuit "
                f"with {self.phase:.6g}\n  help: `ignore_phase=True` drops it"
            )
        return circuit
