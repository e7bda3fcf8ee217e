"""Programs, links and lessons may use any name that was ever released, so none may disappear.

`python -m tests.test_released_names` adds today's names to the list, for a release.
"""

import dataclasses
import inspect
from pathlib import Path

import engine
from dashboard.catalogue import LABS, TOOLS
from engine.core import registry
from engine.experiments.papers.catalogue import ITEMS
from engine.experiments.teaching.questions import KINDS
from engine.formats.samples import samples
from tests.dashboard.test_views import MODULES
from tests.test_manual import COMMANDS

LIST = Path(__file__).with_name("released_names.txt")


def settings(parameters):
    return [f"{p.name}={c}" if c else p.name for p in parameters for c in p.choices or [""]]


def offered():
    """The names, by what they belong to."""
    yield "engine", engine.__all__
    for function in (engine.read, engine.solve, engine.replay, engine.survey):
        yield f"engine.{function.__name__}", inspect.signature(function).parameters
    yield "Result", [f.name for f in dataclasses.fields(engine.Result) if f.name[0] != "_"]
    for name, command in COMMANDS.items():
        yield f"command {name}", [o for p in command.params for o in p.opts if o[:2] == "--"]
    for problem in map(registry.problem, registry.problem_names()):
        for method in problem.methods:
            names = settings(method.declared(problem.instance_type))
            presets = [f"preset={preset}" for preset in method.presets]
            yield f"method {problem.name} {method.name}", names + presets
        for generator in problem.generators:
            yield f"generator {problem.name} {generator.name}", settings(generator.parameters)
    for lab in (module.LAB for module in MODULES):
        for view in lab.views:
            yield f"charts {lab.key} {view.method.name}", [chart.key for chart in view.panel.charts]
            if lab.key == "landscape":
                yield "survey", settings(view.method.parameters)
    yield "pages", [entry.path for entry in LABS + TOOLS]
    yield from {"samples": samples(), "papers": ITEMS, "questions": KINDS}.items()


def released():
    lines = (line.partition(":") for line in LIST.read_text("utf-8").splitlines())
    return {owner: names.split() for owner, _, names in lines}


def test_every_released_name_is_still_offered():
    then, now = released(), dict(offered())
    assert then
    assert then.keys() - now.keys() == set()
    assert [(owner, name) for owner in then for name in then[owner] if name not in now[owner]] == []


if __name__ == "__main__":
    listed = released()
    for owner, names in offered():
        listed[owner] = list(dict.fromkeys([*listed.get(owner, ()), *names]))
    lines = (" ".join([f"{owner}:", *names]) for owner, names in listed.items())
    LIST.write_text("\n".join(lines) + "\n", "utf-8")
