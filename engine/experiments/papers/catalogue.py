"""Every paper and every item, by name."""

from collections.abc import Iterable

from engine.core.errors import InputError, did_you_mean, shorten
from engine.experiments.papers import (
    landscape,
    maxcut_figures,
    maxcut_tables,  # noqa: F401  (adds to its paper's items)
    oscillator,
    partition_exact,
    partition_heuristics,  # noqa: F401
    replicator,
)
from engine.experiments.papers.item import Item

PAPERS = {
    module.PAPER.key: module.PAPER
    for module in (oscillator, replicator, maxcut_figures, landscape, partition_exact)
}
ITEMS = {item.id: item for paper in PAPERS.values() for item in paper.items}


def select(names: Iterable[str]) -> list[Item]:
    """The items of these ids and of these papers, each once."""
    chosen: list[Item] = []
    for name in names:
        if name in PAPERS:
            chosen += PAPERS[name].items
        elif name in ITEMS:
            chosen.append(ITEMS[name])
        else:
            hint = did_you_mean(name, [*PAPERS, *ITEMS])
            raise InputError(
                f"No paper, figure or table is called {shorten(name)!r}.{hint}"
                " `optiscope reproduce --list` names them all."
            )
    return list(dict.fromkeys(chosen))
