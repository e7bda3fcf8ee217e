"""A lesson's set-up is a lab's link, as Share gives it."""

import importlib
from dataclasses import replace
from urllib.parse import parse_qsl

from dashboard.catalogue import LABS
from dashboard.lab import references, url
from dashboard.lab.lab import Lab, Visit
from dashboard.live.board import Setup
from dashboard.live.scene import Panel
from engine.core.errors import InputError, shorten, unknown
from engine.experiments.teaching.recipe import Recipe

MAX_SIZE = 500
_CHARTS_A_ROW = 3


def from_link(link: str) -> tuple[str, Setup]:
    """The lab's name and its setup. Unlike a lab, a lesson refuses a link with any fault."""
    path, _, text = link.strip().partition("?")
    name, names = path.rstrip("/").rpartition("/")[2], [entry.path for entry in LABS]
    if name not in names:
        raise unknown("lab", name, names)
    lab: Lab = importlib.import_module(f"dashboard.views.{name}").LAB
    query = dict(parse_qsl(text, keep_blank_values=True))
    query.pop("check", None)  # a teacher is meant to edit the link
    reference = query.get("instance", "")
    if references.is_private(reference):
        raise InputError("The link does not hold its instance. Put that in the --data folder.")
    # A generator is told its size, so that can be refused before anything is built.
    _check_size(references.settings_in(reference.partition(":")[2]).get("n", "0"))
    visit = Visit()
    setup = url.from_query(lab, visit, query)
    if visit.errors:
        raise InputError(visit.errors[0].removeprefix("Part of the link was ignored. "))
    _check_size(str(setup.instance.n))
    return name, setup


def _check_size(n: str) -> None:
    try:
        too_large = float(n) > MAX_SIZE
    except ValueError:
        return  # the generator has words for this
    if too_large:
        raise InputError(
            f"A lesson's instances have n of {MAX_SIZE} at most, not {shorten(n)}."
            " Use a smaller one, or an ordinary link to the lab."
        )


def to_link(lab: str, setup: Setup) -> str:
    return f"{lab}?{url.as_text(url.to_query(setup))}"


def with_charts(setup: Setup, keys: list[str]) -> Setup:
    """Showing just these of the lab's charts, so that a step has one thing to look at."""
    view = setup.view
    charts = {chart.key: chart for chart in view.panel.charts}
    for key in keys:
        if key not in charts:
            raise unknown("chart", key, (f"{c.key} ({c.title})" for c in charts.values()))
    if not 1 <= len(set(keys)) == len(keys) <= _CHARTS_A_ROW:
        raise InputError(f"Name 1 to {_CHARTS_A_ROW} different charts, or leave the line out.")
    panel = Panel(tuple(charts[key] for key in keys), widths=(1.4, 1, 1)[: len(keys)])
    return replace(setup, view=replace(view, panel=panel))


def recipe_of(setup: Setup) -> Recipe:
    return Recipe(
        instance=setup.instance,
        method=setup.view.method,
        params=setup.given,
        seed=setup.seed,
        changes=setup.changes,
    )
