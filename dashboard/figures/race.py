"""The charts of a race. Its settings are lettered, and keep one colour throughout."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from dashboard.figures import style
from dashboard.figures.numbers import number
from dashboard.live.scene import Figure
from engine.core.errors import shorten
from engine.experiments.compare import race
from engine.experiments.compare.race import Standings
from engine.experiments.compare.trials import Trial

MOST_SETTINGS = len(style.PALETTE)


def letter(place: int) -> str:
    return chr(ord("A") + place)


def short_name(standings: Standings, place: int) -> str:
    return f"{shorten(standings.labels[place], 20)} ({letter(place)})"


def objective_title(maximise: bool) -> str:
    return f"objective ({'higher' if maximise else 'lower'} is better)"


def _entrants(standings: Standings) -> Iterator[tuple[int, str, str, tuple[Trial, ...]]]:
    """The place, name, colour and runs of each setting that has any."""
    for place, trials in enumerate(standings.trials):
        if trials:
            yield place, style.literal(short_name(standings, place)), style.PALETTE[place], trials


def _best_known(standings: Standings, axis: str) -> list[style.Part]:
    known = standings.best_known
    return [] if known is None else [style.rule(axis, known, style.GREY, 1, "dash")]


def _legend(standings: Standings) -> dict[str, Any]:
    rows = -(-len(standings.labels) // 3)
    return {"showlegend": True, "margin": style.margin(left=58, top=6 + 19 * rows)}


def _log_axis(title: str, data: list[style.Part]) -> style.Part:
    """Left to itself, Plotly labels all nine steps of a decade, on top of each other."""
    x = np.concatenate([trace["x"] for trace in data])
    x = x[x > 0]
    decades = np.log10(x.max() / x.min()) if len(x) else 0
    spacing = {} if decades < 0.6 else {"dtick": "D2" if decades < 3 else 1}
    return style.axis(title, type="log", minorloglabels="complete", **spacing)


def bands(standings: Standings, axis: str) -> Figure:
    data, midway, ends = [], [], []
    for place, name, colour, trials in _entrants(standings):
        x, (low, median, high) = race.bands(trials, axis)
        edge: style.Part = {"hoverinfo": "skip", "showlegend": False, "legendgroup": name}
        fill: style.Part = {"fill": "tonexty", "fillcolor": _translucent(colour)}
        data += [
            style.line(x, low, f"{name}, lower quartile", colour, 0, **edge),
            style.line(x, high, f"{name}, upper quartile", colour, 0, **edge, **fill),
            style.line(x, median, name, colour, dash=style.DASHES[place], legendgroup=name),
        ]
        midway.append(median[len(median) // 2])
        ends += [low[-1], high[-1]]
    return style.figure(
        data,
        xaxis=_log_axis(axis, data),
        yaxis=style.axis("objective", **_finish_in_view(standings, midway, ends)),
        shapes=_best_known(standings, "y"),
        uirevision=f"{id(standings.labels)} {axis}",
        **_legend(standings),
    )


def _translucent(colour: str) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red}, {green}, {blue}, 0.2)"


def _finish_in_view(standings: Standings, midway: list[float], ends: list[float]) -> style.Part:
    """Random starts are so poor that an axis which held them would flatten the finish."""
    if standings.best_known is not None:
        ends = [*ends, standings.best_known]
    best = (max if standings.maximise else min)(ends)
    room = 2 * max(abs(value - best) for value in (*midway, *ends))
    worse = -room if standings.maximise else room
    return {"range": sorted([best - 0.05 * worse, best + worse])} if room else {}


def finals(standings: Standings) -> Figure:
    data = []
    for place, name, colour, trials in _entrants(standings):
        values = np.array([trial.objective for trial in trials], float)
        spread = (np.arange(len(trials)) * 0.618 + 0.5) % 1 - 0.5  # even, and steady as runs arrive
        box = {"type": "box", "x": values, "y0": place, "orientation": "h", "boxpoints": False}
        data += [
            box | {"name": name, "line": {"color": colour, "width": 1}, "hoverinfo": "skip"},
            style.markers(
                values,
                place + 0.45 * spread,
                name,
                marker={"color": colour, "size": 6},
                customdata=[[place, index] for index in range(len(trials))],
                text=[describe(trial) for trial in trials],
                hoverinfo="text",
            ),
        ]
    places = range(len(standings.labels))
    names = [short_name(standings, place) for place in places]
    return style.figure(
        data,
        xaxis=style.axis(objective_title(standings.maximise)),
        yaxis={
            "tickvals": list(places),
            "ticktext": style.literals(names),
            "range": [len(places) - 0.5, -0.5],
            "showgrid": False,
            "ticksuffix": " ",
        },
        shapes=_best_known(standings, "x"),
        margin=style.margin(left=20 + 6 * max(map(len, names))),
        uirevision=id(standings.labels),
    )


def describe(trial: Trial) -> str:
    return (
        f"objective {number(trial.objective)}<br>"
        f"seed {trial.seed}, {trial.steps:,} steps, {trial.seconds:.2g} s"
    )


def time_to_target(standings: Standings, axis: str, target: float | None) -> Figure:
    target = standings.usual_target() if target is None else target
    least = 1 if axis == "steps" else 1e-6  # a logarithmic axis has no zero
    data = []
    for place, name, colour, trials in _entrants(standings):
        times, shares = race.time_to_target(trials, axis, target, standings.maximise)
        start = times[0] if len(times) else min(trial.curve[axis][0] for trial in trials)
        x = np.maximum([start, *times, max(trial.curve[axis][-1] for trial in trials)], least)
        y = 100 * np.array([0, *shares, len(times) / len(trials)])
        data.append(style.stepped(style.line(x, y, name, colour, dash=style.DASHES[place])))
    goal = f"{number(target)} or {'more' if standings.maximise else 'less'}"
    return style.figure(
        data,
        xaxis=_log_axis(f"{axis} to reach {goal}", data),
        yaxis=style.axis("runs", range=[-3, 103], ticksuffix="%"),
        uirevision=f"{id(standings.labels)} {axis}",
        **_legend(standings),
    )


def against_time(standings: Standings) -> Figure:
    """For a sweep, which keeps no curves."""
    data = [
        style.markers(
            np.array([trial.seconds for trial in trials]),
            np.array([trial.objective for trial in trials], float),
            name,
            marker={"color": colour, "size": 6, "symbol": style.SYMBOLS[place]},
        )
        for place, name, colour, trials in _entrants(standings)
    ]
    return style.figure(
        data,
        xaxis=_log_axis("seconds", data),
        yaxis=style.axis("objective"),
        shapes=_best_known(standings, "y"),
        uirevision=id(standings.labels),
        **_legend(standings),
    )
