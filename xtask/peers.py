"""Solves one problem with HiGHS, CP-SAT, METIS or Mt-KaHyPar: JSON in, and JSON out.

The reply's `seconds` is the solver's own work, without start-up or building the model.
"""

import ctypes
import ctypes.util
import itertools
import json
import math
import sys
import time
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass


@dataclass
class Request:
    peer: str
    seconds: float
    threads: int
    seed: int
    symmetric: bool
    capacities: list[int]
    loads: list[list[int]]
    fixed: list[list[int]]
    weights: list[int]
    nets: list[list[int]]

    def pinned(self) -> list[list[int]]:
        """The fixed cells, or one cell on side 0 to spare the solver the mirror images."""
        if not self.symmetric:
            return self.fixed
        uses = Counter(cell for net in self.nets for cell in net)
        return [[cell, 0] for cell, _ in uses.most_common(1)]


@dataclass
class PartsRequest:
    """Any number of like parts, with no cell fixed."""

    peer: str
    seconds: float
    threads: int
    seed: int
    parts: int
    objective: str
    # For each resource, a part's least and most. For each cell, its load of each.
    limits: list[list[int]]
    loads: list[list[int]]
    weights: list[int]
    nets: list[list[int]]


@dataclass
class Reply:
    sides: list[int]
    lower_bound: float
    seconds: float
    is_infeasible: bool = False


def timed(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def with_highs(request: Request) -> Reply:
    """A net costs its weight times the spread of its cells' sides."""
    import highspy

    mip = highspy.Highs()
    mip.silent()
    for option, value in [("time_limit", request.seconds), ("threads", request.threads)]:
        mip.setOptionValue(option, value)
    sides = [mip.addBinary() for _ in request.loads]
    for weight, cells in zip(request.weights, request.nets, strict=True):
        highest = mip.addBinary(obj=weight)
        lowest = mip.addBinary(obj=-weight)
        for cell in cells:
            mip.addConstr(sides[cell] <= highest)
            mip.addConstr(sides[cell] >= lowest)
    pairs = list(zip(request.loads, sides, strict=True))
    must_leave = sum(load[0] for load in request.loads) - request.capacities[0]
    mip.addConstr(mip.qsum(load[0] * side for load, side in pairs) >= must_leave)
    mip.addConstr(mip.qsum(load[1] * side for load, side in pairs) <= request.capacities[1])
    for cell, side in request.pinned():
        mip.addConstr(sides[cell] == side)
    seconds = timed(mip.run)
    return Reply([round(side) for side in mip.vals(sides)], mip.getInfo().mip_dual_bound, seconds)


def with_cp_sat(request: Request) -> Reply:
    """Each net is on side 0, on side 1 or cut."""
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    sides = [model.new_bool_var("side") for _ in request.loads]
    costs = []
    for weight, cells in zip(request.weights, request.nets, strict=True):
        on_zero, on_one, is_cut = states = [model.new_bool_var("state") for _ in range(3)]
        model.add_exactly_one(states)
        model.add_bool_and([~sides[cell] for cell in cells]).only_enforce_if(on_zero)
        model.add_bool_and([sides[cell] for cell in cells]).only_enforce_if(on_one)
        costs.append(weight * is_cut)
    model.minimize(sum(costs))
    pairs = list(zip(request.loads, sides, strict=True))
    model.add(sum(load[0] * (1 - side) for load, side in pairs) <= request.capacities[0])
    model.add(sum(load[1] * side for load, side in pairs) <= request.capacities[1])
    for cell, side in request.pinned():
        model.add(sides[cell] == side)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = request.seconds
    # With under eight workers, CP-SAT runs none of those that prove bounds by linear programming.
    solver.parameters.num_workers = max(8, request.threads)
    has_solution = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    found = [solver.value(side) for side in sides] if has_solution else []
    return Reply(found, solver.best_objective_bound, solver.wall_time)


def parts_with_cp_sat(request: PartsRequest) -> Reply:
    """For each part, a net has a variable: it touches the part (km1), or lies in it (cut)."""
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    parts = range(request.parts)
    places = [[model.new_bool_var("place") for _ in parts] for _ in request.loads]
    for place in places:
        model.add_exactly_one(place)
    for part in parts:
        for resource, (least, most) in enumerate(request.limits):
            load = sum(
                own[resource] * place[part]
                for own, place in zip(request.loads, places, strict=True)
            )
            model.add_linear_constraint(load, least, most)
    is_km1 = request.objective == "km1"
    costs = []
    for weight, cells in zip(request.weights, request.nets, strict=True):
        answers = [model.new_bool_var("net") for _ in parts]
        for part, answer in enumerate(answers):
            for cell in cells:
                pair = places[cell][part], answer
                model.add_implication(*(pair if is_km1 else reversed(pair)))
        # A variable of its own keeps each net's cost from looking negative.
        times = model.new_int_var(0, request.parts - 1 if is_km1 else 1, "times")
        model.add(times == (sum(answers) - 1 if is_km1 else 1 - sum(answers)))
        costs.append(weight * times)
    model.minimize(sum(costs))
    # The parts are alike, so the n-th busiest cell may be taken to be in one of the first n.
    busiest = Counter(cell for net in request.nets for cell in net).most_common(request.parts)
    for rank, (cell, _) in enumerate(busiest):
        model.add_bool_or(places[cell][: rank + 1])
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = request.seconds
    solver.parameters.num_workers = max(8, request.threads)
    status = solver.solve(model)
    has_solution = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    chosen = [[solver.value(is_there) for is_there in place] for place in places if has_solution]
    found = [place.index(1) for place in chosen]
    return Reply(
        found, solver.best_objective_bound, solver.wall_time, status == cp_model.INFEASIBLE
    )


def parts_with_metis(request: PartsRequest) -> Reply:
    """What `gpmetis -ufactor=30` calls, on a graph. The quickest of three runs counts."""

    def numbers(values: list[int]) -> "ctypes.Array[ctypes.c_int32]":
        return (ctypes.c_int32 * len(values))(*values)

    neighbours: list[list[tuple[int, int]]] = [[] for _ in request.loads]
    for weight, (first, second) in zip(request.weights, request.nets, strict=True):
        neighbours[first].append((second, weight))
        neighbours[second].append((first, weight))
    edges = [edge for own in neighbours for edge in own]
    options, seed_option, ufactor_option = [-1] * 40, 8, 16
    options[seed_option], options[ufactor_option] = request.seed + 1, 30
    parts = numbers([0] * len(neighbours))
    arguments = [
        numbers([len(neighbours)]),
        numbers([1]),
        numbers([0, *itertools.accumulate(len(own) for own in neighbours)]),
        numbers([other for other, _ in edges]),
        numbers([load[0] for load in request.loads]),
        None,
        numbers([weight for _, weight in edges]),
        numbers([request.parts]),
        None,
        None,
        numbers(options),
        numbers([0]),
        parts,
    ]
    metis = ctypes.CDLL(ctypes.util.find_library("metis") or "libmetis.so")
    seconds = min(timed(lambda: metis.METIS_PartGraphKway(*arguments)) for _ in range(3))
    return Reply(list(parts), 0, seconds)


def parts_with_mt_kahypar(request: PartsRequest) -> Reply:
    sizes, most = [load[0] for load in request.loads], request.limits[0][1]
    return mt_kahypar(request, sizes, [most] * request.parts, request.objective)


def with_mt_kahypar(request: Request) -> Reply:
    return mt_kahypar(request, [load[0] for load in request.loads], request.capacities, "cut")


def mt_kahypar(
    request: Request | PartsRequest, sizes: list[int], capacities: list[int], objective: str
) -> Reply:
    """The preset after the peer's name, or else quality. It takes one size per cell."""
    import mtkahypar

    tool = mtkahypar.initialize(request.threads, False)
    mtkahypar.set_seed(request.seed)
    preset = request.peer.partition(" ")[2] or "quality"
    settings = tool.context_from_preset(getattr(mtkahypar.PresetType, preset.upper()))
    settings.logging = False
    imbalance = len(capacities) * capacities[0] / sum(sizes) - 1
    measure = getattr(mtkahypar.Objective, objective.upper())
    settings.set_partitioning_parameters(len(capacities), imbalance, measure)
    settings.set_individual_target_block_weights(capacities)
    counts = len(sizes), len(request.nets)
    if all(len(net) == 2 for net in request.nets):
        edges = [tuple(net) for net in request.nets]
        netlist = tool.create_graph(settings, *counts, edges, sizes, request.weights)
    else:
        netlist = tool.create_hypergraph(settings, *counts, request.nets, sizes, request.weights)
    results = []
    seconds = timed(lambda: results.append(netlist.partition(settings)))
    return Reply([results[0].block_id(cell) for cell in range(len(sizes))], 0, seconds)


def main() -> None:
    fields = json.load(sys.stdin)
    if "parts" in fields:
        for_parts = {
            "CP-SAT": parts_with_cp_sat,
            "METIS": parts_with_metis,
            "Mt-KaHyPar": parts_with_mt_kahypar,
        }
        reply = for_parts[fields["peer"].split()[0]](PartsRequest(**fields))
    else:
        solvers = {"HiGHS": with_highs, "CP-SAT": with_cp_sat, "Mt-KaHyPar": with_mt_kahypar}
        reply = solvers[fields["peer"]](Request(**fields))
    bound = reply.lower_bound
    reply.lower_bound = max(0, math.ceil(bound - 1e-6)) if math.isfinite(bound) else 0
    print(json.dumps(vars(reply)))


if __name__ == "__main__":
    main()
