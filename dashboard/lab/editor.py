"""Type or change a small instance in tables. They are loaded as CSV, like any other file."""

from typing import Any

import streamlit as st

from dashboard.lab.downloads import download_button
from dashboard.lab.instance_picker import InstancePicker
from dashboard.lab.lab import OwnFile
from engine.core import registry
from engine.core.errors import InputError
from engine.core.instance import Instance
from engine.formats.sheets import Sheet, sheets_of, to_csv
from engine.formats.templates import TEMPLATES

MAX_SQUARE = 50
MAX_ROWS = 1000


def show_editor(picker: InstancePicker) -> None:
    lab, instance = picker.lab, picker.board.configured_instance()
    starts = {
        f"{registry.problem(problem).title} template": (problem, "typed", TEMPLATES[problem])
        for problem in lab.problems
    }
    if (present := _editable(instance)) is None:
        st.caption("The loaded instance is too large for tables, or is not made of them.")
    else:
        name = f"{instance.name.removesuffix(' edited')} edited"
        starts = {"The loaded instance": (instance.problem, name, present)} | starts
    with st.container(horizontal=True, vertical_alignment="bottom"):
        start = st.selectbox("Start from", starts, width=300, key=f"{lab.key} editor start")
        problem, name, sheets = starts[start]
        key = f"{lab.key} editor {start} {instance.fingerprint if present is sheets else ''}"
        if sheets[0].square:
            size = st.number_input(
                "Size", 2, MAX_SQUARE, max(2, len(sheets[0].rows)), key=key, width=140
            )
            sheets = [sheet.resized(size) for sheet in sheets]
        download_button(
            "Download a template",
            f"{problem}-template.csv",
            lambda: to_csv(TEMPLATES[problem]),
            "Fill it in with any spreadsheet program, and upload it as CSV or .xlsx.",
        )
    edited = [_edit(sheet, f"{key} {sheet.title}") for sheet in sheets]
    if st.button("Load these tables", type="primary"):
        picker.use_own(OwnFile(to_csv(edited).encode(), f"{name}.csv", {"problem": problem}))
        if not picker.visit.errors:
            st.toast("Loaded. The charts are at the top of the page.")
            st.rerun()
        picker.visit.show_errors()


def _editable(instance: Instance) -> list[Sheet] | None:
    dense = instance.problem == "qap" or getattr(instance, "distances", None) is not None
    if instance.n > (MAX_SQUARE if dense else MAX_ROWS) or (instance.edges or 0) > MAX_ROWS:
        return None
    try:
        return sheets_of(instance)
    except InputError:
        return None


def _edit(sheet: Sheet, key: str) -> Sheet:
    import pandas as pd

    # Columns go by number, since names may repeat.
    columns = [str(column) for column in range(len(sheet.header))]
    texts = columns[: sheet.text_columns]
    kinds = {column: "string" if column in texts else "float64" for column in columns}
    settings: dict[str, Any] = {
        column: (st.column_config.TextColumn if column in texts else st.column_config.NumberColumn)(
            label
        )
        for column, label in zip(columns, sheet.header, strict=True)
    }
    st.caption(sheet.title.capitalize())
    table = st.data_editor(
        pd.DataFrame(sheet.rows, columns=columns).astype(kinds),
        column_config=settings,
        hide_index=True,
        num_rows="fixed" if sheet.square else "dynamic",
        placeholder="",
        key=f"{key} {len(sheet.rows)}",
    )
    return sheet.with_rows(table.astype(object).where(table.notna(), None).to_numpy().tolist())
