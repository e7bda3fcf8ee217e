"""How an instance is named in the URL and in the list of instances.

    hospital                              a sample
    qap.grid:n=20,density=0.5,seed=0      generated
    library:qaplib/nug20.dat              in the folder given to `optiscope serve --data`
    public:nug30                          fetched before, or generated like tai50a
    own:nug20                             uploaded or pasted, so known only to this visit
    packed:<text>                         an upload that is small enough to travel in a link
    lent:<token>                          uploaded on another page, for as long as that keeps it

No reference makes the server read a path of the visitor's choosing, or download anything.
"""

import re
import secrets
from collections.abc import Mapping, Sequence
from weakref import WeakValueDictionary

from dashboard.lab.lab import Lab, OwnFile, Visit
from dashboard.lab.packing import pack, unpack
from engine.core import registry
from engine.core.errors import InputError, shorten
from engine.core.instance import Instance
from engine.core.record import RUN_FORMAT, Record
from engine.formats.detect import read_instance
from engine.formats.library import library
from engine.formats.public import catalogue
from engine.formats.samples import samples
from engine.formats.source import Source

_RUN_MARK = re.compile(rf'"format"\s*:\s*"{RUN_FORMAT}"')
_lent: WeakValueDictionary[str, Instance] = WeakValueDictionary()


def offered(lab: Lab, visit: Visit) -> dict[str, str]:
    """The label of each reference in the lab's list."""
    labels = {reference: instance.name for reference, instance in visit.own.items()}
    for problem in lab.problems:
        labels |= {name: sample.title for name, sample in samples(problem).items()}
    for problem in lab.problems:
        labels |= {f"library:{name}": name for name in library(problem)}
    return labels


def generated(problem: str, generator: str, settings: Mapping[str, object]) -> str:
    return f"{problem}.{generator}:{spelled(settings)}"


def spelled(settings: Mapping[str, object]) -> str:
    return ",".join(f"{name}={value}" for name, value in settings.items())


def settings_in(text: str) -> dict[str, str]:
    return dict(pair.partition("=")[::2] for pair in text.split(",") if pair)


def is_private(reference: str) -> bool:
    """Whether it means nothing to another viewer."""
    return reference.startswith(("own:", "lent:"))


def for_link(reference: str, instance: Instance) -> str:
    text = pack(instance) if is_private(reference) else None
    return f"packed:{text}" if text else reference


def for_another_page(reference: str, instance: Instance) -> str:
    """Another browser tab is another visit, so an upload is lent under an unguessable name."""
    if reference.startswith("own:"):
        reference = f"lent:{secrets.token_urlsafe(18)}"
        _lent[reference] = instance
    return reference


def load(lab: Lab, visit: Visit, reference: str) -> Instance:
    if reference in visit.own:
        return visit.own[reference]
    if (lent := _lent.get(reference)) and lent.problem in lab.problems:
        visit.keep(reference, lent)
        return lent
    kind, _, rest = reference.partition(":")
    if kind == "library" and (suited := [p for p in lab.problems if rest in library(p)]):
        return _read(Source.from_path(library(suited[0])[rest]), suited)
    for problem in lab.problems:
        if reference in samples(problem):
            return samples(problem)[reference].load()
        if kind == "public" and rest in catalogue() and catalogue()[rest].problem == problem:
            visit.keep(reference, catalogue()[rest].load())
            return visit.own[reference]
        if kind.startswith(f"{problem}."):
            generator = registry.problem(problem).generator(kind.removeprefix(f"{problem}."))
            instance = generator.generate(**settings_in(rest))  # type: ignore[arg-type]
            visit.keep(reference, instance)
            return instance
    if kind == "packed":
        if (instance := unpack(rest)).problem not in lab.problems:
            raise InputError(f"This lab takes no {instance.problem} instance. Choose another lab.")
        visit.keep(reference, instance)
        return instance
    if kind == "own":
        raise InputError(f"{shorten(rest)} is too large for a link. Upload it, or its run file.")
    if kind == "lent":
        raise InputError("The instance was uploaded on a page that has closed. Upload it here.")
    raise InputError(f"There is no instance {shorten(reference)!r} here. Choose one from the list.")


def read_own(lab: Lab, file: OwnFile) -> tuple[Instance, Record | None]:
    """The file's instance, and its run if it is a run file."""
    answers = dict(file.answers)
    problem = answers.pop("problem", None)
    source = Source.from_bytes(file.data, file.name, answers)
    if _RUN_MARK.search(source.text):
        record = Record.from_json(source.text, source.filename)
        if record.instance.problem in lab.problems:
            return record.instance, record
    return _read(source, lab.problems, problem), None


def _read(source: Source, problems: Sequence[str], problem: str | None = None) -> Instance:
    """The file as what it seems to be, or else as the first of the problems that it suits."""
    instance = read_instance(source, problem or (problems[0] if len(problems) == 1 else None))
    if instance.problem in problems:
        return instance
    graph_problems = [name for name in problems if registry.problem(name).from_graph]
    return read_instance(source, (graph_problems or problems)[0])
