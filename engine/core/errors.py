"""The one error that users are meant to see."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """A file, parameter or solution cannot be used. The message names the place and the cure."""


def unknown(kind: str, name: str, known: Iterable[str]) -> InputError:
    """The error for a name that is not among the `known` ones, with the nearest as a hint."""
    choices = list(known)
    listing = f"Choose from: {', '.join(choices)}." if choices else "There are none."
    return InputError(f"Unknown {kind} {shorten(name)!r}.{did_you_mean(name, choices)} {listing}")


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """A sentence to append to a message, or nothing if no known name is close."""
    nearest = get_close_matches(name, list(known), n=1)
    return f" Did you mean {nearest[0]!r}?" if nearest else ""


def shorten(text: str, length: int = 40) -> str:
    """Users' text, cut to a length that fits in a message."""
    return text if len(text) <= length else text[: length - 1] + "…"
