"""From a sweep's TOML file to its plan. Misspelt names are refused here, before any run."""

import glob
import itertools
import json
import math
import tomllib
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path
from typing import Any

from engine import api
from engine.core import registry
from engine.core.driver import Budget
from engine.core.errors import InputError, shorten, unknown
from engine.core.instance import Instance
from engine.core.stepper import check_seed
from engine.experiments.sweep.plan import Plan, Setting
from engine.experiments.sweep.rows import MAX_ROWS
from engine.formats.source import QUESTIONS, AmbiguousInput, Source

MAX_SETTINGS = 100_000
_BUDGET_KEYS = ("steps", "seconds")
_KEYS = ("instances", "methods", "seeds", "problem", *_BUDGET_KEYS)
_INSTANCE_KEYS = ("file", "name", "problem", "capacity", "read")

Table = dict[str, Any]


def read_spec(path: Path) -> Plan:
    if path.is_file() and not path.stat().st_size:
        raise InputError(f"{path.name} is empty. List the instances and the methods in it.")
    source = Source.from_path(path)
    try:
        return _plan(tomllib.loads(source.text), path.parent)
    except tomllib.TOMLDecodeError as error:
        raise source.error(
            None, f"this is not valid TOML: {error}. Put names in quotes, and use / in paths."
        ) from None
    except RecursionError:
        raise source.error(None, "the TOML nests too deeply.") from None
    except InputError as error:
        raise source.error(None, str(error)) from None


def _plan(spec: Table, base: Path) -> Plan:
    _check_keys("key", spec, _KEYS)
    for key, example in (("instances", "hospital"), ("methods", "tabu")):
        if not spec.get(key):
            raise InputError(
                f'There are no {key}. Write {key} = ["{example}"], above any [table] heading.'
            )
    seeds, grids = _seeds(spec.get("seeds", 1)), list(_grids(spec["methods"]))
    instances = _instances(_listed(spec["instances"]), spec.get("problem"), base)
    for method, grid in grids:
        _check_names(method, grid, {instance.problem for instance in instances.values()})
    points = sum(math.prod(len(values) for values in grid.values()) for _, grid in grids)
    if points > MAX_SETTINGS or points * len(seeds) * len(instances) > MAX_ROWS:
        raise InputError(
            f"{len(instances):,} instances × {points:,} settings × {len(seeds):,} seeds is beyond"
            f" the limit of {MAX_ROWS:,} runs or {MAX_SETTINGS:,} settings. Split the sweep."
        )
    budget = _budget(spec)
    settings = {s.stem: s for method, grid in grids for s in _settings(method, grid, budget)}
    return Plan(instances, list(settings.values()), seeds)


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _check_keys(kind: str, given: Collection[str], allowed: Collection[str]) -> None:
    for key in given:
        if key not in allowed:
            raise unknown(kind, key, allowed)


def _seeds(given: Any) -> Sequence[int]:
    if isinstance(given, list) and given:
        return list(dict.fromkeys(check_seed(seed) for seed in given))
    if type(given) is int and 1 <= given <= MAX_ROWS:
        return range(given)
    raise InputError(
        f"seeds is {shorten(repr(given))}. Give their number, from 1 to {MAX_ROWS:,} and without"
        " quotes, or a list."
    )


def _budget(table: Table) -> Budget:
    for key in _BUDGET_KEYS:
        if type(table.get(key, 0)) not in (int, float) or abs(table.get(key, 0)) > 1e15:
            raise InputError(
                f"{key} is {shorten(repr(table[key]))}. Give a number up to 1e15, or a list"
                " of them under a method's heading."
            )
    steps, seconds = table.get("steps"), table.get("seconds")
    if isinstance(steps, float) and steps.is_integer():  # TOML reads 1e6 as a float
        steps = int(steps)
    return Budget(None if seconds is None else float(seconds), steps)


def _grids(methods: Any) -> Iterator[tuple[str, Table]]:
    """Each method with the values of each of its axes."""
    if not isinstance(methods, dict) and all(isinstance(name, str) for name in _listed(methods)):
        methods = {name: {} for name in _listed(methods)}
    if not isinstance(methods, dict):
        raise InputError('Write methods = ["tabu"], or a heading [methods.tabu] for each method.')
    for method, tables in methods.items():
        for table in _listed(tables) or [None]:
            if not isinstance(table, dict):
                raise InputError(
                    f"methods.{shorten(method)} is not a table. Write a heading such as"
                    " [methods.tabu], and the parameters below it."
                )
            grid = {name: _listed(values) for name, values in sorted(table.items())}
            for name, values in grid.items():
                if not (values and all(map(_is_plain, values))):
                    raise InputError(
                        f"{shorten(name)} of {shorten(method)} must be a finite number, a word in"
                        " quotes, true or false, or a list of at least one of those."
                    )
            yield method, grid


def _is_plain(value: Any) -> bool:
    return isinstance(value, str | int) or (isinstance(value, float) and math.isfinite(value))


def _check_names(method: str, grid: Table, problem_names: set[str]) -> None:
    """Values are left to the runs, since their ranges depend on the instance."""
    problems = [registry.problem(name) for name in sorted(problem_names)]
    offered = [(m, problem.instance_type) for problem in problems for m in problem.methods]
    _check_keys("method", [method], dict.fromkeys(["auto", *(m.name for m, _ in offered)]))
    names = list(_BUDGET_KEYS)
    for candidate, instance_type in offered:
        if method in ("auto", candidate.name):
            names += [parameter.name for parameter in candidate.declared(instance_type)]
            names += ["preset"] if candidate.presets else []
    if misplaced := (grid.keys() & set(_KEYS)) - set(names):
        raise InputError(f"{min(misplaced)} is under [methods.{method}]. Move it to the top.")
    _check_keys(f"{method} parameter", grid, dict.fromkeys(names))


def _settings(method: str, grid: Table, budget: Budget) -> Iterator[Setting]:
    for values in itertools.product(*grid.values()):
        point = dict(zip(grid, values, strict=True))
        words = (f"{k}={v if isinstance(v, str) else json.dumps(v)}" for k, v in point.items())
        params = {name: value for name, value in point.items() if name not in _BUDGET_KEYS}
        own_budget = budget if params == point else _budget(point)
        yield Setting(method, params, own_budget, " ".join([method, *words]))


def _instances(entries: list[Any], problem: Any, base: Path) -> dict[str, Instance]:
    instances: dict[str, Instance] = {}
    for entry in entries:
        table = {"problem": problem} | (entry if isinstance(entry, dict) else {"file": entry})
        _check_keys("key of an instance", table, _INSTANCE_KEYS)
        pattern = table.get("file")
        if not (pattern and isinstance(pattern, str) and isinstance(table.get("read", {}), dict)):
            raise InputError(
                f'The instance {shorten(str(entry))} is neither a "path" nor a table like'
                ' { file = "path", read = { comma = "decimal" } }.'
            )
        for file, place in _files(pattern, base):
            instance = _read(place, table)
            name = str(table.get("name", file if instance.name in instances else instance.name))
            if name in instances:
                raise InputError(
                    f"Two instances are called {shorten(name)!r}. Remove one, or write"
                    ' { file = "…", name = "another" }.'
                )
            instances[name] = instance
    return instances


def _files(pattern: str, base: Path) -> list[tuple[str, Path | str]]:
    """Each file as the user would write it, and what to read: a path, or a sample's name."""
    if (base / pattern).is_file():
        return [(pattern, base / pattern)]
    matches = sorted(glob.glob(pattern, root_dir=base, recursive=True))  # noqa: PTH207
    if files := [Path(match) for match in matches if (base / match).is_file()]:
        return [(file.as_posix(), base / file) for file in files]
    if set(pattern) & set("*?/\\") or Path(pattern).is_file():
        raise InputError(
            f"No file matches {shorten(pattern, 200)!r}. Paths start from {base.resolve()}, and"
            ' "folder/*" takes all files of a folder.'
        )
    return [(pattern, pattern)]


def _read(place: Path | str, table: Table) -> Instance:
    answers, problem = table.get("read", {}), table["problem"]
    _check_keys("way of reading", answers, QUESTIONS)
    _check_keys("problem", [] if problem is None else [str(problem)], registry.problem_names())
    stated = {"capacity": table["capacity"]} if "capacity" in table else {}
    try:
        instance = api.read(place, problem or ("partition" if stated else None), **answers)
    except AmbiguousInput as error:
        form = '{} = "{}"' if error.question == "problem" else 'read = {{ {} = "{}" }}'
        ways = " or ".join(form.format(error.question, shorten(way)) for way in error.choices)
        raise InputError(
            f'{error.cause} Write the instance as {{ file = "…" }} and add {shorten(ways, 300)}.'
        ) from None
    return instance.under(stated)
