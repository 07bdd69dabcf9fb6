"""A leg with its two sensors, still and walking."""

import io
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Arc
from PIL import Image

from kneelab.angle.result import KneeAngle
from kneelab.figures.style import BLUE, GREEN, GREY, ORANGE, PURPLE, YELLOW, panels
from kneelab.signals.series import Array, Leg

# `python -m kneelab.datasets.real_stride` draws it again.
REAL_STRIDE = Path(__file__).with_name("real_stride.gif")
_SKIN = "#D9D2C8"
_FRAMES, _SLOWED = 36, 3


def _png(figure: Figure) -> bytes:
    figure.savefig(png := io.BytesIO(), format="png", dpi=100)
    return png.getvalue()


def _down(pitch_deg: float) -> Array:
    """From a segment's upper end to its lower one, for a walker who faces right."""
    return np.array([np.sin(np.radians(pitch_deg)), -np.cos(np.radians(pitch_deg))])


def _draw(axes: Axes, thigh_deg: float, shank_deg: float) -> dict[str, Array]:
    """Returns the places that a label may point to."""
    hip, knee = np.zeros(2), _down(thigh_deg)
    ankle = knee + _down(shank_deg)
    toe = ankle + 0.38 * _down(shank_deg + 82)
    for ends, width in (((hip, knee), 25), ((knee, ankle), 18), ((ankle, toe), 11)):
        axes.plot(*np.transpose(ends), color=_SKIN, lw=width, solid_capstyle="round")
    axes.plot(*np.transpose([hip, knee, ankle]), "o-", color=GREY, ms=4)
    axes.plot(*np.transpose([knee, 1.7 * knee]), "--", color=BLUE, lw=1)
    first_deg, last_deg = sorted([shank_deg - 90, thigh_deg - 90])
    axes.add_patch(Arc(tuple(knee), 0.9, 0.9, theta1=first_deg, theta2=last_deg, color=BLUE, lw=2))
    places = {"hip": hip, "knee": knee, "ankle": ankle, "thigh": 0.3 * knee}
    places |= {"shank": 0.2 * knee + 0.8 * ankle}
    places |= {"flexion": knee + 0.45 * _down((thigh_deg + shank_deg) / 2)}
    for name, top, pitch_deg in (("thigh IMU", hip, thigh_deg), ("shank IMU", knee, shank_deg)):
        places[name] = top + 0.6 * _down(pitch_deg)
        axes.plot(*places[name], marker=(4, 0, 45 + pitch_deg), ms=13, color=ORANGE, mec="black")
    axes.set(xlim=(-1.5, 1.5), ylim=(-2.2, 0.25), aspect=1)
    axes.set_axis_off()
    return places


def leg_with_sensors(thigh_deg: float, shank_deg: float) -> bytes:
    """A PNG. Each angle is from the vertical, and positive when the segment's lower end is ahead."""
    figure, (axes,) = panels(height_in=3.0)
    places = _draw(axes, thigh_deg, shank_deg)
    flexion = f"knee flexion: {thigh_deg - shank_deg:.0f}°"
    for name, place in places.items():
        is_ahead = name in ("knee", "flexion", "thigh IMU")
        axes.annotate(
            flexion if name == "flexion" else name,
            tuple(place),
            (62 if is_ahead else -62, -22 * (name == "ankle") + 12 * (name == "shank IMU")),
            textcoords="offset points",
            ha="left" if is_ahead else "right",
            va="center",
            color=BLUE if name == "flexion" else "black",
            arrowprops={"arrowstyle": "-", "color": GREY, "lw": 0.7},
            annotation_clip=False,
        )
    return _png(figure)


def stride_movie(leg: Leg, angle: KneeAngle, events_s: tuple[float, float, float]) -> bytes:
    """A GIF of the leg beside its signals. The events are a heel strike, toe-off and the next strike."""
    start_s, toe_off_s, end_s = events_s
    stride = slice(*np.searchsorted(leg.time_s, [start_s, end_s]))
    time_s, stance_s = leg.time_s[stride] - start_s, toe_off_s - start_s
    thigh_deg, flexion_deg = angle.thigh_deg[stride], angle.flexion_deg[stride]
    signals = {
        "The shank's accelerometer (m/s²)": leg.shank.acc_m_s2[stride],
        "The shank's gyroscope (°/s)": np.degrees(leg.shank.gyr_rad_s[stride]),
        "Knee flexion, from both IMUs (°)": flexion_deg[:, None],
    }
    figure, grid = panels(3, 2, 3.9, width_ratios=(1, 1.35))
    for spare in grid[::2]:
        spare.remove()
    picture, cursors = figure.add_subplot(grid[1].get_gridspec()[:, 0]), []
    for axes, (title, values) in zip(grid[1::2], signals.items(), strict=True):
        axes.set_prop_cycle(color=[BLUE] if values.shape[1] == 1 else [GREEN, PURPLE, YELLOW])
        axes.plot(time_s, values, label=list("xyz")[: values.shape[1]])
        axes.axvspan(0, stance_s, color="#EFEFEF", lw=0, zorder=0)
        axes.set(title=title, xlim=(0, time_s[-1]))
        axes.grid(False)
        axes.tick_params(labelbottom=axes is grid[-1])
        cursors.append(axes.axvline(0, color="black", lw=1))
    grid[3].legend(
        loc="lower right", bbox_to_anchor=(1, 1), ncols=3, handlelength=1, borderaxespad=0
    )
    grid[-1].set_xlabel("Time since the heel landed (s). Grey is stance.")

    frames = []
    for now in np.linspace(0, len(time_s), _FRAMES, endpoint=False, dtype=int):
        picture.clear()
        _draw(picture, thigh_deg[now], thigh_deg[now] - flexion_deg[now])
        phase = "Stance: on the ground" if time_s[now] < stance_s else "Swing: in the air"
        picture.set_title(f"{phase}\nKnee flexion: {flexion_deg[now]:z.0f}°")
        for cursor in cursors:
            cursor.set_xdata([time_s[now]])
        frames.append(Image.open(io.BytesIO(_png(figure))).convert("RGB"))
        figure.set_layout_engine("none")  # or the panels would shift between frames
    colours = frames[_FRAMES * 3 // 4].quantize(128)
    first, *rest = (frame.quantize(palette=colours, dither=Image.Dither.NONE) for frame in frames)
    frame_ms = 1000 * _SLOWED * time_s[-1] / _FRAMES
    first.save(
        gif := io.BytesIO(), "GIF", append_images=rest, save_all=True, duration=frame_ms, loop=0
    )
    return gif.getvalue()
