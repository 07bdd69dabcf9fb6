"""Carry out what a model supposes, and say it in words."""

from dataclasses import replace

import numpy as np

from kneelab.errors import CORRECTED, InputError
from kneelab.quality.diagnosis import FAR_DELAY_S, SOUND
from kneelab.quality.findings import SEGMENTS
from kneelab.quality.misfit import ARM, DELAY, DRIFT, LOG_ACC_GAIN, LOG_GAIN, Model
from kneelab.quality.offsets import LARGE_RAD_S
from kneelab.quality.stretches import Explanation, Part
from kneelab.quality.windows import Pair
from kneelab.signals.series import Array, Sensor, Stream, norm
from kneelab.wording import listed

# Both lever arms together. A wrong rate fits as a gain does, but scales them with its square.
_USUAL_ARMS_M, _ARMS_VARY = 0.37, 0.2
_LEAST_RATE_ERROR = 1.25
_LEAST_LOG_ACC_GAIN = 0.15


def _axes_fault(axes: Array, name: str) -> str:
    if np.array_equal(axes, -np.eye(3)):
        return f"The {name}'s axes are left-handed, or all of its gyroscope's signs are inverted"
    if np.count_nonzero(np.diag(axes)) == 3:
        inverted = [axis for axis, sign in zip("xyz", np.diag(axes), strict=True) if sign < 0]
        verb = "axis was" if len(inverted) == 1 else "axes were"
        return f"The {name} gyroscope's {listed(inverted)} {verb} inverted"
    order = ", ".join(
        "−" * bool(column.sum() < 0) + "xyz"[np.abs(column).argmax()] for column in axes.T
    )
    return f"The {name} gyroscope's axes were in another order ({order}) than its accelerometer's"


def _gain_fault(factor: float, name: str) -> str:
    if np.isclose(abs(np.log(factor)), np.log(np.degrees(1))):
        return f"The {name}'s rotation is in {'rad/s' if factor > 1 else '°/s'}, against its header"
    if max(factor, 1 / factor) > 1.6:
        size = f"{max(factor, 1 / factor):.2g}".replace("1e+01", "10")
        return (
            f"The {name} gyroscope's gain is {size} times too {'low' if factor > 1 else 'high'}, "
            "as when it is scaled for the wrong range"
        )
    return f"The {name} gyroscope's gain is {abs(1 / factor - 1):.0%} too {'low' if factor > 1 else 'high'}"


def _faults(model: Model, pair: Pair) -> list[str]:
    faults = []
    for name, axes, log in zip(SEGMENTS, model.axes, model.values[LOG_GAIN], strict=True):
        faults += [_axes_fault(axes, name)] if not np.array_equal(axes, np.eye(3)) else []
        faults += [_gain_fault(np.exp(log), name)] if log else []
    if model.values[[DELAY, DRIFT]].any():
        first_s, last_s = model.delay_s(pair, np.array(pair.span_s))
        drift = f", drifting to {last_s:.3f} s" * bool(model.values[DRIFT])
        faults.append(
            f"The shank's clock had a delay of {first_s:.3f} s against the thigh's{drift}"
        )
    return faults


def _acc_factors(explanation: Explanation) -> Array:
    """For accelerometers that are far off. Clipping makes gravity seem weak, so it rules this out."""
    main = explanation.main.fit
    logs = main.model.values[LOG_ACC_GAIN]
    is_far = (np.abs(logs) > _LEAST_LOG_ACC_GAIN) & (main.level < SOUND)
    return np.exp(logs * (is_far & (main.misfit.clipped_share.mean() < 0.02)))


def check_rate(explanation: Explanation, rate_hz: float) -> None:
    """Without a sound fit, a wrong rate is the likelier cause: it also moves the flesh's shaking."""
    model, doubted = explanation.main.fit.model, np.log(explanation.main.doubted_gain)
    doubted *= explanation.main.fit.level > SOUND
    log, other = (doubted, doubted) if doubted else model.values[LOG_GAIN]
    if log != other or not np.log(_LEAST_RATE_ERROR) < abs(log) < np.log(5):
        return
    size = np.log(norm(model.values[ARM]).sum() / _USUAL_ARMS_M)
    if doubted or abs(size + 2 * log) < abs(size) - _ARMS_VARY:
        raise InputError(
            f"the stated rate of {rate_hz:.4g} Hz is wrong: the motion fits roughly "
            f"{rate_hz / np.exp(log):.0f} Hz. Correct the time stamps or the rate."
        )


def describe(explanation: Explanation, pair: Pair) -> list[str]:
    parts, said = explanation.parts, []
    faults = [_faults(part.model, pair) for part in parts]
    for part, own in zip(parts, faults, strict=True):
        first_s, last_s = np.clip(part[:2], *pair.span_s)
        for fault in own:
            when = (
                ""
                if all(fault in each for each in faults)
                else f", from {first_s:.1f} s to {last_s:.1f} s"
            )
            said.append(f"{fault}{when}. {CORRECTED}")
    if len({round(part.model.values[DELAY] / 0.01) for part in parts}) > 1:
        said.append("So a clock stepped, or samples were lost without a trace.")
    model = explanation.main.fit.model
    log, other = model.values[LOG_GAIN]
    if log == other and 0 < abs(log) < np.log(1.6):
        said.append(
            f"A true rate {abs(np.exp(-log) - 1):.0%} {'below' if log > 0 else 'above'} the stated one would look "
            "the same. The angle is right either way, but then times and lengths are not."
        )
    if (gain := explanation.main.doubted_gain) != 1:
        said.append(
            f"Both gyroscopes seem to read {abs(1 / gain - 1):.0%} too {'low' if gain > 1 else 'high'}, as "
            "with a wrong gain or a wrong rate. The evidence is too weak to act on."
        )
    if abs(model.values[DELAY]) > FAR_DELAY_S:
        said.append("If one logger read both sensors, check that they were on the same leg.")
    for segment, (name, factor) in enumerate(zip(SEGMENTS, _acc_factors(explanation), strict=True)):
        if factor != 1:
            said.append(
                f"The {name}'s accelerometer reads gravity as {1 / factor:.2f} g, so its gain is wrong. {CORRECTED}"
            )
        if (size := max(norm(part.model.gyroscope(segment)[1]) for part in parts)) > LARGE_RAD_S:
            said.append(
                f"The {name}'s gyroscope has a large offset, of {np.degrees(size):.0f}°/s. It was measured and taken out."
            )
    return list(dict.fromkeys(said))


def _on_thighs_clock(shank: Sensor, parts: list[Part], pair: Pair) -> Sensor:
    if not any(part.model.values[[DELAY, DRIFT]].any() for part in parts):
        return shank
    # Across the stretch between two parts, which is not trusted, the delay changes evenly.
    far_s = np.ptp(pair.span_s) + shank["gyr_rad_s"].duration_s + 1
    true_s = np.clip([part[:2] for part in parts], pair.span_s[0] - far_s, pair.span_s[1] + far_s)
    stated_s = [
        own_s + part.model.delay_s(pair, own_s) for own_s, part in zip(true_s, parts, strict=True)
    ]
    rising_s = np.arange(true_s.size) * 1e-6
    known_s = np.maximum.accumulate(np.ravel(stated_s)) + rising_s, true_s.ravel() + rising_s
    return {name: replace(s, time_s=np.interp(s.time_s, *known_s)) for name, s in shank.items()}


def _mended_gyroscope(gyr: Stream, segment: int, parts: list[Part], left_rad_s: Array) -> Stream:
    fixes = [part.model.gyroscope(segment) for part in parts]
    if len(parts) == 1 and np.array_equal(fixes[0][0], np.eye(3)):
        return gyr
    pieces = np.split(gyr.values, np.searchsorted(gyr.time_s, [part.start_s for part in parts[1:]]))
    mended = (own @ matrix.T - offset for own, (matrix, offset) in zip(pieces, fixes, strict=True))
    return replace(gyr, values=np.vstack([*mended]) + left_rad_s)


def apply(explanation: Explanation, pair: Pair) -> tuple[list[Sensor], Array]:
    """The mended sensors, and the offsets that are left in their gyroscopes."""
    parts = explanation.parts
    sensors = [dict(pair.thigh), dict(_on_thighs_clock(pair.shank, parts, pair))]
    left_rad_s = np.array([parts[-1].model.gyroscope(segment)[1] for segment in (0, 1)])
    are_left_handed = np.all([part.model.axes == -np.eye(3) for part in parts])
    for segment, (sensor, factor) in enumerate(
        zip(sensors, _acc_factors(explanation), strict=True)
    ):
        gyr = _mended_gyroscope(sensor.pop("gyr_rad_s"), segment, parts, left_rad_s[segment])
        if factor != 1:
            sensor["acc_m_s2"] = replace(acc := sensor["acc_m_s2"], values=factor * acc.values)
        # Turning only the gyroscopes round would leave a mirror image, in which left is right.
        # For one sensor alone, inverted signs are as likely, and then its acceleration is sound.
        if are_left_handed:
            sensor |= {name: replace(own, values=-own.values) for name, own in sensor.items()}
        sensor["gyr_rad_s"] = gyr
    return [*sensors], left_rad_s
