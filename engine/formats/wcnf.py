"""MAX-2SAT in the DIMACS formats: "p wcnf n m [top]" or "p cnf n m", then clauses ending in 0.

A weighted clause begins with its weight. The format of 2022 has weights and no "p" line.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from engine.core.graph import MAX_VERTICES
from engine.formats.cells import NUMBER
from engine.formats.detect import CERTAIN, NO, Format
from engine.formats.graph_draft import check_graph_size
from engine.formats.source import Source
from engine.maxcut.instance import MaxCutInstance, numbered

_HEADER = re.compile(r"^[ \t]*p[ \t]+(w?)cnf\b(.*)", re.MULTILINE | re.IGNORECASE)
_LITERAL = re.compile(r"[+-]?[0-9]{1,9}")
_HARD = "this clause is hard, and only weighted ones are supported. Give it a large weight."


class _Header(NamedTuple):
    weighted: bool = True
    variables: int | None = None
    clauses: int | None = None
    top: float = np.inf  # a clause of this weight must hold


def _sniff(source: Source) -> int:
    return CERTAIN if _HEADER.search(source.text[:20_000]) else NO


def _header(source: Source) -> _Header:
    if (found := _HEADER.search(source.text)) is None:
        return _Header()
    line = source.line_at(found.start())
    sizes = source.numbers(found[2].split(), line)
    if len(sizes) not in (2, 3) or (sizes < 0).any():
        raise source.error(line, "write this line as: p wcnf VARIABLES CLAUSES.")
    check_graph_size(source, line, int(sizes[0]), int(sizes[1]))
    return _Header(bool(found[1]), int(sizes[0]), int(sizes[1]), *sizes[2:].tolist())


def _clauses(source: Source, weighted: bool) -> Iterator[tuple[int, list[str]]]:
    """Each clause's last line and its tokens; a clause may span lines or share one."""
    tokens: list[str] = []
    last = 0
    for number, line in enumerate(source.text.split("\n"), 1):
        if line.strip() == "%":  # SATLIB's end mark
            break
        if line.lstrip()[:1].lower() in ("c", "p", "#", ""):
            continue
        for token in line.split():
            if token == "0" and (tokens or not weighted):
                yield number, tokens
                tokens = []
            else:
                tokens.append(token)
        last = number
    if tokens:
        raise source.error(last, "the last clause does not end in 0. Is the file whole?")


def _read(source: Source) -> MaxCutInstance:
    header = _header(source)
    limit = MAX_VERTICES if header.variables is None else header.variables
    weights: list[float] = []
    pairs = []
    for line, tokens in _clauses(source, header.weighted):
        weight, *literals = tokens if header.weighted else ["1", *tokens]
        if not (NUMBER.fullmatch(weight) or weight == "h"):
            raise source.error(line, "the clause's weight is not a number. Write it like 12.")
        if weight == "h" or float(weight) >= header.top:
            raise source.error(line, _HARD)
        if not all(_LITERAL.fullmatch(x) and 0 < abs(int(x)) <= limit for x in literals):
            raise source.error(line, f"a literal is not one of ±1 to ±{limit}. Correct it.")
        distinct = list(dict.fromkeys(map(int, literals)))
        if len(distinct) not in (1, 2):
            raise source.error(
                line, f"this clause has {len(distinct)} literals. MAX-2SAT takes one or two."
            )
        weights.append(int(weight) if weight.isdigit() and len(weight) < 19 else float(weight))
        pairs.append((distinct[0], distinct[-1]))
    if header.clauses is None and not pairs:
        raise source.error(None, "there are no clauses. Add lines like: 3 1 -2 0.")
    if header.clauses not in (None, len(pairs)):
        raise source.error(
            None,
            f"the p line promises {header.clauses} clauses, but the file has {len(pairs)}."
            " Check that the file is whole, or correct the count.",
        )
    signed = np.array(pairs, np.int64).reshape(-1, 2)
    first, second = (signed - (signed > 0)).T  # -k is already ~(k - 1)
    return MaxCutInstance(
        name=source.stem,
        notes=("Read as MAX-2SAT: the objective is the weight of the satisfied clauses.",),
        labels=numbered(header.variables or int(np.abs(signed).max(initial=0))),
        tails=first,
        heads=second,
        weights=np.array(weights),
        form="max2sat",
    )


FORMAT = Format(
    title="weighted MAX-2SAT .wcnf",
    problems=("maxcut",),
    extensions=(".wcnf", ".cnf"),
    sniff=_sniff,
    read=_read,
)
