"""The one-page report of a visit."""

import base64
import io
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from kneelab.angle.result import KneeAngle
from kneelab.figures.style import COLOURS, GREY, legend_above, panels
from kneelab.figures.traces import middle_seconds
from kneelab.labels import readable
from kneelab.params import Statistics
from kneelab.report.pages import render
from kneelab.stats.intervals import median_interval

_TYPICAL = ["stride_time_s", "stride_length_m", "gait_speed_m_s", "cadence_steps_min"]
_TYPICAL += ["stance_percent", "clearance_mm", "knee_peak_deg", "knee_range_deg"]
_MOST_POINTS = 50_000


def _picture(
    angle: KneeAngle, strides: pd.DataFrame, paired: pd.DataFrame | None, method: str
) -> str:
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
        thinned = slice(None, None, len(time_s) // _MOST_POINTS + 1)
        whole.plot(time_s[thinned], angle_deg[thinned], color=COLOURS[name], lw=0.7)
        near = (time_s >= window_s[0]) & (time_s <= window_s[1])
        close.plot(time_s[near], angle_deg[near], color=COLOURS[name], label=name)
    whole.axvspan(*window_s, color=GREY, alpha=0.15, lw=0)
    for strike_s in strides["heel_strike_s"][strides["heel_strike_s"].between(*window_s)]:
        close.axvline(strike_s, color=GREY, ls="--", lw=0.9, label="heel strike")
    for axes, title in ((whole, "The whole recording"), (close, "The shaded part")):
        axes.set(title=title, xlabel="Time (s)", ylabel="Knee flexion (°)")
    legend_above(figure)
    png = io.BytesIO()
    figure.savefig(png, format="png", dpi=120)
    return base64.b64encode(png.getvalue()).decode()


def _tables(summary: dict[str, Any], strides: pd.DataFrame) -> dict[str, dict[str, Any]]:
    typical = {name: summary[name] for name in _TYPICAL if name in summary}
    if summary["method"] == "recommended":
        for name in strides.columns.intersection(list(typical)):
            interval = median_interval(strides[name][strides["steady"]], Statistics())
            typical[f"{name}_low"], typical[f"{name}_high"] = interval
    spread = {name: value for name, value in summary.items() if "_cv_" in name or "_sd_" in name}
    return {
        "A typical stride" if "stride_time_s" in summary else "The whole recording": typical,
        "Variability from stride to stride": spread,
        "Against the reference": summary.get("reference", {}),
    }


def page(
    summary: dict[str, Any],
    angle: KneeAngle,
    strides: pd.DataFrame,
    paired: pd.DataFrame | None,
    files: list[str | Path],
) -> str:
    texts = {
        title: readable(pd.DataFrame([row]))
        for title, row in _tables(summary, strides).items()
        if row
    }
    walked = f"{summary['stride_count']} strides covered {summary['distance_m']:.1f} m."
    return render(
        "visit.html",
        summary=summary,
        lead=f"The recording lasts {summary['duration_s']:.0f} s. "
        + (walked if len(strides) else ""),
        picture=_picture(angle, strides, paired, summary["method"]),
        tables=[
            (title, list(text.columns), text.to_numpy().tolist()) for title, text in texts.items()
        ],
        files=[Path(file).name for file in files],
    )
