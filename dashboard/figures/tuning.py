"""The course of a search for good parameters."""

import numpy as np

from dashboard.figures import style
from dashboard.live.scene import Figure
from engine.experiments.compare.trials import spelled
from engine.experiments.compare.tuning import Tuning


def search(tuning: Tuning) -> Figure:
    if not tuning.tried:
        return style.placeholder()
    x = np.arange(1, len(tuning.tried) + 1)
    scores = np.array([candidate.score for candidate in tuning.tried])
    record = (np.maximum if tuning.maximise else np.minimum).accumulate(scores)
    values = [spelled(candidate.values) for candidate in tuning.tried]
    data = [
        style.line(x[[0, -1]], [tuning.default_score] * 2, "defaults", style.BLUE, dash="dash"),
        style.stepped(style.line(x, record, "best so far", style.ORANGE, hoverinfo="skip")),
        style.markers(
            x, scores, "candidates", marker={"color": style.GREY}, text=values, hoverinfo="y+text"
        ),
    ]
    return style.figure(
        data,
        xaxis=style.axis("candidate"),
        yaxis=style.axis("mean objective"),
        showlegend=True,
        margin=style.margin(left=64, top=24),
    )
