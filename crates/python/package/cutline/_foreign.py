"""Telling the objects of other packages. Whoever has one has imported its package, so this imports none."""

import sys


def _is_instance(value: object, module: str, *names: str) -> bool:
    loaded = sys.modules.get(module)
    return loaded is not None and isinstance(value, tuple(getattr(loaded, name) for name in names))


def is_sparse(value: object) -> bool:
    sparse = sys.modules.get("scipy.sparse")
    return sparse is not None and bool(sparse.issparse(value))


def is_graph(value: object) -> bool:
    return _is_instance(value, "networkx", "Graph")


def is_edge_view(value: object) -> bool:
    """Whether it is `G.edges` of a NetworkX graph, or comes from a call on that."""
    views = ("OutEdgeView", "OutEdgeDataView")
    return _is_instance(value, "networkx.classes.reportviews", *views)


def is_series(value: object) -> bool:
    return _is_instance(value, "pandas", "Series")


def is_table(value: object) -> bool:
    return _is_instance(value, "pandas", "DataFrame")
