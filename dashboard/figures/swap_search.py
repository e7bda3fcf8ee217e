"""The live charts of the QAP's Markov chain, tabu search and annealing."""

import numpy as np

from dashboard.figures import style
from dashboard.figures.assignment import floor_plan_figure, matrix_figure, outline_width
from dashboard.figures.curves import Curve, Strip, against_steps, zoomed
from dashboard.figures.oscillator import phase_heat_map
from dashboard.figures.style import BLUE, GREEN, INK, ORANGE, PINK, RED
from dashboard.live.scene import Figure, Scene

_SHARE = {"tickformat": ".0%", "rangemode": "tozero"}
_TEMPERATURE = Strip("T", (Curve("temperature", colour=RED),), settings={"rangemode": "tozero"})


def plan(scene: Scene) -> Figure:
    moved = scene.frame.get("block_facilities", scene.frame.get("last_swap"))
    return floor_plan_figure(scene.instance, scene.frame["current"], moved)


def costs(scene: Scene) -> Figure:
    curves = Curve("best", "best", BLUE), Curve("cost", "current", ORANGE, 1)
    return against_steps(scene, Strip("cost", curves, reference=True, settings=_after_start(scene)))


def _after_start(scene: Scene) -> style.Part:
    """The random start costs so much more that it would flatten everything after it."""
    cost = (scene.ahead or scene.history)["cost"]
    if len(cost) < 60:
        return {}
    now = scene.readings
    return zoomed(scene, cost.min(), cost[len(cost) // 25 :].max(), now["best"], now["cost"])


def cooling(scene: Scene) -> Figure:
    accepted = Strip("accepted", (Curve("acceptance", colour=GREEN),), settings=_SHARE)
    return against_steps(scene, _TEMPERATURE, accepted)


def chain_cooling(scene: Scene) -> Figure:
    outcomes = (
        Curve("acceptance", "moved", GREEN),
        Curve("unchanged", "undone by 2-opt", PINK, dash="dash"),
    )
    return against_steps(scene, _TEMPERATURE, Strip("share", outcomes, settings=_SHARE))


def moving_block(scene: Scene) -> Figure:
    frame, n = scene.frame, scene.instance.n
    facilities, locations = frame["block_facilities"], frame["block_locations"]
    theta = np.full((n, n), np.nan)
    theta[np.ix_(locations, facilities)] = (
        np.pi if frame["block_theta"] is None else frame["block_theta"]
    )
    width = outline_width(n)
    shapes = [
        style.outlines(np.arange(n), frame["current"], GREEN, width),
        style.outlines(facilities, locations[frame["block_choice"]], ORANGE, width / 2)
        | {"fillcolor": ORANGE if frame["block_theta"] is None else "rgba(0, 0, 0, 0)"},
    ]
    heat_map = phase_heat_map(theta) | {"zmin": 0, "colorscale": _upper_half(style.CYCLIC)}
    return matrix_figure(scene.instance, heat_map, shapes)


def _upper_half(scale: list[list[object]]) -> list[list[object]]:
    return style.colour_scale(*(str(colour) for _, colour in scale[len(scale) // 2 :]))


def forbidden(scene: Scene) -> Figure:
    frame, n = scene.frame, scene.instance.n
    left = frame["forbidden_for"].T.astype(np.float32)
    heat_map = {
        "z": np.where(left > 0, left, np.float32("nan")),
        "zmin": 0,
        "zmax": max(1, round(scene.params["tabu_length"] * (1 + scene.params["jitter"]))),
        "colorscale": style.colour_scale("rgba(213, 94, 0, 0.15)", RED),
        "colorbar": style.colour_bar("moves until allowed"),
        "hovertemplate": "%{x} may not return to %{y} for %{z} moves<extra></extra>",
        "hoverongaps": False,
    }
    p, moved = frame["current"], frame["last_swap"]
    shapes = [
        style.outlines(np.arange(n), p, INK, outline_width(n) * 0.7),
        style.outlines(moved, p[moved], BLUE, 1) | {"fillcolor": BLUE},
    ]
    return matrix_figure(scene.instance, heat_map, shapes)


def tabu_length(scene: Scene) -> Figure:
    curves = Curve("forbidden", "forbidden cells", RED, 1), Curve("tabu_length", "tabu length", INK)
    return against_steps(scene, Strip("count", curves, settings={"rangemode": "tozero"}))


def swap_chances(scene: Scene) -> Figure:
    heat_map = {
        "z": np.log10(scene.frame["chances"]),
        "customdata": scene.frame["chances"],
        "zmin": -4,
        "zmax": 0,
        "colorscale": style.colour_scale("rgba(138, 138, 138, 0.1)", style.SKY, BLUE),
        "colorbar": style.colour_bar(tickvals=[-4, -2, 0], ticktext=["0.01%", "1%", "100%"]),
        "hovertemplate": "swap %{x} and %{y}: %{customdata:.2%}<extra></extra>",
        "hoverongaps": False,
    }
    return matrix_figure(scene.instance, heat_map, [], rows="facility")
