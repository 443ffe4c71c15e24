"""Solves one problem with HiGHS, CP-SAT or Mt-KaHyPar: a JSON request in, a JSON reply out.

The reply's `seconds` is the solver's own work, without start-up or building the model.
"""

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
class Reply:
    sides: list[int]
    lower_bound: float
    seconds: float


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


def with_mt_kahypar(request: Request) -> Reply:
    """The quality preset. It takes one size per cell, and proves nothing."""
    import mtkahypar

    tool = mtkahypar.initialize(request.threads, False)
    mtkahypar.set_seed(request.seed)
    sizes = [load[0] for load in request.loads]
    settings = tool.context_from_preset(mtkahypar.PresetType.QUALITY)
    settings.logging = False
    imbalance = 2 * request.capacities[0] / sum(sizes) - 1
    settings.set_partitioning_parameters(2, imbalance, mtkahypar.Objective.CUT)
    settings.set_individual_target_block_weights(request.capacities)
    counts = len(sizes), len(request.nets)
    netlist = tool.create_hypergraph(settings, *counts, request.nets, sizes, request.weights)
    results = []
    seconds = timed(lambda: results.append(netlist.partition(settings)))
    return Reply([results[0].block_id(cell) for cell in range(len(sizes))], 0, seconds)


def main() -> None:
    request = Request(**json.load(sys.stdin))
    solvers = {"HiGHS": with_highs, "CP-SAT": with_cp_sat, "Mt-KaHyPar": with_mt_kahypar}
    reply = solvers[request.peer](request)
    bound = reply.lower_bound
    reply.lower_bound = max(0, math.ceil(bound - 1e-6)) if math.isfinite(bound) else 0
    print(json.dumps(vars(reply)))


if __name__ == "__main__":
    main()
