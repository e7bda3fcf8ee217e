"""The run that a lesson's link describes."""

from dataclasses import dataclass, field

from engine.core.instance import Instance
from engine.core.parameters import Params
from engine.core.record import Change
from engine.core.registry import Method
from engine.core.run import Run


@dataclass(frozen=True, kw_only=True)
class Recipe:
    instance: Instance
    method: Method
    params: Params = field(default_factory=dict)
    seed: int = 0
    changes: tuple[Change, ...] = ()

    def start(self) -> Run:
        return Run(self.instance, self.method, self.params, self.seed, self.changes)
