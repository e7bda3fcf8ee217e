"""Nishiyama, Tsuchiya and Tsujita: Figures 1 to 5 and Table 1."""

from collections.abc import Callable

import numpy as np

from engine.experiments import oscillator_studies as studies
from engine.experiments.oscillator_studies import Trials, TrialStudy
from engine.experiments.papers.checks import (
    Check,
    above,
    at_least,
    at_most,
    essential,
    near,
    rank_correlation,
)
from engine.experiments.papers.instances import Setting
from engine.experiments.papers.item import Finding, Given, Paper, Plot, Series, pair
from engine.experiments.papers.work import Work, each, finish, last, part
from engine.qap.instance import QapInstance
from engine.qap.oscillator import Oscillator
from engine.qap.oscillator_mcmc import OscillatorMcmc

PAPER = Paper("oscillator")
_AGAINST_DT = (
    "{starts} starts on nug20 at each Δt from 0.25 to 3.5. The paper gives no α₁ for nug20, so it"
    " follows from the instance's scale."
)


def _trials(given: Given, study: Callable[[QapInstance], TrialStudy]) -> Work[Trials]:
    """The lab's study is the full form. It goes seed by seed, so the quick form is its start."""
    return last(
        study(given.subjects["nug20"].instance), given.size["starts"] / given.full_size["starts"]
    )


def _finding(given: Given, checks: list[Check], trials: Trials, row: int) -> Finding:
    setting = Setting(given.subjects["nug20"], Oscillator, trials.settings[row])
    return Finding(checks, setting, trials, setting.start())


@PAPER.item(
    "figure-1",
    "{starts} starts on nug20 at each of seven ratios, for two values of α₁.",
    needs=["nug20"],
    if_missed="The curve must bend as it nears the cost of a random permutation.",
    starts=(15, 60),
)
def _cost_against_ratio(given: Given) -> Work[Finding]:
    trials = yield from _trials(given, studies.cost_against_ratio)
    ratios = (trials.column("alpha0") - trials.column("gamma")) / trials.column("alpha1")
    means = trials.mean(trials.costs)
    rising, straight = rank_correlation(ratios, means), studies.straightness(ratios, means)
    checks = [
        essential(at_least("rank correlation of cost and ratio", "rises", rising, 0.8)),
        at_least("share of the variance that a line explains", "about linear", straight, 0.95),
    ]
    return _finding(given, checks, trials, 0)


@PAPER.item(
    "figure-2", "{starts:,} starts on nug20 at each α₀.", needs=["nug20"], starts=(100, 1000)
)
def _cost_distributions(given: Given) -> Work[Finding]:
    trials = yield from _trials(given, studies.cost_distributions)
    weak, strong = trials.mean(trials.costs)
    spread = np.sqrt(np.nanvar(trials.costs, axis=1).mean())
    checks = [
        Check("mean cost at γ + 0.01", None, weak),
        Check("mean cost at γ + 2", None, strong),
        essential(above("their difference", "positive", strong - weak, 0)),
        at_least("the same in standard deviations", "large", (strong - weak) / spread, 2),
    ]
    return _finding(given, checks, trials, 0)


@PAPER.item(
    "figure-3",
    "One run of {iterations:,} iterations on wil100, with the paper's settings and its whole range"
    " of temperatures.",
    needs=["wil100"],
    if_missed="A single run can come to rest just above the best known cost.",
    iterations=(4000, 50_000),
)
def _markov_chain(given: Given) -> Work[Finding]:
    subject, length = given.subjects["wil100"], given.size["iterations"]
    preset = OscillatorMcmc.presets["paper"]
    cooling = round(preset["cooling"] ** (preset["iterations"] / length), 8)
    setting = Setting(subject, OscillatorMcmc, {**preset, "iterations": length, "cooling": cooling})
    run, gaps = setting.start(), []
    marks = np.unique(np.geomspace(1, length, 80).round().astype(int)).tolist()
    for mark in marks:
        yield from part(finish(run, mark), 0, mark / length)
        gaps.append(subject.gap(run.stepper.readings()["best"]))
    checks = [
        essential(at_most("last gap over first gap", "falls", gaps[-1] / gaps[0], 0.25)),
        near("last gap, %", given.paper["final_gap"], gaps[-1], 0.01),
    ]
    end = Series("gap", [preset["iterations"]], [given.paper["final_gap"]], "paper")
    plot = Plot("iteration", "gap of the best, %", [end, Series("gap", marks, gaps)], log_x=True)
    return Finding(checks, setting, plot)


def _turning_point(
    given: Given, what: str, turn: Callable[[Trials], float | None]
) -> Work[Finding]:
    trials = yield from _trials(given, studies.against_time_step)
    limit = given.paper["limit"]
    checks = [near(what, limit, turn(trials), 0.5)]
    return _finding(given, checks, trials, studies.TIME_STEPS.index(limit))


@PAPER.item("figure-4", _AGAINST_DT, needs=["nug20"], starts=(8, 20))
def _steps_against_time_step(given: Given) -> Work[Finding]:
    what = "last Δt before a quarter of the runs give up"
    return _turning_point(given, what, studies.last_settling_time_step)


@PAPER.item(
    "figure-5",
    _AGAINST_DT,
    needs=["nug20"],
    if_missed="The total of X relaxes at a rate of about 2, so Euler steps overshoot from Δt ≈ 1.",
    starts=(8, 20),
)
def _cost_against_time_step(given: Given) -> Work[Finding]:
    what = "last Δt before the mean cost clearly rises"
    return _turning_point(given, what, studies.last_safe_time_step)


@PAPER.item(
    "table-1",
    "Runs for each instance: {runs}, of {iterations:,} iterations. The paper's settings are for"
    " wil100 alone, so these are our defaults. Gaps are to the best cost known in the paper's day.",
    needs=list(PAPER.published("table-1")["gaps"]),
    runs=(1, 10),
    iterations=(3000, 50_000),
)
def _qaplib(given: Given) -> Work[Finding]:
    params = {"iterations": given.size["iterations"]}

    def one(name: str, seed: int) -> Work[float]:
        subject = given.subjects[name]
        run = yield from Setting(subject, OscillatorMcmc, params, seed).run()
        return subject.gap(run.record().objective, given.paper["best_then"].get(name))

    names, seeds = list(given.subjects), range(given.size["runs"])
    gaps = np.array((yield from each(each(one(name, s) for s in seeds) for name in names)))
    least, mean = np.array([given.paper["gaps"][name] for name in names]).T.tolist()
    excess = float(gaps.mean() - np.mean(mean))
    checks = [essential(at_most("mean gap beyond the paper's, points", 0, excess, 0.5))]
    for name, ours, low, middle in zip(names, gaps, least, mean, strict=True):
        checks.append(at_most(f"{name}, least gap, %", low, ours.min(), low + 0.02))
        checks.append(at_most(f"{name}, mean gap, %", middle, ours.mean(), 2 * middle))
    series = pair("mean", names, mean, gaps.mean(1)) + pair("least", names, least, gaps.min(1))
    setting = Setting(given.subjects["wil100"], OscillatorMcmc, params)
    return Finding(checks, setting, Plot("", "gap, %", series))
