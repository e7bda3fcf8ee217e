"""The script behind every page: settings, styles and navigation."""

from pathlib import Path

import streamlit as st

from dashboard import address, projector
from dashboard.catalogue import LABS, TOOLS

HERE = Path(__file__).parent

# No Material icon for a page: as its favicon, Streamlit would fetch it from the internet.
st.set_page_config(page_icon=(HERE / "pictures" / "icon.svg").read_text("utf-8"), layout="wide")
st.html(HERE / "live" / "assets" / "page.css")
gallery = st.Page(HERE / "app_pages" / "gallery.py", title="Optiscope", default=True)
pages = [st.Page(entry.script, title=entry.title, url_path=entry.path) for entry in LABS + TOOLS]
page = st.navigation([gallery, *pages], position="top")
address.arrive(page.url_path)
projector.show_switch()
page.run()
