from typing import Annotated, Any

import typer

from engine.cli.options import AsJson
from engine.cli.output import print_json
from engine.core import registry


def methods(
    problem: Annotated[str | None, typer.Argument(help="Only this problem's methods.")] = None,
    as_json: AsJson = False,
) -> None:
    """List the methods and their parameters."""
    names = [problem] if problem else registry.problem_names()
    listing = {name: _describe(registry.problem(name)) for name in names}
    if as_json:
        print_json(listing)
        return
    for name, described in listing.items():
        for method, about in described.items():
            print(f"{name} / {method}: {about['summary']}")
            for parameter in about["parameters"]:
                values = allowed(parameter) + (", changes mid-run" if parameter["live"] else "")
                print(f"  {parameter['name']} = {parameter['default']}  [{values}]")
                print(f"      {parameter['help']}")
            for preset, params in about["presets"].items():
                print(f"  preset={preset} sets", *(f"{k}={v}" for k, v in params.items()))
            print()


def _describe(problem: registry.Problem) -> dict[str, dict[str, Any]]:
    auto = {
        "summary": "Picks the strongest method for the instance and the budget, and says which.",
        "parameters": [parameter.describe() for parameter in problem.instance_type.parameters],
        "presets": {},
    }
    return {"auto": auto} | {
        method.name: {
            "summary": method.summary,
            "parameters": [p.describe() for p in method.declared(problem.instance_type)],
            "presets": method.presets,
        }
        for method in problem.methods
    }


def allowed(parameter: dict[str, Any]) -> str:
    """The values that a described parameter takes, in words."""
    if parameter["choices"] or parameter["type"] == "bool":
        return ", ".join(parameter["choices"] or ("true", "false"))
    ends = (("from", parameter["low"]), ("to", parameter["high"]))
    return " ".join(f"{word} {end}" for word, end in ends if end is not None) or "any"
