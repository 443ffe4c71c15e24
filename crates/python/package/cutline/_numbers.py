"""Lists of numbers, as the bytes of 64-bit integers that the native module takes."""

import math
import numbers
import sys
from array import array
from collections.abc import Mapping, Sequence, Set
from fractions import Fraction
from typing import Any

LARGEST = 2**63 - 1
FRACTION_HELP = "pass `scale_weights`, such as 1000, to multiply and round"


def is_array(value: object) -> bool:
    """Whether it is a NumPy array of numbers. Whoever has one has imported NumPy, so this need not."""
    numpy = sys.modules.get("numpy")
    return numpy is not None and isinstance(value, numpy.ndarray) and value.dtype != object


def require_a_list(name: str, values: object) -> None:
    """Refuses what can be iterated, but would not give numbers in an order of the caller's."""
    if type(values) is list:
        return
    if isinstance(values, (str, bytes, bytearray, Mapping, Set)) or not hasattr(values, "__iter__"):
        raise TypeError(f"`{name}` must be a list of numbers, not {type(values).__name__}")


def plain_array(name: str, values: Any, kinds: str) -> Any:
    if values.dtype.kind not in kinds and values.size:
        raise TypeError(f"`{name}` must hold whole numbers, not {values.dtype}")
    if values.ndim != 1:
        raise ValueError(f"`{name}` must have one dimension, not {values.ndim}")
    if hasattr(values, "mask") and values.mask.any():
        raise ValueError(f"`{name}` has masked entries")
    if values.dtype.kind == "u" and values.size and values.max() > LARGEST:
        raise ValueError(f"`{name}` holds a number that is too large")
    return values


def indices(name: str, values: Any) -> bytes:
    """Cells or parts, which must be integers."""
    if is_array(values):
        return bytes(plain_array(name, values, "iu").astype("=i8", copy=False).tobytes())
    require_a_list(name, values)
    try:
        return array("q", values).tobytes()
    except TypeError as error:
        raise TypeError(f"`{name}` must hold whole numbers: {error}") from None
    except OverflowError:
        raise ValueError(f"`{name}` holds a number that is too large") from None


def view(packed: bytes) -> Sequence[int]:
    """The numbers that `indices` or `amounts` has packed."""
    return memoryview(packed).cast("q")


def highest(packed: bytes) -> int:
    """The same for their maximum, which is -1 if there is none."""
    numpy = sys.modules.get("numpy")
    if numpy is not None and packed:
        return int(numpy.frombuffer(packed, "=i8").max())
    return max(view(packed), default=-1)


def whole(name: str, values: Any) -> Any:
    """An array of floats as integers, if they all are."""
    numpy = sys.modules["numpy"]
    is_whole = (abs(values) <= 2**53) & (values == numpy.floor(values))
    if not is_whole.all():
        raise TypeError(f"`{name}` must hold whole numbers, not {values[~is_whole].flat[0]}")
    return values.astype("i8")


def ratios(name: str, values: Any) -> list[int]:
    """Whole numbers in the ratio of some real ones. A float stands for a simple fraction, as 1 / 3 does."""
    require_a_list(name, values)
    listed = list(values)
    if not all(isinstance(value, numbers.Real) for value in listed):
        raise TypeError(f"`{name}` must be a number for each part")
    if not listed or not all(0 < value < math.inf for value in listed):
        raise ValueError(f"`{name}` must be a number above 0 for each part")
    largest = max(listed)
    relative = [Fraction(float(value / largest)).limit_denominator(10**6) for value in listed]
    unit = min(math.lcm(*(value.denominator for value in relative)), 10**12)
    return [max(round(value * unit), 1) for value in relative]


def amounts(name: str, values: Any, scale: float | None) -> bytes:
    """Weights or sizes. A float must be whole, unless there is a `scale` to multiply by before rounding."""
    if is_array(values):
        return _array_amounts(name, plain_array(name, values, "biuf"), scale)
    require_a_list(name, values)
    listed = list(values)
    if scale is None:
        try:
            return indices(name, listed)
        except TypeError:
            pass  # One of them is a float, or no number. The slow way says which.
    return indices(name, [_amount(f"{name}[{at}]", value, scale) for at, value in enumerate(listed)])


def _amount(name: str, value: Any, scale: float | None) -> int:
    if not isinstance(value, numbers.Number) or isinstance(value, complex):
        raise TypeError(f"`{name}` is {value!r}, which is no real number")
    real: Any = value
    if not 0 <= real <= LARGEST:
        raise ValueError(f"`{name}` is {value}, but must be from 0 to 2^60")
    if scale is not None:
        return math.floor(min(float(real) * scale, LARGEST) + 0.5)
    if real != int(real):
        raise ValueError(f"`{name}` is {value}, which is not whole; {FRACTION_HELP}")
    return int(real)


def _array_amounts(name: str, values: Any, scale: float | None) -> bytes:
    numpy = sys.modules["numpy"]
    if values.dtype.kind == "f" or scale is not None:
        given = values.astype(float)
        values = given if scale is None else numpy.floor(given * scale + 0.5)
        is_good = (given >= 0) & (values <= 2**60) & (values == numpy.floor(values))
        if not is_good.all():
            at = int(numpy.argmin(is_good))
            _amount(f"{name}[{at}]", given[at].item(), scale)
            raise ValueError(f"`{name}[{at}]` is too large")
    return bytes(values.astype("=i8", copy=False).tobytes())
