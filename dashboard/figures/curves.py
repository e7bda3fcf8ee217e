"""Readings against steps, with the ghost of a branch and a marker at each parameter change."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from dashboard.figures.style import (
    BLUE,
    FAINT,
    GREEN,
    GREY,
    RED,
    Part,
    axis,
    figure,
    line,
    margin,
    note,
    rule,
)
from dashboard.live.scene import Figure, Scene

_GAP = 0.07
_LABELLED_CHANGES = 4


@dataclass(frozen=True)
class Curve:
    reading: str
    name: str = ""
    colour: str = BLUE
    width: float = 2
    dash: str = "solid"


@dataclass(frozen=True)
class Strip:
    """One y axis and its curves. The first curve is the one whose ghost is drawn."""

    title: str
    curves: tuple[Curve, ...]
    reference: bool = False  # draw the best known value
    settings: Part = field(default_factory=dict)  # of the axis


def zoomed(scene: Scene, *values: float) -> Part:
    """A strip's settings for showing these values and the best known one, and nothing further."""
    shown = [*values, scene.known.value] if scene.known else values
    pad = 0.08 * (max(shown) - min(shown))
    return {"range": [min(shown) - pad, max(shown) + pad]} if pad else {}


def against_steps(scene: Scene, *strips: Strip) -> Figure:
    """The strips stacked over one shared axis of steps."""
    data: list[Part] = []
    labels: list[Part] = []
    layout: dict[str, Any] = {}
    timelines = [h for h in (scene.history, scene.ahead, scene.ghost) if h is not None]
    last = max(10.0, *(float(history["step"][-1]) for history in timelines))
    height = (1 - _GAP * (len(strips) - 1)) / len(strips)
    for index, strip in enumerate(strips):
        suffix = str(index + 1) if index else ""
        top = 1 - index * (height + _GAP)
        domain = [max(0.0, top - height), top]
        layout[f"yaxis{suffix}"] = axis(strip.title, domain=domain, nticks=6) | strip.settings
        data += [trace | {"yaxis": f"y{suffix}"} for trace in _traces(scene, strip, last)]
        if strip.reference and scene.known is not None:
            place = {"yref": f"y{suffix}", "xanchor": "left", "yanchor": "bottom"}
            font = {"size": 10}
            labels.append(note(scene.known.kind, 0.02, scene.known.value, font=font, **place))
    named = any(trace["showlegend"] for trace in data)
    return figure(
        data,
        xaxis=axis(
            f"{scene.method.step_name}s", range=[0, 1.02 * last], anchor=f"y{suffix}", nticks=5
        ),
        showlegend=named,
        margin=margin(left=58, top=24 if named else 6),
        shapes=[rule("x", step, RED, 1, "dot") for step in sorted(dict(scene.changes))],
        annotations=_change_labels(scene) + labels,
        **layout,
    )


def _traces(scene: Scene, strip: Strip, last: float) -> list[Part]:
    traces, first = [], strip.curves[0].reading
    if scene.ghost is not None and first in scene.ghost:
        hover = "earlier run: %{y}<extra></extra>"
        ghost = scene.ghost
        traces.append(line(ghost["step"], ghost[first], "", GREY, 1.5, "dot", hovertemplate=hover))
    if scene.ahead is not None:
        traces.append(line(scene.ahead["step"], scene.ahead[first], "", FAINT, hoverinfo="skip"))
    if strip.reference and scene.known is not None:
        value, hover = np.full(2, float(scene.known.value)), f"{scene.known.kind}: %{{y}}"
        traces.append(
            line(
                np.array([0, last]),
                value,
                "",
                GREEN,
                1.5,
                "dash",
                hovertemplate=hover,
            )
        )
    steps = scene.history["step"]
    for curve in reversed(strip.curves):
        if curve.reading in scene.history:
            values = scene.history[curve.reading]
            trace = line(steps, values, curve.name, curve.colour, curve.width, curve.dash)
            traces.append(trace | {"mode": "markers"} if len(steps) == 1 else trace)
    return traces


def _change_labels(scene: Scene) -> list[Part]:
    labels = {p.name: p.label.split()[-1] for p in scene.method.declared(scene.instance)}
    names_at: dict[int, dict[str, None]] = {}
    for step, changes in scene.changes:
        names_at.setdefault(step, {}).update(dict.fromkeys(labels[name] for name in changes))
    return [
        {
            "text": " ".join(names),
            "x": step,
            "y": 1,
            "yref": "paper",
            "xanchor": "left",
            "yanchor": "top",
            "showarrow": False,
            "font": {"size": 11},
        }
        for step, names in list(names_at.items())[-_LABELLED_CHANGES:]
    ]
