"""Splits a netlist, graph or sparse matrix into balanced parts with the fewest cut nets, and proves it.

>>> import cutline
>>> result = cutline.solve([[0, 1, 2], [2, 3], [3, 4, 5]])
>>> result.status, result.cut, result.lower_bound
('optimal', 1, 1)

`solve` takes lists of nets, NumPy arrays, SciPy sparse matrices, NetworkX graphs and files. `verify` checks
any partition, and a certificate. `cutline.cotengra.register` makes Cutline a method of cotengra.
"""

from . import _native, cotengra
from ._doubts import ReadingWarning
from ._netlist import Netlist, read
from ._result import Progress, Resource, Result, Verdict
from ._solve import solve
from ._verify import verify

__all__ = [
    "Netlist",
    "Progress",
    "ReadingWarning",
    "Resource",
    "Result",
    "Verdict",
    "cotengra",
    "read",
    "solve",
    "verify",
]
__version__: str = _native.VERSION
