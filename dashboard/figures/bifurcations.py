"""The bifurcation diagram, and the charts linked to it."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from dashboard.figures import style
from dashboard.figures.assignment import matrix_figure, outline_width
from dashboard.figures.numbers import number, objective_and_gap
from dashboard.figures.style import BLUE, FAINT, GREY, INK, ORANGE, PALETTE, PAPER, PINK, RED, Part
from dashboard.live.scene import Action, Figure, Scene
from engine.core.arrays import Array, Floats
from engine.core.errors import shorten
from engine.qap.instance import QapInstance
from engine.qap.replicator.branches import ALL_ARMS_SIZE, Branch, Event, Segment
from engine.qap.replicator.equilibria import MAX_SIZE
from engine.qap.replicator.schedule import SMALL
from engine.qap.replicator.trail import tracked_facilities

CAPTION_WIDTH = 62  # characters
_MOST_LINES = 150
_SYMBOLS_A_FACILITY = 12  # dashes are taken: they mean unstable
_EVENT_STYLES = {
    "leaves": ("cell dies", {"symbol": "triangle-down", "size": 8, "color": GREY}),
    "returns": ("returns", {"symbol": "triangle-up", "size": 11, "color": INK}),
    "jump": ("jump", {"symbol": "star", "size": 14, "color": RED}),
}
_EXPLANATIONS = {
    "leaves": "dies: its u shrinks to 0 in a<br>supercritical pitchfork",
    "returns": "comes to life: its u grows from 0 in a<br>supercritical pitchfork",
    "jump": "invades at a subcritical pitchfork:<br>no stable state is near, so the state jumps",
}


@dataclass(frozen=True, eq=False)
class Chosen:
    """A point on a branch. It is shown for as long as the run rests at `moment`."""

    moment: tuple[object, ...]
    alpha0: float
    u: Floats
    stable: bool


def _moment(scene: Scene, step: int) -> tuple[object, ...]:
    return scene.instance.fingerprint, scene.params["scale"], scene.params["alpha1"], step


def _chosen(scene: Scene) -> Chosen | None:
    chosen: Chosen | None = scene.selection.get("point")
    return chosen if chosen and chosen.moment == _moment(scene, scene.step) else None


def shows_exact(n: int, selection: Mapping[str, Any]) -> bool:
    return n <= MAX_SIZE and bool(selection.get("exact", n <= SMALL))


def _joined(pieces: Iterable[tuple[Array, Array]], mirrored: bool = False) -> tuple[Array, Array]:
    """One trace's x and y from pieces of (α₀, points × lines)."""
    xs, ys = [np.zeros(0)], [np.zeros(0)]
    for alpha0, values in pieces:
        lines = np.hstack([values, -values]) if mirrored else values
        xs.append(np.tile(np.append(alpha0, np.nan), lines.shape[1]))
        ys.append(np.vstack([lines, np.full(lines.shape[1], np.nan)]).T.ravel())
    x, y = np.concatenate(xs).astype(np.float32), np.concatenate(ys).astype(np.float32)
    needed = (y != 0) | (np.roll(y, 1) != 0) | (np.roll(y, -1) != 0)  # most cells are long dead
    return x[needed], y[needed]


def _unbroken(segments: Iterable[Segment]) -> list[tuple[Floats, Floats]]:
    """(α₀, u) between jumps: few long lines draw much faster than many short ones."""
    groups: list[list[Segment]] = []
    for segment in segments:
        if not groups or np.abs(segment.x[0] - groups[-1][-1].x[-1]).max() > 1e-6:
            groups.append([])
        groups[-1].append(segment)
    return [
        (np.concatenate([s.alpha0 for s in group]), np.sqrt(np.vstack([s.x for s in group])))
        for group in groups
    ]


def _facility_lines(instance: QapInstance, lines: Iterable[tuple[Array, Array]]) -> Iterator[Part]:
    """The symbols are a trace apart: a line with markers takes the hover from the events on it."""
    for j, (x, y) in enumerate(lines):
        looks = style.literal(shorten(instance.facilities[j], 10)), PALETTE[j], 1.8
        some = np.s_[:: len(x) // _SYMBOLS_A_FACILITY + 1]
        lone_x, lone_y = style.strokes(x[some]), style.strokes(y[some])
        symbols = style.line(lone_x, lone_y, *looks, hoverinfo="skip", legendgroup=str(j))
        yield style.with_symbols(symbols, j)
        hover = "α₀ = %{x:.4f}, u = %{y:.3f}"
        yield style.line(x, y, *looks, hovertemplate=hover, legendgroup=str(j), showlegend=False)


def _event_markers(instance: QapInstance, events: list[Event]) -> list[Part]:
    def explained(event: Event) -> str:
        i, j = divmod(event.cell, instance.n)
        cell = style.literal(f"{instance.facilities[j]} at {instance.locations[i]}")
        return (
            f"α₀ = {event.alpha0:.4f}: {cell} {_EXPLANATIONS[event.kind]}"
            f"<br>μ₁ = {event.mu1:.3g}, μ₂ = {event.mu2:.3g}"
        )

    traces = []
    for kind, (name, marker) in _EVENT_STYLES.items():
        if group := [event for event in events if event.kind == kind]:
            x, text = [event.alpha0 for event in group], [explained(event) for event in group]
            hover = {"hovertext": text, "hoverinfo": "text"}
            traces.append(style.markers(x, [0] * len(x), name, marker=marker, **hover))
    return traces


def branch_traces(
    instance: QapInstance, branch: Branch, mirrored: bool, reached: float = np.inf
) -> list[Part]:
    """A branch up to α₀ = `reached`, and faintly beyond."""
    n, shown = instance.n, tracked_facilities(instance.n)
    tracked = np.arange(n * n) % n < shown
    pieces = _unbroken(branch.stable)
    later = [(a[a > reached], u[a > reached][:, tracked]) for a, u in pieces if a.max() > reached]
    so_far = [(a[a <= reached], u[a <= reached]) for a, u in pieces if a.min() <= reached]
    events = [e for e in branch.events if e.alpha0 <= reached]
    jumps = {event.alpha0 for event in events if event.kind == "jump"}
    # At a jump the whole unstable state matters; elsewhere only that u = 0 is unstable.
    arms = [
        (s.alpha0, np.sqrt(s.x[:, tracked & s.support]) if s.alpha0[0] in jumps else s.x[:, :1] * 0)
        for s in branch.unstable
        if s.alpha0[0] <= reached
    ]
    lines = (_joined(((a, u[:, j::n]) for a, u in so_far), mirrored) for j in range(shown))
    hover = {"hovertemplate": "unstable: α₀ = %{x:.4f}, u = %{y:.3f}<extra></extra>"}
    return [
        style.line(*_joined(later, mirrored), "", FAINT, 0.7, hoverinfo="none"),
        style.line(*_joined(arms, mirrored), "unstable", GREY, 1, "4px,3px", **hover),
        *_facility_lines(instance, lines),
        *_event_markers(instance, [e for e in events if tracked[e.cell] or e.kind == "jump"]),
    ]


def window(*branches: Branch) -> list[float]:
    """The stretch of α₀ in which the bifurcations lie, with some room either side."""
    events = [event.alpha0 for branch in branches for event in branch.events] or [0.0, 1.0]
    width = max(max(events) - min(events), 0.05)
    return [max(0.0, min(events) - 0.25 * width), max(events) + min(0.25 * width, 0.15)]


def diagram_figure(traces: list[Part], span: list[float], mirrored: bool, text: str) -> Figure:
    footnote = style.note(text, 0, 1, xanchor="left", yanchor="top", align="left")
    return style.figure(
        traces,
        xaxis=style.axis("α₀", range=span),
        yaxis=style.axis("u", range=[-1.12 if mirrored else -0.04, 1.12]),
        showlegend=True,
        margin=style.margin(44, top=44),
        annotations=[footnote] if text else [],
    )


def _span(scene: Scene) -> list[float]:
    branch, now = scene.study, scene.frame["alpha0"]
    low, high = window(branch) if branch and branch.stable else (0.0, 1.1)
    if branch and scene.instance.n > SMALL:
        low = 0.0  # the branch takes a while to arrive, and the axis should not creep meanwhile
    return [min(low, max(0.0, now - 0.03)), max(high, now + 0.01)]


def caption(n: int, branch: Branch | None) -> str:
    parts = []
    if tracked_facilities(n) < n:
        some = "the strongest cells" if n > _MOST_LINES else "the cells"
        parts.append(f"Thinned to {some} of {tracked_facilities(n)} of the {n} facilities.")
    if branch and n > ALL_ARMS_SIZE:
        parts.append("Unstable branches are drawn at jumps only.")
    if n > MAX_SIZE:
        parts.append(f"The run's own path: exact branches end at n = {MAX_SIZE}.")
    if branch:
        parts += [style.wrapped(note, CAPTION_WIDTH) for note in branch.notes]
    return "<br>".join(parts)


def diagram(scene: Scene) -> Figure:
    instance, frame, branch = scene.instance, scene.frame, scene.study
    n, trail, mirrored = instance.n, frame["trail"], bool(scene.selection.get("both_arms"))
    u = (
        trail["u"][:, np.argsort(-trail["u"].max(0))[:_MOST_LINES]]
        if n > _MOST_LINES
        else trail["u"]
    )
    if branch:
        reached = (scene.ahead or scene.history)["alpha0"].max()
        traces = branch_traces(instance, branch, mirrored, reached)
    else:
        columns = np.array_split(u, tracked_facilities(n), axis=1)
        lines = (_joined([(trail["alpha0"], column)], mirrored) for column in columns)
        traces = list(_facility_lines(instance, lines))
    now, heights = frame["alpha0"], np.unique(u[-1].round(2))
    if chosen := _chosen(scene):
        now, heights = chosen.alpha0, chosen.u.T[: tracked_facilities(n)].ravel()
    dot = {"size": 6, "color": PAPER, "line": {"color": INK, "width": 1.2}}
    name = "chosen" if chosen else "the run"
    traces.append(style.markers([now] * len(heights), heights, name, marker=dot, hoverinfo="skip"))
    return diagram_figure(traces, _span(scene), mirrored, caption(n, branch))


def choose_point(scene: Scene, point: Mapping[str, Any]) -> Action:
    """Scrub to where the run was nearest to this α₀, and show the exact state if there is one."""
    alpha0, height = float(point["x"]), abs(float(point["y"]))
    history = scene.ahead or scene.history
    step = int(history["step"][np.abs(history["alpha0"] - alpha0).argmin()])
    branch: Branch | None = scene.study
    if not (branch and branch.stable):
        return Action(step=step)
    candidates = [
        (abs(a - alpha0) + np.abs(np.sqrt(x) - height).min(), not stable, a, x)
        for stable, segments in ((True, branch.stable), (False, branch.unstable))
        for segment in segments
        for a, x in zip(segment.alpha0, segment.x, strict=True)
    ]
    _, unstable, alpha0, x = min(candidates, key=lambda c: (round(c[0], 6), c[1]))
    u = np.sqrt(x).reshape(branch.n, branch.n)
    return Action(
        step=step, selection={"point": Chosen(_moment(scene, step), alpha0, u, not unstable)}
    )


def matrix(scene: Scene) -> Figure:
    chosen, p = _chosen(scene), scene.frame["solution"]
    heat_map = {
        "z": (chosen.u if chosen else scene.frame["u"]).astype(np.float32),
        "zmin": 0,
        "zmax": 1,
        "colorscale": "Viridis",
        "colorbar": style.colour_bar(tickvals=[0, 0.5, 1]),
        "hovertemplate": "%{x} at %{y}: u = %{z:.3f}<extra></extra>",
    }
    if chosen is None:
        outlines = style.outlines(np.arange(len(p)), p, "#ffffff", outline_width(len(p)) / 2)
        return matrix_figure(scene.instance, heat_map, [outlines])
    text = f"{'stable' if chosen.stable else 'unstable'} state at α₀ = {chosen.alpha0:.4f}"
    label = style.note(text, y=1, yanchor="top", bgcolor=PAPER)
    return matrix_figure(scene.instance, heat_map, [], annotations=[label])


def entropy_and_potential(scene: Scene) -> Figure:
    span, branch, chosen = _span(scene), scene.study, _chosen(scene)
    traces, layout = [], {}
    strips = ("entropy", "S", ORANGE, "", [0.54, 1]), ("potential", "V", PINK, "2", [0, 0.46])
    for reading, title, colour, suffix, domain in strips:
        curves = [(scene.history["alpha0"], scene.history[reading], colour, 2.0, "solid")]
        if scene.ghost:
            curves.insert(0, (scene.ghost["alpha0"], scene.ghost[reading], GREY, 1.5, "dot"))
        if branch and branch.stable:
            exact = _joined((s.alpha0, getattr(s, reading)[:, None]) for s in branch.stable)
            curves.insert(0, (*exact, BLUE, 1, "solid"))
        for x, y, ink, width, dash in curves:
            # What lies outside would stretch the y axis.
            inside = np.where((x < span[0] - 0.02) | (x > span[1] + 0.02), np.nan, y)
            traces.append(style.line(x, inside, "", ink, width, dash, yaxis=f"y{suffix}"))
        layout[f"yaxis{suffix}"] = style.axis(title, domain=domain, nticks=4)
    now = np.full((1, 2), chosen.alpha0 if chosen else scene.frame["alpha0"])
    return style.figure(
        traces,
        xaxis=style.axis("α₀", range=span, anchor="y2", nticks=4),
        shapes=[style.paths(now, np.array([[0, 1]]), GREY, 1, yref="paper")],
        **layout,
    )


def numbers(scene: Scene) -> dict[str, str]:
    label = "Polished cost" if scene.params["polish"] else "Decoded cost"
    headline = objective_and_gap(scene, label)
    if scene.params["polish"]:
        headline["Unpolished"] = number(scene.instance.objective(scene.frame["solution"]))
    return headline | {"Competition α₀": f"{scene.frame['alpha0']:.4f}"}
