"""The two pictures of a QAP solution: cells of the assignment matrix, and a floor plan."""

from typing import Any

import numpy as np

from dashboard.figures.style import (
    BLUE,
    GREY,
    INK,
    ORANGE,
    PAPER,
    Part,
    axis,
    bare_axis,
    figure,
    literal,
    literals,
    margin,
    markers,
    note,
    paths,
)
from dashboard.live.scene import Figure
from engine.core.arrays import Array, Ints
from engine.core.errors import shorten
from engine.qap.floor_plan import FloorPlan, floor_plan
from engine.qap.instance import QapInstance

_NAMED_TICKS = 26
_LABELLED_PLACES = 49
_MARKED_PLACES = 260
_FLOW_STYLES = ((1.0, 1 / 6, 3.2), (0.6, 1 / 2, 1.7), (0.35, 1.0, 0.8))  # opacity, rank, width


def matrix_figure(
    instance: QapInstance,
    heat_map: Part,
    shapes: list[Part],
    rows: str = "location",
    **layout: Any,
) -> Figure:
    """A heat map with a column for each facility and a row for each location (or facility)."""
    n = instance.n
    row_names = instance.locations if rows == "location" else instance.facilities
    longest = max(len(name) for name in instance.facilities) if n <= _NAMED_TICKS else 0
    longest_row = max(len(name) for name in row_names) if n <= _NAMED_TICKS else 3

    def ticks(names: tuple[str, ...]) -> Part:
        values: Part
        if n <= _NAMED_TICKS:
            values = {
                "tickvals": list(range(n)),
                "ticktext": literals(shorten(name, 10) for name in names),
                "labelalias": _by_index(literals(names)),
            }
        else:
            values = counted_from_one(n, range(9, n, 10 * (1 + n // 110)))
        plain = {"showgrid": False, "ticks": "", "constrain": "domain", "tickfont": {"size": 10}}
        return values | plain

    angle = -60 if longest > 2 else 0
    return figure(
        [{"type": "heatmap", **heat_map}],
        xaxis=axis(
            "facility", range=[-0.5, n - 0.5], tickangle=angle, **ticks(instance.facilities)
        ),
        yaxis=axis(rows, range=[n - 0.5, -0.5], **ticks(row_names)),
        shapes=shapes,
        margin=margin(
            left=24 + 6 * min(longest_row, 10), bottom=34 + (4 * min(longest, 10) if angle else 0)
        ),
        **layout,
    )


def counted_from_one(n: int, ticks: range) -> Part:
    """An axis of cells whose ticks, hovers and table all count from 1."""
    return {"tickvals": list(ticks), "labelalias": _by_index([str(i + 1) for i in range(n)])}


def _by_index(labels: list[str]) -> dict[str, str]:
    return {str(index): label for index, label in enumerate(labels)}


def outline_width(n: int) -> float:
    return 2.0 if n <= 30 else 1.0


def floor_plan_figure(instance: QapInstance, p: Ints, marked: Array | None = None) -> Figure:
    """Each occupant at its place, joined by its heaviest flows. `marked` ones are squares."""
    plan, n = floor_plan(instance), instance.n
    places = plan.place_of_each_occupant(p)
    points = plan.points[places]
    shapes, start = [], 0
    for opacity, rank, width in _FLOW_STYLES:
        stop = int(np.ceil(rank * len(plan.flows)))
        x, y = _bowed(points[plan.flows[start:stop, 0]], points[plan.flows[start:stop, 1]])
        width *= 1 if n <= _LABELLED_PLACES else 0.6
        shapes.append(paths(x, y, BLUE, width, opacity=0.8 * opacity, layer="below"))
        start = stop

    is_marked = np.zeros(n, bool)
    if marked is not None:
        is_marked[plan.place_of_each_facility(p)[marked]] = True
    low, high = plan.points.min(0), plan.points.max(0)
    pad = (high - low).max() * 0.5 / np.sqrt(n) + 1e-9
    return figure(
        [_occupants(plan, places, is_marked[places])],
        xaxis=bare_axis(range=[low[0] - pad, high[0] + pad]),
        yaxis=bare_axis(range=[low[1] - pad * 0.6, high[1] + pad * 0.9]),
        shapes=shapes,
        annotations=[note(_caption(plan), y=0, yanchor="top", font={"size": 10})],
        margin=margin(4, 4, 4, 18),
    )


def _bowed(start: Array, stop: Array) -> tuple[Array, Array]:
    """Slightly curved, so that a long flow along a row does not hide behind the short ones."""
    along = np.linspace(0, 1, 7)[:, None, None]
    chord = stop - start
    points = start + along * chord + 0.35 * along * (1 - along) * chord[:, ::-1] * [1, -1]
    return points[..., 0].T, points[..., 1].T


def _occupants(plan: FloorPlan, places: Ints, marked: Array) -> Part:
    n = len(places)
    shown = np.flatnonzero(marked) if n > _MARKED_PLACES else np.arange(n)
    names = [plan.occupants[k] for k in shown]
    inside = n <= _LABELLED_PLACES and max(map(len, plan.occupants)) <= 3
    size = (19 if n <= 30 else 17) if inside else 9 if n <= _LABELLED_PLACES else 6
    colours = [ORANGE if marked[k] else PAPER for k in shown]
    trace = markers(
        *plan.points[places[shown]].T,
        marker={
            "size": size,
            "color": colours,
            "symbol": ["square" if marked[k] else "circle" for k in shown],
            "line": {"color": GREY, "width": 1},
        },
        hovertext=[literal(f"{plan.occupants[k]} at {plan.places[places[k]]}") for k in shown],
        hoverinfo="text",
    )
    if n > _LABELLED_PLACES:
        return trace
    inks = ["#000000" if inside and marked[k] else INK for k in shown]
    font = {"size": 10 if n <= 30 else 8, "color": inks, "shadow": "none" if inside else "auto"}
    return trace | {
        "mode": "markers+text",
        "text": literals(shorten(name, 11) for name in names),
        "textposition": "middle center" if inside else "top center",
        "textfont": font,
        "cliponaxis": False,
    }


def _caption(plan: FloorPlan) -> str:
    shown, count = len(plan.flows), plan.all_flows
    text = f"all {count} flows" if shown == count else f"heaviest {shown} of {count:,} flows"
    if plan.distortion is not None and plan.distortion > 0.01:
        text += f"; distances {plan.distortion:.0%} off"
    return text
