"""The Max-Cut lab's methods."""

from dashboard.figures import cut_angles, cut_picture, cut_population, cuts
from dashboard.lab.lab import Lab
from dashboard.live.scene import STORY_SECONDS, Chart, Panel, Scene, View
from dashboard.views.plain import with_the_rest
from engine.core.registry import Method
from engine.experiments.maxcut_studies import race
from engine.maxcut.annealing import Annealing
from engine.maxcut.certified import Certified
from engine.maxcut.coin_flips import CoinFlips
from engine.maxcut.exact import Exact
from engine.maxcut.goemans_williamson import GoemansWilliamson, OnSphere
from engine.maxcut.memetic import Memetic
from engine.maxcut.tabu import Tabu
from engine.maxcut.textbook import Textbook

RACE_SECONDS = (0.1, 0.5, 2.0, 10.0)
DEFAULT_RACE_SECONDS = 0.5

_HISTOGRAM = Chart("histogram", "The cuts so far", cuts.histogram)
_FLAT = Chart("main", "The graph and its cut", cut_picture.picture, renderer="sphere")
_SEARCH = Chart("curves", "Progress", cuts.searching)
_GAINS = Chart("gains", "What each flip would gain", cuts.gains, "The end bars hold all beyond.")
_POPULATION = Panel(
    (
        Chart(
            "main",
            "64 cuts, and where each differs from the leader",
            cut_population.differences,
            "A row is a cut and a column a vertex. Orange: not on the leader's side.",
        ),
        Chart("curves", "Progress", cut_population.progress),
        Chart("graph", "The leader's cut", cut_picture.picture, renderer="sphere"),
        Chart(
            "families",
            "Families",
            cut_population.families,
            "A band is the cuts that mostly descend from one of the first 64.",
        ),
    ),
    ("main curves", "graph families"),
    widths=(1.1, 1),
)


def _planes(method: Method, title: str) -> View:
    charts = (
        Chart(
            "main",
            f"{title}: drag to turn it, drag the knob to tilt the plane",
            cut_picture.picture,
            "With the keyboard: arrows turn the sphere, and Shift with arrows tilts the plane.",
            on_click=cut_picture.take_plane,
            renderer="sphere",
        ),
        _HISTOGRAM,
        Chart("curves", "Relaxation P and expected cut E", cuts.relaxing),
        Chart("angles", "Arc against chord", cut_angles.arc_and_chord, "The paper's Figure 6."),
    )
    panel = Panel(charts, ("main curves", "histogram angles"), widths=(1.9, 1), heights=(1.65, 1))
    return View(
        method, panel, lambda instance, _: 10 if instance.n < 300 else 30, cuts.plane_numbers
    )


def _beside_graph(*charts: Chart) -> Panel:
    return Panel((_FLAT, *charts), tuple(f"main {chart.key}" for chart in charts), widths=(1.1, 1))


LAB = Lab(
    key="maxcut",
    problems=("maxcut",),
    sample="radio",
    views=with_the_rest(
        "maxcut",
        _planes(OnSphere, "The sphere"),
        _planes(GoemansWilliamson, "A shadow with true heights"),
        _planes(Textbook, "A shadow with true heights"),
        View(CoinFlips, _beside_graph(_HISTOGRAM, _SEARCH), lambda *_: 6, cuts.numbers),
        View(
            Tabu, _beside_graph(_SEARCH, _GAINS), lambda instance, _: instance.n / 6, cuts.numbers
        ),
        View(
            Annealing,
            _beside_graph(_SEARCH, Chart("cooling", "Temperature, and flips made", cuts.cooling)),
            lambda _, params: params["length"] / STORY_SECONDS,
            cuts.numbers,
        ),
        View(
            Memetic, _POPULATION, lambda _, params: params["length"] / STORY_SECONDS, cuts.numbers
        ),
        View(
            Certified, _POPULATION, lambda _, params: params["cycle"] / STORY_SECONDS, cuts.numbers
        ),
        View(
            Exact,
            _beside_graph(_SEARCH),
            lambda instance, _: 1.3 ** (instance.n - 26) if instance.n < 64 else 2e4,
            cuts.numbers,
        ),
    ),
)


def _race_settings(scene: Scene) -> tuple[float, int]:
    return scene.selection.get("race_seconds", DEFAULT_RACE_SECONDS), scene.seed


ONE_EDGE = Panel((Chart("edge", "One edge's great circle (Figures 4 and 5)", cut_angles.one_edge),))
RACE = Panel(
    (
        Chart(
            "race",
            "Four methods against time",
            cuts.race,
            study=lambda scene: race(scene.instance, *_race_settings(scene)),
            study_inputs=_race_settings,
        ),
    )
)
