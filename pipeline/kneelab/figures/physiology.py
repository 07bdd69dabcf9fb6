"""Joint sounds and impedance sweeps."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from kneelab.angle.result import KneeAngle
from kneelab.figures.curves import curves
from kneelab.figures.style import BLUE, COLOURS, GREEN, GREY, legend_above, panels
from kneelab.physiology.cole import Tissue
from kneelab.signals.series import Array

_COLUMNS = 2000

_MODELS = {"published": "Fricke-Morse fit", "recommended": "Cole fit"}


def sound_and_angle(time_s: Array, band: Array, angle: KneeAngle | None, clicks_s: Array) -> Figure:
    """Teague's Fig. 5(a). Each column of the picture spans the least and greatest sample in it."""
    figure, all_axes = panels(len(band) + bool(angle), height_in=1.9 + 0.9 * len(band), sharex=True)
    starts = np.arange(0, len(time_s), len(time_s) // _COLUMNS + 1)
    for number, (axes, sound) in enumerate(zip(all_axes, 100 * band, strict=False), 1):
        low, high = (edge.reduceat(sound, starts) for edge in (np.minimum, np.maximum))
        axes.fill_between(time_s[starts], low, high, color=BLUE, lw=0.4)
        axes.set_ylabel(f"Mic {number} (%)")
    if angle:
        marked_deg = np.interp(clicks_s, angle.time_s, angle.flexion_deg)
        all_axes[-1].plot(angle.time_s, angle.flexion_deg, color=GREEN, label="knee")
        all_axes[-1].plot(clicks_s, marked_deg, "o", ms=3, color="black", label="click")
        all_axes[-1].set_ylabel("Flexion (°)")
        legend_above(figure)
    all_axes[-1].set(xlabel="Time (s)", xlim=time_s[[0, -1]])
    return figure


def click_angles(knees: Mapping[str, pd.DataFrame]) -> Figure:
    """Clicks that recur line up in columns."""
    cells = {
        name: {
            direction: (own["knee_flexion_deg"], (own["movement"] + 1) // 2)
            for direction, own in clicks[clicks["movement"] > 0].groupby("direction")
        }
        for name, clicks in knees.items()
    }
    return curves(
        cells, "Knee flexion (°)", "Cycle", ("flexion", "extension"), columns=3, row_in=2.0
    )


def arcs(sweeps: pd.DataFrame, mean: pd.Series, fits: Mapping[str, Mapping[str, float]]) -> Figure:
    """Teague's Fig. 5(b), with each fit carried on beyond the measured frequencies."""
    figure, (axes,) = panels(height_in=3.8)
    axes.plot(
        sweeps.to_numpy().real,
        -sweeps.to_numpy().imag,
        color=GREEN,
        lw=0.5,
        alpha=0.5,
        label="sweeps",
    )
    axes.plot(mean.to_numpy().real, -mean.to_numpy().imag, color="black", label="their mean")
    for method, fit in fits.items():
        ohms = Tissue(*(fit[name] for name in Tissue._fields)).ohms(np.geomspace(1, 1e9, 400))
        axes.plot(ohms.real, -ohms.imag, "--", color=COLOURS[method], label=_MODELS[method])
    for hz in mean.index[[0, len(mean) // 2, -1]]:
        point = mean[hz].real, -mean[hz].imag
        axes.annotate(
            f"{hz / 1000:.0f} kHz",
            point,
            (0, -22),
            textcoords="offset points",
            ha="center",
            color=GREY,
            arrowprops={"arrowstyle": "-", "color": GREY},
        )
    axes.set(xlabel="Resistance (Ω)", ylabel="−Reactance (Ω)", aspect="equal", ylim=0)
    legend_above(figure)
    return figure
