"""Widgets made from parameter declarations.

The board is the truth and widgets only show it, so a click on a chart or a scrub moves them too.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import streamlit as st

from engine.core.parameters import Parameter, Params

_LINEAR_STOPS = 200
_MANTISSAS = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 7, 8)


def bound(key: str, value: Any, on_change: Callable[[Any], None]) -> dict[str, Any]:
    """The arguments that make a widget show `value` and report the user's changes.

    A widget that shows something else is replaced, not set: a browser that is a rerun behind
    would send the old value back, and that would pass for a change by the user.
    """
    state, count = st.session_state, f"{key} replacements"
    if _tidy(state.get(f"{key} {state.get(count, 0)}", value)) != _tidy(value):
        state[count] = state.get(count, 0) + 1
    key = f"{key} {state.get(count, 0)}"
    state.setdefault(key, value)
    return {"key": key, "on_change": lambda: on_change(state[key])}


def control(
    parameter: Parameter,
    instance: Any,
    params: Params,
    key: str,
    on_change: Callable[[Any], None],
    suffix: str = "",
    locked: bool = False,
) -> None:
    value, label = params[parameter.name], parameter.label + suffix
    common: dict[str, Any] = {"help": parameter.help, "disabled": locked}
    if parameter.kind is bool:
        st.toggle(label, **common, **bound(key, value, on_change))
        return
    if parameter.kind is str:
        widget: Any = st.radio if sum(map(len, parameter.choices)) < 20 else st.selectbox
        across = {"horizontal": True} if widget is st.radio else {}
        widget(label, parameter.choices, **common, **across, **bound(key, value, on_change))
        return

    low, high = parameter.slider_span(instance, params)
    low, high = parameter.kind(min(low, value)), parameter.kind(max(high, value))
    if low == high:
        st.caption(f"{parameter.label}: {value:g}")
    elif parameter.log or parameter.ticks:
        default = parameter.default_for(instance, params)
        stops = parameter.ticks or (*_logarithmic_stops(low, high), default)
        options = sorted({parameter.kind(stop) for stop in (*stops, value)})
        # New options make a new widget, which needs a new key to take the value.
        arguments = bound(f"{key} {hash(tuple(options))}", value, on_change)
        st.select_slider(label, options, format_func=_short, **common, **arguments)
    else:
        step = 10.0 ** math.floor(math.log10((high - low) / _LINEAR_STOPS) + 0.35)
        if parameter.kind is int:
            step, format = max(1, int(step)), "%d"
        else:
            format = "%g"
        arguments = bound(f"{key} {low} {high}", value, lambda new: on_change(_tidy(new)))
        st.slider(label, low, high, step=step, format=format, **common, **arguments)


def _logarithmic_stops(low: float, high: float) -> list[float]:
    low = low if low > 0 else high / 1000
    decades = np.arange(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    stops = (float(f"{mantissa}e{decade}") for decade in decades for mantissa in _MANTISSAS)
    return [low, *(stop for stop in stops if low < stop < high), high]


def _tidy(value: Any) -> Any:
    """Without the browser's rounding error, which would show in the URL."""
    return float(f"{value:.12g}") if isinstance(value, float) else value


def _short(value: float) -> str:
    return f"{value:,.0f}" if 1000 <= value < 1e12 else f"{value:.7g}"
