"""Questions drawn from a seed. Lessons name the kinds, so a kind's name never changes."""

from random import Random

from engine.core.errors import unknown
from engine.experiments.teaching.questions import assignments, blocks, cells, cuts, tours
from engine.experiments.teaching.questions.question import Kind, Question

KINDS: dict[str, Kind] = {
    kind.__name__.replace("_", "-"): kind
    for module in (assignments, cells, cuts, tours, blocks)
    for kind in module.KINDS
}


def draw(kind: str, seed: int, place: int = 0) -> Question:
    """`place` tells apart a lesson's questions of one kind."""
    if kind not in KINDS:
        raise unknown("kind of question", kind, KINDS)
    return KINDS[kind](Random(f"{kind} {seed} {place}"))
