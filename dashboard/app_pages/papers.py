"""The five papers' figures and tables, computed afresh, each with a verdict."""

from collections.abc import Callable, Sequence

import streamlit as st

from dashboard.lab.controls import bound
from dashboard.lab.lab import board_for_studies
from dashboard.lab.text import plain, show_text
from dashboard.live.board import Board
from dashboard.live.component import extra_panel
from dashboard.live.scene import Panel
from dashboard.network import HOST_ONLY, viewer_is_host
from dashboard.views import papers as views
from engine.core.errors import InputError, shorten
from engine.experiments.papers.catalogue import ITEMS, PAPERS, select
from engine.experiments.papers.checks import HEADINGS, Verdict
from engine.experiments.papers.item import Item, Outcome, fetch_command
from engine.formats.public import catalogue

ALL = "all"
_POLL_SECONDS = 1
_BADGES = {
    Verdict.REPRODUCED: ":green-badge[✓ reproduced]",
    Verdict.TREND_ONLY: ":orange-badge[≈ trend only]",
    Verdict.NOT_REPRODUCED: ":red-badge[✗ not reproduced]",
    Verdict.MISSING: ":gray-badge[missing]",
}


def _board() -> Board:
    board = board_for_studies("papers")
    board.select(notebook=st.session_state.setdefault("notebook", views.Notebook()))
    return board


def _show(name: str) -> None:
    st.query_params["show"] = name


def _choices() -> tuple[str, bool]:
    """What to show, and whether in the quick form. The URL holds both."""
    shown, quick = st.query_params.get("show", ALL), st.query_params.get("form") != "full"
    if shown != ALL and shown not in PAPERS and shown not in ITEMS:
        st.sidebar.error(plain(f"The link names {shorten(shown)!r}, which is no paper or item."))
        shown = ALL
    paper = ITEMS[shown].paper.key if shown in ITEMS else shown
    titles = {ALL: "All five"} | {key: entry.title for key, entry in PAPERS.items()}
    with st.sidebar:
        st.selectbox(
            "Paper", titles, format_func=titles.__getitem__, **bound("paper", paper, _show)
        )
        st.radio(
            "Form",
            ("quick", "full"),
            horizontal=True,
            help="A quick form takes seconds, and says what it leaves out. A full one takes up to"
            " a minute or two, and the oscillators' Table 1 far longer.",
            **bound("form", "quick" if quick else "full", lambda f: st.query_params.update(form=f)),
        )
        if paper != ALL:
            labels = {paper: "Overview"} | {item.id: item.title for item in PAPERS[paper].items}
            choice = bound(f"item of {paper}", shown, _show)
            st.radio("Figure or table", labels, format_func=labels.__getitem__, **choice)
    return shown, quick


def _mount(board: Board, panel: Panel, height: int) -> None:
    extra_panel(board, panel.charts[0].key, panel, height)


def _following(items: Sequence[Item], quick: bool, show: Callable[[], None]) -> None:
    """Shows the outcomes again and again until all are in, and then the whole page once more."""

    def waiting() -> bool:
        return len(notebook.outcomes(items, quick)) < len(items)

    polling = waiting()

    @st.fragment(run_every=_POLL_SECONDS if polling else None)
    def outcomes() -> None:
        if polling and not waiting():
            st.rerun()
        show()

    outcomes()


def _offer_fetch(outcomes: Sequence[Outcome]) -> None:
    names = list(dict.fromkeys(name for outcome in outcomes for name in outcome.missing))
    if not names:
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        barred = None if viewer_is_host() else HOST_ONLY
        pressed = st.button("Fetch", "papers fetch", barred, type="primary", disabled=bool(barred))
        count = (
            "One public instance is" if len(names) == 1 else f"{len(names)} public instances are"
        )
        st.markdown(f"{count} missing. Nothing is downloaded until you ask, here or by:")
    st.code(fetch_command(names), language=None, wrap_lines=True)
    if pressed and not barred:
        st.session_state.pop("papers error", None)
        try:
            with st.spinner("Downloading"):
                for name in names:
                    catalogue()[name].fetch()
        except InputError as error:
            st.session_state["papers error"] = str(error)
        st.session_state["notebook"] = views.Notebook()
        st.rerun()
    if "papers error" in st.session_state:
        st.error(plain(st.session_state["papers error"]))


def _summary(item: Item, outcome: Outcome | None) -> None:
    name, badge, reason = st.columns([3.3, 1.3, 6], gap="xsmall", vertical_alignment="center")
    if name.button(plain(item.title), key=item.id, type="tertiary"):
        _show(item.id)
        st.rerun()  # the whole page, not only the list
    badge.markdown(_BADGES[outcome.verdict] if outcome else ":gray[waiting]")
    if outcome:
        reason.caption(plain(outcome.reason if outcome.finding else ", ".join(outcome.missing)))


def _overview(board: Board, name: str, quick: bool) -> None:
    items = tuple(select(PAPERS if name == ALL else [name]))
    if name == ALL:
        st.markdown(
            "**The five papers, rerun.** Every figure and table is computed afresh, on this"
            " machine. Click one for its numbers, its chart and a link to its lab."
        )
    else:
        st.markdown(plain(PAPERS[name].citation))
    _mount(board, views.overview(name, items, quick), 220 if name == ALL else 130)

    def rows() -> None:
        with st.container(gap="xsmall"):
            _offer_fetch(notebook.outcomes(items, quick))
        if quick:
            st.caption(
                "These are the quick forms, and a shortened run can miss what a full one meets."
            )
        with st.container(gap="xsmall"):
            for item in items:
                if name == ALL and item is item.paper.items[0]:
                    st.markdown(f"**{item.paper.title}** · {plain(item.paper.citation)}")
                _summary(item, notebook.outcome(item, quick))

    _following(items, quick, rows)


def _detail(board: Board, item: Item, quick: bool) -> None:
    outcome = notebook.outcome(item, quick)
    st.markdown(f"**{plain(item.title)}.** The paper: {plain(item.published['claim'])}")

    def verdict() -> None:
        words = (
            f"{_BADGES[outcome.verdict]} {plain(outcome.reason)}" if outcome else "No verdict yet."
        )
        st.markdown(words)

    _following([item], quick, verdict)
    if outcome and outcome.missing:
        _offer_fetch([outcome])
    else:
        _mount(board, views.detail(item, quick, outcome is not None), 360)
    st.caption(plain(f"{item.procedure(quick)} {item.reduction * quick}"))
    if outcome and outcome.link:
        st.link_button("Open the lab at this setting", outcome.link)
        rows = [map(plain, check.cells()) for check in outcome.checks]
        table = [HEADINGS, ["---", "--:", "--:", "---", "---"], *rows]
        st.markdown("\n".join(f"| {' | '.join(row)} |" for row in table))
    st.caption(plain(item.paper.citation))


live = _board()
notebook: views.Notebook = st.session_state["notebook"]
chosen, is_quick = _choices()
if chosen in ITEMS:
    _detail(live, ITEMS[chosen], is_quick)
else:
    _overview(live, chosen, is_quick)
with st.expander("How a verdict is reached"):
    show_text("papers")
