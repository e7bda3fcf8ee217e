"""What the text of one cell means: a number as people write it, a header, or a name."""

import re

import numpy as np

from engine.core.arrays import Array

NUMBER = re.compile(r"[+-]?(?:[0-9]++\.?[0-9]*+|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
TRAILING_COMMENT = re.compile(r"[ \t]+#(?:[ \t].*)?$", re.MULTILINE)
DECIMAL_COMMA = re.compile(r"[+-]?(?:[0-9]{1,3}(?:\.[0-9]{3})+|[0-9]*),[0-9]+(?:[eE][+-]?[0-9]+)?")
GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}(?:,[0-9]{3})+(?:\.[0-9]*)?")
_THOUSANDS_SPACE = re.compile(r"(?<=[0-9]) (?=[0-9]{3}\b)")
_FORMULA = re.compile(r"'*(?:[=+\-@\s]|# )")  # or a comment
# Not Unicode's own compatibility forms, which would read 5² as 52.
_TO_ASCII = str.maketrans("０１２３４５６７８９．，＋－−\xa0\u2009\u202f", "0123456789.,+--   ")


def tidied(number: str) -> str:
    """Without full-width digits, a typographic minus, spaces between thousands or a comment."""
    plain = TRAILING_COMMENT.sub("", number).translate(_TO_ASCII)
    return _THOUSANDS_SPACE.sub("", plain)


def is_number(cell: str) -> bool:
    plain = cell if cell.isascii() else tidied(cell)
    return any(form.fullmatch(plain) for form in (NUMBER, DECIMAL_COMMA, GROUPED))


def is_whole(cell: str) -> bool:
    """Plain digits, few enough for an int64."""
    return cell.isascii() and cell.isdigit() and len(cell) < 19


def converted(cells: list[str]) -> Array | None:
    """int64 if all are written as integers, else float64; None unless all are finite numbers."""
    for kind in (np.int64, np.float64):
        try:
            values: Array = np.array(cells, kind)
        except (ValueError, OverflowError):
            continue
        return values if np.isfinite(values).all() else None
    return None


def header_key(cell: str) -> str:
    """Lower case, without punctuation or a unit in brackets: "Edge_Cost (kB)" is "edgecost"."""
    return re.sub(r"\(.*\)|\[.*\]|[\W_]", "", cell[:200].lower())


def escaped(cell: object) -> object:
    """With an apostrophe before text that a spreadsheet would take for a formula."""
    risky = isinstance(cell, str) and _FORMULA.match(cell) and not NUMBER.fullmatch(cell)
    return f"'{cell}" if risky else cell


def unescaped(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell
