"""QAPLIB's instances (`.dat`: n, then two n × n matrices) and solutions (`.sln`: n, cost, p)."""

import math
import re
from collections import Counter

import numpy as np

from engine.core.arrays import Array, Ints
from engine.formats.cells import NUMBER
from engine.formats.detect import LIKELY, NO, POSSIBLE, Format
from engine.formats.solutions import SolutionFormat
from engine.formats.source import Source
from engine.qap.instance import MAX_SIZE, QapInstance

_Line = tuple[int, list[str]]  # its number and its tokens
_COMMENT = re.compile(r"[#%].*")


def _lines(source: Source) -> list[_Line]:
    stripped = (_COMMENT.sub("", line) for line in source.text.split("\n"))
    split = ((number, line.split()) for number, line in enumerate(stripped, 1))
    return [(number, tokens) for number, tokens in split if tokens]


def _sniff(source: Source) -> int:
    head = _lines(Source(source.filename, source.text[:4000]))
    size = head[0][1][0] if head else ""
    if not (size.isascii() and size.isdigit() and len(size) < 10):
        return NO
    n = int(size)
    if n <= MAX_SIZE:
        count = len(_COMMENT.sub("", source.text).split(maxsplit=2 * n * n + 2))
        if count - 2 * n * n in (1, 2):
            return LIKELY
    return POSSIBLE if len(head[0][1]) == 1 else NO


def _read_size(source: Source, line: _Line) -> int:
    number, (size, *_) = line
    if not (NUMBER.fullmatch(size) and float(size).is_integer() and float(size) >= 1):
        raise source.error(number, f"a QAPLIB file begins with the size n, not {size[:20]!r}.")
    if float(size) > MAX_SIZE:
        raise source.error(number, f"n = {size} is beyond the limit of {MAX_SIZE} facilities.")
    return int(float(size))


def _read(source: Source) -> QapInstance:
    # The head alone first, so that a huge instance is refused before its body is split.
    for line in _lines(Source(source.filename, source.text[:4000].rpartition("\n")[0]))[:1]:
        _read_size(source, line)
    lines = _lines(source)
    if not lines:
        raise source.error(None, "there are only comments. Add n and the two matrices.")
    n = _read_size(source, lines[0])
    first_number, header = lines[0]
    notes = []
    # A second number alone beside n is the optimum, unless the matrices need it as an entry.
    if len(header) == 2 and (n > 1 or sum(len(tokens) for _, tokens in lines) == 4):
        notes.append(f"The second number on the first line ({header[1][:20]}) was ignored.")
        header = header[:1]
    body = [line for line in [(first_number, header[1:]), *lines[1:]] if line[1]]
    rows = [source.numbers(tokens, number) for number, tokens in body]
    _check_count(source, body, n, last_line=lines[-1][0])
    first, second = np.concatenate(rows).reshape(2, n, n)
    return QapInstance(a=first, b=second, name=source.stem, notes=tuple(notes))


def _check_count(source: Source, body: list[_Line], n: int, last_line: int) -> None:
    """Rows may wrap freely, so a line's length counts only where most lines are whole rows."""
    count, needed = sum(len(tokens) for _, tokens in body), 2 * n * n
    lengths = Counter(len(tokens) for _, tokens in body)
    if lengths[n] * 2 >= len(body) and (count != needed or len(body) == 2 * n):
        for number, tokens in body:
            if len(tokens) != n:
                raise source.error(
                    number,
                    f"this row has {len(tokens)} entries, but n = {n}. Give every row {n} numbers.",
                )
    if count < needed:
        raise source.error(
            last_line,
            f"the file ends after {count} of the {needed} entries of two {n} × {n} matrices."
            " Add the missing rows, or correct n.",
        )
    if count > needed:
        beyond = np.searchsorted(np.cumsum([len(tokens) for _, tokens in body]), needed, "right")
        raise source.error(
            body[beyond][0],
            f"there are {count - needed} more entries than the {needed} of two {n} × {n} matrices."
            " Remove them, or correct n.",
        )


def _read_solution(source: Source, instance: QapInstance) -> tuple[Ints, list[str]]:
    n = instance.n
    lines = _lines(Source(source.filename, source.text.replace(",", " ")))
    values: list[float] = [
        value for number, tokens in lines for value in source.numbers(tokens, number).tolist()
    ]
    if len(values) not in (n, n + 2) or (len(values) > n and values[0] != n):
        raise source.error(
            None,
            f"a solution for this instance is {n}, the cost, then {n} locations,"
            f" but the file has {len(values)} numbers. Check that it belongs to {instance.name}.",
        )
    listed: Array = np.array(values[-n:])
    base = 0 if listed.min() == 0 else 1
    missing = np.setdiff1d(np.arange(n) + base, listed)
    if missing.size:
        raise source.error(
            None, f"each of {base} to {n - 1 + base} must appear once, but {missing[0]} is missing."
        )
    solution = listed.astype(np.int64) - base
    notes = [] if base else ["The file numbers its locations from 0."]
    if len(values) == n:
        return solution, notes

    def costs(permutation: Ints, stated: float) -> bool:
        cost = instance.objective(permutation)
        return cost == stated if isinstance(cost, int) else math.isclose(cost, stated, rel_tol=1e-6)

    if costs(solution, values[1]):
        return solution, notes
    inverse = np.argsort(solution)
    if costs(inverse, values[1]):
        return inverse, [
            *notes,
            f"The stated cost {values[1]} holds only for the inverse permutation, which was used."
            f" As listed, the permutation costs {instance.objective(solution)}.",
        ]
    return solution, [
        *notes,
        f"The stated cost {values[1]} holds neither for the permutation nor for its inverse.",
    ]


def write_instance(instance: QapInstance) -> str:
    matrices = (
        "\n".join(" ".join(map(str, row)) for row in m.tolist()) for m in instance.content()
    )
    return "\n\n".join([str(instance.n), *matrices]) + "\n"


def _write_solution(instance: QapInstance, solution: Ints) -> str:
    locations = " ".join(str(location + 1) for location in solution)
    return f"{instance.n} {instance.objective(solution)}\n{locations}\n"


FORMAT = Format(
    title="QAPLIB .dat", problems=("qap",), extensions=(".dat", ".qap"), sniff=_sniff, read=_read
)
SOLUTION_FORMAT = SolutionFormat(
    problems=("qap",), extension=".sln", read=_read_solution, write=_write_solution
)
