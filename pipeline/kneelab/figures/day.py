"""A day as a timeline, and how well its activities are told apart."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from kneelab.activity.days import DAY_S, Diary
from kneelab.activity.params import Activity
from kneelab.activity.postures import tilts_deg
from kneelab.activity.upright import find_upright
from kneelab.figures.style import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    PURPLE,
    SKY,
    YELLOW,
    legend_above,
    panels,
)
from kneelab.figures.visit import draw_angle
from kneelab.following.result import Followed
from kneelab.labels import label
from kneelab.signals.series import Array, Stream
from kneelab.walking.gaits import GAITS

COLOURS = {
    "lying": "#2B2B5E",
    "sitting": SKY,
    "standing": "#F0E442",
    "walking": GREEN,
    "upstairs": YELLOW,
    "downstairs": PURPLE,
    "running": ORANGE,
    "other": "#BBBBBB",
    "not_worn": "white",
}
# A bar is drawn for each of this many slices of time, so a busy day costs no more than a calm one.
_SLICES = 900
_UNITS = ((3 * 3600, 3600.0, "h"), (600, 60.0, "min"), (0, 1.0, "s"))


def _bars(axes: Axes, activities: pd.DataFrame, edges_s: Array, x: Array) -> None:
    """Each slice is stacked by its share of each activity, so that a brief one still shows."""
    ends_s = np.append(activities["start_s"].iloc[0], activities["end_s"])
    below = np.zeros(len(edges_s) - 1)
    for name, colour in reversed(COLOURS.items()):
        spent_s = np.append(0, np.cumsum(np.diff(ends_s) * (activities["activity"] == name)))
        if (share := np.diff(np.interp(edges_s, ends_s, spent_s)) / np.diff(edges_s)).any():
            low, high = (np.append(own, own[-1]) for own in (below, below + share))
            hatch = "////" * (name == "not_worn")
            axes.fill_between(x, low, high, step="post", fc=colour, ec=GREY, lw=0, hatch=hatch)
            below = below + share
    axes.set(ylim=(0, 1), yticks=[])
    axes.grid(False)
    axes.spines["left"].set_visible(False)


def day_timeline(diary: Diary, angle: Stream) -> Figure:
    """The activities of each day, with the knee's angle beneath them."""
    first_s, last_s = diary.activities["start_s"].iloc[0], diary.activities["end_s"].iloc[-1]
    _, unit_s, unit = next(own for own in _UNITS if last_s - first_s > own[0])
    by_day = last_s - first_s > DAY_S or (diary.has_dates and unit == "h")
    spans_s = (
        {day: (s, s + DAY_S) for day, s in diary.starts_s.items()}
        if by_day
        else {"": (first_s, last_s)}
    )
    count = len(spans_s)
    figure, axes = panels(
        2 * count,
        height_in=0.9 + (1.3 if count > 1 else 2.0) * count,
        sharex=True,
        height_ratios=[1, 2] * count,
    )
    for (day, (from_s, to_s)), above, below in zip(
        spans_s.items(), axes[::2], axes[1::2], strict=True
    ):
        origin_s, edges_s = from_s * by_day, np.linspace(from_s, to_s, _SLICES + 1)
        _bars(above, diary.activities, edges_s, (edges_s - origin_s) / unit_s)
        shown = slice(*np.searchsorted(angle.time_s, [from_s, to_s]))
        draw_angle(below, (angle.time_s[shown] - origin_s) / unit_s, angle.values[shown], BLUE)
        above.set(
            title=day.capitalize(), xlim=((from_s - origin_s) / unit_s, (to_s - origin_s) / unit_s)
        )
        below.set_ylabel("Knee\nflexion (°)")
        if below is not axes[1]:
            below.sharey(axes[1])
    if by_day:
        axes[-1].set_xticks(range(0, 25, 3))
    axes[-1].set_xlabel("Time of day (h)" if by_day and diary.has_dates else f"Time ({unit})")
    names = [name for name in COLOURS if (diary.activities["activity"] == name).any()]
    keys = [Patch(fc=COLOURS[n], ec=GREY, lw=0.4, hatch="////" * (n == "not_worn")) for n in names]
    labels = [name.replace("_", " ") for name in names]
    figure.legend(
        keys,
        labels,
        loc="outside upper right",
        ncols=len(keys),
        columnspacing=0.9,
        handletextpad=0.4,
        handlelength=1.2,
    )
    return figure


def phases(time_s: Array, flexion_deg: Array, table: pd.DataFrame) -> Figure:
    """The knee's angle through a test, with each of its phases shaded."""
    figure, (axes,) = panels(height_in=2.9)
    axes.plot(time_s, flexion_deg, color=BLUE)
    for number, (name, start_s, end_s) in enumerate(table.itertuples(index=False)):
        if end_s > start_s:
            axes.axvspan(start_s, end_s, color=GREY, alpha=0.08 + 0.14 * (number % 2), lw=0)
            place = (start_s + end_s) / 2, 1.02 + 0.08 * (number % 2)
            axes.text(*place, name, ha="center", transform=axes.get_xaxis_transform())
    ends_s = table["start_s"].iloc[0] - 1.5, table["end_s"].iloc[-1] + 1.5
    axes.set(xlim=ends_s, xlabel="Time (s)", ylabel="Knee flexion (°)")
    return figure


def tilts(followed: Followed, params: Activity) -> Figure:
    """How far thigh and shank lean from standing, beside the limits of the postures."""
    figure, (axes,) = panels()
    for piece in followed.pieces:
        if (ups := find_upright(piece.calibration).ups) is not None:
            both_deg = tilts_deg(piece.reading.model, ups)
            time_s = np.linspace(piece.angle.time_s[0], piece.angle.time_s[-1], both_deg.shape[1])
            for name, colour, own_deg in zip(
                ("thigh", "shank"), (BLUE, YELLOW), both_deg, strict=True
            ):
                axes.plot(time_s, own_deg, color=colour, lw=0.7, label=name)
    limits = {
        "standing": params.standing_deg,
        "sitting": params.sitting_deg,
        "lying": params.lying_deg,
    }
    for limit_deg in limits.values():
        axes.axhline(limit_deg, color=GREY, ls="--", lw=0.8)
    axes.secondary_yaxis("right").set_yticks([*limits.values()], [f"{name}_deg" for name in limits])
    axes.set(xlabel="Time (s)", ylabel="Tilt from standing (°)")
    legend_above(figure)
    return figure


def cues_by_gait(strides: pd.DataFrame, cues: list[str]) -> Figure:
    """For each cue and labelled gait: the middle half of the strides, and nine in ten of them."""
    figure, all_axes = panels(2, -(-len(cues) // 2), height_in=3.2, sharey=True)
    for axes, cue in zip(all_axes, cues, strict=False):
        for place, gait in enumerate(GAITS):
            ends = strides[f"cue_{cue}"][strides["label"] == gait].quantile(
                [0.05, 0.95, 0.25, 0.75]
            )
            axes.hlines([place] * 2, ends.iloc[::2], ends.iloc[1::2], COLOURS[gait], lw=[1.5, 6])
        axes.set(xlabel=label(cue), ylim=(len(GAITS) - 0.5, -0.5))
        axes.set_yticks(range(len(GAITS)), GAITS)
    return figure


def confusion(seconds: pd.DataFrame) -> Figure:
    """Each row's time, as shares of it."""
    shares = 100 * seconds.div(seconds.sum(axis=1), axis=0)
    figure, (axes,) = panels(height_in=3.6)
    axes.imshow(shares, cmap="Blues", vmin=0, vmax=100, aspect="auto")
    for (row, column), share in np.ndenumerate(shares.to_numpy()):
        if share >= 0.05:
            colour = "white" if share > 55 else "black"
            axes.text(column, row, f"{share:.1f}", ha="center", va="center", color=colour)
    axes.set_xticks(range(shares.shape[1]), [name.replace("_", " ") for name in shares.columns])
    axes.set_yticks(range(len(shares)), shares.index)
    axes.set(xlabel="Found (% of each row's time)", ylabel="Labelled")
    axes.grid(False)
    return figure
