"""What one viewer has set up on the compare page."""

from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from dashboard.lab import references
from dashboard.lab.controls import bound
from dashboard.lab.lab import Lab, Visit
from dashboard.live.board import Board, Setup
from dashboard.live.idle import IDLE
from engine.core import registry
from engine.core.driver import Budget
from engine.core.registry import Method
from engine.experiments.compare.trials import Setting

LAB = Lab(
    key="compare",
    problems=tuple(registry.problem_names()),
    sample="keyboard",
    views=(IDLE,),
)
# For each problem: the methods that race, the one that is mapped and the one that is tuned.
_OPENING = {
    "qap": (("oscillator-mcmc", "tabu", "annealing"), "oscillator", "oscillator"),
    "maxcut": (("gw", "tabu", "annealing"), "annealing", "tabu"),
    "tsp": (("two-opt", "iterated"), "iterated", "iterated"),
    "partition": (("tabu", "annealing", "block-annealing"), "block-annealing", "tabu"),
}


@dataclass
class Desk:
    """Outlives the widgets, which Streamlit forgets while their tab is closed."""

    visit: Visit
    setup: Setup
    reference: str  # by which a lab, in another browser tab, finds the instance
    racers: list[Setting]
    mapped: Setting
    tuned: Setting
    choices: dict[str, Any] = field(default_factory=dict)

    def methods(self) -> list[Method]:
        """Without the integer programme: it cannot be paused, so it would hold up other viewers."""
        return [m for m in registry.problem(self.setup.instance.problem).methods if not m.deadline]

    def kept(self, name: str, default: Any) -> dict[str, Any]:
        """The arguments that make a widget keep its value in `choices`."""
        value = self.choices.setdefault(name, default)
        return bound(f"compare {name}", value, lambda new: self.choices.update({name: new}))

    @property
    def budget(self) -> Budget:
        unit = self.choices["unit"]
        return Budget(**{unit: self.choices[unit]})

    def seeds(self, count: int) -> range:
        return range(self.setup.seed, self.setup.seed + count)

    def duration(self, runs: int) -> str:
        if (seconds := self.budget.seconds) is None:
            return f"{runs:,} runs."
        total = runs * seconds
        rounded = f"{max(total, 1):.0f} s" if total < 120 else f"{total / 60:,.0f} minutes"
        return f"{runs:,} runs: up to {rounded} of solving."


def desk_for(visit: Visit, board: Board) -> Desk:
    """Another instance clears the results, and the parameters, whose ranges follow from it."""
    setup = board.setup
    old: Desk | None = st.session_state.get("compare desk")
    if old and old.setup.instance is setup.instance and old.setup.given == setup.given:
        desk = old
    else:
        desk = st.session_state["compare desk"] = _new_desk(visit, setup, old)
        board.select(race=None, map=None, tuning=None)
    desk.setup = setup
    board.select(reference=desk.reference)
    return desk


def _new_desk(visit: Visit, setup: Setup, old: Desk | None) -> Desk:
    problem = registry.problem(setup.instance.problem)
    racers, *others = _OPENING[problem.name]
    methods = [problem.method(name) for name in (*racers, *others)]
    if old and old.setup.instance.problem == problem.name:
        methods = [setting.method for setting in (*old.racers, old.mapped, old.tuned)]
    *racing, mapped, tuned = (Setting(method, setup.given) for method in methods)
    # A choice whose name has several words belongs to one method on one instance.
    choices = {k: v for k, v in old.choices.items() if " " not in k} if old else {}
    reference = references.for_another_page(setup.reference, setup.instance)
    return Desk(visit, setup, reference, racing, mapped, tuned, choices)
