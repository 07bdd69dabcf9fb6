"""The brace's card files: a header, then time-stamped blocks of 16-bit frames.

Teague et al. do not publish their layout. This one is ours, and docs/formats.md defines it.
"""

from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np

from kneelab.errors import InputError
from kneelab.formats.streams import Contents
from kneelab.signals.audio import Audio
from kneelab.signals.series import Array, Stream
from kneelab.signals.timing import unwrap

MAGIC = b"KNEEBRCE"
TIMER_TURN = 2**32
HEADER = np.dtype(
    {
        "names": [
            *("magic", "version", "channels", "block_frames", "quantity"),
            *("rate_hz", "unit_per_count", "timer_hz", "start_tick"),
        ],
        "formats": ["S8", "<u2", "<u2", "<u4", "S16", "<f8", "<f8", "<f8", "<u4"],
        "itemsize": 512,
    }
)
_CHANNELS = {"audio": range(1, 33), "acc_m_s2": [3], "gyr_rad_s": [3]}


def block_type(frames: int, channels: int) -> np.dtype:
    return np.dtype([("tick", "<u4"), ("counts", "<i2", (frames, channels))])


@dataclass(frozen=True)
class _Card:
    path: Path
    header: np.void
    block: np.dtype
    count: int
    notes: tuple[str, ...]

    @classmethod
    def open(cls, path: Path) -> Self:
        body_bytes = path.stat().st_size - HEADER.itemsize
        if body_bytes < 0:
            raise InputError("the file is cut off inside its header.")
        header = np.fromfile(path, HEADER, 1)[0]
        if header["version"] != 1:
            raise InputError(f"this brace file has version {header['version']}, not 1.")
        if (
            header["channels"] not in _CHANNELS.get(header["quantity"].decode("latin-1"), [])
            or not 0 < header["block_frames"] <= 2**20
            or not all(1e-12 < header[n] < 1e9 for n in ("rate_hz", "unit_per_count", "timer_hz"))
        ):
            raise InputError("this brace file's header is damaged.")
        block = block_type(int(header["block_frames"]), int(header["channels"]))
        count, spare = divmod(body_bytes, block.itemsize)
        if count < 3:
            raise InputError("there are fewer than three whole blocks.")
        notes = ("The file is cut off inside its last block, which was left out.",) * (spare > 0)
        return cls(path, header, block, count, notes)

    def blocks(self, start: int, stop: int) -> Array:
        offset = HEADER.itemsize + start * self.block.itemsize
        return np.fromfile(self.path, self.block, stop - start, offset=offset)

    def stream(self, ticks: Array, values: Array) -> Stream:
        """A block is stamped when its last frame is in. Time counts from the record switch."""
        counted, wraps = unwrap(np.append(self.header["start_tick"], ticks).astype(int), TIMER_TURN)
        if (backwards := np.flatnonzero(np.diff(counted[1:]) <= 0)).size:
            raise InputError(f"time does not advance at block {backwards[0] + 2}.")
        frames, rate_hz = int(self.header["block_frames"]), float(self.header["rate_hz"])
        time_s = (counted[1:] - counted[0]) / self.header["timer_hz"] - (frames - 1) / rate_hz
        return Stream(time_s, values, rate_hz / frames, wraps, self.notes)


def read(path: Path) -> Contents:
    card = _Card.open(path)
    quantity = card.header["quantity"].decode()
    if quantity == "audio" or card.header["block_frames"] != 1:
        raise InputError("this brace file holds sound, not a sensor's samples.")
    blocks = card.blocks(0, card.count)
    return Contents(
        "brace",
        card.count,
        {
            quantity: card.stream(
                blocks["tick"], blocks["counts"][:, 0] * card.header["unit_per_count"]
            )
        },
    )


def read_audio(path: Path) -> Audio:
    card = _Card.open(path)
    if card.header["quantity"] != b"audio":
        raise InputError("this brace file holds no sound.")
    size, step = int(card.header["block_frames"]), float(card.header["unit_per_count"])
    with path.open("rb", buffering=0) as file:
        ticks = np.empty(card.count, np.uint32)
        for number in range(card.count):
            file.seek(HEADER.itemsize + number * card.block.itemsize)
            ticks[number] = int.from_bytes(file.read(4), "little")

    def piece(start: int, stop: int) -> Array:
        counts = card.blocks(start // size, -(-stop // size))["counts"]
        return step * counts.reshape(-1, counts.shape[2])[start % size :][: stop - start]

    blocks = card.stream(ticks, size * np.arange(card.count))
    return Audio(float(card.header["rate_hz"]), size * card.count, step, piece, blocks)
