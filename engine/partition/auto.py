"""Which method suits a graph and a budget: the exact one where it can finish, else a heuristic."""

from engine.core.parameters import Params
from engine.core.registry import Choice
from engine.partition import lattice
from engine.partition.block_annealing import BlockAnnealing
from engine.partition.counting import walk_cuts
from engine.partition.exact import MAX_CUTS, MAX_PAIRS, Exact
from engine.partition.instance import PartitionInstance
from engine.partition.kernighan import Kernighan
from engine.partition.line_beam import LineBeam
from engine.partition.network import has_one_order
from engine.partition.smoothed_annealing import SmoothedAnnealing

# Well under what one core does, because an exact search that is cut short has nothing to show.
_CUTS_A_SECOND = 1_000_000
_PAIRS_A_SECOND = 40_000_000
_LARGE_BLOCK = 100  # vertices


def choose(instance: PartitionInstance, given: Params, seconds: float) -> Choice:
    shared = {p.name: given[p.name] for p in instance.parameters if p.name in given}
    instance, _ = Kernighan.prepare(instance, shared)
    network = instance.network
    if own := given.keys() - shared.keys():
        for method in (Exact, BlockAnnealing, SmoothedAnnealing, LineBeam):
            if own <= {parameter.name for parameter in method.parameters}:
                return Choice(method, f"it is the method that takes {', '.join(sorted(own))}.")
    if has_one_order(network):
        return Choice(Kernighan, "the graph has only one order, so this is exact.")
    if instance.goal == "stations":
        return Choice(LineBeam, "it is exact once its beam holds every cut that matters.")
    most_cuts = int(min(MAX_CUTS, _CUTS_A_SECOND * seconds))
    most_pairs = int(min(MAX_PAIRS, _PAIRS_A_SECOND * seconds))
    cuts, arcs = walk_cuts(network, most_cuts)
    if cuts > most_cuts:
        obstacle = f"more than {most_cuts:,} cuts"
    elif (
        lattice.estimate_pairs(network, lattice.build(network, cuts, arcs), most_pairs) > most_pairs
    ):
        obstacle = f"more than {most_pairs:,} (cut, block) pairs"
    else:
        reason = f"the lattice has only {cuts:,} cuts, so the optimum can be proven."
        return Choice(Exact, reason, {"max_pairs": 2 * MAX_PAIRS})
    heuristic = SmoothedAnnealing if instance.block_size >= _LARGE_BLOCK else BlockAnnealing
    return Choice(heuristic, f"exact would need {obstacle}, too many for {seconds:g} s.")
