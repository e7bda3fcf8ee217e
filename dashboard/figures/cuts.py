"""The Max-Cut lab's charts and headline numbers."""

from typing import Any

import numpy as np

from dashboard.figures import style
from dashboard.figures.curves import Curve, Strip, against_steps
from dashboard.figures.cut_picture import objective_name, shown_value
from dashboard.figures.numbers import number, objective_and_gap, percent
from dashboard.figures.style import BLUE, GREEN, GREY, INK, ORANGE, PAPER, PINK, RED, SKY
from dashboard.live.scene import Figure, Scene
from engine.core.known import gap

_RACERS = {
    "random": ("RANDOM", GREY, "dot"),
    "gw": ("SDP-R", BLUE, "solid"),
    "tabu": ("tabu", PINK, "dashdot"),
    "annealing": ("annealing", ORANGE, "dash"),
}


def numbers(scene: Scene) -> dict[str, str]:
    label = f"Best {objective_name(scene)}"
    if "bound" not in scene.frame:
        return objective_and_gap(scene, label)
    best, bound = scene.readings["best"], scene.frame["bound"]
    distance = "none: optimal" if best == bound else percent(gap(scene.instance, best, bound))
    return {label: number(best), "Proven bound": number(bound), "Gap to the bound": distance}


def plane_numbers(scene: Scene) -> dict[str, str]:
    return numbers(scene) | {"Planes": number(scene.readings["samples"])}


def relaxing(scene: Scene) -> Figure:
    curves = (
        Curve("relaxation", "P", BLUE),
        Curve("expected", "E", INK, 1.5, "dot"),
        Curve("best", "best", ORANGE, 2, "dash"),
    )
    return against_steps(scene, Strip(objective_name(scene), curves))


def searching(scene: Scene) -> Figure:
    curves = (
        Curve("best", "best", BLUE),
        Curve("cut", "current", ORANGE, 1),
        Curve("bound", "bound", RED, 1.5, "dashdot"),
    )
    return against_steps(scene, Strip(objective_name(scene), curves, reference=True))


def cooling(scene: Scene) -> Figure:
    from_zero = {"rangemode": "tozero"}
    return against_steps(
        scene,
        Strip("T", (Curve("temperature", colour=RED),), settings=from_zero),
        Strip(
            "flipped",
            (Curve("acceptance", colour=GREEN),),
            settings=from_zero | {"tickformat": ".0%"},
        ),
    )


def gains(scene: Scene) -> Figure:
    values = scene.frame["gains"]
    graph = scene.instance.graph
    reach = float(graph.sums_at_vertices(np.abs(graph.weights)).max(initial=1e-300))
    reach = min(reach, 5 * float(np.abs(values).mean()) + 1) if values.size else 1.0
    width = max(1, round(reach / 12)) if scene.instance.integral else reach / 12
    edges = (np.arange(-np.ceil(reach / width), np.ceil(reach / width) / 2 + 2) - 0.5) * width
    forbidden = scene.frame.get("forbidden", np.zeros(len(values), bool))
    groups = ("free", ~forbidden, BLUE, ""), ("tabu", forbidden, RED, "/")
    bars = [
        {
            "type": "bar",
            "name": name,
            "x": edges[:-1] + width / 2,
            "y": np.histogram(values[chosen].clip(edges[0], edges[-1]), edges)[0],
            "marker": {"color": colour, "pattern": {"shape": pattern}},
        }
        for name, chosen, colour, pattern in groups
    ]
    has_tabu = "forbidden" in scene.frame
    return style.figure(
        bars,
        barmode="stack",
        showlegend=has_tabu,
        margin=style.margin(top=24 if has_tabu else 6),
        xaxis=style.axis("gain of a flip", zeroline=True, zerolinecolor=GREY),
        yaxis=style.axis("vertices", rangemode="tozero"),
    )


def _landmarks(scene: Scene) -> list[tuple[Any, ...]]:
    frame, readings = scene.frame, scene.readings
    half = "half the weight" if scene.instance.form == "cut" else "coin flips' mean"
    marks = [
        (half, frame["half"], GREY, "dot"),
        ("0.878 × bound", frame.get("promise"), PINK, "dashdot"),
        ("expected E", readings.get("expected"), INK, "solid"),
        ("best", readings["best"] if readings["samples"] else None, ORANGE, "solid"),
        ("bound", readings["bound"] if frame.get("solved") else None, RED, "dash"),
    ]
    if "bound" not in readings and scene.known:
        marks.append((scene.known.kind, scene.known.value, GREEN, "dash"))
    present = [(name, value, *look) for name, value, *look in marks if value is not None]
    return sorted(present, key=lambda mark: mark[1])


def histogram(scene: Scene) -> Figure:
    frame, marks, shown = scene.frame, _landmarks(scene), shown_value(scene)
    values = np.array([shown, *(mark[1] for mark in marks), *frame["bin_centres"]])
    low, high = values.min(), values.max()
    pad = 0.04 * (high - low) + frame["bin_width"]
    shapes, labels = [], []
    # From left to right the lines get shorter, so that no label is crossed.
    for row, (name, value, colour, dash) in enumerate(marks):
        height = 1 - 0.135 * row
        shapes.append(style.rule("x", value, colour, 2, dash, end=height))
        text = f"{name} {number(round(value, 1) if abs(value) > 50 else float(f'{value:.4g}'))}"
        anchor = {"xref": "x", "xanchor": "left", "yanchor": "top", "xshift": 3, "borderpad": 0}
        labels.append(style.note(text, value, height, bgcolor=PAPER, **anchor))
    if not scene.readings["samples"] and "solved" in frame:
        labels.append(
            style.note("Planes are thrown once the relaxation is solved.", y=0.25, bgcolor=PAPER)
        )
    bars = {"type": "bar", "x": frame["bin_centres"], "y": frame["bin_counts"], "name": ""}
    pointer = {"symbol": "triangle-up", "size": 11, "color": INK}
    return style.figure(
        [
            bars | {"width": 0.9 * frame["bin_width"], "marker": {"color": SKY}},
            style.markers([shown], [0], marker=pointer, cliponaxis=False, hoverinfo="x"),
        ],
        xaxis=style.axis(
            f"{objective_name(scene)} (▲ the one in the picture)",
            range=[low - pad, high + pad + 0.24 * (high - low)],
            showgrid=False,
        ),
        yaxis=style.axis("count", range=[0, 1.8 * frame["bin_counts"].max(initial=3)], nticks=4),
        shapes=shapes,
        annotations=labels,
    )


def race(scene: Scene) -> Figure:
    if scene.study is None:
        return style.placeholder()
    data = []
    for method, curve in scene.study.curves.items():
        name, colour, dash = _RACERS[method]
        if len(curve):
            trace = style.line(
                curve[:, 0], curve[:, 1], f"{name}: {number(curve[-1, 1])}", colour, 2.5, dash
            )
            data.append(style.stepped(trace))
    times = np.concatenate([curve[:, 0] for curve in scene.study.curves.values()])
    levels = [("bound", scene.study.bound, RED, "longdash")]
    if scene.known:
        levels.append((scene.known.kind, scene.known.value, GREEN, "solid"))
    data += [
        style.line(
            [times.min(), times.max()], [value] * 2, f"{name}: {number(value)}", colour, 1, dash
        )
        for name, value, colour, dash in levels
        if value is not None
    ]
    return style.figure(
        data,
        showlegend=True,
        margin=style.margin(left=64, top=26, bottom=40),
        xaxis=style.axis("seconds", type="log", dtick=1, exponentformat="none"),
        yaxis=style.axis(f"best {objective_name(scene)} so far"),
    )
