"""Writes methods.md from the declarations of the methods and their parameters: `make docs`."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from engine.cli.commands.methods import allowed
from engine.core import registry
from engine.core.parameters import Parameter
from engine.core.registry import Method
from engine.landscape.survey import Survey

PAGE = Path(__file__).with_name("methods.md")
INTRODUCTION = """\
# Methods and parameters

`make docs` writes this page from the code's declarations, and `optiscope methods` prints the same.

A parameter's name is also its keyword in `engine.solve`, its `--set` option, its key in a link and
its axis in a sweep. A default in words follows from the instance. *Live* parameters can change
mid-run. The method `auto` picks one of those below for the instance and the budget, and says why.
"""


def _number(value: object) -> str:
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def _row(parameter: Parameter) -> str:
    about = parameter.describe()
    default = about["default"] if about["automatic"] else f"`{_number(about['default'])}`"
    cells = (
        f"`{parameter.name}`",
        f"{parameter.label}. {parameter.help}",
        default,
        allowed(about),
        "yes" if parameter.live else "",
    )
    return "| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |"


def _table(parameters: Sequence[Parameter]) -> str:
    header = ["| Name | Meaning | Default | Values | Live |", "| --- | --- | --- | --- | --- |"]
    return "\n".join([*header, *map(_row, parameters)])


def _method(method: Method) -> Iterator[str]:
    end = " It has no end of its own." if method.endless else ""
    end += f" A budget sets `{method.schedule}`." if method.schedule else ""
    yield f"{method.summary} A step is one {method.step_name}.{end}"
    if method.parameters:
        yield _table(method.parameters)
    for name, params in method.presets.items():
        values = ", ".join(f"`{key}={_number(value)}`" for key, value in params.items())
        yield f"`preset={name}` sets {values}."


def page() -> str:
    parts = [INTRODUCTION.strip()]
    for problem in map(registry.problem, registry.problem_names()):
        parts.append(f"## {problem.title} (`{problem.name}`)")
        if shared := problem.instance_type.parameters:
            parts += ["Every method of this problem takes these.", _table(shared)]
        for method in problem.methods:
            parts += [f"### `{method.name}`: {method.title}", *_method(method)]
    parts += [f"## {Survey.title} (`optiscope landscape`)", *_method(Survey)]
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
