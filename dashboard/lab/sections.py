"""What a lab's tabs are made of."""

from collections.abc import Callable

from dashboard.lab.text import show_text
from dashboard.live.board import Board
from dashboard.live.component import extra_panel
from dashboard.live.scene import Panel

Section = Callable[[Board], object]


def text(name: str) -> Section:
    """A file of `dashboard/texts`. In its name, `{method}` stands for the method on show."""
    return lambda board: show_text(name.format(method=board.setup.view.method.name))


def charts(key: str, panel: Panel, height: int = 340) -> Section:
    return lambda board: extra_panel(board, key, panel, height)


def stacked(*parts: Section) -> Section:
    return lambda board: [part(board) for part in parts]
