"""A paper's values beside ours, and the tally of verdicts."""

from collections import Counter
from collections.abc import Iterable

from dashboard.figures import bifurcations, style
from dashboard.figures.style import GREEN, GREY, ORANGE, PALETTE, RED, axis
from dashboard.live.scene import Figure, Scene
from engine.experiments.papers.checks import Verdict
from engine.experiments.papers.item import Item, Outcome, Plot

_COLOURS = dict(zip(Verdict, (GREEN, ORANGE, RED, GREY), strict=True))
_PATTERNS = dict(zip(Verdict, ("", "/", "x", "."), strict=True))
_MOST_MARKED = 30


def beside_paper(scene: Scene) -> Figure:
    """The paper's values are open symbols, and ours are solid ones of that shape and colour."""
    plot: Plot = scene.study
    names = list(dict.fromkeys(series.name for series in plot.series))
    traces = []
    for series in plot.series:
        index, published = names.index(series.name), series.source == "paper"
        colour, symbol = PALETTE[index], style.SYMBOLS[index]
        name = f"{series.name}, {series.source}"
        # Where the paper gives only two ends, a line would invent what lies between.
        joined = not isinstance(series.x[0], str) and not (published and len(series.x) <= 2)
        mode = "lines" if len(series.x) > _MOST_MARKED else "lines+markers" if joined else "markers"
        marker = {"symbol": symbol + "-open" * published, "size": 12 if published else 7}
        dash = style.DASHES[index] if mode == "lines" else "dot" if published else "solid"
        looks = (1 if published else 2, dash)
        trace = style.line(list(series.x), list(series.y), name, colour, *looks)
        traces.append(trace | {"mode": mode, "marker": marker | {"color": colour}})
    scales = {True: {"type": "log", "minorloglabels": "complete"}, False: {}}
    return style.figure(
        traces,
        xaxis=axis(plot.x_title, automargin=True, **scales[plot.log_x]),
        yaxis=axis(plot.y_title, automargin=True, **scales[plot.log_y]),
        showlegend=True,
        margin=style.margin(left=60, top=30),
    )


def annealed_branch(scene: Scene) -> Figure:
    traces = bifurcations.branch_traces(scene.instance, scene.study, mirrored=False)
    return bifurcations.diagram_figure(traces, bifurcations.window(scene.study), False, "")


def tally(items: Iterable[Item], outcomes: Iterable[Outcome]) -> Figure:
    totals = Counter(item.paper.title for item in items)
    counts = Counter((outcome.item.paper.title, outcome.verdict) for outcome in outcomes)
    bars = [
        {
            "type": "bar",
            "orientation": "h",
            "name": verdict.value,
            "x": [counts[title, verdict] for title in totals],
            "y": list(totals),
            "marker": {
                "color": colour,
                "pattern": {"shape": _PATTERNS[verdict], "fillmode": "overlay"},
            },
        }
        for verdict, colour in _COLOURS.items()
    ]
    return style.figure(
        bars,
        xaxis=axis(range=[0, max(totals.values())], tickformat="d"),
        yaxis=axis(autorange="reversed"),
        barmode="stack",
        showlegend=True,
        legend={"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "traceorder": "normal"},
        margin=style.margin(left=80, right=14, top=26, bottom=22),
    )
