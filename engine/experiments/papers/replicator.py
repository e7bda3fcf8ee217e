"""Tsuchiya, Nishiyama and Tsujita: Figures 1 to 4 and Table 1."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from engine.experiments import replicator_studies as studies
from engine.experiments.papers.checks import (
    Check,
    at_least,
    at_most,
    essential,
    near,
    rank_correlation,
)
from engine.experiments.papers.instances import Setting, Subject, generated, sample
from engine.experiments.papers.item import Finding, Given, Paper, Plot, pair
from engine.experiments.papers.work import Work, each, last
from engine.experiments.replicator_studies import Plane, Rivalry
from engine.qap.replicator.annealing import Replicator
from engine.qap.replicator.branches import Branch
from engine.qap.replicator.equilibria import Model, settle
from engine.qap.replicator.stability import Region, all_permutations

PAPER = Paper("replicator")
_ALPHA1 = PAPER.published("figure-3")["alpha1"]
_TOP_ALPHA1 = 0.25
_ROUNDING = 1e-9
_PICKED = (
    "The paper does not print its instance. The sample near-miss was picked among random ones for"
    " behaving alike, so this shows that the picture can occur, not that it is usual."
)


def _near_miss() -> Setting:
    return Setting(sample("near-miss"), Replicator, {"scale": "paper", "alpha1": _ALPHA1})


def _with_random(given: Given) -> list[Subject]:
    seeds = range(given.size["random_instances"])
    return [sample("near-miss"), *(generated("qap", "uniform", n=5, seed=s) for s in seeds)]


def _violations(plane: Plane) -> dict[str, int]:
    """By letter, at how many values of α₁ the paper's condition promises what is not so."""
    exact, conditions = plane.exact, plane.conditions
    assert exact is not None
    other = exact.regions != Region.UNIFORM
    wrong = {
        **{k: (other & (plane.alpha0 < conditions[k][:, None] - _ROUNDING)).any(1) for k in "ab"},
        "d": exact.optimum < conditions["d"] - _ROUNDING,
        "g": exact.every > conditions["g"] + _ROUNDING,
    }
    return {letter: int(rows.sum()) for letter, rows in wrong.items()}


def _rests_off_a_permutation(subject: Subject, plane: Plane, seed: int) -> Work[bool]:
    """From a random state, at a random point just inside region h."""
    random = np.random.default_rng(seed)
    alpha1 = random.choice(plane.alpha1[np.isfinite(plane.conditions["h"])])
    model = Model.of(subject.instance, "paper", float(alpha1))
    settling = settle(model, random.uniform(0, 1, model.n**2), plane.conditions["h"][0] + 0.01)
    while True:
        try:
            next(settling)
        except StopIteration as finished:
            return finished.value is None or not model.is_permutation(finished.value)
        yield 0.0


@PAPER.item(
    "figure-1",
    "Exact stability at 51 values of α₁, on the sample near-miss (drawn) and {random_instances}"
    " random instances of size 5. Eq. 21 is tried from five random states on each.",
    random_instances=(3, 50),
)
def _stability(given: Given) -> Work[Finding]:
    def one(subject: Subject) -> Work[tuple[Plane, dict[str, int]]]:
        plane = yield from last(studies.plane(subject.instance, "paper", _TOP_ALPHA1))
        stray = yield from each(_rests_off_a_permutation(subject, plane, s) for s in range(5))
        return plane, _violations(plane) | {"h": sum(stray)}

    results = yield from each(map(one, _with_random(given)))
    promises = {
        "b": "Eq. 18 (the uniform state is stable)",
        "a": "Eq. 19 (it alone is stable)",
        "g": "Eq. 20 (all permutations are stable)",
        "h": "Eq. 21 (only permutations are stable)",
        "d": "Eq. 22 (needed for a stable optimum)",
    }
    checks = [
        near(f"exceptions to {promise}", 0, sum(counts[letter] for _, counts in results), 0)
        for letter, promise in promises.items()
    ]
    return Finding(checks, _near_miss(), results[0][0], _near_miss().start())


def _rivalry(subject: Subject) -> Work[Rivalry]:
    return last(studies.rivalry(subject.instance, "paper", _ALPHA1))


@PAPER.item(
    "figure-2",
    "The annealed branch is followed up and the optimum's down, on the sample near-miss and"
    " {random_instances} random instances of size 5, and every bifurcation is classified.",
    random_instances=(5, 100),
)
def _pitchforks(given: Given) -> Work[Finding]:
    found = yield from each(map(_rivalry, _with_random(given)))
    up = Branch(5, events=tuple(event for r in found for event in r.annealed.events))
    down = Branch(5, events=tuple(event for r in found for event in r.descending.events))
    counts = Counter((event.mu1 > 0, event.mu2 > 0) for event in up.events + down.events)
    checks = [
        at_least(f"met with μ₁ {'<>'[a]} 0, μ₂ {'<>'[b]} 0", "occurs", counts[a, b], 1)
        for a, b in ((False, False), (True, False), (True, True), (False, True))
    ]
    pooled = replace(found[0], annealed=up, descending=down)
    return Finding(checks, _near_miss(), pooled, _near_miss().start())


def _jumps(branch: Branch) -> int:
    return sum(event.kind == "jump" for event in branch.events)


@PAPER.item(
    "figure-3",
    _PICKED + " For comparison, {random_instances} random instances are followed too.",
    random_instances=(10, 100),
)
def _annealed_branch(given: Given) -> Work[Finding]:
    subjects = _with_random(given)
    branch, *others = yield from each(
        last(studies.annealed_branch(subject.instance, "paper", _ALPHA1)) for subject in subjects
    )
    instance = subjects[0].instance
    excess = 100 * (instance.objective(branch.solution) / all_permutations(instance)[1][0] - 1)
    jumping = 100 * float(np.mean([_jumps(other) > 0 for other in others]))
    checks = [
        essential(near("jumps on the branch", 0, _jumps(branch), 0)),
        near("its end above the optimum, %", given.paper["gap"], excess, 0.5),
        Check("random instances with a jump, %", None, jumping),
    ]
    return Finding(checks, _near_miss(), branch, _near_miss().start())


@PAPER.item("figure-4", _PICKED)
def _lost_optimum(given: Given) -> Work[Finding]:
    setting = _near_miss()
    found = yield from _rivalry(setting.subject)
    lead = None if found.birth is None or found.crossing is None else found.crossing - found.birth
    checks = [
        near("α₀ of the subcritical birth", given.paper["birth"], found.birth, 0.02),
        essential(at_least("rise of α₀ from there to the crossing", "they cross", lead, 1e-4)),
    ]
    return Finding(checks, setting, found, setting.start())


def _table_instances(size: Mapping[str, int]) -> list[str]:
    """A QAPLIB name holds the instance's size."""
    names = PAPER.published("table-1")["costs"]
    return [n for n in names if int("".join(filter(str.isdigit, n))) <= size["largest_size"]]


@PAPER.item(
    "table-1",
    "One anneal, unpolished, on each instance up to size {largest_size}. The paper gives no"
    " normalisation, so scale and floor are our defaults, which were chosen partly on this table."
    " Single runs scatter, so only their mean and order are judged.",
    needs=_table_instances,
    largest_size=(56, 150),
)
def _qaplib(given: Given) -> Work[Finding]:
    def one(subject: Subject) -> Work[float]:
        run = yield from Setting(subject, Replicator).run()
        return subject.gap(run.record().objective)

    names = list(given.subjects)
    ours = yield from each(map(one, given.subjects.values()))
    paper = [given.subjects[name].gap(given.paper["costs"][name]) for name in names]
    mean, order = float(np.mean(paper)), rank_correlation(paper, ours)
    checks = [
        at_most("mean gap, %", mean, float(np.mean(ours)), mean + 0.15),
        essential(at_least("rank correlation of the gaps", 1, order, 0.5)),
        *(
            Check(f"{name}, gap, %", printed, measured)
            for name, printed, measured in zip(names, paper, ours, strict=True)
        ),
    ]
    plot = Plot("", "gap to the best known, %", pair("gap", names, paper, ours))
    return Finding(checks, Setting(given.subjects["nug20"], Replicator), plot)
