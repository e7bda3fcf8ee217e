"""A file as text, which every reader starts from, with the user's answers about how to read it."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePath

from engine.core.arrays import Array
from engine.core.errors import InputError, shorten, unknown
from engine.formats import decoding, workbook
from engine.formats.cells import NUMBER, converted

QUESTIONS = ("comma", "distance", "encoding", "first_row", "form", "sheet")


class AmbiguousInput(InputError):
    """The file can be read in several ways. A page asks; elsewhere the message names the option."""

    def __init__(self, cause: str, question: str, choices: Mapping[str, str]) -> None:
        option = "--problem " if question == "problem" else f"--read {question}="
        ways = " or ".join(f"{option}{shorten(answer)}" for answer in list(choices)[:12])
        super().__init__(f"{cause} Settle it with {ways}.")
        self.cause, self.question, self.choices = cause, question, choices


@dataclass(frozen=True)
class Source:
    filename: str
    text: str  # with "\n" for every kind of line end
    notes: tuple[str, ...] = ()
    answers: Mapping[str, str] = field(default_factory=dict)  # to QUESTIONS
    # A workbook's sheets follow one another as tab-separated text, separated by empty lines.
    sheets: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def from_bytes(
        cls, data: bytes, filename: str, answers: Mapping[str, str] | None = None
    ) -> "Source":
        answers = {question: str(answer) for question, answer in (answers or {}).items()}
        if strangers := answers.keys() - set(QUESTIONS):
            raise unknown("way of reading", min(strangers), QUESTIONS)
        data, filename = decoding.unpack(data, filename)
        if workbook.is_workbook(data):
            sheets = workbook.read_sheets(data, filename)
            source = cls(filename, "\n".join(sheets.values()), (), answers, sheets)
        else:
            source = cls(
                filename, *decoding.decode(data, filename, answers.get("encoding")), answers
            )
        if not source.text or source.text.isspace():
            raise source.error(1, "the file is empty. Choose one that holds an instance.")
        return source.one_sheet() if "sheet" in answers and source.sheets else source

    @classmethod
    def from_path(
        cls, path: str | os.PathLike[str], answers: Mapping[str, str] | None = None
    ) -> "Source":
        try:
            with Path(path).open("rb") as file:
                data = file.read(decoding.MAX_BYTES + 1)
        except OSError as error:
            raise InputError(f"Cannot read {path}: {error.strerror}. Check the path.") from None
        return cls.from_bytes(data, Path(path).name, answers)

    def answer(self, question: str, choices: Mapping[str, str]) -> str | None:
        """The user's answer, if there is one. `choices` says what each possible one means."""
        answer = self.answers.get(question)
        if answer is not None and answer not in choices:
            raise unknown(f"value of {question}", answer, choices)
        return answer

    def ask(self, question: str, choices: Mapping[str, str], line: int | None, cause: str) -> str:
        """The user's answer, without which reading cannot go on."""
        if (answer := self.answer(question, choices)) is None:
            raise AmbiguousInput(str(self.error(line, cause)), question, choices)
        return answer

    def one_sheet(self) -> "Source":
        choices = {name: f"The sheet {name}" for name in self.sheets}
        name = self.ask("sheet", choices, None, "there are several sheets, and one is needed.")
        return replace(self, text=self.sheets[name], sheets={name: self.sheets[name]})

    @property
    def stem(self) -> str:
        """The file's name without its extension; a numeric ending, as in g05_60.0, is none."""
        return self.filename if self.extension[1:].isdigit() else PurePath(self.filename).stem

    @property
    def extension(self) -> str:
        return PurePath(self.filename).suffix.lower()

    @property
    def is_json_object(self) -> bool:
        return self.text[:100].lstrip().startswith("{")

    def line_at(self, offset: int) -> int:
        return self.text.count("\n", 0, offset) + 1

    def error(self, line: int | None, message: str) -> InputError:
        """An error that names this file and, counting from 1, the line."""
        place = f", line {line}" if line else ""
        for name, text in self.sheets.items() if line else ():
            place, line = f", sheet {shorten(name)}, row {line}", (line or 0) - text.count("\n") - 1
            if line <= 0:
                break
        return InputError(f"{self.filename}{place}: {message}")

    def numbers(self, tokens: list[str], line: int) -> Array:
        """One line's tokens as int64 if all are written as integers, else as float64."""
        for position, token in enumerate(tokens, 1):
            if not NUMBER.fullmatch(token):
                raise self.error(
                    line,
                    f"entry {position} is {shorten(token)!r}, which is not a number."
                    " Write numbers like 12 or 0.5.",
                )
        if (values := converted(tokens)) is None:
            raise self.error(line, "a number is too large. Scale the values down.")
        return values
