"""The landscape lab: one survey, for tours, assignments and cuts."""

from functools import partial

from dashboard.figures import landscape, landscape_forecasts, landscape_model, landscape_walk
from dashboard.lab.lab import Lab
from dashboard.live.scene import STORY_SECONDS, Chart, Panel, Scene, Study, View
from engine.core.instance import Instance
from engine.landscape.predictors import predict_all
from engine.landscape.restarts import plan_restarts
from engine.landscape.survey import STORY_STEPS, Survey
from engine.tsp.instance import TspInstance
from engine.tsp.tour import require_symmetry


def _check(instance: Instance) -> None:
    if isinstance(instance, TspInstance):
        require_symmetry(instance)


def _forecasts(scene: Scene) -> Study:
    return predict_all(scene.frame["evidence"])


def _restarts(scene: Scene) -> Study:
    target = scene.selection["target"]
    return plan_restarts(scene.instance, target, scene.params["descents"], scene.seed)


_LAGS = Chart(
    "lags",
    "Its autocorrelation",
    landscape_walk.autocorrelation,
    "How alike two costs are that lie r random moves apart. The paper says ρʳ.",
)
SURVEY = View(
    Survey,
    Panel(
        (
            Chart("descent", "One descent", landscape.descent, "Each move is the best there is."),
            Chart(
                "ends",
                "Where descents end",
                landscape.ends,
                "No solution has a cost in the grey part. The dashed line is the best known.",
            ),
            Chart(
                "zoomed",
                "The same, zoomed in",
                landscape.zoomed,
                "If a forecast is right, the histogram fills up to its curve.",
            ),
            Chart("walk", "A random walk", landscape_walk.costs, "Every move is accepted."),
            _LAGS,
            Chart("moves", "How many moves descents make", landscape.moves),
        ),
        rows=("descent ends zoomed", "walk lags moves"),
        heights=(1.15, 1),
    ),
    pace=lambda *_: STORY_STEPS / STORY_SECONDS,
    numbers=landscape.numbers,
    reinterpreting=("xi", "inputs"),
)
LAB = Lab(
    key="landscape",
    problems=("tsp", "qap", "maxcut"),
    sample="towns",
    views=(SURVEY,),
    check=_check,
)

FORECASTS = Panel(
    (
        Chart(
            "errors",
            "Each forecast's mean and 90% interval; nine real descents in ten end in the blue band",
            landscape_forecasts.errors,
            study=_forecasts,
            study_inputs=lambda s: (
                s.seed,
                s.params["xi"],
                s.params["pilots"],
                isinstance(s.frame["pilots"], str),
            ),
        ),
    )
)
DIAGNOSIS = Panel(
    (
        Chart(
            "travelling",
            "The model on its way down: click a move",
            landscape_model.travelling,
            "It fades as the model's descents stop. The curve is its slice at the watched move.",
            on_click=landscape_model.go_to_move,
        ),
        Chart(
            "neighbours",
            "The watched solution's neighbours",
            landscape_model.neighbours,
            "Only the tail left of 0 matters to a descent.",
        ),
        Chart("gains", "The best gain on the way down", landscape_model.gains),
    )
)
WALK = Panel(
    (
        _LAGS,
        Chart("log", "On a log axis", partial(landscape_walk.autocorrelation, scale="log")),
        Chart("statistics", "The landscape's statistics", landscape_walk.statistics),
    )
)
RESTARTS = Panel(
    (
        Chart(
            "restarts",
            "The chance that at least one restart reaches the target",
            landscape_forecasts.chances,
            study=_restarts,
            study_inputs=lambda s: (s.seed, s.params["descents"], s.selection["target"]),
        ),
    )
)
