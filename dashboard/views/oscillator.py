"""The oscillator lab's methods."""

from dashboard.figures import oscillator, oscillator_studies, population, swap_search
from dashboard.lab.lab import Lab
from dashboard.live.scene import STORY_SECONDS, Chart, Panel, Scene, Study, View
from dashboard.views.plain import with_the_rest
from engine.experiments import oscillator_studies as studies
from engine.qap.annealing import Annealing
from engine.qap.memetic import Memetic
from engine.qap.oscillator import Oscillator
from engine.qap.oscillator_mcmc import OscillatorMcmc
from engine.qap.replicator.annealing import Replicator
from engine.qap.tabu import Tabu

_PLAN = Chart("plan", "Floor plan", swap_search.plan, "Thick lines are heavy flows; orange moved.")
_COSTS = Chart("costs", "Cost", swap_search.costs)
_BESIDE_PLAN = ("main plan costs", "main side side")


def _time_steps(scene: Scene) -> Study:
    return studies.against_time_step(scene.instance)


OSCILLATOR = View(
    Oscillator,
    Panel(
        (
            Chart(
                "main",
                "Phases, with the decoded cells outlined",
                oscillator.phases,
                "Dark is anti-phase: not assigned. A bold outline dominates its row and column.",
            ),
            Chart("circle", "Unit circle", oscillator.unit_circle, "Larger dots hold more phases."),
            Chart(
                "plan",
                "Floor plan",
                oscillator.plan,
                "Thick lines are heavy flows; orange is placed.",
            ),
            Chart("curves", "Potential W and cost", oscillator.potential_and_cost),
            Chart(
                "map",
                "Mean cost: click to go",
                oscillator_studies.cost_map,
                "The mean cost from random starts. A click sets α₀ and α₁, and a Δt to suit them.",
                study=lambda s: studies.cost_map(s.instance, s.params["scale"], s.params["gamma"]),
                study_inputs=lambda s: (s.params["scale"], s.params["gamma"]),
                on_click=oscillator_studies.choose_on_map,
            ),
        ),
        rows=("main circle plan", "main curves map"),
        widths=(1.6, 1, 1),
    ),
    # A run takes longer as n grows, and on the paper's scale.
    pace=lambda instance, params: (15 + instance.n / 2) * (1 if params["scale"] == "auto" else 2),
    numbers=oscillator.numbers,
    hidden=lambda params: () if params["model"] == "full" else ("mu",),
)
MARKOV_CHAIN = View(
    OscillatorMcmc,
    Panel(
        (
            Chart(
                "main",
                "The block's phases, and the permutation (green)",
                swap_search.moving_block,
                "Orange is the proposal; green is the state after 2-opt and the test.",
            ),
            _PLAN,
            _COSTS,
            Chart(
                "side", "Temperature, and what became of the proposals", swap_search.chain_cooling
            ),
        ),
        rows=_BESIDE_PLAN,
        widths=(1.5, 1, 1.1),
    ),
    pace=lambda _, params: params["iterations"] / STORY_SECONDS,
    hidden=lambda params: (
        ("alpha0", "alpha1", "dt", "gamma", "scale") if params["block"] == "shuffled" else ()
    ),
)
TABU = View(
    Tabu,
    Panel(
        (
            Chart(
                "main",
                "Forbidden returns, the permutation and the last swap (blue)",
                swap_search.forbidden,
            ),
            _PLAN,
            _COSTS,
            Chart("side", "Tabu length, and how many cells it forbids", swap_search.tabu_length),
        ),
        rows=_BESIDE_PLAN,
        widths=(1.5, 1, 1.1),
    ),
    pace=lambda instance, _: instance.n / 2,
)
ANNEALING = View(
    Annealing,
    Panel(
        (
            Chart("main", "Floor plan", swap_search.plan, "Thick lines are heavy flows."),
            Chart("chances", "Each swap's chance", swap_search.swap_chances),
            _COSTS,
            Chart("side", "Temperature and acceptance", swap_search.cooling),
        ),
        rows=("main chances costs", "main side side"),
        widths=(1.4, 1.1, 1.1),
    ),
    pace=lambda _, params: params["length"] / STORY_SECONDS,
    opening={"cycles": 1},
)
MEMETIC = View(
    Memetic,
    Panel(
        (
            Chart(
                "main",
                "The population, best first, and the child's parents (orange)",
                population.members,
                "A cell is dark if the other members have made the same choice there.",
            ),
            Chart("plan", "The child, cooling", swap_search.plan, "Thick lines are heavy flows."),
            Chart("costs", "Cost", population.costs),
            Chart(
                "side", "Diversity", population.diversity, "The share in which two members differ."
            ),
        ),
        rows=("main plan plan", "main costs side"),
        widths=(1.6, 1, 0.9),
    ),
    # A population agrees after about ten children a member.
    pace=lambda instance, params: (
        10 * params["population"] * (params["sweeps"] + 2) * instance.n / STORY_SECONDS
    ),
)
LAB = Lab(
    key="oscillator",
    problems=("qap",),
    sample="hospital",
    views=with_the_rest(
        "qap", OSCILLATOR, MARKOV_CHAIN, TABU, ANNEALING, MEMETIC, elsewhere=Replicator
    ),
)

PHASE_TRACES = Panel(
    (Chart("traces", "The first facility's oscillators, one a location", oscillator.phase_traces),)
)
PAPER_FIGURES = Panel(
    (
        Chart(
            "figure1",
            "Figure 1: mean cost against (α₀ − γ)/α₁",
            oscillator_studies.cost_against_ratio,
            study=lambda scene: studies.cost_against_ratio(scene.instance),
        ),
        Chart(
            "figure2",
            "Figure 2: costs from random starts",
            oscillator_studies.cost_distributions,
            study=lambda scene: studies.cost_distributions(scene.instance),
        ),
        Chart(
            "figure4",
            "Figure 4: steps to a permutation against Δt",
            oscillator_studies.steps_against_time_step,
            study=_time_steps,
        ),
        Chart(
            "figure5",
            "Figure 5: final cost against Δt",
            oscillator_studies.cost_against_time_step,
            study=_time_steps,
        ),
    ),
    rows=("figure1 figure2", "figure4 figure5"),
)
