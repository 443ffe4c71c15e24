"""What a run reports, on the way and at the end, and what a check finds."""

from __future__ import annotations

import json
from array import array
from collections.abc import Hashable
from dataclasses import dataclass, field, fields
from typing import Any, Literal

from . import _files, _native, _notebook, _numbers
from ._netlist import PICKLE_VERSION, Netlist, check_version

# `json.loads` would also look for white space around the text, which a tiny solve notices.
_DECODER = json.JSONDecoder()


@dataclass(frozen=True, kw_only=True)
class Progress:
    """A run at one moment.

    Attributes:
        seconds: The time since the run began.
        cut: The best cut so far.
        lower_bound: No partition has a smaller cut.
        nodes: The nodes searched.
        seconds_left: A rough guess at the time that the proof still needs.
    """

    seconds: float
    cut: int | None
    lower_bound: int
    nodes: int
    seconds_left: float | None


@dataclass(frozen=True, kw_only=True)
class Resource:
    """How full the parts are in one resource. Each list has an entry for each part.

    Attributes:
        total: What all cells need of it.
        loads: What each part holds of it, if there is a partition.
        least: The least that each must hold.
        most: The most that each may hold, or None where there is no limit.
    """

    total: int
    loads: list[int] | None
    least: list[int]
    most: list[int | None]


def _resources(listed: list[dict[str, Any]] | None) -> dict[str, Resource]:
    return {
        own["name"]: Resource(**{key.name: own[key.name] for key in fields(Resource)}) for own in listed or ()
    }


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """What `verify` found. It is true if it is valid.

    Attributes:
        valid: Whether nothing is wrong.
        faults: All that is wrong with the partition, what its file states, or the certificate.
        cut: The recounted value of the objective.
        net_cut: The weight of the cut nets.
        km1: The same with each net counted for each of its parts after the first.
        side_sizes: The total size of the cells in each part.
        certified_bound: The lower bound that the certificate proves.
        certified_optimal: Whether the partition is valid, and that bound is its cut.
        certified_infeasible: Whether the certificate proves that no partition fits.
        notes: What else to know about the check.
        resources: How full the parts are in each resource, by its name. It is empty if the cells have sizes.
    """

    valid: bool
    faults: list[str]
    cut: int | None
    net_cut: int | None
    km1: int | None
    side_sizes: list[int] | None
    certified_bound: int | None
    certified_optimal: bool
    certified_infeasible: bool
    notes: list[str] = field(default_factory=list)
    resources: dict[str, Resource] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return self.valid

    def __setstate__(self, state: dict[str, Any]) -> None:
        # A pickle of release 0.2.0 has no notes and no resources.
        vars(self).update({"notes": [], "resources": {}, **state})


def check(netlist: Netlist, keywords: dict[str, Any]) -> Verdict:
    if keywords.get("certificate") is not None:
        _files.readable("certificate", keywords["certificate"])
    found = json.loads(_native.verify(netlist._native, keywords))
    found["resources"] = _resources(found.get("resources"))
    return Verdict(**{own.name: found[own.name] for own in fields(Verdict)})


@dataclass(frozen=True, init=False, repr=False)
class Result:
    """The result of `solve`, with the fields of `cutline solve --json`. It draws itself in a notebook.

    Attributes:
        status: "optimal" if the cut is proven least, and "feasible" if not. Without a partition it is
            "infeasible" if it is proven that none fits, and "unknown" if not.
        cut: The best value of the objective.
        lower_bound: No partition has a smaller cut.
        sides: Each cell's part, from 0.
        side_sizes: The total size of the cells in each part.
        parts: How many parts were asked for.
        objective: What the cut counts.
        net_cut: The weight of the cut nets.
        km1: The same with each net counted for each of its parts after the first.
        ending: Why the run ended: "proven", "heuristics-done", "out-of-reach", "time-limit", "gap-reached",
            "proof-limit" or "interrupted".
        reason: Why no partition fits, if none does. With resources, it is also why none may have been found.
        warnings: Why the answer may not be the one that was meant.
        nodes: The nodes searched.
        seconds: The time of solving, without reading and writing.
        netlist: What was solved.
    """

    status: Literal["optimal", "feasible", "infeasible", "unknown"]
    cut: int | None
    lower_bound: int
    sides: list[int] | None
    side_sizes: list[int] | None
    parts: int
    objective: str
    net_cut: int | None
    km1: int | None
    ending: str
    reason: str | None
    warnings: list[str]
    nodes: int = field(compare=False)
    seconds: float = field(compare=False)
    netlist: Netlist = field(compare=False)
    _json: str = field(compare=False)
    _rules: dict[str, Any] = field(compare=False)

    def __init__(self, text: str, netlist: Netlist, rules: dict[str, Any]) -> None:
        """Results come from `solve`."""
        found, _ = _DECODER.raw_decode(text)
        found.update(netlist=netlist, _json=text, _rules=rules)
        vars(self).update({name: found[name] for name in self.__dataclass_fields__})

    @property
    def assignment(self) -> dict[Hashable, int] | None:
        """Each cell's part, by the cell's name."""
        if self.sides is None:
            return None
        by_name = dict(zip(self.netlist.cell_names, self.sides, strict=True))
        if len(by_name) < len(self.sides):
            raise ValueError("some cells share a name; use `sides` or `groups`")
        return by_name

    @property
    def groups(self) -> list[list[Hashable]] | None:
        """The names of the cells in each part."""
        if self.sides is None:
            return None
        groups: list[list[Hashable]] = [[] for _ in range(self.parts)]
        for name, part in zip(self.netlist.cell_names, self.sides, strict=True):
            groups[part].append(name)
        return groups

    @property
    def cut_nets(self) -> list[int] | None:
        """The numbers of the nets that span several parts, for `Netlist.cells_of` and `Netlist.net_names`."""
        sides = json.loads(self._json)["sides"]
        return None if sides is None else self.netlist._native.cut_nets(sides)

    @property
    def resources(self) -> dict[str, Resource]:
        """How full the parts are in each resource, by its name. It is empty if the cells have sizes."""
        return _resources(json.loads(self._json).get("resources"))

    @property
    def part_names(self) -> list[str]:
        """Each part's name in `limits`, or else "part0", "part1" and so on."""
        return list(json.loads(self._json).get("part_names") or (f"part{part}" for part in range(self.parts)))

    @property
    def nets_between(self) -> dict[tuple[int, int], int] | None:
        """For each two parts that share nets, their weight. A net in three parts counts for three pairs."""
        sides = json.loads(self._json)["sides"]
        return None if sides is None else dict(self.netlist._native.nets_between(sides))

    @property
    def notes(self) -> list[str]:
        """What else to know, such as the cells that `limits` gives no load."""
        return list(json.loads(self._json).get("notes", ()))

    def json(self) -> str:
        """The text that `cutline solve --json` prints, and `cutline verify` reads."""
        return self._json

    def svg(self) -> str:
        """The picture of the partition."""
        return self._draw(as_page=False)

    def html(self) -> str:
        """The picture as an interactive page."""
        return self._draw(as_page=True)

    def verify(self, certificate: _files.FilePath | None = None) -> Verdict:
        """Recounts the result under the rules that it was solved with, and checks a certificate's file."""
        return check(self.netlist, {**self._rules, "result": self._json, "certificate": certificate})

    def __repr__(self) -> str:
        warnings = "".join(f"\n warning: {warning}" for warning in self.warnings)
        return (
            f"<cutline.Result: {self.status}, cut {self.cut}, lower bound {self.lower_bound}, "
            f"{self.netlist.cell_count} cells in {self.parts} parts{warnings}>"
        )

    def _repr_svg_(self) -> str | None:
        return None if self.sides is None else _notebook.with_warnings(self.svg(), self.warnings)

    def __getstate__(self) -> dict[str, Any]:
        rules = dict(self._rules)
        if "fixed" in rules:
            # Bytes would be in this machine's order.
            rules["fixed"] = array("q", rules["fixed"]).tolist()
        return {"format_version": PICKLE_VERSION, "json": self._json, "netlist": self.netlist, "rules": rules}

    def __setstate__(self, state: dict[str, Any]) -> None:
        check_version(state)
        rules = dict(state["rules"])
        if "fixed" in rules:
            rules["fixed"] = _numbers.indices("fixed", rules["fixed"])
        Result.__init__(self, state["json"], state["netlist"], rules)

    def _draw(self, as_page: bool) -> str:
        # The list `sides` is the caller's to change, and the bound belongs to the partition as it was found.
        sides = json.loads(self._json)["sides"]
        partition = None if sides is None else _numbers.indices("sides", sides)
        keywords = {**self._rules, "partition": partition, "as_page": as_page}
        return _native.draw(self.netlist._native, keywords, self.lower_bound)
