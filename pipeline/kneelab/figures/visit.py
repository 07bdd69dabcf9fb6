"""A visit's knee angle."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from kneelab.angle.result import KneeAngle
from kneelab.figures.style import COLOURS, GREY, legend_above, panels
from kneelab.figures.traces import middle_seconds
from kneelab.signals.series import Array, Stream, Stretch

# A longer line is drawn as the band that it would fill.
_MOST_POINTS, _BANDS = 15_000, 700


def draw_angle(axes: Axes, time_s: Array, angle_deg: Array, colour: str) -> None:
    if len(time_s) < _MOST_POINTS:
        axes.plot(time_s, angle_deg, color=colour, lw=0.7)
        return
    starts_s = np.linspace(time_s[0], time_s[-1], _BANDS, endpoint=False)
    starts = np.searchsorted(time_s, starts_s)
    is_empty = np.diff(starts, append=len(time_s)) == 0
    least, most = (
        np.where(is_empty, np.nan, own.reduceat(angle_deg, starts)) for own in (np.fmin, np.fmax)
    )
    axes.fill_between(starts_s, least, most, color=colour, alpha=0.7, lw=0.5)


def whole_and_close(
    angle: KneeAngle,
    strides: pd.DataFrame,
    paired: pd.DataFrame | None,
    method: str,
    untrusted: tuple[Stretch, ...] = (),
    outline: Stream | None = None,
) -> Figure:
    """`outline` stands for the whole angle, where `angle` is only a sample of it."""
    figure, (whole, close) = panels(2, height_in=4.6)
    steady_s = strides["heel_strike_s"][strides["steady"]].to_numpy()
    busy_s = (
        steady_s[len(steady_s) // 2]
        if len(steady_s)
        else angle.time_s[np.nanargmax(angle.flexion_deg)]
    )
    window_s = middle_seconds(np.clip([busy_s - 3, busy_s + 3], *angle.time_s[[0, -1]]), 6)
    lines = {method: (angle.time_s, angle.flexion_deg)}
    if paired is not None:
        lines["reference"] = paired["time_s"].to_numpy(), paired["reference_deg"].to_numpy()
    for name, (time_s, angle_deg) in lines.items():
        own = outline if outline and name == method else Stream(time_s, angle_deg)
        draw_angle(whole, own.time_s, own.values, COLOURS[name])
        near = (time_s >= window_s[0]) & (time_s <= window_s[1])
        close.plot(time_s[near], angle_deg[near], color=COLOURS[name], label=name)
    shown = slice(*np.searchsorted(angle.time_s, window_s))
    if angle.interval_deg is not None and np.isfinite(angle.interval_deg[shown]).any():
        low_deg, high_deg = angle.flexion_deg[shown] + np.outer([-1, 1], angle.interval_deg[shown])
        band = {"color": COLOURS[method], "alpha": 0.18, "lw": 0, "label": "95% interval"}
        close.fill_between(angle.time_s[shown], low_deg, high_deg, **band)
    if untrusted:
        spans_s = [(start_s, end_s - start_s) for start_s, end_s, _ in untrusted]
        whole.broken_barh(
            spans_s,
            (0, 1),
            transform=whole.get_xaxis_transform(),
            facecolor="none",
            edgecolor=GREY,
            hatch="////",
            lw=0.5,
            label="not trusted",
        )
    # In a long recording the part is narrower than a line, and only its edge shows.
    whole.axvspan(*window_s, facecolor=(GREY, 0.15), edgecolor="black", lw=0.7, zorder=3)
    for strike_s in strides["heel_strike_s"][strides["heel_strike_s"].between(*window_s)]:
        close.axvline(strike_s, color=GREY, ls="--", lw=0.9, label="heel strike")
    for axes, title in ((whole, "The whole recording"), (close, "The shaded part")):
        axes.set(title=title, xlabel="Time (s)", ylabel="Knee flexion (°)")
        axes.ticklabel_format(axis="x", style="plain", useOffset=False)
    whole.xaxis.set_major_formatter("{x:,g}" if angle.time_s[-1] < 1e5 else "{x:,.0f}")
    legend_above(figure)
    return figure
