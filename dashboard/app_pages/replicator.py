"""The replicator lab: a QAP solution is born through bifurcations."""

from dashboard.lab.page import lab_page
from dashboard.lab.text import show_text
from dashboard.live.board import Board
from dashboard.live.component import extra_panel
from dashboard.views import replicator as views
from dashboard.views.replicator_controls import drawing, permutation_field


def rivals(board: Board) -> None:
    extra_panel(board, "rivals", views.RIVALS, height=640)
    permutation_field(board)
    show_text("qap-replicator-rivals")


def pitchforks(board: Board) -> None:
    extra_panel(board, "pitchforks", views.PITCHFORKS, height=280)
    show_text("qap-replicator-pitchforks")


tabs = {
    "What you see": lambda _: show_text("qap-replicator"),
    "Where the optimum is lost": rivals,
    "Four pitchforks": pitchforks,
}
lab_page(views.LAB, tabs, drawing)
