"""Plain tables, whose column names carry their units."""

from kneelab.errors import InputError
from kneelab.formats.streams import ACCELERATION_UNITS, ROTATION_UNITS, Streams, scale, stream
from kneelab.formats.text import Header, Text

_TRIADS = (("acc_m_s2", "acc", ACCELERATION_UNITS), ("gyr_rad_s", "gyr", ROTATION_UNITS))
_SINGLES = {"knee_flexion_deg": "knee_deg", "reading": "reading", "vertical_force_n": "force_n"}


def recognises(names: list[str]) -> bool:
    return "time_s" in names


def read(text: Text, header: Header) -> Streams:
    triads: dict[str, dict[str, float]] = {}
    for quantity, prefix, units in _TRIADS:
        starts = [f"{prefix}_{axis}_" for axis in "xyz"]
        axes = [[name for name in header.names if name.startswith(start)] for start in starts]
        if any(axes) and any(len(found) != 1 for found in axes):
            raise InputError(f"one column each is needed for {'…, '.join(starts)}….")
        if all(axes):
            triads[quantity] = {n: scale(units, n[len(starts[0]) :], n) for (n,) in axes}
    singles = [name for name in _SINGLES if name in header.names]
    if not triads and not singles:
        raise InputError(
            "no column beside time_s is known. Expected acc_x_m_s2 (or acc_x_g), gyr_x_deg_s "
            f"(or gyr_x_rad_s) with their y and z, or one of {', '.join(_SINGLES)}."
        )
    table = text.numbers(header, ["time_s", *(n for t in triads.values() for n in t), *singles])
    streams = {_SINGLES[name]: stream(table["time_s"], table[name]) for name in singles}
    for quantity, by in triads.items():
        streams[quantity] = stream(table["time_s"], table[list(by)] * list(by.values()))
    return streams
