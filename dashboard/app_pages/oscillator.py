"""The oscillator lab: the QAP by coupled oscillators, and by the methods to compare them with."""

from dashboard.lab.page import lab_page
from dashboard.lab.sections import charts, stacked, text
from dashboard.live.board import Board
from dashboard.views import oscillator as views


def traces(board: Board) -> None:
    if board.setup.view is views.OSCILLATOR:
        charts("traces", views.PHASE_TRACES, 260)(board)


TABS = {
    "What you see": stacked(traces, text("qap-{method}")),
    "The paper's figures": stacked(
        text("qap-oscillator-figures"), charts("paper", views.PAPER_FIGURES, 640)
    ),
}
lab_page(views.LAB, TABS)
