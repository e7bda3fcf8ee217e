"""The survey's forecasts beside the real descents, and the descent that is watched."""

from typing import Any

import numpy as np

from dashboard.figures.numbers import number
from dashboard.figures.style import (
    BLUE,
    FAINT,
    GREEN,
    INK,
    ORANGE,
    PINK,
    Part,
    axis,
    bare_axis,
    figure,
    line,
    literals,
    margin,
    note,
    paths,
    placeholder,
    stepped,
    wrapped,
)
from dashboard.live.scene import Figure, Scene
from engine.core.arrays import Array
from engine.landscape import curves
from engine.landscape.curves import Bins
from engine.landscape.forecast import Forecast, Spread

REAL, MODEL, PILOTS = BLUE, ORANGE, PINK
_MOST_DOTS = 1100


def numbers(scene: Scene) -> dict[str, str]:
    def shown(forecast: Forecast | str) -> str:
        return "–" if isinstance(forecast, str) else plus_minus(forecast.cost)

    costs = scene.frame["costs"]
    return {
        "Paper's model": shown(scene.frame["paper"]),
        "Pilots' forecast": shown(scene.frame["pilots"]),
        f"{len(costs):,} real descents": plus_minus(Spread.of_next(costs))
        if len(costs) > 1
        else "–",
    }


def plus_minus(spread: Spread) -> str:
    if spread.sd >= 10:
        return f"{spread.mean:,.0f} ± {spread.sd:,.0f}"
    return (
        f"{spread.mean:,.4g} ± {spread.sd:.2g}"
        if abs(spread.mean) < 1000
        else (f"{spread.mean:,.1f} ± {spread.sd:.1f}")
    )


def bars(x: Array, y: Array, name: str = "real") -> Part:
    """A histogram as one filled line, which draws far faster than bars."""
    trace = line(x, y, name, REAL, 1, fill="tozeroy", fillcolor="rgba(21, 133, 197, 0.55)")
    return stepped(trace, "hvh")


def with_legend(data: list[Part], **layout: object) -> Figure:
    return figure(data, **{"showlegend": True, "margin": margin(top=24)} | layout)


def cost_axis(scene: Scene, **settings: Any) -> Part:
    return axis(scene.frame["landscape"].cost_name, nticks=5, **settings)


def impossible(scene: Scene, low: float, along: str = "x") -> list[Part]:
    """Shapes for the costs from `low` that no solution has, and for the best known one."""
    landscape, across = scene.frame["landscape"], "y" if along == "x" else "x"
    floor = curves.least_possible(landscape, scene.known)

    def band(start: float, stop: float) -> Part:
        ends = {f"{along}0": start, f"{along}1": stop, f"{across}0": 0, f"{across}1": 1}
        return ends | {f"{across}ref": "paper"}

    shapes = []
    if low < floor:
        shade = {"type": "rect", "fillcolor": FAINT, "line": {"width": 0}, "layer": "below"}
        shapes.append(band(low, floor) | shade)
    if scene.known:
        best, dashes = landscape.sign * scene.known.value, {"color": GREEN, "dash": "dash"}
        shapes.append(band(best, best) | {"type": "line", "line": dashes})
    return shapes


def descent(scene: Scene) -> Figure:
    """A tour is drawn as it is; other solutions by their cost."""
    trail, ended = scene.frame["trail"], scene.frame["at_optimum"]
    state = (
        f"{'local optimum after ' if ended else ''}{len(trail) - 1:,} moves: {number(trail[-1])}"
    )
    caption = note(state, 0.5, 1, yanchor="bottom")
    colour = GREEN if ended else REAL
    if scene.instance.problem == "tsp":
        return _tour(scene, colour, caption)
    data = [trail_line(earlier, FAINT) for earlier in scene.frame["trails"][:5]]
    kept = curves.thinned(trail, 300)
    data.append(
        line(kept, trail[kept], "", colour, 3, **{"mode": "markers"} if len(kept) == 1 else {})
    )
    return figure(
        data,
        xaxis=axis("moves", rangemode="nonnegative"),
        yaxis=cost_axis(scene),
        margin=margin(left=60, top=20),
        annotations=[caption],
    )


def trail_line(trail: Array, colour: str, name: str = "") -> Part:
    kept = curves.thinned(trail, 100)
    return line(kept, trail[kept], name, colour, 1, hoverinfo="skip")


def _tour(scene: Scene, colour: str, caption: Part) -> Figure:
    layout, order = scene.instance.layout, scene.frame["current"]
    order = np.append(order, order[0])
    small = len(layout) <= _MOST_DOTS
    route = line(layout[order, 0], layout[order, 1], "", colour, 1.5, hoverinfo="skip")
    if small:
        route |= {"hoverinfo": "text", "text": literals(scene.instance.cities[c] for c in order)}
    radius = np.ptp(layout, axis=0).max() / 250
    x, y = radius * np.array([[-1, 0, 1, 0, -1], [0, 1, 0, -1, 0]])
    return figure(
        [route],
        xaxis=bare_axis(),
        yaxis=bare_axis(scaleanchor="x"),
        margin=margin(left=4, right=4, top=20, bottom=4),
        shapes=[paths(layout[:, :1] + x, layout[:, 1:] + y, INK, 1.5 if len(layout) < 200 else 0.5)]
        if small
        else [],
        annotations=[caption],
    )


def ends(scene: Scene) -> Figure:
    paper, costs = scene.frame["paper"], scene.frame["costs"]
    if isinstance(paper, str):
        return placeholder(wrapped(paper))
    x, y = curves.outline(paper.cost)
    data = [line(x, y, "model", MODEL)]
    floor = curves.least_possible(scene.frame["landscape"], scene.known)
    if len(costs):
        bins = Bins.covering(costs)
        counts = bins.counts(costs)
        data.insert(0, bars(bins.centres, counts / counts.max()))
    low, high = min(x[0], costs.min(initial=x[0])), max(x[-1], costs.max(initial=x[-1]))
    low, high = low - (high - low) / 30, high + (high - low) / 30
    share = paper.cost.chance_below(floor)
    caption = note(f"{share:.0%} of the model is impossible", 1, 1, xanchor="right", yanchor="top")
    return with_legend(
        data,
        xaxis=cost_axis(scene, range=[low, high]),
        yaxis=axis("each to its own peak", range=[0, 1.2], showticklabels=False, showgrid=False),
        margin=margin(left=24, top=24),
        shapes=impossible(scene, low),
        annotations=[caption] if low < floor else [],
    )


def _histogram(scene: Scene, quantity: str, real: Array, bins: Bins) -> list[Part]:
    """The curves are the counts expected of all the descents, so the histogram fills up to them."""
    data = [bars(bins.centres, bins.counts(real))]
    for key, name, colour, dash in (
        ("pilots", "pilots", PILOTS, "dash"),
        ("paper", "model", MODEL, "solid"),
    ):
        if isinstance(forecast := scene.frame[key], Forecast):
            counts = bins.expected(getattr(forecast, quantity), scene.params["descents"])
            data.append(line(bins.centres, counts, name, colour, 2, dash))
    return data


def zoomed(scene: Scene) -> Figure:
    pilots, costs = scene.frame["pilots"], scene.frame["costs"]
    if isinstance(pilots, str):
        return placeholder(wrapped(pilots))
    best = [scene.frame["landscape"].sign * scene.known.value] if scene.known else []
    bins = Bins.covering(costs, *curves.extent(pilots.cost), *best)
    label = {"yref": "paper", "y": 1, "yanchor": "top", "xanchor": "left", "showarrow": False}
    text = "optimum" if scene.known and scene.known.kind == "optimal" else "best known"
    return with_legend(
        _histogram(scene, "cost", costs, bins),
        xaxis=cost_axis(scene, range=bins.edges[[0, -1]].tolist()),
        yaxis=axis("descents", rangemode="tozero"),
        shapes=impossible(scene, bins.edges[0]),
        annotations=[label | {"x": x, "text": text, "font": {"size": 11}} for x in best],
    )


def moves(scene: Scene) -> Figure:
    forecasts = [f for f in (scene.frame["paper"], scene.frame["pilots"]) if not isinstance(f, str)]
    reach = [max(end, 0) for forecast in forecasts for end in curves.extent(forecast.moves)]
    real = scene.frame["moves"]
    # With 0 and 1 among the values, the bins are whole numbers of moves from the start.
    bins = Bins.covering(np.append([0, 1], real), *reach, most=70)
    return with_legend(
        _histogram(scene, "moves", real, bins),
        xaxis=axis("moves", rangemode="nonnegative"),
        yaxis=axis("descents", rangemode="tozero"),
    )
