"""Write simulated signals as the devices and lab programs would save them."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from kneelab.formats import brace
from kneelab.signals.series import GRAVITY_M_S2, Array, Stream

_EPOCH_MS = 1_600_000_000_000
# Unit, size of that unit, and the ±16 g and ±2000 °/s ranges of a 16-bit MetaWear.
_METAWEAR = {
    "acc_m_s2": ("g", GRAVITY_M_S2, 16),
    "gyr_rad_s": ("deg/s", np.pi / 180, 2000),
    "mag_ut": ("T", 1e6, 0.002048),
}


def _rows(pattern: str, *columns: Sequence[object] | Array) -> str:
    return "".join(
        pattern % row for row in zip(*(np.asarray(c).tolist() for c in columns), strict=True)
    )


def _write(path: Path, text: str) -> None:
    path.write_text(text, encoding="utf-8", newline="")


def write_metawear(path: Path, quantity: str, stream: Stream) -> None:
    unit, size, full_scale = _METAWEAR[quantity]
    counts = np.clip(np.round(stream.values / size / full_scale * 2**15), -(2**15), 2**15 - 1)
    epoch_ms = _EPOCH_MS + np.round(1000 * stream.time_s).astype(np.int64)
    clock = np.char.replace(np.datetime_as_string(epoch_ms.astype("datetime64[ms]")), ":", ".")
    elapsed_s = (epoch_ms - epoch_ms[0]) / 1000
    axes = ",".join(f"{axis}-axis ({unit})" for axis in "xyz")
    values = counts.T * full_scale / 2**15
    pattern = "%d,%s,%.3f" + (",%.9f" if quantity == "mag_ut" else ",%.3f") * 3 + "\n"
    body = _rows(pattern, epoch_ms, clock, elapsed_s, *values)
    _write(path, f"epoc (ms),timestamp (+0000),elapsed (s),{axes}\n{body}")


def write_kinovea(path: Path, time_s: Array, columns: dict[str, Array]) -> None:
    body = _rows("%d" + ";%.4f" * len(columns) + "\n", np.round(1000 * time_s), *columns.values())
    _write(path, ";".join(["Time (ms)", *columns]) + "\n" + body.replace(".", ","))


def write_shimmer(path: Path, time_s: Array, millivolts: Array) -> None:
    step_mv = 3000 / 4095
    read_mv = np.clip(np.round(millivolts / step_mv), 0, 4095) * step_mv
    names = "Shimmer_0001_Timestamp_Unix_CAL,Shimmer_0001_Ext_Exp_A7_CAL,"
    body = _rows("%.16E,%.4f,\r\n", _EPOCH_MS + 1000 * time_s, read_mv).replace("E+", "E")
    _write(path, f'"sep=,"\r\n{names}\r\nms,mV,\r\n{body}')


def write_opensim(path: Path, time_s: Array, flexion_deg: Array) -> None:
    header = f"Coordinates\nversion=1\nnRows={len(time_s)}\nnColumns=2\ninDegrees=yes\nendheader\n"
    _write(path, f"{header}time\tknee_angle_r\n" + _rows("%.4f\t%.4f\n", time_s, flexion_deg))


def write_brace(
    path: Path, quantity: str, blocks: Stream, unit_per_count: float, start_tick: int
) -> None:
    """`blocks` has the shape (blocks, frames, channels), and is timed by each one's last frame."""
    timer_hz, (count, frames, channels) = 4096, blocks.values.shape
    header = np.zeros(1, brace.HEADER)
    header[0] = (
        brace.MAGIC,
        1,
        channels,
        frames,
        quantity,
        blocks.nominal_hz,
        unit_per_count,
        timer_hz,
        start_tick,
    )
    body = np.zeros(count, brace.block_type(frames, channels))
    body["tick"] = (start_tick + np.floor(blocks.time_s * timer_hz).astype(int)) % brace.TIMER_TURN
    body["counts"] = np.clip(np.round(blocks.values / unit_per_count), -(2**15), 2**15 - 1)
    path.write_bytes(header.tobytes() + body.tobytes())
