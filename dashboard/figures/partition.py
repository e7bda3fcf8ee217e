"""A partition from three sides: the graph, its order as an arc diagram, and the blocks' loads."""

import numpy as np

from dashboard.figures import style
from dashboard.figures.style import FAINT, GREY, INK, RED, Part, axis, bare_axis, figure, margin
from dashboard.live.scene import Figure, Scene
from engine.core.arrays import Array, Ints
from engine.partition import layout
from engine.partition.network import inverse
from engine.partition.search import UNDECIDED

_MOST_VERTICES, _MOST_EDGES = 150, 400  # beyond these, blocks are drawn instead
_NAMED_WIDTH = 540  # pixels in which a picture's names stay apart
_MOST_NAMES = 45
_MOST_GROUPS = 36
_MOST_ARCS = 400
_POSITIONS_DRAWN = 100
_MOST_BARS = 120
# Red is kept for cut edges, and the last colour is that of UNDECIDED.
_COLOURS = np.array([style.SKY, style.ORANGE, "#4CC3A0", style.PINK, style.YELLOW, "#c9c9c9"])
_ON_COLOUR = "#111111"
_WIDTHS = (1.0, 2.0, 3.4)
_HALF_TURN = np.linspace(0, np.pi, 13)


def _colours(block: Ints) -> list[str]:
    return list(_COLOURS[np.where(block == UNDECIDED, -1, block % (len(_COLOURS) - 1))].tolist())


def _is_cut(scene: Scene) -> Array:
    block, graph = scene.frame["current"], scene.instance
    return np.asarray(block[graph.tails] != block[graph.heads])


def _edges(x: Array, y: Array, costs: Array, cut: Array, dearest: float) -> list[Part]:
    """One polyline a row: dearer edges are thicker, and cut ones red and dashed."""
    grade = np.minimum(costs / dearest * len(_WIDTHS), len(_WIDTHS) - 1).astype(int)
    if len(np.unique(costs)) == 1:
        grade[:] = 0
    shapes = []
    for is_cut, colour, dash in ((False, GREY, "solid"), (True, RED, "5px,2px")):
        for index, width in enumerate(_WIDTHS):
            rows = (cut == is_cut) & (grade == index)
            shape = style.paths(x[rows], y[rows], colour, width, layer="below")
            shapes.append(shape | {"line": shape["line"] | {"dash": dash}})
    return shapes


def _vertices(scene: Scene, vertices: Ints, x: Array, y: Array, size: float) -> Part:
    graph, block = scene.instance, scene.frame["current"][vertices]
    numbers = ["" if number == UNDECIDED else str(number) for number in block]
    hover = [
        f"{style.literal(graph.labels[v])}<br>weight {graph.weights[v]:g}, block {number or 'open'}"
        for v, number in zip(vertices, numbers, strict=True)
    ]
    moved = np.isin(vertices, scene.frame.get("moved", ()))
    marker = {
        "color": _colours(block),
        "size": size + 5 * moved,
        "opacity": 1,
        "line": {"color": INK, "width": 2.5 * moved},
    }
    trace = style.markers(x, y, marker=marker, hovertext=hover, hoverinfo="text", cliponaxis=False)
    font = {"color": _ON_COLOUR, "size": 10}
    return trace | (
        {"mode": "markers+text", "text": numbers, "textfont": font} if size > 12 else {}
    )


def _names(scene: Scene, vertices: Ints) -> list[str]:
    names = (scene.instance.labels[v] for v in vertices)
    return style.literals(name if len(name) <= 11 else f"{name[:4]}…{name[-5:]}" for name in names)


def graph(scene: Scene) -> Figure:
    instance = scene.instance
    if instance.n > _MOST_VERTICES or instance.edges > _MOST_EDGES:
        return _graph_of_blocks(scene)
    drawing, vertices = layout.layered(instance), np.arange(instance.n)
    x, y = drawing.x[vertices], drawing.y[vertices]
    rows, columns = np.ptp(drawing.y) + 1, x.max() + 1
    data = [_vertices(scene, vertices, x, y, float(np.clip(min(190 / rows, 420 / columns), 6, 19)))]
    if rows < 9 and columns * max(map(len, _names(scene, vertices))) <= 130:
        below: Part = {
            "textposition": "bottom center",
            "textfont": {"size": 10},
            "hoverinfo": "skip",
        }
        spacer = {"size": 16, "opacity": 0}
        names = style.markers(x, y, marker=spacer, text=_names(scene, vertices), **below)
        data.append(names | {"mode": "markers+text", "cliponaxis": False})
    ends, edge = drawing.segments, drawing.edge
    costs, cut = instance.costs[edge], _is_cut(scene)[edge]
    return figure(
        data,
        xaxis=bare_axis(range=[-0.5, columns - 0.5]),
        yaxis=bare_axis(range=[drawing.y.max() + 0.6, drawing.y.min() - 0.4]),
        margin=margin(4, 4, 4, 4),
        meta=style.least_width(int(min(48 * columns, _NAMED_WIDTH)) if len(data) > 1 else 0),
        shapes=_edges(drawing.x[ends], drawing.y[ends], costs, cut, instance.dearest_edge),
    )


def _half_circles(left: Array, right: Array) -> tuple[Array, Array]:
    """Long arcs are flattened, so that short ones stay visible beside them."""
    radius = (right - left)[:, None] / 2
    x = left[:, None] + radius * (1 - np.cos(_HALF_TURN))
    return x, np.sqrt(np.abs(radius) / np.abs(radius).max(initial=1)) * np.sin(_HALF_TURN)


def _graph_of_blocks(scene: Scene) -> Figure:
    block = scene.frame["current"]
    if block.max() == UNDECIDED:
        block = scene.frame["solution"]
    size, costs = layout.between_blocks(scene.instance, block, _MOST_GROUPS)
    groups = np.arange(len(costs))
    tails, heads = np.nonzero(np.triu(costs, 1))
    dearest = np.argsort(-costs[tails, heads], kind="stable")[: 3 * _MOST_GROUPS]
    caption = "Each dot is a block" if size == 1 else f"Each dot is {size} blocks"
    caption += f"; the {len(dearest)} dearest of {len(tails)} links" * (len(dearest) < len(tails))
    tails, heads = tails[dearest], heads[dearest]
    x, y = _half_circles(tails, heads)
    y *= np.where((heads - tails) % 2, 1, -1)[:, None]
    members = np.bincount(block[block != UNDECIDED] // size)
    dots = style.markers(
        groups,
        0 * groups,
        marker={"color": _colours(groups), "size": 16},
        text=[str(group * size) if size == 1 else "" for group in groups],
        textfont={"color": _ON_COLOUR, "size": 9},
        customdata=np.column_stack([groups * size, members, costs.sum(1)]),
        hovertemplate="block %{customdata[0]}: %{customdata[1]:,} vertices<br>"
        "cost of cut edges leaving: %{customdata[2]:,}<extra></extra>",
    )
    links = costs[tails, heads]
    shapes = _edges(x, y, links, links > 0, links.max(initial=0) or 1)
    return figure(
        [dots | {"mode": "markers+text"}],
        xaxis=bare_axis(range=[-0.7, len(groups) - 0.3]),
        yaxis=bare_axis(range=[-1.05, 1.05]),
        margin=margin(4, 4, 18, 4),
        shapes=[shape | {"opacity": 0.6} for shape in shapes],
        annotations=[style.note(f"The graph of blocks. {caption}.", 0, 1, yanchor="bottom")],
    )


def arcs(scene: Scene) -> Figure:
    instance, frame = scene.instance, scene.frame
    shown = frame["order"][:_POSITIONS_DRAWN]
    position, places = inverse(frame["order"]), np.arange(len(shown))
    edges = np.flatnonzero(position[instance.heads] < len(shown))[:_MOST_ARCS]
    cut = _is_cut(scene)[edges]
    x, y = _half_circles(position[instance.tails[edges]], position[instance.heads[edges]])
    y *= np.where(cut, 1, -0.55)[:, None]
    block = frame["current"][shown]
    firsts = np.flatnonzero(np.diff(block, prepend=UNDECIDED - 1))
    sizes = np.diff(firsts, append=len(shown))
    bands = {
        "type": "bar",
        "x": firsts + (sizes - 1) / 2,
        "width": sizes - 0.12,
        "y": np.full(len(firsts), 1.7),
        "base": -0.62,
        "marker": {"color": _colours(block[firsts]), "opacity": 0.2},
        "hoverinfo": "skip",
    }
    named = len(shown) <= _MOST_NAMES
    names = _names(scene, shown) if named else []
    slanted = max(map(len, names), default=0) > 2
    ticks = {"tickvals": places, "ticktext": names, "tickangle": -40 * slanted} if named else {}
    return figure(
        [bands, _vertices(scene, shown, places, 0 * places, 13 if named else 6)],
        xaxis={"range": [-0.6, len(shown) - 0.4], "showgrid": False, "tickfont": {"size": 10}}
        | ticks,
        yaxis=bare_axis(range=[-0.62, 1.08]),
        margin=margin(18, 4, 18, 46 if slanted else 20),
        meta=style.least_width(min(17 * len(names), _NAMED_WIDTH)),
        shapes=_edges(x, y, instance.costs[edges], cut, instance.dearest_edge),
        annotations=[style.note(_arcs_caption(scene, len(shown)), 0, 1, yanchor="bottom")],
    )


def _arcs_caption(scene: Scene, shown: int) -> str:
    stage, moved = scene.frame.get("stage"), len(scene.frame.get("moved", ()))
    if scene.done:
        caption = "The best partition found"
    elif stage is None or scene.step == 0:
        caption = "The partition in hand"
    else:
        caption = f"<b>After the {stage}</b>" + f": {moved} moved (ringed)" * ("sweep" in stage)
    return f"{caption} · the first {shown} positions" if shown < scene.instance.n else caption


def loads(scene: Scene) -> Figure:
    instance, frame = scene.instance, scene.frame
    placed = frame["order"][frame["current"][frame["order"]] != UNDECIDED]
    block, weights = frame["current"][placed], instance.weights[placed]
    totals = np.bincount(block, weights)
    numbers = np.arange(len(totals))
    if instance.n <= _MOST_VERTICES:
        hover = [f"{style.literal(instance.labels[v])}: {instance.weights[v]:g}" for v in placed]
        marker = {"color": _colours(block), "line": {"color": style.PAPER, "width": 0.7}}
        trace = {"type": "bar", "x": block, "y": weights, "marker": marker}
        trace |= {"hovertext": hover, "hoverinfo": "text"}
    elif len(totals) <= _MOST_BARS:
        trace = {"type": "bar", "x": numbers, "y": totals, "marker": {"color": _colours(numbers)}}
    else:
        every = -(-len(totals) // 2000)
        trace = style.line(
            numbers[::every], totals[::every], width=1, fill="tozeroy", fillcolor=FAINT
        )
    limit, blocks = instance.limit, max(len(totals), int(scene.readings["blocks"]))
    label = style.note(f"capacity {limit:,.6g}", 1, limit, yref="y", yanchor="bottom")
    whole_ticks = {"dtick": 1} if blocks < 12 else {}
    return figure(
        [trace],
        barmode="stack",
        xaxis=axis("block", range=[-0.6, blocks - 0.4], **whole_ticks),
        yaxis=axis("weight", range=[0, 1.3 * max(limit, 0.8 * totals.max(initial=0)) or 1]),
        margin=margin(left=58),
        shapes=[style.rule("y", limit, INK, 1.5, "dash")],
        annotations=[label],
    )
