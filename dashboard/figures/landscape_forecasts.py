"""Every predictor against the real descents, and restarts to a target against real trials."""

import numpy as np

from dashboard.figures.landscape import MODEL, PILOTS, REAL, cost_axis, plus_minus, with_legend
from dashboard.figures.style import (
    GREY,
    Part,
    axis,
    figure,
    least_width,
    line,
    margin,
    note,
    placeholder,
    rule,
    wrapped,
)
from dashboard.live.scene import Figure, Scene
from engine.landscape.forecast import Forecast, Spread, judge
from engine.landscape.predictors import DEFAULT, PREDICTORS
from engine.landscape.restarts import SURE, RestartPlan


def errors(scene: Scene) -> Figure:
    """A row for each predictor: its interval at two scales, and a verdict."""
    if scene.study is None:
        return placeholder()
    data, verdicts = [], []
    for row, (name, forecast) in enumerate(scene.study.items()):
        if isinstance(forecast, Forecast):
            (low, high), mean = forecast.cost.interval, forecast.cost.mean
            colour = MODEL if forecast.xi else PILOTS if name == DEFAULT else GREY
            dot: Part = {"mode": "lines+markers", "marker": {"size": [0, 10, 0], "opacity": 1}}
            interval = line([low, mean, high], [row] * 3, "", colour, 3, hoverinfo="x") | dot
            data += [interval, interval | {"xaxis": "x2"}]
        place: Part = {"yref": "y", "xanchor": "left", "align": "left", "xshift": 8}
        verdicts.append(note(wrapped(_verdict(scene, forecast), 72), 1, row, **place))

    costs, pilots, shapes = scene.frame["costs"], scene.frame["pilots"], []
    zoom = axis("zoomed in", domain=[0.54, 1], nticks=4)
    if isinstance(pilots, Forecast) and pilots.cost.sd:
        zoom["range"] = [pilots.cost.mean + side * pilots.cost.sd for side in (-6, 6)]
    if len(costs) > 1:
        low, high = Spread.of_sample(costs).interval
        band: Part = {"type": "rect", "x0": low, "x1": high, "y0": 0, "y1": 1, "yref": "paper"}
        band |= {"fillcolor": REAL, "opacity": 0.35, "line": {"width": 0}, "layer": "below"}
        shapes = [band, band | {"xref": "x2"}]
    titles = [predictor.title for predictor in PREDICTORS.values()]
    rows: Part = {"tickvals": list(range(len(titles))), "ticktext": titles}
    return figure(
        data,
        xaxis=cost_axis(scene, domain=[0, 0.48]),
        xaxis2=zoom,
        yaxis=axis(range=[len(titles) - 0.5, -0.9], fixedrange=True, **rows),
        margin=margin(left=135, right=370),
        meta=least_width(820),
        shapes=shapes,
        annotations=verdicts,
    )


def _verdict(scene: Scene, forecast: Forecast | str) -> str:
    if isinstance(forecast, str):
        return forecast
    if len(scene.frame["costs"]) < 2:
        return f"Forecasts {plus_minus(forecast.cost)}. Press Play to judge it."
    judged = judge(forecast, scene.frame["costs"], scene.frame["moves"])
    return f"{judged['verdict']} Its interval holds {judged['coverage']:.0%}."


def chances(scene: Scene) -> Figure:
    plan: RestartPlan | None = scene.study
    if plan is None:
        return placeholder("Counting how many descents reach the target…")
    last = 2 * max(5, *(count for count in plan.restarts if count))
    restarts = np.unique(np.geomspace(1, last, 120).round())
    estimate, hopeful, wary = plan.chance_within(restarts)
    shade = {"fill": "tonexty", "fillcolor": "rgba(204, 121, 167, 0.25)"}
    data = [
        line(restarts, hopeful, "", PILOTS, 0, hoverinfo="skip"),
        line(restarts, wary, "90% interval", PILOTS, 0, hoverinfo="skip", **shade),
        line(restarts, estimate, "forecast", PILOTS, 2, "dash"),
    ]
    if plan.waits:
        data.append(line(restarts, plan.observed_within(restarts), "real trials", REAL))
    words = "<br><br>".join(wrapped(sentence) for sentence in plan.in_words())
    place = {"xanchor": "left", "yanchor": "top", "align": "left", "xshift": 12}
    return with_legend(
        data,
        xaxis=axis("restarts", type="log", dtick="D2", minorloglabels="complete"),
        yaxis=axis("chance of reaching the target", range=[0, 1.02], tickformat=".0%"),
        margin=margin(left=58, top=24, right=310),
        meta=least_width(700),
        shapes=[rule("y", SURE, GREY, 1, "dot")],
        annotations=[note(words, 1, 1, font={"size": 13}, **place)],
    )
