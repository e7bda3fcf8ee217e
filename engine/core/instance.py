"""What every problem's instance can do."""

import copy
import dataclasses
import hashlib
from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np

from engine.core.arrays import Array, Ints, Number
from engine.core.errors import InputError, shorten
from engine.core.parameters import Parameter, Params, resolve


@dataclass(frozen=True, kw_only=True, eq=False)
class Instance(ABC):
    """One problem to solve. Immutable, so runs and viewers share it.

    A subclass is a dataclass of arrays and plain values. Run files store those fields by name and
    rebuild the instance from lists, so `__post_init__` converts and checks every one of them.
    A solution is an integer array, one entry for each of the n items.
    """

    problem: ClassVar[str]
    # Parameters of the problem itself, which all its methods take; see `configured`.
    parameters: ClassVar[tuple[Parameter, ...]] = ()

    name: str = "unnamed"
    notes: tuple[str, ...] = ()  # every assumption made in reading it

    def __post_init__(self) -> None:
        self._set(name=str(self.name), notes=tuple(str(note) for note in self.notes))

    def _set(self, **fields: object) -> None:
        for name, value in fields.items():
            object.__setattr__(self, name, value)

    def noting(self, notes: tuple[str, ...]) -> Self:
        """A copy with these notes before its own; unlike `replace`, it checks nothing again."""
        twin = copy.copy(self)
        twin._set(notes=(*notes, *self.notes))
        return twin

    def __deepcopy__(self, _: object) -> Self:
        return self

    @property
    @abstractmethod
    def n(self) -> int: ...

    @property
    def edges(self) -> int | None:
        """None for dense problems."""
        return None

    @property
    def maximise(self) -> bool:
        return False

    @abstractmethod
    def objective(self, solution: Ints) -> Number:
        """The objective in the file's units, exact for integer data; refuses the infeasible."""

    def configured(self, params: Params) -> Self:
        """This instance under the checked values of those of its `parameters` that were given."""
        return self

    def under(self, stated: Params) -> Self:
        """As `configured`, for values that are yet to be checked."""
        checked = resolve(self.parameters, self, stated)
        return self.configured({name: checked[name] for name in stated})

    def present(self, solution: Ints) -> Any:
        """The solution as users see it in JSON."""
        return solution.tolist()

    @abstractmethod
    def accept(self, presented: Any) -> Ints:
        """The inverse of `present`, for input from users."""

    def facts(self) -> dict[str, str]:
        """What `optiscope info` and the page say about the instance, beyond its size."""
        return {}

    @abstractmethod
    def content(self) -> Iterable[Array]:
        """The arrays that decide the objective, in a form independent of how they were saved."""

    @cached_property
    def fingerprint(self) -> str:
        digest = hashlib.sha256(self.problem.encode())
        for array in self.content():
            # Adding zero turns -0.0 into 0.0.
            canonical = (array + 0).astype("<f8" if array.dtype.kind == "f" else "<i8")
            digest.update(f"{canonical.dtype.kind}{array.shape}".encode() + canonical.tobytes())
        return digest.hexdigest()[:20]

    def fields(self) -> dict[str, Any]:
        """The constructor's arguments as plain data."""
        values = {f.name: getattr(self, f.name) for f in dataclasses.fields(self) if f.init}
        return {
            name: value.tolist() if isinstance(value, np.ndarray) else value
            for name, value in values.items()
        }


def as_numbers(values: Any, what: str) -> Array:
    """A finite copy of `values`: int64 if every entry is a whole number, else float64."""
    try:
        array = np.array(values, order="C")
    except ValueError:
        raise InputError(f"{what} has rows of different lengths.") from None
    if array.dtype.kind not in "biuf":
        raise InputError(f"{what} must hold plain numbers, none beyond ±9e18.")
    if array.dtype.kind in "bi":
        return array.astype(np.int64)
    array = array.astype(np.float64)
    if not np.isfinite(array).all():
        place = tuple(int(index) + 1 for index in np.argwhere(~np.isfinite(array))[0])
        raise InputError(f"{what} has a NaN or an infinity at entry {place}, counting from 1.")
    whole = (array == np.rint(array)).all() and np.abs(array).max(initial=0) <= 2**53
    return array.astype(np.int64) if whole else array


def as_permutation(values: Any, n: int, item: str) -> Ints:
    """`values` as a permutation of 0 … n-1; `item` names what is permuted, for the message."""
    array = as_numbers(values, "The solution")
    if array.shape != (n,) or array.dtype.kind != "i":
        raise InputError(
            f"The solution must list {n} whole numbers, but it is {shorten(str(array.tolist()))}"
            f" ({array.size} entries)."
        )
    missing = np.setdiff1d(np.arange(n), array)
    if missing.size:
        raise InputError(
            f"The solution must use each {item} from 0 to {n - 1} once; {missing[0]} is missing."
        )
    return array
