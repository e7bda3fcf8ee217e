"""The charts of memetic annealing's population."""

import numpy as np

from dashboard.figures import style
from dashboard.figures.curves import Curve, Strip, against_steps, zoomed
from dashboard.figures.cut_picture import objective_name
from dashboard.figures.style import BLUE, INK, ORANGE, PALETTE, RED
from dashboard.live.scene import Figure, Scene

_AGREES = "#e3e9ee"


def _cells(z: object, colours: tuple[str, ...]) -> style.Part:
    return {
        "type": "heatmap",
        "z": z,
        "zmin": 0,
        "zmax": len(colours) - 1,
        "colorscale": style.colour_scale(*colours),
        "showscale": False,
        "hoverinfo": "skip",
    }


def differences(scene: Scene) -> Figure:
    differs, used = scene.frame["differs"], np.count_nonzero(scene.instance.graph.degrees)
    rows, columns = differs.shape
    if not columns:
        return style.placeholder("The graph has no edges.")
    title = "vertices" if columns == used else f"{columns} of the {used:,} vertices"
    ends: style.Part = {"tickvals": [0, rows - 1], "ticktext": ["leader", "last"]}
    return style.figure(
        [_cells(differs.astype(np.uint8), (_AGREES, ORANGE))],
        xaxis=style.axis(title, range=[-0.5, columns - 0.5], showticklabels=False),
        yaxis=style.axis(range=[rows - 0.5, -0.5], **ends),
        margin=style.margin(left=58, top=12, bottom=24),
    )


def families(scene: Scene) -> Figure:
    """Muller's diagram: in each generation the cuts are stacked by family."""
    sizes = scene.frame["family_sizes"]
    count = sizes.shape[1]
    stacked = np.array([np.repeat(np.arange(count), row) for row in sizes]).T
    alive = f"{np.count_nonzero(sizes[-1])} of {count} families are left"
    return style.figure(
        [_cells((stacked % len(PALETTE)).astype(np.uint8), PALETTE)],
        xaxis=style.axis(
            f"generations of this cycle: {alive}", range=[-0.5, max(len(sizes), 10) - 0.5]
        ),
        yaxis=style.axis("cuts", range=[-0.5, count - 0.5]),
        margin=style.margin(left=58),
    )


def progress(scene: Scene) -> Figure:
    curves = (
        Curve("best", "best", BLUE),
        Curve("cut", "leader", ORANGE, 1),
        Curve("mean", "mean", INK, 1.5, "dot"),
        Curve("bound", "bound", RED, 1.5, "dash"),
    )
    strip = Strip(objective_name(scene), curves, reference=True, settings=_settled(scene, curves))
    return against_steps(scene, strip)


def _settled(scene: Scene, curves: tuple[Curve, ...]) -> style.Part:
    """Each cycle begins with random cuts, which would flatten everything after them."""
    means = (scene.ahead or scene.history)["mean"]
    if len(means) < 20:
        return {}
    now = np.array([scene.readings.get(curve.reading, np.nan) for curve in curves])
    return zoomed(scene, *np.quantile(means, [0.1, 0.9]), *now[np.isfinite(now)])
