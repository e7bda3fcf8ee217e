"""The thesis's tuning curves, and the heuristics side by side, on the loaded graph."""

from collections.abc import Mapping
from typing import Any

from dashboard.figures import style
from dashboard.figures.style import BLUE, GREY, ORANGE, PALETTE, axis, figure, line, margin
from dashboard.live.scene import Action, Figure, Scene
from engine.experiments.partition_studies import SCORES
from engine.partition.tabu import Tabu


def _dotted(x: Any, y: Any, name: str, index: int) -> style.Part:
    return style.with_symbols(line(x, y, name, PALETTE[index]), index)


def tenure_curve(scene: Scene) -> Figure:
    curve = scene.study
    if curve is None:
        return style.placeholder()
    advised = Tabu.prepare(scene.instance, {})[1]["tenure"]
    return figure(
        [_dotted(curve.tenures, curve.costs[row], score, row) for row, score in enumerate(SCORES)],
        xaxis=axis("tabu length"),
        yaxis=axis(f"best cost in {curve.moves:,} moves"),
        showlegend=True,
        margin=margin(left=58, top=24),
        shapes=[style.rule("x", advised, GREY, 1.5, "dot")],
        annotations=[style.note("the default", advised, 1, xref="x", xanchor="left")],
    )


def choose_tenure(scene: Scene, point: Mapping[str, Any]) -> Action | None:
    if "tenure" not in scene.params:
        return None
    return Action(params={"tenure": point["x"], "score": SCORES[point["trace"] == 1]})


def acceptance_curve(scene: Scene) -> Figure:
    if scene.study is None:
        return style.placeholder()
    temperature, accepted, cost = scene.study.T
    second = {"overlaying": "y", "side": "right", "showgrid": False}
    return figure(
        [
            _dotted(temperature, accepted, "accepted", 0),
            _dotted(temperature, cost, "cost", 1) | {"yaxis": "y2"},
        ],
        xaxis=axis("temperature", type="log", dtick="D2", tickformat="~s"),
        yaxis=axis("vertex moves accepted", tickformat=".0%", range=[0, 1]),
        yaxis2=axis("cost", tickmode="auto", **second),
        showlegend=True,
        margin=margin(left=58, right=54, top=24),
    )


def race(scene: Scene) -> Figure:
    if scene.study is None:
        return style.placeholder()
    by_time = {name: rows[rows[:, 0].argsort()] for name, rows in scene.study.items()}
    return figure(
        [_dotted(r[:, 0], r[:, 1], name, k) for k, (name, r) in enumerate(by_time.items())],
        xaxis=axis("seconds of a whole run", type="log", dtick=1, tickformat="~g"),
        yaxis=axis("best cost"),
        showlegend=True,
        margin=margin(left=58, top=24),
    )


def search_spaces(scene: Scene) -> Figure:
    logs = scene.study
    if logs is None:
        return style.placeholder()
    if not logs:
        return style.placeholder("This graph has too many cuts to count them quickly.")
    counts = [
        f"{10**log:,.0f}" if log < 9 else f"{10 ** (log % 1):.1f} × 10<sup>{int(log)}</sup>"
        for log in logs.values()
    ]
    bars: style.Part = {
        "type": "bar",
        "orientation": "h",
        "y": list(logs),
        "x": list(logs.values()),
    }
    bars |= {"text": counts, "hoverinfo": "skip", "marker": {"color": [BLUE, ORANGE]}}
    return figure([bars], xaxis=axis("digits of the count"), margin=margin(left=58))
