"""What a chart is given, and how charts and views are declared."""

from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from engine.core.arrays import Floats
from engine.core.known import Known
from engine.core.parameters import Params
from engine.core.record import Change
from engine.core.registry import Method
from engine.core.stepper import Frame

STORY_SECONDS = 20  # in which one click on Play should tell a method's story

Figure = dict[str, Any]  # Plotly's {"data": [...], "layout": {...}}; NumPy arrays are welcome
History = Mapping[str, Floats]  # "step", "seconds", and each of the stepper's readings
Study = Iterator[tuple[float, Any]]  # progress from 0 to 1, and the result so far


@dataclass(frozen=True, kw_only=True)
class Scene:
    """One moment of a run. Nothing in it changes afterwards, so any thread may draw it."""

    instance: Any
    known: Known | None
    method: Method
    params: Params
    seed: int
    step: int
    done: bool
    frame: Frame
    readings: Mapping[str, float]
    history: History  # up to this step
    ahead: History | None  # the whole timeline, when scrubbed back
    ghost: History | None  # the timeline that this one branched from
    changes: tuple[Change, ...]
    study: Any = None  # the latest result of the chart's study; None before the first
    # Choices that affect the drawing alone, made by a click or by a widget of the page.
    selection: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Action:
    """What a click on a chart does."""

    params: Params = field(default_factory=dict)
    step: int | None = None  # scrub there
    link: str = ""  # another page of ours to open, such as "oscillator?seed=3"
    selection: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Chart:
    key: str
    title: str
    draw: Callable[[Scene], Figure]
    help: str = ""
    # Work done in the background while the chart is on screen. It starts afresh when the instance
    # or the value of `study_inputs` changes; charts that name the same function share it.
    study: Callable[[Scene], Study] | None = None
    study_inputs: Callable[[Scene], Hashable] = lambda _: ()
    # Is given the clicked point: its x, y, trace, index and customdata.
    on_click: Callable[[Scene, Mapping[str, Any]], Action | None] | None = None
    renderer: str = "plot"  # the module in assets/ that draws what `draw` returns


@dataclass(frozen=True)
class Panel:
    """Charts on a grid. The first is redrawn with every frame, the others in turn."""

    charts: tuple[Chart, ...]
    rows: tuple[str, ...] = ()  # the charts' keys, as in CSS grid areas; by default one row
    widths: tuple[float, ...] = ()
    heights: tuple[float, ...] = ()


@dataclass(frozen=True)
class View:
    """How one method is shown."""

    method: Method
    panel: Panel
    # Steps a second at which one click on Play tells the story in about STORY_SECONDS.
    pace: Callable[[Any, Params], float]
    # Headline numbers by label, shown before the step and the speed. By default: objective and gap.
    numbers: Callable[[Scene], Mapping[str, str]] | None = None
    numbers_study: str = ""  # the key of a chart whose study `numbers` is given too
    # What the page opens with, where watching calls for other values than solving.
    opening: Params = field(default_factory=dict)
    # Live parameters that only reinterpret the run, so that changing them keeps a finished one.
    reinterpreting: tuple[str, ...] = ()
    # The parameters that have no effect under the present settings.
    hidden: Callable[[Params], tuple[str, ...]] = lambda _: ()
