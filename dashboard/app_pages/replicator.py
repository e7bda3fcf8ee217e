"""The replicator lab: a QAP solution is born through bifurcations."""

from dashboard.lab.page import lab_page
from dashboard.lab.sections import charts, stacked, text
from dashboard.views import replicator as views
from dashboard.views.replicator_controls import drawing, permutation_field

TABS = {
    "What you see": text("qap-replicator"),
    "Where the optimum is lost": stacked(
        charts("rivals", views.RIVALS, 640), permutation_field, text("qap-replicator-rivals")
    ),
    "Four pitchforks": stacked(
        charts("pitchforks", views.PITCHFORKS, 280), text("qap-replicator-pitchforks")
    ),
}
lab_page(views.LAB, TABS, sidebar=drawing)
