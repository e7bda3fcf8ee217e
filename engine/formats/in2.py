"""Scholl's line-balancing files: n, then n task times, then arcs `i,j` up to the mark `-1,-1`."""

from itertools import takewhile

from engine.core.instance import Instance
from engine.formats.cells import NUMBER
from engine.formats.detect import CERTAIN, LIKELY, NO, Format
from engine.formats.graph_draft import GraphDraft
from engine.formats.source import Source
from engine.formats.task_lines import NO_COSTS, ends_of, lines_of, whole

_END = ["-1", "-1"]


def _sniff(source: Source) -> int:
    rows = [cells for _, cells in lines_of(source.text[:20_000])]
    column = list(takewhile(lambda cells: len(cells) == 1 and NUMBER.fullmatch(cells[0]), rows))
    if len(column) < 2 or not column[0][0].isdigit():
        return NO
    arc_follows = len(rows) > len(column) and len(rows[len(column)]) == 2
    if arc_follows and (_END in rows or column[0] == [str(len(column) - 1)]):
        return CERTAIN
    # A longer column could be the two matrices of a QAP.
    times_only = len(rows) == len(column) and float(column[0][0]) >= len(column) - 1
    return LIKELY if times_only or (arc_follows and len(column) > 3) else NO


def _read(source: Source) -> Instance:
    lines = list(takewhile(lambda line: line[1][:2] != _END, lines_of(source.text)))
    if not lines:
        raise source.error(None, "there are no tasks. Begin with their number.")
    n = whole(source, lines[0][0], " ".join(lines[0][1]), "the number of tasks")
    draft = GraphDraft(source, notes=[NO_COSTS])
    for task, (number, cells) in enumerate(lines[1 : n + 1], 1):
        time = draft.number(",".join(cells), f"the time of task {task} of {n}", number)
        draft.declare(str(task), time)
    if len(lines) <= n:
        raise source.error(
            lines[-1][0], f"the file ends after {len(lines) - 1} of {n} task times. Add the rest."
        )
    for line in lines[n + 1 :]:
        draft.join(*ends_of(source, line), line=line[0])
    return draft.task_graph()


FORMAT = Format(
    title="line balancing .IN2",
    problems=("partition",),
    extensions=(".in2",),
    sniff=_sniff,
    read=_read,
)
