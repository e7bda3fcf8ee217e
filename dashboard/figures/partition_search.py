"""What each partition method is doing: its costs, table, tree or lattice."""

import numpy as np

from dashboard.figures import style
from dashboard.figures.curves import Curve, Strip, against_steps
from dashboard.figures.numbers import number, percent
from dashboard.figures.style import BLUE, FAINT, GREEN, GREY, INK, ORANGE, PINK, RED, axis, figure
from dashboard.live.scene import Figure, Scene
from engine.core.known import gap
from engine.partition.branch_and_bound import EXPANDED, FATES, OPEN
from engine.partition.kernighan import LARGEST_DRAWN

_CHEAP_TO_DEAR = style.colour_scale("#f6e8b1", "#8fcbb4", "#3d8fc0", "#2a3a7c")
_NODE_STYLES = (
    (ORANGE, "diamond"),
    (BLUE, "circle"),
    (GREY, "line-ew"),
    (RED, "x-thin"),
    (PINK, "cross-thin"),
)
_CLOSE = 0.6  # a bound below this share of the cost is too weak to measure a gap by


def numbers(scene: Scene) -> dict[str, str]:
    """The study is the graph's optimum, or else a lower bound."""
    best, reference = scene.readings["best"], scene.study
    if scene.instance.goal == "stations":
        shown = {"Stations": number(best)}
    else:
        shown = {"Best cost": number(best), "Blocks": number(scene.readings["blocks"])}
    if reference is None:
        return shown | {"Gap": "–"}
    if not _is_close(scene):
        return shown | {"Lower bound (weak)": number(reference.value)}
    distance = percent(gap(scene.instance, best, reference.value))
    return shown | {f"Gap to the {reference.kind}": distance}


def _is_close(scene: Scene) -> bool:
    reference = scene.study
    return bool(reference.kind == "optimum" or reference.value >= _CLOSE * scene.readings["best"])


def _with_reference(scene: Scene, chart: Figure) -> Figure:
    reference, layout = scene.study, chart["layout"]
    if reference is None or not _is_close(scene):
        return chart
    trace = style.line(layout["xaxis"]["range"], [reference.value] * 2, "", GREEN, 1.5, "dash")
    label = style.note(
        f"{reference.kind} {number(reference.value)}",
        1,
        reference.value,
        yref="y",
        yanchor="top",
        bgcolor=style.PAPER,
    )
    annotations = [*layout["annotations"], label]
    return {"data": [*chart["data"], trace], "layout": layout | {"annotations": annotations}}


def costs(scene: Scene) -> Figure:
    title = "stations" if scene.instance.goal == "stations" else "cost"
    ticks = {"tickformat": ".3~s"} if scene.readings["best"] >= 1e5 else {}
    strips = [Strip(title, (Curve("best"), Curve("cost", "", GREY, 1)), settings=ticks)]
    if "acceptance" in scene.readings:
        accepted = Curve("acceptance", colour=ORANGE)
        strips.append(
            Strip("accepted", (accepted,), settings={"tickformat": ".0%", "range": [0, 1]})
        )
    return _with_reference(scene, against_steps(scene, *strips))


def table(scene: Scene) -> Figure:
    """Column x holds a candidate for each length of the last block; the least becomes T(x)."""
    frame = scene.frame
    ends, chosen, candidates = frame["ends"], frame["chosen"], frame["candidates"]
    width = min(scene.instance.n, LARGEST_DRAWN)
    first = int(ends[0]) if len(ends) else 1
    height = max(len(candidates), min(round(scene.instance.block_size), LARGEST_DRAWN))
    cells = {
        "type": "heatmap",
        "x0": first,
        "y0": 1,
        "z": candidates if candidates.size else np.full((1, 1), np.nan),
        "colorscale": _CHEAP_TO_DEAR,
        "showscale": False,
        "hoverongaps": False,
        "hovertemplate": "ending at %{x} with a block of %{y}: %{z}<extra></extra>",
    }
    if width <= 33 and height <= 14 and np.nanmax(candidates, initial=0) < 1000:
        cells |= {"texttemplate": "%{z:.3~g}", "textfont": {"size": 9}}
    chain = [len(ends) - 1] if len(ends) else []
    while chain and chain[-1] >= chosen[chain[-1]]:
        chain.append(chain[-1] - chosen[chain[-1]])
    waiting = [] if len(ends) else [style.note("Press Play or Step to fill the table.")]
    return figure(
        [cells],
        xaxis=axis(
            "vertices dealt with, x", range=[first - 0.5, first + width - 0.5], showgrid=False
        ),
        yaxis=axis("vertices in the last block", range=[0.4, height + 0.6], showgrid=False),
        margin=style.margin(left=40),
        shapes=[
            style.outlines(ends, chosen, INK, 1.2),
            style.outlines(ends[chain], chosen[chain], RED, 3),
        ],
        annotations=waiting,
    )


def tree(scene: Scene) -> Figure:
    frame = scene.frame
    x, y, parents, fates = (frame[name] for name in ("points", "costs", "parents", "fates"))
    data = [
        style.markers(
            x[fates == fate],
            y[fates == fate],
            f"{name} {scene.readings[name]:,.0f}",
            marker={
                "color": colour,
                "symbol": symbol,
                "size": 7,
                "line": {"color": colour, "width": 1.3},
            },
            hovertemplate=f"{name}: break after %{{x}}, cost %{{y}}<extra></extra>",
        )
        for fate, (name, (colour, symbol)) in enumerate(zip(FATES, _NODE_STYLES, strict=True))
    ]
    branches = np.column_stack([parents, np.arange(len(x))])[1:]
    alive = np.isin(fates[1:], (OPEN, EXPANDED))
    chain = [frame["focus"]] if 0 <= frame["focus"] < len(x) else [0]
    while chain[-1]:
        chain.append(parents[chain[-1]])
    more = scene.readings["nodes"] > len(x)
    return figure(
        data,
        xaxis=axis(
            "last break point" + f" (the first {len(x)} nodes)" * more,
            range=[-0.5, max(x.max(), min(scene.instance.n, 60)) + 0.5],
        ),
        yaxis=axis("cost so far", rangemode="tozero"),
        showlegend=True,
        margin=style.margin(top=24),
        shapes=[
            style.paths(x[branches[~alive]], y[branches[~alive]], FAINT, 0.6, layer="below"),
            style.paths(x[branches[alive]], y[branches[alive]], BLUE, 1, layer="below"),
            style.paths(x[None, chain], y[None, chain], INK, 2.5, layer="below"),
        ],
    )


def lattice(scene: Scene) -> Figure:
    frame = scene.frame
    if "grid" not in frame:
        return style.placeholder("Counting stations keeps no lattice. Set the objective to cut.")
    grid, cell = frame["grid"], frame["cell"]
    gaps = 1 if max(grid.shape) < 45 else 0
    placing = {"type": "heatmap", "dx": cell, "dy": cell, "xgap": gaps, "ygap": gaps}
    placing |= {"x0": (cell - 1) / 2, "y0": (cell - 1) / 2, "hoverongaps": False}
    waiting = placing | {
        "z": np.where(np.isinf(grid), 0.0, np.nan),
        "colorscale": style.colour_scale(FAINT, FAINT),
        "showscale": False,
        "hoverinfo": "skip",
    }
    reached = placing | {
        "z": np.where(np.isinf(grid), np.nan, grid),
        "colorscale": _CHEAP_TO_DEAR,
        "colorbar": style.colour_bar("cheapest way here, f"),
        "hovertemplate": "%{x} + %{y} vertices: f = %{z}<extra></extra>",
    }
    x, y = frame["chain"]
    chain = style.line(x, y, colour=RED, width=2.5, hoverinfo="skip")
    dots = {"size": 8 if gaps else 3, "line": {"color": style.PAPER, "width": gaps}}
    cuts = scene.readings["cuts"]
    ranges = [[-0.5, count * cell - 0.5] for count in grid.shape]
    return figure(
        [waiting, reached, chain | {"mode": "lines+markers", "marker": dots}],
        xaxis=axis(
            f"vertices taken from one side of the graph ({cuts:,.0f} cuts in all)",
            range=ranges[1],
            showgrid=False,
        ),
        yaxis=axis("from the other side", range=ranges[0], showgrid=False),
        margin=style.margin(left=44, right=56),
    )
