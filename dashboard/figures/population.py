"""The live charts of the QAP's memetic search."""

import numpy as np

from dashboard.figures import style
from dashboard.figures.assignment import counted_from_one
from dashboard.figures.curves import Curve, Strip, against_steps, zoomed
from dashboard.figures.style import BLUE, GREEN, ORANGE, PINK
from dashboard.live.scene import Figure, Scene

_LABELLED_MEMBERS = 24


def members(scene: Scene) -> Figure:
    """A row for each member, labelled with its cost; the rows still to be founded are empty."""
    frame, n, size = scene.frame, scene.instance.n, scene.params["population"]
    member_costs, column = frame["member_costs"], frame["columns"]
    agreement = np.full((size, n), np.nan, np.float32)
    agreement[: len(member_costs)] = frame["agreement"]
    heat_map = {
        "type": "heatmap",
        "z": agreement,
        "zmin": 0,
        "zmax": 1,
        "colorscale": style.colour_scale("rgba(138, 138, 138, 0.15)", style.SKY, BLUE),
        "colorbar": style.colour_bar("other members that agree", tickformat=".0%"),
        "hovertemplate": "%{z:.0%} of the others agree<extra></extra>",
        "hoverongaps": False,
    }
    across, down = np.array([[0, n, n, 0, 0], [0, 0, 1, 1, 0]]) - 0.5
    parents = frame["parents"][:, None]
    rows = list(range(0, len(member_costs), -(-size // _LABELLED_MEMBERS)))
    labels = [f"{member_costs[row]:,.10g}" for row in rows]
    waiting = style.note("Each founder is annealed<br>from a random start", y=0.04)
    return style.figure(
        [heat_map],
        xaxis=style.axis(
            column,
            range=[-0.5, n - 0.5],
            showgrid=False,
            **counted_from_one(n, range(0, n, -(-n // 12))),
        ),
        yaxis=style.axis(
            "a member's cost",
            range=[size - 0.5, -0.5],
            tickvals=rows,
            ticktext=labels,
            tickfont={"size": 10},
            showgrid=False,
        ),
        shapes=[style.paths(across + 0 * parents, down + parents, ORANGE, 2)],
        annotations=[waiting] if len(member_costs) < 0.85 * size else [],
        margin=style.margin(left=34 + 6 * len(f"{scene.readings['best']:,.10g}")),
    )


def costs(scene: Scene) -> Figure:
    curves = Curve("best", "best", BLUE), Curve("mean", "members' mean", PINK, dash="dash")
    return against_steps(scene, Strip("cost", curves, reference=True, settings=_founded(scene)))


def _founded(scene: Scene) -> style.Part:
    """The random start, and the first hasty founders, would flatten everything after them."""
    history = scene.ahead or scene.history
    means = history["mean"][history["members"] >= min(4, scene.params["population"])]
    return zoomed(scene, history["best"].min(), means.max()) if len(means) else {}


def diversity(scene: Scene) -> Figure:
    share = {"tickformat": ".0%", "range": [0, 1.03]}
    return against_steps(
        scene, Strip("members differ in", (Curve("diversity", colour=GREEN),), settings=share)
    )
