"""The parameter map, and the oscillator paper's Figures 1, 2, 4 and 5."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from dashboard.figures import style
from dashboard.figures.numbers import number
from dashboard.figures.style import BLUE, GREEN, GREY, ORANGE, RED, Part, axis
from dashboard.live.scene import Action, Figure, Scene
from engine.core.arrays import Floats
from engine.experiments import oscillator_studies as studies
from engine.experiments.oscillator_studies import MAP_EXCESSES, MAP_WEIGHTS, Trials

_MAP_SHAPE = len(MAP_WEIGHTS), len(MAP_EXCESSES)


def cost_map(scene: Scene) -> Figure:
    trials: Trials | None = scene.study
    if trials is None:
        return style.placeholder()
    means, settled = (trials.mean(v).reshape(_MAP_SHAPE) for v in (trials.costs, trials.settled))
    weights = trials.column("alpha1").reshape(_MAP_SHAPE)[:, 0]
    hover = [
        [
            f"α₀ − γ = {excess:g}, α₁ = {weight:g}<br>mean cost {number(round(mean, 2))}"
            f"<br>{share:.0%} of runs formed a permutation"
            for excess, mean, share in zip(MAP_EXCESSES, *row, strict=True)
        ]
        for weight, *row in zip(weights, means.tolist(), settled.tolist(), strict=True)
    ]
    heat_map = {
        "type": "heatmap",
        "z": means,
        "text": hover,
        "hoverinfo": "text",
        "hoverongaps": False,
        "colorscale": "Viridis",
        "reversescale": True,
        "colorbar": style.colour_bar(nticks=7, tickfont={"size": 10}),
    }
    rows, columns = np.nonzero(settled < 0.5)
    cross = {"symbol": "x-thin", "size": 6, "line": {"color": RED, "width": 1.5}}
    here = style.markers(
        [
            np.interp(
                scene.params["alpha0"] - scene.params["gamma"], MAP_EXCESSES, range(_MAP_SHAPE[1])
            )
        ],
        [np.interp(scene.params["alpha1"], weights, range(_MAP_SHAPE[0]))],
        "this run",
        marker={"size": 11, "color": "#ffffff", "line": {"color": "#000000", "width": 2}},
        hoverinfo="skip",
    )
    unsettled = style.markers(columns, rows, "no permutation", marker=cross, hoverinfo="skip")
    return style.figure(
        [heat_map, unsettled, here],
        xaxis=_map_axis("α₀ − γ", MAP_EXCESSES),
        yaxis=_map_axis("α₁", weights),
        annotations=[style.note("○ this run  × no permutation formed", y=1, yanchor="bottom")],
        margin=style.margin(left=44, top=20),
    )


def _map_axis(title: str, values: Any) -> Part:
    text = [f"{value:.2g}".replace("0.", ".", 1 if abs(value) < 1 else 0) for value in values]
    ticks = {"tickvals": list(range(len(values))), "ticktext": text, "tickfont": {"size": 9}}
    return axis(title, range=[-0.5, len(values) - 0.5], showgrid=False, tickangle=0, **ticks)


def choose_on_map(scene: Scene, point: Mapping[str, Any]) -> Action | None:
    if scene.study is None:
        return None
    cell = int(np.ravel_multi_index((round(point["y"]), round(point["x"])), _MAP_SHAPE))
    setting = scene.study.settings[cell]
    return Action(params={name: setting[name] for name in ("alpha0", "alpha1", "dt")})


def _with_errors(
    x: Floats, trials: Trials, values: Floats, rows: Any, name: str, colour: str
) -> Part:
    errors = {"array": trials.standard_error(values)[rows], "thickness": 1, "color": colour}
    trace = style.line(x[rows], trials.mean(values)[rows], name, colour)
    return style.with_symbols(trace, style.PALETTE.index(colour)) | {"error_y": errors}


def _paper_figure(data: list[Part], x: Part, y: Part, verdict: str, **layout: Any) -> Figure:
    return style.figure(
        data,
        xaxis=x,
        yaxis=y,
        showlegend=any(trace["showlegend"] for trace in data),
        annotations=[style.note(verdict, 0, 1, xanchor="left", yanchor="bottom", yshift=24)],
        margin=style.margin(left=60, top=46),
        **layout,
    )


def cost_against_ratio(scene: Scene) -> Figure:
    trials: Trials | None = scene.study
    if trials is None:
        return style.placeholder()
    weights = trials.column("alpha1")
    ratios = (trials.column("alpha0") - trials.column("gamma")) / weights
    data = [
        _with_errors(ratios, trials, trials.costs, weights == weight, f"α₁ = {weight:g}", colour)
        for weight, colour in zip(np.unique(weights), (ORANGE, BLUE), strict=False)
    ]
    fit = studies.straightness(ratios, trials.mean(trials.costs))
    verdict = "Paper: about linear." + (f" Here a line explains {fit:.0%}." if fit else "")
    return _paper_figure(data, axis("(α₀ − γ) / α₁"), axis("mean cost"), verdict)


def cost_distributions(scene: Scene) -> Figure:
    trials: Trials | None = scene.study
    if trials is None or not trials.counts.all():
        return style.placeholder()
    edges = np.histogram_bin_edges(trials.costs[~np.isnan(trials.costs)], 40)
    excesses = trials.column("alpha0") - trials.column("gamma")
    data = [
        {
            "type": "bar",
            "x": (edges[1:] + edges[:-1]) / 2,
            "y": np.histogram(costs[~np.isnan(costs)], edges)[0],
            "name": f"α₀ = γ + {excess:.3g}",
            "showlegend": True,
            "marker": {"color": colour, "opacity": 0.8, "pattern": {"shape": pattern}},
        }
        for costs, excess, colour, pattern in zip(
            trials.costs, excesses, (BLUE, ORANGE), ("", "/"), strict=True
        )
    ]
    near, far = (number(float(f"{mean:.4g}")) for mean in trials.mean(trials.costs))
    verdict = f"Paper: cheaper near γ. Here {near} against {far}, {trials.counts.min():,} starts."
    shapes = [_upright(scene.known.value, GREEN, scene.known.kind)] if scene.known else []
    return _paper_figure(
        data, axis("cost"), axis("runs"), verdict, barmode="overlay", bargap=0.05, shapes=shapes
    )


def _upright(x: float, colour: str, text: str) -> Part:
    label = {
        "text": text,
        "textposition": "end",
        "textangle": 0,
        "xanchor": "left",
        "yanchor": "top",
        "font": {"size": 10},
    }
    return style.rule("x", x, colour, 1, "dash") | {"label": label}


def _against_time_step(scene: Scene, quantity: str, y: Part) -> Figure:
    trials: Trials | None = scene.study
    if trials is None:
        return style.placeholder()
    dt, values = trials.column("dt"), getattr(trials, quantity)
    unsettled = trials.mean(trials.settled) < 0.5
    cross = {"symbol": "x", "size": 11, "color": RED}
    data = [
        _with_errors(dt, trials, values, slice(None), "", BLUE),
        style.markers(
            dt[unsettled], trials.mean(values)[unsettled], "most runs gave up", marker=cross
        ),
    ]
    limit = studies.PAPER_TIME_STEP_LIMIT
    last = studies.last_settling_time_step if quantity == "steps" else studies.last_safe_time_step
    verdict = f"Paper: worsens past Δt = {limit}."
    if (ours := last(trials)) is not None:
        agreed = abs(ours - limit) <= 0.5
        verdict += f" Here past {ours:g}: {'about the same' if agreed else 'not reproduced'}."
    return _paper_figure(data, axis("Δt"), y, verdict, shapes=[_upright(limit, GREY, "paper")])


def steps_against_time_step(scene: Scene) -> Figure:
    return _against_time_step(scene, "steps", axis("mean steps", type="log", dtick=1))


def cost_against_time_step(scene: Scene) -> Figure:
    return _against_time_step(scene, "costs", axis("mean cost"))
