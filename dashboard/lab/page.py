"""A lab page, from top to bottom."""

from collections.abc import Mapping
from dataclasses import replace

import streamlit as st

from dashboard import address
from dashboard.lab import url
from dashboard.lab.downloads import show_downloads
from dashboard.lab.editor import show_editor
from dashboard.lab.instance_picker import InstancePicker, headline, show_instance
from dashboard.lab.lab import Lab, Visit, viewer_boards, visit_to
from dashboard.lab.method_picker import MethodPicker
from dashboard.lab.sections import Section
from dashboard.lab.share import show_share
from dashboard.live.board import Board
from dashboard.live.component import main_panel
from dashboard.live.locks import INSTANCE


def lab_page(lab: Lab, tabs: Mapping[str, Section], sidebar: Section | None = None) -> None:
    """Only the open one of the `tabs` is run, so the studies of the others cost nothing."""
    visit = visit_to(lab)
    # Always one container, so that a message does not shift the live panel and remount it.
    heading = st.container(gap="xsmall", key="heading")
    with heading:
        top = st.container(horizontal=True, vertical_alignment="center", gap="xsmall")
        board = board_for(lab, visit)
    picker = InstancePicker(lab, visit, board)
    with st.sidebar:
        if board.setup.locks:
            st.caption(":material/lock: The link that opened this lab has fixed some settings.")
        picker.show()
        MethodPicker(lab, visit, board).show()
        if sidebar:
            sidebar(board)

    # The panel first: it asks for a rerun once the board moves on from what it was told.
    main_panel(board)
    visit.setup, query = board.origin, url.to_query(board.origin)
    url.show(query if url.fits(query) else url.to_query(replace(board.setup, changes=())))
    with top:
        st.markdown(headline(board), width="stretch")
        show_share(board, lab.key)
    with heading:
        visit.show_errors()
        picker.show_question()
    with st.container():
        show_downloads(board)

    sections: dict[str, Section] = {**tabs, "Instance": show_instance}
    if not board.setup.locks.holds(INSTANCE):
        sections["Edit the instance"] = lambda _: show_editor(picker)
    opened = st.tabs(list(sections), key=f"{lab.key} tabs", on_change="rerun")
    for tab, section in zip(opened, sections.values(), strict=True):
        if tab.open:
            with tab:
                section(board)


def board_for(lab: Lab, visit: Visit) -> Board:
    """A link that has just been followed sets the lab up; otherwise the address follows it."""
    boards, query = viewer_boards(), st.query_params.to_dict()
    if visit.setup is None or address.is_new(query):
        with st.spinner("Setting up."):
            visit.setup = visit.begin(url.from_query(lab, visit, query))
            if lab.key in boards:
                boards[lab.key].start(visit.setup)
            address.remember(query)
    if lab.key not in boards:
        boards[lab.key] = Board(visit.setup)
    return boards[lab.key]
