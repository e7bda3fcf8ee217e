"""The front page: a card for the lessons, one for each lab, and one for each tool."""

from pathlib import Path

import streamlit as st

from dashboard.catalogue import LABS, TOOLS
from dashboard.compiling import show_compiling
from dashboard.live.component import preload

PICTURES = Path(__file__).parents[1] / "pictures"

st.title("Optiscope", anchor=False)
st.markdown(
    "Watch optimisation algorithms work, turn their knobs mid-run, and test the theory against the"
    " result. New here? Start with the **Lessons**, or open any lab and press **Play**."
)
with st.container():
    show_compiling()
with st.container(key="gallery"):
    for entry in sorted(LABS + TOOLS, key=lambda entry: entry.path != "lessons"):
        with st.container(border=True, height="stretch", gap="xsmall", key=f"card-{entry.path}"):
            if (picture := PICTURES / f"{entry.path}.svg").exists():
                st.image(picture, width="stretch", alt="")
            label = f"**{entry.title}** · {entry.problem}"
            st.page_link(entry.script, label=label, icon=entry.icon)
            st.markdown(entry.sentence)
preload()
