"""The labs, as the gallery and the navigation list them."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Entry:
    path: str
    title: str
    icon: str
    problem: str
    sentence: str

    @property
    def script(self) -> Path:
        return Path(__file__).parent / "app_pages" / f"{self.path}.py"


LABS = (
    Entry(
        "oscillator",
        "Oscillators",
        ":material/radio_button_checked:",
        "Quadratic assignment",
        "A grid of coupled phases drifts apart until a floor plan emerges from it.",
    ),
    Entry(
        "replicator",
        "Replicator",
        ":material/account_tree:",
        "Quadratic assignment",
        "Competition rises slowly, and a solution is born one bifurcation at a time.",
    ),
    Entry(
        "maxcut",
        "Max-Cut",
        ":material/language:",
        "Maximum cut",
        "A graph spreads over a sphere, a plane cuts it, and a bound proves how good the cut is.",
    ),
    Entry(
        "landscape",
        "Landscape",
        ":material/landscape:",
        "Local search",
        "A theory predicts where local search will end, and real descents put it to the test.",
    ),
    Entry(
        "partition",
        "Partition",
        ":material/view_week:",
        "Ordered blocks",
        "A graph of tasks is cut into ordered blocks, exactly where that is possible.",
    ),
)
TOOLS = (
    Entry(
        "lessons",
        "Lessons",
        ":material/school:",
        "Guided, 15 to 20 minutes each",
        "Predict, watch and explain each paper's idea, then try to beat its algorithm by hand.",
    ),
    Entry(
        "compare",
        "Compare",
        ":material/leaderboard:",
        "Races, maps and tuning",
        "Race methods over many seeds, map their parameters, and see what the data can tell.",
    ),
    Entry(
        "papers",
        "Papers",
        ":material/fact_check:",
        "The five papers, rerun",
        "Each figure and table is computed afresh, with a verdict on whether it reproduces.",
    ),
)
