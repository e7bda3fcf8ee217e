"""The Share button, and what the sender can choose about the link."""

from dataclasses import replace

import streamlit as st

from dashboard.lab import references, url
from dashboard.lab.downloads import download_run
from dashboard.live.board import Board, Setup
from dashboard.live.component import share_button
from dashboard.live.locks import CHOICES, PARAMETERS, Locks


def show_share(board: Board, key: str) -> None:
    setup = board.origin
    query = url.to_query(setup)
    if references.is_private(query["instance"]) or not url.fits(query):
        with st.popover("Share"), st.container(width=320):
            st.markdown(
                "This run is too large for a link. Send its run file instead: uploaded to this"
                " lab, it opens at the same step, with every change that you made."
            )
            download_run(board, "Download the run to send")
        return

    button = st.container(width="content")
    with st.popover("Link options"), st.container(width=320):
        at_step = st.toggle("Open at the step on show", key=f"{key} link step")
        projecting = st.toggle("Open in projector mode", key=f"{key} link projector")
        locks = _chosen_locks(setup, key)
    query = url.sealed(url.to_query(replace(setup, step=0, locks=locks)), projecting)
    with button:
        share_button(url.as_text(query), at_step)


def _chosen_locks(setup: Setup, key: str) -> Locks:
    """Those of the link that opened the lab are passed on."""
    labels = {name: name.capitalize() for name in CHOICES} | {PARAMETERS: "Every parameter"}
    labels |= {p.name: p.label for p in setup.view.method.declared(setup.instance)}

    def choose(verb: str, inherited: tuple[str, ...]) -> tuple[str, ...]:
        names = [name for name in labels if name not in inherited]
        chosen = st.multiselect(
            verb,
            names,
            format_func=labels.__getitem__,
            placeholder="Nothing more" if inherited else "Nothing",
            select_all=False,
            key=f"{key} link {verb}",
        )
        return (*inherited, *chosen)

    locks = Locks(choose("Lock", setup.locks.locked), choose("Hide", setup.locks.hidden))
    st.caption("An aid to teaching, not security: anyone can edit a link.")
    return locks
