"""Reads a lesson's Markdown. The format is stored: see docs/teaching.md."""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterator

from markdown_it import MarkdownIt

from dashboard.teaching import setups
from dashboard.teaching.fields import Fields, LessonError
from dashboard.teaching.lesson import (
    Block,
    Claimed,
    Exercise,
    Explain,
    Lesson,
    Part,
    Predict,
    Prose,
    Quiz,
    Watch,
)
from engine.core.errors import InputError, unknown
from engine.core.parameters import find
from engine.experiments.teaching import questions
from engine.experiments.teaching.claims import Claim
from engine.experiments.teaching.contest import Contest
from engine.formats.decoding import decode

VERSION = 1
MAX_BYTES = 100_000
_MOST = {"part": 20, "setup": 20, "exercise": 5, "question": 40, "claim": 100, "predict": 40}
_MOST_OPTIONS = 8
_HEADER = "A lesson begins with a block ```toml lesson that holds its version and title. Add one."


def read_lesson(data: bytes, name: str) -> Lesson:
    if len(data) > MAX_BYTES:
        raise InputError(f"{name} is over the limit of {MAX_BYTES // 1000} kB. Split the lesson.")
    source, _ = decode(data, name)
    pieces = _pieces(source, name)
    kind, line, text = next(pieces, ("", 1, ""))
    if kind != "lesson":
        raise LessonError(name, line, _HEADER)
    title, summary = _header(Fields(name, line, text))
    reader = _Reader(name)
    for piece in pieces:
        reader.add(*piece)
    if not reader.parts:
        raise LessonError(name, line, "The lesson is empty. Add a part under a ## heading.")
    parts = tuple(Part(heading, tuple(blocks)) for heading, blocks in reader.parts)
    return Lesson(source, title, summary, parts)


def harmless(markdown: str) -> str:
    """Markdown that fetches nothing. Streamlit already shows raw HTML as text.

    An image becomes a link to it. A fence loses its language, since a diagram can hold images.
    """
    markdown = re.sub(r"(?<!!)!+\[", "[Picture: ", markdown)
    return re.sub(r"(?<![`~])(`{3,}|~{3,})[^\n`]*", r"\1", markdown)


def _pieces(source: str, name: str) -> Iterator[tuple[str, int, str]]:
    """The kind, first line and text of each ## heading, each block, and the prose between."""
    lines, done = source.split("\n"), 0
    tokens = MarkdownIt().disable("inline").parse(source)

    def prose(end: int) -> Iterator[tuple[str, int, str]]:
        if text := "\n".join(lines[done:end]).strip():
            yield "", next(k for k in range(done, end) if lines[k].strip()) + 1, text

    for token, following in zip(tokens, [*tokens[1:], None], strict=False):
        start, end = token.map or (0, 0)
        words = token.info.split() if token.type == "fence" else []
        if token.type == "heading_open" and token.markup == "##" and not token.level and following:
            piece = "##", start + 1, following.content
        elif len(words) == 2 and words[0] == "toml":
            if token.level:
                raise LessonError(name, start + 1, "Move this block out of the list or quotation.")
            if re.search(r"^```", token.content, re.MULTILINE):
                raise LessonError(name, start + 1, "This block is not closed. End it with ```.")
            piece = words[1], start + 1, token.content
        else:
            continue
        yield from prose(start)
        yield piece
        done = end
    yield from prose(len(lines))


def _header(fields: Fields) -> tuple[str, str]:
    if (version := fields.take("version", int)) != VERSION:
        with fields.about("version"):
            cure = "Upgrade Optiscope." if version > VERSION else f"Write version = {VERSION}."
            raise InputError(f"This Optiscope reads lessons of version {VERSION}. {cure}")
    title, summary = fields.take("title", str), fields.take("summary", str, "")
    fields.finish()
    return title, harmless(summary)


class _Reader:
    def __init__(self, name: str) -> None:
        self.name = name
        self.parts: list[tuple[str, list[Block]]] = []
        self._counts: Counter[str] = Counter()
        self._latest: Watch | Exercise | None = None  # what claims are about
        self._kinds: dict[str, Callable[[Fields], Block]] = {
            "predict": self._predict,
            "setup": self._setup,
            "explain": self._explain,
            "question": self._question,
            "exercise": self._exercise,
            "claim": self._claim,
        }

    def add(self, kind: str, line: int, text: str) -> None:
        counted = "part" if kind == "##" else kind
        self._counts[counted] += 1
        if self._counts[counted] > (most := _MOST.get(counted, math.inf)):
            reason = f"A lesson has at most {most} of the kind {counted}. Split the lesson."
            raise LessonError(self.name, line, reason)
        if kind == "##":
            self.parts.append((harmless(text), []))
        elif not self.parts:
            raise LessonError(self.name, line, "This is in no part. Put a ## heading above it.")
        elif not kind:
            self.parts[-1][1].append(Prose(line, harmless(text)))
        elif kind not in self._kinds:
            raise LessonError(self.name, line, unknown("block", kind, self._kinds))
        else:
            fields = Fields(self.name, line, text)
            with fields.about():
                self.parts[-1][1].append(self._kinds[kind](fields))
            fields.finish()

    def _predict(self, fields: Fields) -> Predict:
        ask, options = fields.take("ask", str), fields.take("options", list)
        answer = fields.take("answer", int)
        with fields.about("options"):
            if not 2 <= len(set(options)) == len(options) <= _MOST_OPTIONS:
                raise InputError(f"Give 2 to {_MOST_OPTIONS} different options.")
        with fields.about("answer"):
            if not 1 <= answer <= len(options):
                raise InputError(f"The answer is an option's number, from 1 to {len(options)}.")
        return Predict(fields.line, harmless(ask), tuple(map(harmless, options)), answer - 1)

    def _setup(self, fields: Fields) -> Watch:
        with fields.about("link"):
            lab, setup = setups.from_link(fields.take("link", str))
        if (charts := fields.take("charts", list, None)) is not None:
            with fields.about("charts"):
                setup = setups.with_charts(setup, charts)
        knobs = tuple(dict.fromkeys(fields.take("knobs", list, [])))
        with fields.about("knobs"):
            for knob in knobs:
                find(setup.view.method.declared(setup.instance), knob)
                setup.locks.check(knob)
        label = harmless(fields.take("label", str, "Set the lab up"))
        self._latest = Watch(fields.line, lab, setup, label, knobs)
        return self._latest

    def _explain(self, fields: Fields) -> Explain:
        return Explain(fields.line, harmless(fields.take("ask", str)))

    def _question(self, fields: Fields) -> Quiz:
        kind = fields.take("kind", str)
        with fields.about("kind"):
            questions.draw(kind, 0)
        self._counts[f"question {kind}"] += 1
        return Quiz(fields.line, kind, self._counts[f"question {kind}"])

    def _exercise(self, fields: Fields) -> Exercise:
        with fields.about("link"):
            lab, setup = setups.from_link(fields.take("link", str))
            self._latest = Exercise(fields.line, lab, setup, Contest(setups.recipe_of(setup)))
        return self._latest

    def _claim(self, fields: Fields) -> Claimed:
        if self._latest is None:
            raise InputError("A claim is about the setup or exercise above it. Add one.")
        equals = fields.take("equals", float, None)
        if equals is not None and fields.table.keys() & {"at_least", "at_most"}:
            raise InputError("Give either equals, or at_least and at_most.")
        stated = {
            "measure": fields.take("measure", str),
            "per": fields.take("per", str, ""),
            "at_least": fields.take("at_least", float, -math.inf if equals is None else equals),
            "at_most": fields.take("at_most", float, math.inf if equals is None else equals),
            "holds": fields.take("holds", str, "always"),
            "runs": fields.take("runs", int, 1),
            "settings": fields.take("set", dict, {}),
            "at": fields.take("at", int, 0),
            "until": fields.take("until", int, None),
        }
        fields.finish()  # a misspelt key is the cause of whatever else is missing
        return Claimed(fields.line, Claim(recipe=setups.recipe_of(self._latest.setup), **stated))
