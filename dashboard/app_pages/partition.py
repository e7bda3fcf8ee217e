"""The partition lab: cut a directed acyclic graph into ordered blocks."""

from dashboard.lab.page import lab_page
from dashboard.lab.sections import charts, stacked, text
from dashboard.views import partition as views

TABS = {
    "What you see": stacked(text("partition-{method}"), text("partition")),
    "Curves for this graph": stacked(text("partition-curves"), charts("curves", views.CURVES, 600)),
}
lab_page(views.LAB, TABS)
