"""Checks a lesson's claims and exercises, as a study that takes turns with everyone's runs."""

from collections.abc import Iterator

from dashboard.live.scene import Chart, Figure, Panel, Scene, Study
from dashboard.teaching.lesson import Claimed, Exercise, Lesson
from engine.experiments.teaching.claims import Checker, Verdict

Findings = tuple[tuple[int, Verdict], ...]  # each with its line


def check_lesson(lesson: Lesson) -> Iterator[tuple[float, Findings]]:
    blocks, checker = _checkable(lesson), Checker()
    findings: Findings = ()
    for block in blocks:
        if isinstance(block, Exercise):
            verdict = block.contest.beatable()
        else:
            meanwhile = len(findings) / len(blocks), findings
            verdict = yield from checker.check(block.claim, meanwhile)
        findings = (*findings, (block.line, verdict))
    yield 1.0, findings


def _checkable(lesson: Lesson) -> list[Claimed | Exercise]:
    return [block for block in lesson.blocks if isinstance(block, Claimed | Exercise)]


def _lesson(scene: Scene) -> Lesson:
    lesson: Lesson = scene.selection["lesson"]
    return lesson


def _study(scene: Scene) -> Study:
    return check_lesson(_lesson(scene))


def _report(scene: Scene) -> Figure:
    findings: Findings = scene.study or ()
    failed, total = sum(not v.held for _, v in findings), len(_checkable(_lesson(scene)))
    rows = [(f"{len(findings)} of {total} checked.", f"{failed or 'None'} failed.")]
    for line, verdict in sorted(findings, key=lambda finding: finding[1].held):
        rows.append((f"Line {line} {'✓ holds' if verdict.held else '✗ fails'}.", verdict.words))
    return {"lead": [lead for lead, _ in rows], "text": [text for _, text in rows]}


PANEL = Panel(
    (
        Chart(
            "claims",
            "The lesson's claims, run afresh",
            _report,
            study=_study,
            study_inputs=_lesson,
            renderer="prose",
        ),
    )
)
