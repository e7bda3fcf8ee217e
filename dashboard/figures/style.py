"""The colours and the small pieces that all figures are made of.

Figures are plain dictionaries because Plotly's classes take milliseconds to validate, on every
frame; the tests validate them instead.
"""

import html
import textwrap
from collections.abc import Iterable
from typing import Any

import numpy as np

from dashboard.live.scene import Figure
from engine.core.arrays import Array, Floats

# The browser swaps these two for the theme's text and background colours.
INK = "#1b1b1f"
PAPER = "#fefefe"
GREY = "#8a8a8a"
FAINT = "rgba(138, 138, 138, 0.35)"
# Okabe and Ito's colour-blind safe palette, with the blue lightened to suit dark themes too.
BLUE, ORANGE, GREEN, RED = "#1585C5", "#E69F00", "#009E73", "#D55E00"
SKY, PINK, YELLOW = "#56B4E9", "#CC79A7", "#F0E442"
PALETTE = (BLUE, ORANGE, GREEN, PINK, SKY, RED, YELLOW)
# One for each colour of the palette, so that no series is told by its colour alone.
DASHES = ("solid", "dash", "dot", "dashdot", "longdash", "longdashdot", "2px,6px")
SYMBOLS = ("circle", "square", "diamond", "triangle-up", "x", "triangle-down", "cross")

Part = dict[str, Any]


def colour_scale(*colours: str) -> list[list[Any]]:
    return [[index / (len(colours) - 1), colour] for index, colour in enumerate(colours)]


# Dark at ±180°, light at 0°, blue behind the pacemaker and orange ahead of it.
CYCLIC = colour_scale(
    "#1d1733",
    "#3d55a8",
    "#56B4E9",
    "#b5dcf0",
    "#f5f1ea",
    "#f6d391",
    "#E69F00",
    "#9c4420",
    "#1d1733",
)


def literal(text: str) -> str:
    """Users' text, safe from Plotly's markup. Put it in `text`, never in a hover template."""
    return html.escape(text, quote=False)


def literals(texts: Iterable[str]) -> list[str]:
    return [literal(text) for text in texts]


def wrapped(text: str, width: int = 44) -> str:
    return "<br>".join(textwrap.wrap(text, width))


def figure(data: Iterable[Part], **layout: Any) -> Figure:
    """Margins are fixed: automatic ones cost a second layout pass and make live charts jump."""
    defaults = {
        "margin": margin(),
        "showlegend": False,
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 1,
            "yanchor": "bottom",
            "font": {"size": 11},
            "traceorder": "normal",
        },
    }
    return {"data": list(data), "layout": defaults | layout}


def least_width(pixels: int) -> Part:
    """The `meta` of a figure that scrolls within its card rather than get any narrower."""
    return {"least_width": pixels}


def margin(left: int = 52, right: int = 8, top: int = 6, bottom: int = 36) -> Part:
    return {"l": left, "r": right, "t": top, "b": bottom}


def axis(title: str = "", **settings: Any) -> Part:
    return {"title": {"text": title, "font": {"size": 12}}, **settings}


def bare_axis(**settings: Any) -> Part:
    return {"visible": False, **settings}


def line(
    x: Any,
    y: Any,
    name: str = "",
    colour: str = BLUE,
    width: float = 2,
    dash: str = "solid",
    **more: Any,
) -> Part:
    style = {"color": colour, "width": width, "dash": dash}
    trace = {"type": "scatter", "mode": "lines", "x": x, "y": y, "line": style}
    return trace | {"name": name, "showlegend": bool(name)} | more


def markers(x: Any, y: Any, name: str = "", *, marker: Part, **more: Any) -> Part:
    trace = {"type": "scatter", "mode": "markers", "x": x, "y": y, "marker": marker}
    return trace | {"name": name, "showlegend": bool(name)} | more


def stepped(trace: Part, shape: str = "hv") -> Part:
    """The line as a staircase: "hv" holds each value until the next, and "hvh" steps midway."""
    return trace | {"line": trace["line"] | {"shape": shape}}


def with_symbols(trace: Part, index: int, size: float = 6, **marker: Any) -> Part:
    marker |= {"symbol": SYMBOLS[index], "size": size}
    return trace | {"mode": "lines+markers", "marker": marker}


def rule(axis: str, at: float, colour: str, width: float, dash: str, end: float = 1) -> Part:
    """A layout shape: the line across the plot at which the axis "x" or "y" has this value."""
    other = "y" if axis == "x" else "x"
    ends = {f"{axis}0": at, f"{axis}1": at, f"{other}0": 0, f"{other}1": end}
    style = {"color": colour, "width": width, "dash": dash}
    return {"type": "line", "line": style, f"{other}ref": "paper", **ends}


def strokes(*points: Array) -> Floats:
    """One coordinate of many separate polylines, for one trace."""
    return np.column_stack([*points, np.full(len(points[0]), np.nan)]).ravel()


def paths(x: Array, y: Array, colour: str, width: float, **settings: Any) -> Part:
    """A layout shape with a polyline for each row of x and y.

    It is one SVG element however many there are, so far quicker than a trace, but has no hover.
    """
    polyline = "M" + "L".join(["%.6g,%.6g"] * x.shape[1])
    path = polyline * len(x) % tuple(np.stack([x, y], axis=2).ravel().tolist())
    shape = {"type": "path", "path": path, "visible": bool(path)}
    return shape | {"line": {"color": colour, "width": width}} | settings


def outlines(columns: Array, rows: Array, colour: str, width: float) -> Part:
    """A layout shape with a square round each of these cells of a heat map."""
    x, y = np.array([[-1, 1, 1, -1, -1], [-1, -1, 1, 1, -1]]) / 2
    return paths(columns[:, None] + x, rows[:, None] + y, colour, width)


def colour_bar(title: str = "", **settings: Any) -> Part:
    heading = {"text": title, "side": "right", "font": {"size": 11}}
    return {"thickness": 9, "outlinewidth": 0, "xpad": 4, "ypad": 2, "title": heading, **settings}


def note(text: str, x: float = 0.5, y: float = 0.5, **settings: Any) -> Part:
    """An annotation placed by fractions of the plotting area."""
    place = {"x": x, "y": y, "xref": "paper", "yref": "paper"}
    return {"text": text, "showarrow": False, "font": {"size": 11}, **place, **settings}


def placeholder(text: str = "Computing…") -> Figure:
    return figure([], xaxis=bare_axis(), yaxis=bare_axis(), annotations=[note(text)])
