"""The Max-Cut lab: a graph on a sphere, a plane through it, and a proof of how good the cut is."""

from dashboard.lab.page import lab_page
from dashboard.lab.sections import charts, stacked, text
from dashboard.live.board import Board
from dashboard.views import maxcut as views
from dashboard.views.maxcut_controls import choose_edge, choose_seconds
from engine.maxcut.goemans_williamson import GoemansWilliamson
from engine.maxcut.memetic import PopulationSearch

SPHERE_GUIDE = stacked(
    text("maxcut-sphere"),
    choose_edge,
    charts("edge", views.ONE_EDGE, 300),
    text("maxcut-guarantee"),
)


def guide(board: Board) -> None:
    method = board.setup.view.method
    searches = text("maxcut-memetic" if issubclass(method, PopulationSearch) else "maxcut-searches")
    (SPHERE_GUIDE if issubclass(method, GoemansWilliamson) else searches)(board)


TABS = {
    "What you see": guide,
    "Race": stacked(text("maxcut-race"), choose_seconds, charts("race", views.RACE, 420)),
}
lab_page(views.LAB, TABS)
