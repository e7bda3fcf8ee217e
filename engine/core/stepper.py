"""A method is a stepper: built from (instance, parameters, seed) and advanced step by step."""

import copy
from abc import ABC, abstractmethod
from typing import Any, ClassVar, Generic, Self, TypeVar

from engine.core import rng
from engine.core.arrays import Ints, Number
from engine.core.errors import InputError, unknown
from engine.core.instance import Instance
from engine.core.parameters import Parameter, Params, find, resolve

InstanceT = TypeVar("InstanceT", bound=Instance)
Frame = dict[str, Any]


class Stepper(ABC, Generic[InstanceT]):
    """The state of one run of one method.

    The contract, which `tests/test_contract.py` holds every registered method to:

    - The state after k steps depends only on the instance, parameters, seed and the steps at which
      parameters changed: not on how `advance` was chunked, nor on the thread, nor on the clock.
    - Only `advance` and `change` alter the state, and `solution` is feasible from step 0 on.
    - One step takes well under 50 ms wherever the method can be split so finely.
    """

    name: ClassVar[str]
    title: ClassVar[str]
    summary: ClassVar[str]  # one sentence
    step_name: ClassVar[str] = "step"  # what one step is: "move", "sweep"
    parameters: ClassVar[tuple[Parameter, ...]] = ()
    presets: ClassVar[dict[str, Params]] = {}  # chosen with the parameter `preset`
    # The parameter that gives the schedule's length in steps, which a budget stretches.
    schedule: ClassVar[str | None] = None
    # For a solver that cannot be interrupted: the parameter that tells it a budget's seconds.
    deadline: ClassVar[str | None] = None
    # True if the method never ends by itself.
    endless: ClassVar[bool] = False
    # Attributes that never change after `start`, which copies share.
    constants: ClassVar[tuple[str, ...]] = ()

    def __init__(self, instance: InstanceT, params: Params | None = None, seed: int = 0) -> None:
        self.instance, self.params = self.prepare(instance, params or {})
        self.seed = check_seed(seed)
        self.random = rng.new_state(self.seed)
        self.steps = 0
        self.start()

    @classmethod
    def declared(cls, instance: Instance | type[Instance]) -> tuple[Parameter, ...]:
        """The problem's parameters, then the method's own."""
        return instance.parameters + cls.parameters

    @classmethod
    def prepare(cls, instance: InstanceT, given: Params) -> tuple[InstanceT, dict[str, Any]]:
        """The instance as configured by `given`, and the checked value of every parameter."""
        given = dict(given)
        if "preset" in given:
            preset = str(given.pop("preset"))
            if preset not in cls.presets:
                raise unknown(f"{cls.name} preset", preset, cls.presets)
            given = {**cls.presets[preset], **given}
        for name in given:
            find(cls.declared(instance), name)
        stated = {p.name: given[p.name] for p in instance.parameters if p.name in given}
        shared = resolve(instance.parameters, instance, stated)
        instance = instance.configured({name: shared[name] for name in stated})
        own = {name: value for name, value in given.items() if name not in shared}
        return instance, shared | resolve(cls.parameters, instance, own)

    @abstractmethod
    def start(self) -> None:
        """Build the state at step 0, or raise InputError if the instance is beyond the method."""

    @abstractmethod
    def take_steps(self, count: int) -> int:
        """Take `count` steps, fewer only on becoming `done`, and return how many were taken."""

    def advance(self, count: int) -> None:
        if self.schedule:
            count = min(count, self.params[self.schedule] - self.steps)
        if count > 0 and not self.done:
            self.steps += self.take_steps(count)

    @property
    def done(self) -> bool:
        return self.schedule is not None and self.steps >= self.params[self.schedule]

    def checked(self, changes: Params) -> dict[str, Any]:
        """`changes` converted and checked, or InputError if one cannot be made mid-run."""
        checked = {}
        for name, given in changes.items():
            parameter = find(self.declared(self.instance), name)
            if not parameter.live:
                raise InputError(f"Parameter {name} cannot change mid-run. Start a new run.")
            checked[name] = parameter.check(given, self.instance, self.params)
        return checked

    def change(self, changes: Params) -> None:
        """Take new values for live parameters. Kernels read `params` afresh on each call."""
        self.params = self.params | self.checked(changes)

    def copy(self) -> Self:
        shared = (getattr(self, name) for name in self.constants)
        return copy.deepcopy(self, {id(value): value for value in shared})

    @abstractmethod
    def solution(self) -> Ints:
        """The best feasible solution so far."""

    @abstractmethod
    def readings(self) -> dict[str, float]:
        """The finite numbers that are charted against steps; cheap, and always the same keys.

        `best` is the objective of `solution()`, up to rounding.
        """

    def frame(self) -> Frame:
        """What there is to draw: plain values, and arrays that later steps leave alone."""
        return {"solution": self.solution()}

    def bound(self) -> Number | None:
        """A proven bound on the optimum."""
        return None

    def optimal(self) -> bool:
        """Whether `solution()` is proven optimal."""
        bound = self.bound()
        return bound is not None and bound == self.instance.objective(self.solution())

    def notes(self) -> list[str]:
        """What the user should know about the result if the run stops here."""
        return []

    def warnings(self) -> list[str]:
        """What someone watching should be told now. Asked a few times a second at most."""
        return self.notes() if self.done else []

    def details(self) -> dict[str, Any]:
        """Further results, as plain data."""
        return {}


def check_seed(seed: object) -> int:
    text = str(seed)
    if not (text.isascii() and text.isdigit() and len(text) <= 15):
        raise InputError(
            f"The seed must be a whole number from 0, of at most 15 digits, not {seed}."
        )
    return int(text)
