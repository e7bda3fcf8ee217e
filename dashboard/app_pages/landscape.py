"""The landscape lab: forecast where local search will end, then watch whether it does."""

from dashboard.lab.page import lab_page
from dashboard.lab.sections import charts, stacked, text
from dashboard.views import landscape as views
from dashboard.views.landscape_controls import download_descents, restarts

TABS = {
    "What you see": stacked(text("landscape"), download_descents),
    "All forecasts": stacked(
        charts("forecasts", views.FORECASTS, 460), text("landscape-forecasts")
    ),
    "Why the model misses": stacked(charts("diagnosis", views.DIAGNOSIS), text("landscape-model")),
    "The walk": stacked(charts("walk", views.WALK, 300), text("landscape-walk")),
    "Restarts to a target": stacked(restarts, text("landscape-restarts")),
}
lab_page(views.LAB, TABS)
