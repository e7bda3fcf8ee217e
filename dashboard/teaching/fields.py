"""The TOML inside one fenced block, taken key by key, with the file's line in every error."""

import math
import re
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from engine.core.errors import InputError, unknown

_REQUIRED: Any = object()
_KINDS = {
    str: 'text in quotes, like "this"',
    int: "a whole number",
    float: "a number",
    list: 'a list of texts, like ["this", "that"]',
    dict: "a table, like { alpha0 = 3 }",
}


class LessonError(InputError):
    def __init__(self, name: str, line: int, reason: object) -> None:
        super().__init__(f"{name}, line {line}: {reason}")


class Fields:
    def __init__(self, name: str, line: int, text: str) -> None:
        """`line` is that of the opening fence."""
        self.name, self.line, self._text = name, line, text
        self._asked: list[str] = []
        try:
            self.table = tomllib.loads(text)
        except tomllib.TOMLDecodeError as error:
            reason, _, place = str(error).rpartition(" (at ")
            found = re.match(r"line (\d+)", place)
            raise LessonError(
                name,
                line + (int(found[1]) if found else text.count("\n")),
                f"The block is not valid TOML ({reason}). Write key = value, with text in quotes;"
                " text with a backslash needs 'single quotes'.",
            ) from None
        except (RecursionError, ValueError):
            raise LessonError(name, line, "A value is too deep or too long. Simplify it.") from None

    @contextmanager
    def about(self, key: str = "") -> Iterator[None]:
        """Bad input is reported at the key's line, or else at the block's."""
        try:
            yield
        except LessonError:
            raise
        except InputError as error:
            found = re.search(rf"^[ \t]*{re.escape(key)}[ \t]*=", self._text, re.MULTILINE)
            below = self._text.count("\n", 0, found.start()) + 1 if found else 0
            raise LessonError(self.name, self.line + below, error) from None

    def take(self, key: str, kind: type, default: Any = _REQUIRED) -> Any:
        self._asked.append(key)
        with self.about(key):
            if key not in self.table:
                if default is _REQUIRED:
                    raise InputError(f"The block needs a line {key} = … with {_KINDS[kind]}.")
                return default
            if not _is(self.table[key], kind):
                raise InputError(f"The value of {key} must be {_KINDS[kind]}.")
        return self.table[key]

    def finish(self) -> None:
        """Refuses the keys that nobody has asked for."""
        for key in self.table:
            if key not in self._asked:
                with self.about(key):
                    raise unknown("key", key, self._asked)


def _is(value: Any, kind: type) -> bool:
    if kind is float:
        return type(value) in (int, float) and abs(value) < 1e300 and math.isfinite(value)
    if kind is list:
        return type(value) is list and all(type(entry) is str for entry in value)
    return type(value) is kind
