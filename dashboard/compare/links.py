"""From a finished run to the lab that shows it."""

from dashboard.lab import url
from dashboard.lab.lab import Lab
from dashboard.live.scene import View
from dashboard.views import maxcut, oscillator, partition, replicator
from engine.core.registry import Method
from engine.experiments.compare.trials import Trial

_LABS = (oscillator.LAB, replicator.LAB, maxcut.LAB, partition.LAB)


def home_of(method: Method) -> tuple[Lab, View] | None:
    return next(((lab, v) for lab in _LABS for v in lab.views if v.method is method), None)


def link_to(reference: str, trial: Trial) -> str | None:
    """It opens the very run at its last step. None if no lab shows the method."""
    if trial.setting is None or (home := home_of(trial.setting.method)) is None:
        return None
    lab, view = home
    # A lab opens some parameters at values of its own, which the link has to overrule.
    given = {name: trial.params[name] for name in (*view.opening, *trial.setting.given)}
    head = {"v": url.LINK_VERSION, "step": trial.steps, "instance": reference}
    query = head | {"method": view.method.name, "seed": trial.seed} | given
    return f"{lab.key}?{url.as_text(query)}"
