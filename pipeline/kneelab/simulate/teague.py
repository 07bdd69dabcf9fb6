"""Teague's protocol on both knees: seated cycles with sound, then impedance sweeps at rest.

An earlier visit gives each person a baseline. By the second, every other person's right knee is
swollen, warm and clicking.
"""

from typing import Any

import numpy as np

from kneelab.formats.plain import write_table
from kneelab.signals.series import GRAVITY_M_S2, Array, Stream
from kneelab.simulate import analyser, sounds
from kneelab.simulate.exercises import exercise
from kneelab.simulate.exports import write_brace
from kneelab.simulate.imu import record, strap_on
from kneelab.simulate.leg import Motion
from kneelab.simulate.params import Simulation
from kneelab.simulate.people import describe, draw_person
from kneelab.simulate.skin import thermistor_counts
from kneelab.simulate.tissue import Cells
from kneelab.simulate.truth import Truth
from kneelab.study.writer import StudyWriter

_BLOCK_FRAMES = 2752
# As set, and as the paper measured.
_RATES_HZ = {
    "thigh": {"acc_m_s2": (250, 255.8), "gyr_rad_s": (100, 100.0)},
    "shank": {"acc_m_s2": (100, 107.5), "gyr_rad_s": (100, 100.0)},
}
_UNIT_PER_COUNT = {"acc_m_s2": 8 * GRAVITY_M_S2 / 2**15, "gyr_rad_s": np.radians(1000) / 2**15}
_SWEEP_FAULTS = {0: "movement", 3: "electrode"}
_WRAPPING_PERSON, _SLOW_CARD_PERSON = 1, 2


def _wear(
    study: StudyWriter,
    trial: dict[str, Any],
    motion: Motion,
    start_tick: int,
    params: Simulation,
    rng: np.random.Generator,
) -> None:
    wired = params.sensors.model_copy(update={"lost_share": 0.0, "clock_error_s": 0.0})
    for segment, rates_hz in _RATES_HZ.items():
        true_hz = {quantity: true for quantity, (_, true) in rates_hz.items()}
        for quantity, stream in record(
            motion, strap_on(segment, wired, rng), wired, rng, rates_hz=true_hz
        ).items():
            blocks = Stream(stream.time_s, stream.values[:, None], rates_hz[quantity][0])
            path = study.add(trial, segment, f"_{quantity[:3]}.bin")
            write_brace(path, quantity, blocks, _UNIT_PER_COUNT[quantity], start_tick)


def sound_blocks(sound: Array, lost: int = 0) -> Stream:
    """Each block with the time of its last frame. A slow card loses `lost` of them in the middle."""
    count = len(sound) // _BLOCK_FRAMES
    kept = np.delete(np.arange(count), count // 2 + np.arange(lost))
    blocks = sound[: count * _BLOCK_FRAMES].reshape(count, _BLOCK_FRAMES, -1)[kept]
    return Stream(((kept + 1) * _BLOCK_FRAMES - 1) / sounds.RATE_HZ, blocks, sounds.RATE_HZ)


def simulate_person(number: int, params: Simulation, study: StudyWriter) -> Truth:
    rng, design = np.random.default_rng([params.seed, 6, number]), params.teague
    person = draw_person(round(rng.uniform(22, 40)), "FFMM"[number % 4], params.effects, rng)
    participant = f"T{number + 1:02d}"
    study.participants.append({"id": participant, "cohort": "teague", **describe(person)})
    # This spread flattens the arc about as much as real tissue does.
    body = Cells(*rng.normal([68, 115, 72e3, 1.5], [7, 14, 8e3, 0.15]))
    skin_c = rng.normal(30.4, 0.7)
    truth: Truth = {"clicks": [], "tissue": [], "cards": []}
    for side in ("left", "right"):
        own = np.array(body) * rng.normal(1, [0.03, 0.03, 0.03, 0])
        for visit in ("1", "2"):
            swollen = (visit, side, number % 2) == ("2", "right", 1)
            knee = {"participant": participant, "visit": visit, "side": side}
            knee["condition"] = "swollen" if swollen else "normal"
            tissue = Cells(
                *own
                * rng.normal([1 - swollen * design.swelling_share, 1, 1, 1], [0.02, 0.02, 0, 0])
            )
            fault = _SWEEP_FAULTS.get(number, "") if (visit, side) == ("2", "left") else ""
            resting = {**knee, "task": "rest"}
            analyser.write_sweeps(
                study.add(resting, "impedance", ".csv"), tissue, design.sweeps, rng, fault
            )
            truth["tissue"].append({**knee, **tissue._asdict()})
            time_s = np.arange(60) / 0.996
            counts = thermistor_counts(np.full(60, rng.normal(skin_c + 1.9 * swollen, 0.3)))
            write_table(
                study.add(resting, "skin", ".csv", 1.0),
                time_s,
                np.round(rng.normal(counts, 0.7)),
                "temperature_adc",
            )

        trial = {**knee, "task": "seated_extension"}
        motion = exercise(person, "seated_extension", rng, design.cycles)
        start_tick = 2**32 - 20_000 if number == _WRAPPING_PERSON else int(rng.integers(2**31))
        _wear(study, trial, motion, start_tick, params, rng)
        # A healthy left knee is quiet. A healthy right one clicks now and then, at no fixed angle.
        clicks_s = sounds.click_times_s(motion, 4 * swollen, design.cycles * (side == "right"), rng)
        lost = 3 * (number == _SLOW_CARD_PERSON)
        blocks = sound_blocks(sounds.hear(motion.time_s[-1], clicks_s, rng), lost)
        truth["cards"].append(
            {**knee, "lost_blocks_percent": 100 * lost / (lost + len(blocks.time_s))}
        )
        write_brace(study.add(trial, "audio", ".bin"), "audio", blocks, 2.0**-15, start_tick)
        truth["clicks"] += [{**knee, "time_s": time_s} for time_s in clicks_s]
    return truth
