"""The partition lab's methods. The integer programme is left out: it cannot be paused or drawn."""

import dataclasses
from collections.abc import Callable, Hashable
from typing import Any

from dashboard.figures import partition, partition_search, partition_studies
from dashboard.lab.lab import Lab
from dashboard.live.scene import STORY_SECONDS, Chart, Panel, Scene, Study, View
from dashboard.views.plain import with_the_rest
from engine.core.parameters import Params
from engine.core.registry import Method
from engine.experiments import partition_studies as studies
from engine.partition.all_orders import AllOrders
from engine.partition.annealing import Annealing
from engine.partition.block_annealing import BlockAnnealing
from engine.partition.branch_and_bound import BranchAndBound
from engine.partition.counting import walk_cuts
from engine.partition.exact import Exact
from engine.partition.kernighan import Kernighan
from engine.partition.line_beam import LineBeam
from engine.partition.smoothed_annealing import SmoothedAnnealing
from engine.partition.tabu import Tabu


def _problem(scene: Scene) -> Hashable:
    return str(scene.instance.fingerprint)


def _studied(
    key: str, title: str, draw: Any, study: Callable[[Any], Study], help: str = "", **more: Any
) -> Chart:
    return Chart(key, title, draw, help, lambda scene: study(scene.instance), _problem, **more)


_GRAPH = Chart(
    "graph",
    "The graph by block; cut edges are red and dashed",
    partition.graph,
    "Edges lead from left to right, and thick ones are dear. A vertex shows its block's number.",
)
_ARCS = Chart("arcs", "The order: cut edges above, kept edges below", partition.arcs)
_LOADS = Chart("loads", "Loads against the capacity", partition.loads)
_COSTS = _studied(
    "costs", "Cost: best, and in hand (thin)", partition_search.costs, studies.reference
)


def _view(method: Method, panel: Panel, pace: Callable[[Any, Params], float], **more: Any) -> View:
    return View(
        method,
        panel,
        pace,
        partition_search.numbers,
        hidden=lambda params: ("block_cost",) if params["objective"] == "stations" else (),
        numbers_study="costs",
        **more,
    )


def _panel(*charts: Chart) -> Panel:
    """The first chart leads; whichever of the arcs and the graph is left goes below it."""
    top, bottom = (chart.key for chart in charts)
    return Panel(
        (*charts, _COSTS, _LOADS), rows=(f"{top} costs", f"{bottom} loads"), widths=(2.1, 1)
    )


def _teaching(title: str, draw: Any, help: str, below: Chart) -> Panel:
    return _panel(Chart("main", title, draw, help), below)


def _whole_schedule(_: Any, params: Params) -> float:
    return float(params["length"] / STORY_SECONDS)


def _whole_lattice(graph: Any, _: Params) -> float:
    cuts = walk_cuts(graph.network, 200_000)[0] if graph.goal == "cut" else graph.n
    return max(2.0, cuts / STORY_SECONDS)


def _along_the_order(graph: Any, _: Params) -> float:
    return float(max(1.0, graph.n / 15))


_GRAPH_FIRST = dataclasses.replace(_panel(_GRAPH, _ARCS), heights=(1.15, 1))
_ARCS_FIRST = _panel(_ARCS, _GRAPH)
_TABLE = _teaching(
    "Kernighan's table: each column's least entry is outlined",
    partition_search.table,
    "A cell is the best cost up to x if the last block has this length. Thick outlines lead back.",
    _ARCS,
)
_TREE = _teaching(
    "The search tree: crosses are pruned nodes",
    partition_search.tree,
    "A node is a last break point with its cost. The bold branch is the one in hand.",
    _ARCS,
)
_LATTICE = _teaching(
    "The lattice of cuts, and the cheapest chain through it",
    partition_search.lattice,
    "With two chains each cell is one cut. In a wider graph it shows the cheapest of several.",
    _GRAPH,
)
LAB = Lab(
    key="partition",
    problems=("partition",),
    sample="bicycle",
    views=with_the_rest(
        "partition",
        _view(BlockAnnealing, _GRAPH_FIRST, _whole_schedule, opening={"length": 200}),
        _view(Tabu, _ARCS_FIRST, lambda *_: 3, opening={"by_stage": True}),
        _view(Annealing, _ARCS_FIRST, _whole_schedule, opening={"by_stage": True}),
        _view(Exact, _LATTICE, _whole_lattice),
        _view(Kernighan, _TABLE, _along_the_order),
        _view(BranchAndBound, _TREE, _along_the_order),
        _view(AllOrders, _ARCS_FIRST, lambda *_: 5),
        _view(LineBeam, _GRAPH_FIRST, lambda graph, _: graph.n / 4),
        _view(SmoothedAnnealing, _GRAPH_FIRST, _whole_schedule),
    ),
)

CURVES = Panel(
    (
        _studied(
            "tenure",
            "Tabu search: cost against the tabu length",
            partition_studies.tenure_curve,
            studies.tenure_curve,
            "While the method is tabu search, a click on a point sets its length and score.",
            on_click=partition_studies.choose_tenure,
        ),
        _studied(
            "acceptance",
            "Annealing: acceptance against temperature",
            partition_studies.acceptance_curve,
            studies.acceptance_curve,
        ),
        _studied("race", "The heuristics: cost against time", partition_studies.race, studies.race),
        _studied(
            "spaces",
            "What the exact methods go through: cuts, or orders",
            partition_studies.search_spaces,
            studies.search_spaces,
        ),
    ),
    rows=("tenure acceptance", "race spaces"),
)
