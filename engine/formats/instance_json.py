"""Optiscope's own instance file, which keeps names and coordinates. A run file holds one too."""

import os
from pathlib import Path

from engine.core import documents
from engine.core.instance import Instance
from engine.core.record import RUN_FORMAT, Record
from engine.core.registry import problem_names
from engine.formats.detect import CERTAIN, NO, Format
from engine.formats.source import Source


def read_run(path: str | os.PathLike[str]) -> Record:
    """A run file on this machine, which may refer to its sweep's shared instance file."""
    source = Source.from_path(path)
    return Record.from_json(source.text, source.filename, Path(path).resolve().parent)


def _sniff(source: Source) -> int:
    marks = (f'"{documents.INSTANCE_FORMAT}"', f'"{RUN_FORMAT}"')
    return CERTAIN if source.is_json_object and any(mark in source.text for mark in marks) else NO


def _read(source: Source) -> Instance:
    document = documents.parse_json(source.text, source.filename)
    if document.get("format") == RUN_FORMAT:
        return Record.from_json(source.text, source.filename).instance
    return documents.instance_from_document({"name": source.stem} | document, source.filename)


FORMAT = Format(
    title="Optiscope JSON", problems=tuple(problem_names()), extensions=(), sniff=_sniff, read=_read
)
