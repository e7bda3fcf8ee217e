"""WfCommons workflows in JSON: schema 1.5, and the earlier ones that keep everything in a task."""

from typing import Any

from engine.core.arrays import Number
from engine.core.documents import parse_json
from engine.core.errors import shorten
from engine.core.instance import Instance
from engine.formats.detect import CERTAIN, NO, Format
from engine.formats.graph_draft import GraphDraft
from engine.formats.source import Source
from engine.formats.workflow import Task, workflow_instance


def _sniff(source: Source) -> int:
    text = source.text
    marked = '"workflow"' in text and ('"tasks"' in text or '"jobs"' in text)
    ours = '"optiscope-' in text
    return CERTAIN if source.is_json_object and marked and not ours else NO


def _number(draft: GraphDraft, entry: Any, owner: str, *keys: str) -> Number | None:
    key = next((key for key in keys if entry.get(key) is not None), None)
    return None if key is None else draft.number(entry[key], f"{key} of {shorten(owner)}")


def _tasks(draft: GraphDraft, workflow: Any) -> list[Task]:
    plan = workflow["specification"]
    runs = {run["id"]: run for run in workflow.get("execution", {}).get("tasks", [])}
    sizes = {f["id"]: _number(draft, f, f["id"], "sizeInBytes") for f in plan.get("files", [])}
    return [
        Task(
            str(task["id"]),
            _number(draft, runs.get(task["id"], {}), str(task["id"]), "runtimeInSeconds"),
            reads=set(task.get("inputFiles", [])),
            writes={file: sizes.get(file) or 0 for file in task.get("outputFiles", [])},
        )
        for task in plan["tasks"]
    ]


def _early_task(draft: GraphDraft, task: Any) -> Task:
    name, files = str(task["name"]), task.get("files", [])
    return Task(
        name,
        _number(draft, task, name, "runtimeInSeconds", "runtime"),
        reads={file["name"] for file in files if file["link"] == "input"},
        writes={
            file["name"]: _number(draft, file, file["name"], "sizeInBytes", "size") or 0
            for file in files
            if file["link"] == "output"
        },
    )


def _read(source: Source) -> Instance:
    document, draft = parse_json(source.text, source.filename), GraphDraft(source)
    try:
        workflow = document["workflow"]
        if "specification" in workflow:
            entries, tasks = workflow["specification"]["tasks"], _tasks(draft, workflow)
        else:
            entries = workflow["jobs" if "jobs" in workflow else "tasks"]
            tasks = [_early_task(draft, entry) for entry in entries]
        dependencies = []
        for task, entry in zip(tasks, entries, strict=True):
            dependencies += [(str(parent), task.name) for parent in entry.get("parents", [])]
            dependencies += [(task.name, str(child)) for child in entry.get("children", [])]
        return workflow_instance(draft, tasks, dependencies)
    except KeyError as error:
        raise source.error(None, f"an entry of the workflow lacks {error}. Add it.") from None
    except (TypeError, AttributeError):
        raise source.error(
            None, "the workflow's lists and objects do not follow the WfCommons schema."
        ) from None


FORMAT = Format(
    title="WfCommons JSON", problems=("partition",), extensions=(), sniff=_sniff, read=_read
)
