"""The controls that a link has locked or hidden: an aid to teaching, which anyone can edit away."""

from dataclasses import dataclass

from engine.core.errors import InputError

INSTANCE, METHOD, SEED = CHOICES = ("instance", "method", "seed")
PARAMETERS = "parameters"  # stands for every parameter of every method


@dataclass(frozen=True)
class Locks:
    """Each holds `CHOICES`, parameters' names or `PARAMETERS`. What is hidden is locked too."""

    locked: tuple[str, ...] = ()
    hidden: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.locked or self.hidden)

    def hides(self, name: str) -> bool:
        return _covers(self.hidden, name)

    def holds(self, name: str) -> bool:
        return _covers(self.locked + self.hidden, name)

    def check(self, name: str) -> None:
        if self.holds(name):
            raise InputError(f"The link that opened this lab has locked {name}.")


def _covers(names: tuple[str, ...], name: str) -> bool:
    return name in names or (PARAMETERS in names and name not in CHOICES)
