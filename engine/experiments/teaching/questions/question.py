"""A question whose answer is one number, and its marking."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from random import Random

from engine.core.errors import InputError, shorten

TWO_DECIMALS = 0.00501  # so that either rounding of a half is right
_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")


@dataclass(frozen=True)
class Question:
    text: str  # Markdown, like the working
    answer: float
    working: str
    tolerance: float = 1e-9

    def is_right(self, typed: str) -> bool:
        """Raises InputError for what is no number, which should not count as a wrong answer."""
        return any(abs(value - self.answer) <= self.tolerance for value in _readings(typed))


Kind = Callable[[Random], Question]


def rounded(text: str, answer: float, working: str) -> Question:
    return Question(f"{text} Give two decimals or more.", answer, working, TWO_DECIMALS)


def _readings(typed: str) -> list[float]:
    """1,099 is one number in London and another in Berlin, and either may be meant."""
    text = re.sub("[−–]", "-", typed.strip())
    spellings = [text.replace(",", ".")]
    if _THOUSANDS.fullmatch(text):
        spellings.append(text.replace(",", ""))
    if values := [value for value in map(_number, spellings) if math.isfinite(value)]:
        return values
    raise InputError(f"{shorten(typed)!r} is not a number. Write it like 12, -0.25 or 3/4.")


def _number(text: str) -> float:
    above, slash, below = text.removesuffix("%").partition("/")
    try:
        return float(above) / (float(below) if slash else 1) / (100 if text[-1] == "%" else 1)
    except (ValueError, ZeroDivisionError):
        return math.nan


def matrix(rows: Iterable[Sequence[float]]) -> str:
    body = r" \\ ".join(" & ".join(f"{entry:g}" for entry in row) for row in rows)
    return rf"\begin{{pmatrix}} {body} \end{{pmatrix}}"


def listed(items: Iterable[object]) -> str:
    return ", ".join(map(str, items))


def summed(terms: Iterable[object]) -> str:
    return " + ".join(map(str, terms)) or "0"
