"""The replicator paper's Figures 1, 2 and 4, and the thresholds of all permutations."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np

from dashboard.figures import bifurcations, style
from dashboard.figures.bifurcations import CAPTION_WIDTH
from dashboard.figures.numbers import number
from dashboard.figures.style import BLUE, GREEN, GREY, INK, ORANGE, PAPER, PINK, RED, Part, axis
from dashboard.live.scene import Action, Figure, Scene
from engine.core.arrays import Floats
from engine.experiments.replicator_studies import Plane, Rivalry
from engine.qap.replicator.branches import normal_form
from engine.qap.replicator.equilibria import MAX_SIZE
from engine.qap.replicator.schedule import SMALL
from engine.qap.replicator.stability import Census, Region

_REGIONS = {
    Region.UNIFORM: ("c: the uniform state is stable", "rgba(86, 180, 233, 0.3)"),
    Region.NEITHER: ("neither it nor any permutation is stable", "rgba(138, 138, 138, 0.04)"),
    Region.SOME: ("e: some permutations are stable, the optimum not", "rgba(204, 121, 167, 0.5)"),
    Region.OPTIMUM: ("e: some permutations are stable, the optimum too", "rgba(0, 158, 115, 0.3)"),
    Region.ALL: ("f: all permutations are stable", "rgba(230, 159, 0, 0.25)"),
}
# What the condition promises, the side on which it does, and how far up its label goes.
_CONDITIONS = {
    "a": ("Eq. 19: to the left, only the uniform state is stable", "left", 0.15),
    "b": ("Eq. 18: to the left, the uniform state is stable", "left", 0.25),
    "d": ("Eq. 22: the best permutation can be stable only to the right", "right", 0.72),
    "g": ("Eq. 20: to the right, all permutations are stable", "right", 0.55),
    "h": ("Eq. 21: to the right, only permutations are stable", "right", 0.2),
}
_PITCHFORKS = (
    (-1, -1, "supercritical: a cell dies"),
    (1, -1, "supercritical: a cell returns"),
    (1, 1, "subcritical: the branch ends"),
    (-1, 1, "subcritical: a branch is born"),
)


def _label(text: str, x: Any, y: Any, **settings: Any) -> Part:
    return style.note(text, float(x), float(y), xref="x", yref="y", **settings)


def _finite(values: Floats) -> Floats:
    return np.where(np.isfinite(values), values, np.nan)


def _boundary(alpha0: Floats, plane: Plane, name: str, colour: str, **more: Any) -> Part:
    return style.line(_finite(alpha0), plane.alpha1[: len(alpha0)], name, colour, 1.5, **more)


def _marked_boundary(alpha0: Floats, plane: Plane, name: str, colour: str, symbol: int) -> Part:
    """Each has its own number of symbols, so that those of lines that coincide can be seen."""
    trace = _boundary(alpha0, plane, name, colour, hoverinfo="skip")
    return style.with_symbols(trace, symbol, 7, maxdisplayed=2 + symbol)


def _regions(plane: Plane) -> Part:
    """The backdrop, which also takes the clicks."""
    grid = {"type": "heatmap", "x": plane.alpha0, "y": plane.alpha1, "showscale": False}
    hover = {"hovertemplate": "α₀ = %{x:.2f}, α₁ = %{y:.3g}<extra></extra>"}
    regions = np.full((len(plane.alpha1), len(plane.alpha0)), float(Region.NEITHER), np.float32)
    if plane.exact:
        regions[: len(plane.exact.regions)] = plane.exact.regions
    scale = style.colour_scale(*(colour for _, colour in _REGIONS.values()))
    return grid | hover | {"z": regions, "zmin": 0, "zmax": len(Region) - 1, "colorscale": scale}


def _region_labels(plane: Plane) -> list[Part]:
    if plane.exact is None:
        text = f"Exact regions need all n!<br>permutations: n ≤ {SMALL}."
        return [style.note(text, 1, 1, xanchor="right", yanchor="top")]
    labels, regions = [], plane.exact.regions
    for text, wanted, height in (
        ("c: uniform", [Region.UNIFORM], 0.5),
        ("e", [Region.SOME, Region.OPTIMUM], 0.92),
        ("f: all stable", [Region.ALL], 0.92),
    ):
        row = min(int(height * len(plane.alpha1)), len(regions) - 1)
        if (inside := np.isin(regions[row], wanted)).any():
            meaning = "<br>".join(_REGIONS[region][0] for region in wanted)
            place = plane.alpha0[inside].mean(), plane.alpha1[row]
            labels.append(_label(f"<b>{text}</b>", *place, hovertext=meaning))
    return labels


def stability_diagram(scene: Scene) -> Figure:
    plane: Plane | None = scene.study
    if plane is None:
        return style.placeholder()
    quiet = {"hoverinfo": "skip"}
    traces, labels = [_regions(plane)], _region_labels(plane)
    if plane.exact:
        traces.append(_marked_boundary(plane.exact.some, plane, "some", PINK, 1))
        traces.append(_marked_boundary(plane.exact.every, plane, "all", ORANGE, 2))
    best = "optimum" if plane.exact else "best found"
    traces.append(_marked_boundary(plane.best, plane, best, GREEN, 3))
    for letter, alpha0 in plane.conditions.items():
        name = "paper" if letter == "d" else ""
        traces.append(_boundary(alpha0, plane, name, INK, dash="dot", **quiet))
        meaning, side, height = _CONDITIONS[letter]
        if (visible := np.flatnonzero(alpha0 > 0)).size:
            row = min(int(height * len(alpha0)), visible[-1] * 3 // 4)
            text, anchor = (f"◂{letter}", "right") if side == "left" else (f"{letter}▸", "left")
            place = alpha0[row], plane.alpha1[row]
            corner = {"xanchor": anchor, "yanchor": "top"}
            labels.append(_label(f"<b>{text}</b>", *place, hovertext=meaning, **corner))

    trail = scene.frame["trail"]
    path = trail["alpha0"], trail["alpha1"]
    dot = {"size": 10, "color": PAPER, "line": {"color": RED, "width": 2.5}}
    traces.append(style.line(*path, "", RED, 2, **quiet))
    traces.append(style.markers(path[0][-1:], path[1][-1:], "run", marker=dot, **quiet))
    return style.figure(
        traces,
        xaxis=axis("α₀", range=[0, max(plane.alpha0[-1], path[0].max())], showgrid=False),
        yaxis=axis("α₁", range=[0, max(plane.alpha1[-1], path[1].max())], showgrid=False),
        annotations=labels,
        showlegend=True,
        margin=style.margin(top=24),
    )


def move_run(_: Scene, point: Mapping[str, Any]) -> Action:
    return Action(
        params={f"alpha{k}": float(f"{float(point[key]):.4g}") for k, key in enumerate("xy")}
    )


def chosen_permutation(scene: Scene) -> tuple[int, ...] | None:
    """The one to follow downwards; None for the best."""
    fingerprint, p = scene.selection.get("permutation") or (None, None)
    return p if fingerprint == scene.instance.fingerprint else None


def thresholds(scene: Scene) -> Figure:
    census: Census | None = scene.study
    if scene.instance.n > SMALL:
        return style.placeholder(f"Testing all n! permutations is limited to n = {SMALL}.")
    if census is None:
        return style.placeholder()
    size = 6 if len(census.costs) <= 120 else 3
    text = [f"locations {' '.join(map(str, p))}" for p in (census.permutations + 1).tolist()]
    hover = {"hovertemplate": "%{text}<br>cost %{x}, stable above α₀ = %{y:.4f}<extra></extra>"}
    exact, quiet = _finite(census.exact), {"hoverinfo": "skip"}
    chosen = chosen_permutation(scene) or census.permutations[0]
    row = (census.permutations == chosen).all(axis=1)
    ring = {"size": 13, "symbol": "circle-open", "color": GREEN, "line": {"width": 2}}
    dots, crosses = {"size": size, "color": BLUE}, {"size": size, "color": GREY, "symbol": "x"}
    return style.figure(
        [
            style.markers(census.costs, exact, "exact", marker=dots, text=text, **hover),
            style.markers(census.costs, census.estimated, "Eq. 22", marker=crosses, **quiet),
            style.line(census.costs[[0, -1]], census.line[[0, -1]], "its line", INK, 1.5, **quiet),
            style.markers(census.costs[row], exact[row], "followed", marker=ring, **quiet),
        ],
        xaxis=axis("cost"),
        yaxis=axis("stable above α₀"),
        showlegend=True,
        margin=style.margin(top=24),
    )


def choose_permutation(scene: Scene, point: Mapping[str, Any]) -> Action | None:
    census: Census | None = scene.study
    if census is None or not 0 <= int(point["index"]) < len(census.costs):
        return None
    p = tuple(census.permutations[int(point["index"])].tolist())
    return Action(selection={"permutation": (scene.instance.fingerprint, p)})


def _missing(scene: Scene) -> Figure:
    rivalry: Rivalry | None = scene.study
    if scene.instance.n > MAX_SIZE:
        return style.placeholder(f"Following branches exactly is limited to n = {MAX_SIZE}.")
    if rivalry is None:
        return style.placeholder()
    notes = rivalry.annealed.notes + rivalry.descending.notes
    return style.placeholder(style.wrapped(notes[-1], CAPTION_WIDTH))


def descending_diagram(scene: Scene) -> Figure:
    rivalry: Rivalry | None = scene.study
    if rivalry is None or not rivalry.descending.stable:
        return _missing(scene)
    branch, mirrored = rivalry.descending, bool(scene.selection.get("both_arms"))
    traces = bifurcations.branch_traces(scene.instance, branch, mirrored)
    caption = bifurcations.caption(scene.instance.n, branch)
    return bifurcations.diagram_figure(traces, bifurcations.window(branch), mirrored, caption)


def _verdict(rivalry: Rivalry, costs: list[str]) -> str:
    if (rivalry.annealed.solution == rivalry.permutation).all():
        return f"The annealed branch reaches this permutation (cost {costs[1]})."
    ending = f"The annealed branch ends at cost {costs[0]}; this permutation costs {costs[1]}."
    if rivalry.crossing is not None:
        return f"{ending} Its branch becomes the lower at α₀ = {rivalry.crossing:.3f}."
    if rivalry.chosen_potential[-1] < rivalry.annealed_potential[-1]:
        return f"{ending} Its branch is the lower from birth."
    return ending


def potentials(scene: Scene) -> Figure:
    rivalry: Rivalry | None = scene.study
    if rivalry is None or not rivalry.alpha0.size:
        return _missing(scene)
    low, high = bifurcations.window(rivalry.annealed, rivalry.descending)
    shown = rivalry.alpha0 >= low
    alpha0, chosen = rivalry.alpha0[shown], rivalry.chosen_potential[shown]
    whole, potential = (
        np.concatenate([getattr(segment, name) for segment in rivalry.annealed.stable])
        for name in ("alpha0", "potential")
    )
    excess = chosen - rivalry.annealed_potential[shown]
    ends = rivalry.annealed.solution, rivalry.permutation
    costs = [number(scene.instance.objective(p)) for p in ends]
    verdict = style.wrapped(_verdict(rivalry, costs), CAPTION_WIDTH)
    traces = [
        style.line(whole[whole >= low], potential[whole >= low], "annealed", BLUE),
        style.line(alpha0, chosen, "followed down", GREEN, dash="dash"),
        style.line([low, high], [0, 0], "", BLUE, yaxis="y2", hoverinfo="skip"),
        style.line(alpha0, excess.round(9), "", GREEN, dash="dash", yaxis="y2"),
    ]
    for name, x, y, marker in (
        ("born", rivalry.birth, excess[0], {"symbol": "star", "size": 12, "color": RED}),
        ("crossing", rivalry.crossing, 0, {"symbol": "x", "size": 9, "color": INK}),
    ):
        if x is not None:
            traces.append(style.markers([x], [y], name, marker=marker, yaxis="y2"))
    return style.figure(
        traces,
        xaxis=axis("α₀", anchor="y2", range=[low, high]),
        yaxis=axis("V", domain=[0.54, 1], nticks=5),
        yaxis2=axis("V − annealed V", domain=[0, 0.48], nticks=5, exponentformat="e"),
        annotations=[
            style.note(verdict, 1, 0.55, xanchor="right", yanchor="bottom", align="right")
        ],
        showlegend=True,
        margin=style.margin(64, top=24),
    )


def pitchforks(scene: Scene) -> Figure:
    rivalry: Rivalry | None = scene.study
    events = (
        rivalry.annealed.events if rivalry else (),
        rivalry.descending.events if rivalry else (),
    )
    counts = [Counter((np.sign(e.mu1), np.sign(e.mu2)) for e in branch) for branch in events]
    traces, labels = [], []
    for index, (mu1, mu2, title) in enumerate(_PITCHFORKS):
        centre = 2.6 * index
        for shift, u, stable in normal_form(mu1, mu2):
            looks = (BLUE, 2.5, "solid") if stable else (GREY, 1.5, "dash")
            traces.append(style.line(centre + shift, u, "", *looks, hoverinfo="skip"))
        signs = f"μ₁ {'<>'[mu1 > 0]} 0, μ₂ {'<>'[mu2 > 0]} 0"
        labels.append(_label(f"<b>{title}</b><br>{style.literal(signs)}", centre, 1.45))
        if rivalry:
            up, down = (count[mu1, mu2] for count in counts)
            labels.append(_label(f"{up} annealing, {down} following down", centre, -1.3))
    return style.figure(
        traces,
        xaxis=axis("α₀ rises to the right in each", showticklabels=False, showgrid=False),
        yaxis=axis("u", range=[-1.5, 1.8], tickvals=[0], showgrid=False),
        annotations=labels,
        margin=style.margin(36, bottom=24),
        meta=style.least_width(760),
    )
