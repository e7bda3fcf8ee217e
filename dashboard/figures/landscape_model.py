"""Where the paper's model parts from real descents."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from dashboard.figures.landscape import (
    MODEL,
    REAL,
    bars,
    cost_axis,
    impossible,
    trail_line,
    with_legend,
)
from dashboard.figures.style import (
    INK,
    axis,
    colour_scale,
    line,
    margin,
    markers,
    note,
    placeholder,
    rule,
    wrapped,
)
from dashboard.live.scene import Action, Figure, Scene
from engine.landscape import curves
from engine.landscape.curves import Bins
from engine.landscape.model import Model, Outcome
from engine.landscape.predictors import solved


def _modelled(draw: Callable[[Scene, Model, Outcome], Figure]) -> Callable[[Scene], Figure]:
    def draw_or_explain(scene: Scene) -> Figure:
        if isinstance(scene.frame["paper"], str):
            return placeholder(wrapped(scene.frame["paper"]))
        return draw(scene, *solved(scene.frame["inputs"], scene.params["xi"]))

    return draw_or_explain


@_modelled
def travelling(scene: Scene, _: Model, outcome: Outcome) -> Figure:
    """The density fades as the model's descents stop. Its slice follows the watched descent."""
    trail, costs = scene.frame["trail"], outcome.picture_costs
    heat = {
        "type": "heatmap",
        "x": outcome.picture_moves,
        "y": costs,
        "z": np.sqrt(outcome.picture.T).astype(np.float32),
        "zsmooth": "best",
        "colorscale": colour_scale("rgba(230, 159, 0, 0)", MODEL),
        "showscale": False,
        "hovertemplate": "go to move %{x}<extra></extra>",
    }
    trails = scene.frame["trails"][:10]
    data = [heat, *(trail_line(t, REAL, "" if k else "real") for k, t in enumerate(trails))]
    longest = max(curves.extent(scene.frame["paper"].moves)[1], *map(len, (trail, *trails)))
    move = len(trail) - 1
    density = curves.density_after(outcome, move)
    density = np.where(density > 0.002, density, np.nan)
    data += [
        line(move + density * longest / 5, costs, "model", MODEL, 2, hoverinfo="skip"),
        markers([move], trail[-1:], "watched", marker={"color": INK, "size": 9}),
    ]
    low = min(curves.extent(scene.frame["paper"].cost)[0], *(t[-1] for t in (trail, *trails)))
    low -= (costs[-1] - low) / 20
    return with_legend(
        data,
        xaxis=axis("moves", range=[0, 1.1 * longest]),
        yaxis=cost_axis(scene, range=[low, costs[-1]]),
        margin=margin(left=58, top=24),
        shapes=impossible(scene, low, along="y"),
    )


def go_to_move(scene: Scene, point: Mapping[str, Any]) -> Action:
    rounds = round(max(float(point["x"]), 0) / scene.frame["moves_a_round"])
    return Action(step=scene.frame["watched_since"] + rounds)


@_modelled
def neighbours(scene: Scene, model: Model, _: Outcome) -> Figure:
    changes = scene.frame["changes"]
    spread = curves.neighbour_spread(model, scene.frame["trail"][-1])
    bins = Bins.covering(changes, 0, *curves.extent(spread, min(0.01, 0.1 / len(changes))))
    counts, expected = bins.counts(changes), bins.expected(spread, len(changes))
    floor = 0.1  # a logarithmic axis has no zero to fill down to
    text = f"better: {np.mean(changes < 0):.2%} real, {spread.chance_below(0):.2%} model"
    return with_legend(
        [
            bars(bins.centres, np.maximum(counts, floor / 2)),
            line(bins.centres, expected, "model", MODEL),
        ],
        xaxis=axis("change in cost"),
        yaxis=axis(
            "neighbours", type="log", range=np.log10([floor, 2 * len(changes)]).tolist(), dtick=1
        ),
        shapes=[rule("x", 0, INK, 1, "solid")],
        annotations=[note(text, 1, 1, xanchor="right", yanchor="top")],
    )


@_modelled
def gains(scene: Scene, model: Model, _: Outcome) -> Figure:
    if not scene.frame["trails"]:
        return placeholder("Press Play.")
    costs, real = curves.best_gains(scene.frame["trails"])
    return with_legend(
        [
            line(costs, real, "real", REAL, 2, "dot"),
            line(costs, model.best_gain(costs), "model", MODEL),
        ],
        xaxis=cost_axis(scene, autorange="reversed"),
        yaxis=axis("best gain", rangemode="tozero"),
    )
