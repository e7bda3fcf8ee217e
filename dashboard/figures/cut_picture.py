"""What `assets/sphere.js` draws: the graph flat and, if the method has vectors, on the sphere."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from dashboard.figures import style
from dashboard.figures.numbers import number
from dashboard.figures.style import BLUE, GREEN, GREY, ORANGE, PINK
from dashboard.live.scene import Action, Figure, Scene
from engine.core.arrays import Floats
from engine.core.errors import shorten
from engine.maxcut import sphere
from engine.maxcut.layout import drawing_of

_CROWDED = 400  # edges
_COLOURS = {"sides": [BLUE, ORANGE], "cut": GREEN, "uncut": GREY, "plane": PINK}


def objective_name(scene: Scene) -> str:
    return {"qubo": "cost", "max2sat": "weight"}.get(scene.instance.form, "cut")


def vertex_name(scene: Scene, vertex: int) -> str:
    labels = scene.instance.labels
    return shorten(labels[vertex], 24) if vertex < len(labels) else "reference"


def _moment(scene: Scene) -> tuple[object, ...]:
    return scene.instance.fingerprint, scene.method, scene.seed, scene.readings["samples"]


def take_plane(scene: Scene, message: Mapping[str, Any]) -> Action | None:
    """The user's plane stays while it is held, and then until the run throws its next."""
    normal = np.array([float(value) for value in message["normal"][:3]])
    if normal.shape != (3,) or not 0.5 < np.linalg.norm(normal) < 2:
        return None
    return Action(selection={"plane": (tuple(normal), bool(message["held"]), _moment(scene))})


def own_plane(scene: Scene) -> Floats | None:
    normal, held, moment = scene.selection.get("plane", (None, False, None))
    return (
        np.array(normal) if "points" in scene.frame and (held or moment == _moment(scene)) else None
    )


def shown_value(scene: Scene) -> float:
    """The objective of the cut that the picture shows, over all edges."""
    instance, normal = scene.instance, own_plane(scene)
    if normal is None:
        return float(instance.objective_of_cut(instance.graph.cut(scene.frame["sides"])))
    return float(
        instance.objective_of_cut(sphere.cut_by(instance.graph, scene.frame["points"], normal))
    )


def _described_value(scene: Scene) -> str:
    return f"{objective_name(scene)} {number(shown_value(scene))}"


def _key(scene: Scene) -> str:
    graph = scene.instance.graph
    drawing, parts = drawing_of(graph), ["cut edges (green) join ● to ■"]
    if graph.negative_weight and len(drawing.edges) <= _CROWDED:
        parts.append("dashed are negative")
    if len(drawing.edges) < len(graph.weights):
        parts.append(f"a random {len(drawing.edges):,} of {len(graph.weights):,} edges")
    if len(drawing.vertices) < graph.n:
        parts[-1] += ", with their ends"
    return " · ".join(parts)


def picture(scene: Scene) -> Figure:
    graph, frame = scene.instance.graph, scene.frame
    drawing, normal = drawing_of(graph), own_plane(scene)
    owner = "Best" if scene.done else "Now"
    if "points" in frame:
        owner = "Your plane" if normal is not None else "Best plane" if scene.done else "This plane"
    flat = {
        "flat": drawing.points.astype(np.float32).ravel(),
        "ends": drawing.ends.astype(np.uint16).ravel(),
        "negative": graph.weights[drawing.edges] < 0,
        "names": [vertex_name(scene, vertex) for vertex in drawing.vertices.tolist()],
        "caption": f"{owner}: {_described_value(scene)}",
        "key": _key(scene),
        "colours": _COLOURS,
        "crowded": len(drawing.edges) > _CROWDED,
    }
    if "points" not in frame:
        return flat | {"sides": frame["sides"][drawing.vertices]}
    return flat | {
        "points": frame["points"][drawing.vertices].ravel(),
        "normal": frame["normal"] if normal is None else normal,
        "arcs": frame["on_sphere"],
        "glide": not (frame["solved"] or flat["crowded"]),
    }


def in_three_dimensions(scene: Scene) -> Figure:
    """The sphere as a Plotly figure, for export."""
    drawing, own = drawing_of(scene.instance.graph), own_plane(scene)
    normal = scene.frame["normal"] if own is None else own
    points = scene.frame["points"][drawing.vertices]
    sides = points @ normal > 0
    is_cut = sides[drawing.ends[:, 0]] != sides[drawing.ends[:, 1]]

    def trace(mode: str, name: str, xyz: Any, **more: Any) -> style.Part:
        return {
            "type": "scatter3d",
            "mode": mode,
            "name": name,
            **dict(zip("xyz", xyz, strict=True)),
            **more,
        }

    def lines(name: str, colour: str, paths: Floats) -> style.Part:
        xyz = [style.strokes(*paths[..., axis]) for axis in range(3)]
        return trace("lines", name, xyz, line={"color": colour, "width": 2}, hoverinfo="skip")

    paths = sphere.edge_paths(points, drawing.ends, scene.frame["on_sphere"])
    data = [
        lines("cut", GREEN, paths[:, is_cut]),
        lines("not cut", GREY, paths[:, ~is_cut]),
        lines("plane", PINK, sphere.rim(normal)[:, None]),
    ]
    for name, side, colour, symbol in (
        ("above", sides, BLUE, "circle"),
        ("below", ~sides, ORANGE, "square"),
    ):
        names = style.literals(vertex_name(scene, vertex) for vertex in drawing.vertices[side])
        marker = {"color": colour, "size": 4, "symbol": symbol}
        data.append(
            trace("markers", name, points[side].T, marker=marker, text=names, hoverinfo="text")
        )
    hidden = {f"{axis}axis": style.bare_axis(range=[-1, 1]) for axis in "xyz"}
    title = f"{style.literal(scene.instance.name)}: {_described_value(scene)}"
    return {
        "data": data,
        "layout": {"title": {"text": title}, "scene": hidden | {"aspectmode": "cube"}},
    }
