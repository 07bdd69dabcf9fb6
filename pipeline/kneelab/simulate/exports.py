"""Write simulated signals as the devices and lab programs would save them."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from kneelab.signals.series import GRAVITY_M_S2, Array, Stream

_EPOCH_MS = 1_600_000_000_000
# Unit, size of that unit, and the ±16 g and ±2000 °/s ranges of a 16-bit MetaWear.
_METAWEAR = {"acc_m_s2": ("g", GRAVITY_M_S2, 16), "gyr_rad_s": ("deg/s", np.pi / 180, 2000)}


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
    body = _rows("%d,%s,%.3f,%.3f,%.3f,%.3f\n", epoch_ms, clock, elapsed_s, *values)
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
