"""The random walk: its cost, and its autocorrelation settling onto ρʳ."""

import numpy as np

from dashboard.figures.landscape import MODEL, REAL, cost_axis, with_legend
from dashboard.figures.numbers import number
from dashboard.figures.style import GREY, axis, figure, line, margin, note, placeholder, rule
from dashboard.live.scene import Figure, Scene
from engine.landscape import curves


def costs(scene: Scene) -> Figure:
    exact, recent = scene.frame["landscape"].statistics, scene.frame["walk_costs"]
    kept = curves.thinned(recent, 400)
    across = {"x0": 0, "x1": 1, "xref": "paper", "layer": "below"}
    band = {"type": "rect", "y0": exact.mean - exact.sd, "y1": exact.mean + exact.sd}
    mean = {"type": "line", "y0": exact.mean, "y1": exact.mean}
    reach = 4 * exact.sd or 1
    return figure(
        [line(kept + 1 - len(recent), recent[kept], "", REAL, 1.5)],
        xaxis=axis(
            f"the latest of {scene.frame['walk_steps']:,} moves",
            range=[-max(len(recent), 10), 0],
            nticks=4,
        ),
        yaxis=cost_axis(scene, range=[exact.mean - reach, exact.mean + reach]),
        margin=margin(left=58),
        shapes=[
            across | band | {"fillcolor": MODEL, "opacity": 0.2, "line": {"width": 0}},
            across | mean | {"line": {"color": MODEL, "width": 1}},
        ],
        annotations=[note("μ ± σ", 0, 1, xanchor="left", yanchor="top")],
    )


def autocorrelation(scene: Scene, scale: str = "linear") -> Figure:
    exact = scene.frame["landscape"].statistics
    if exact.rho is None:
        return placeholder("A cost that never varies has no autocorrelation.")
    lags = curves.thinned(np.arange(scene.frame["longest_lag"] + 1), 60)
    data = [
        line(lags, exact.autocorrelation(lags), "ρʳ", MODEL, 4),
        line(scene.frame["lags"], scene.frame["correlations"], "measured", REAL, 2, "dot"),
    ]
    shapes, labels = [], []
    if length := exact.correlation_length:
        shapes = [rule("x", length, GREY, 1, "dash")]
        text = f"correlation length {length:,.1f}"
        labels = [note(text, length, 1, xref="x", xanchor="left", yanchor="top")]
    lowest = min(-0.15, exact.rho)
    limits = {"range": [-2.3, 0.2], "dtick": 1} if scale == "log" else {"range": [lowest, 1.05]}
    return with_legend(
        data,
        xaxis=axis("lag r", range=[0, int(lags[-1])]),
        yaxis=axis("ρ(r)", type=scale, **limits),
        shapes=shapes,
        annotations=labels,
    )


def statistics(scene: Scene) -> Figure:
    exact, walked = scene.frame["landscape"].statistics, scene.frame["walk_estimates"]
    used = scene.frame["inputs"]
    columns = {
        "exact": (exact.mean, exact.sd, exact.rho),
        "the walk": (walked["mean"], walked["sd"], walked["rho"]),
        "the model's": (used.mean, used.sd, used.rho),
    }
    cells = [(0.02, row, f"<b>{name}</b>") for row, name in enumerate("μσρ", 1)]
    for x, (title, values) in zip((0.22, 0.53, 0.84), columns.items(), strict=True):
        texts = [f"<b>{title}</b>", *("–" if v is None else number(v) for v in values)]
        cells += [(x, row, text) for row, text in enumerate(texts)]
    cells.append((0.5, 4, f"b = {exact.size:,} neighbours by {scene.frame['landscape'].move_name}"))
    table = placeholder()
    table["layout"]["margin"] = margin(left=8)
    table["layout"]["annotations"] = [
        note(text, x, 0.9 - 0.18 * row, xanchor="center", yanchor="middle", font={"size": 13})
        for x, row, text in cells
    ]
    return table
