"""The knee angle from whichever markers a laboratory has, with its model in words."""

import re
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from kneelab.errors import InputError
from kneelab.signals import markers
from kneelab.signals.series import Array, norm

# Each landmark's labels without their side: Plug-in Gait, CAST, IOR, OpenSim's and others.
_LABELS = {
    "hip_centre": "fep|hjc|hipjc|hip(joint)?cent(re|er)|pelvis[lr]femurscore",
    "knee_centre": "feo|kjc|kneejc|knee(joint)?cent(re|er)",
    "ankle_centre": "tio|ajc|anklejc|ankle(joint)?cent(re|er)|tibia[lr]footscore",
    # These may be a centre or a marker.
    "hip": "hip",
    "knee": "knee",
    "ankle": "ankle",
    "lateral_knee": "kne|fle|lep|lfc|lfe|lek|le|lkn(ee)?|lat(eral)?knee|knee(lat(eral)?|out)",
    "medial_knee": "knm|fme|mep|mfc|mfe|mek|me|mkn(ee?)?|med(ial)?knee|knee(med(ial)?|in)",
    "lateral_ankle": "ank|fal|lml|lma?l?|lank(le)?|lat(eral)?(ankle|mal)|ankle(lat(eral)?|out)",
    "medial_ankle": "med|tam|mml|mma?l?|mank(le)?|med(ial)?(ankle|mal)|ankle(med(ial)?|in)",
    "asis": "asis?|ias",
    "psis": "psis?|ips",
    "trochanter": "gtr?o?|ftc|tro(ch?)?|(greater)?trochanter",
}
_SACRUM = re.compile(r"v?sacr(al|um)?|midpsis?")
_SIDES = {"l": "left", "r": "right"}
# From a marker to its joint's centre, as shares of the thigh's length: about 6 cm and 4.5 cm.
_INWARDS = {"knee": 0.14, "ankle": 0.105}
_PELVIS_M = 0.24
_MOST_STRETCH = 0.25
HOW_TO_NAME = (
    "Name its markers in the column map, as in --column GT=left_hip, with left_knee and left_ankle."
)

Points = Mapping[str, tuple[str, Array]]  # by landmark: its label and its path


class Modelled(NamedTuple):
    flexion_deg: Array
    model: str


def landmark(label: str) -> str:
    """Such as `left_lateral_knee` for LKNE, or nothing."""
    parts = re.findall(r"[a-z0-9]+", label.lower().removesuffix("_study"))
    joined = "".join(parts)
    if _SACRUM.fullmatch(joined):
        return "sacrum"
    readings = [
        re.fullmatch(rf"(?P<side>{side})(?P<rest>.+)", joined) for side in ("left|right", "[lr]")
    ]
    named = [(found["side"], found["rest"]) for found in readings if found]
    if parts[-1:] in (["l"], ["r"], ["left"], ["right"]):
        named.insert(0, (parts[-1], "".join(parts[:-1])))
    if found := re.match("pelvis([lr])", joined):
        named = [(found[1], joined)]
    for side, rest in named:
        for name, pattern in _LABELS.items():
            if re.fullmatch(pattern, rest):
                return f"{_SIDES[side[0]]}_{name}"
    return ""


def _regressed_hips(points: Points) -> dict[str, tuple[str, Array]]:
    front, back = ([f"{side}_{name}" for side in ("left", "right")] for name in ("asis", "psis"))
    if not set(back) <= set(points):
        back = [name for name in ("sacrum", *back) if name in points][:1] * 2
    if not back or not set(front) <= set(points):
        return {}
    pelvis = np.array([points[name][1] for name in (*front, *back)])
    if back[0] != back[1]:
        pelvis = markers.filled(pelvis)
    else:  # One marker at the back stands in for the point behind the middle of the front two.
        middle = pelvis[:2].mean(axis=0)
        backwards = markers.across(pelvis[2] - middle, *pelvis[:2])
        pelvis[2:] = middle + backwards * np.sum((pelvis[2] - middle) * backwards, axis=1)[:, None]
    if not np.isfinite(pelvis).all(axis=(0, 2)).any():
        return {}
    # The pelvis's width tells millimetres from metres, which files often misstate.
    to_m = 10.0 ** np.round(
        np.log10(_PELVIS_M / (np.nanmedian(norm(pelvis[0] - pelvis[1])) + 1e-9))
    )
    labels = ", ".join(dict.fromkeys(points[name][0] for name in (*front, *back)))
    said = f"by Harrington's regression on {labels}"
    return {side: (said, m / to_m) for side, m in markers.hip_centres_m(*pelvis * to_m).items()}


def _hip(points: Points, side: str) -> tuple[str, Array] | None:
    given = [points.get(f"{side}_{name}") for name in ("hip_centre", "hip", "trochanter")]
    at = [own and (f"at {own[0]}", own[1]) for own in given]
    return at[0] or at[1] or _regressed_hips(points).get(side) or at[2]


def _pair(points: Points, side: str, joint: str) -> tuple[tuple[str, Array], ...]:
    """The lateral and the medial marker. A medial one that was taken off after standing is none."""
    lateral = points.get(f"{side}_lateral_{joint}") or points.get(f"{side}_{joint}")
    medial = points.get(f"{side}_medial_{joint}")
    if lateral and medial and np.isfinite(medial[1]).sum() > np.isfinite(lateral[1]).sum() / 2:
        return lateral, medial
    return ()


def _centre(
    points: Points, side: str, joint: str, inwards: Array | None
) -> tuple[str, Array] | None:
    if centre := points.get(f"{side}_{joint}_centre"):
        return f"at {centre[0]}", centre[1]
    if pair := _pair(points, side, joint):
        return f"midway between {pair[0][0]} and {pair[1][0]}", (pair[0][1] + pair[1][1]) / 2
    if (marker := points.get(f"{side}_lateral_{joint}")) and inwards is not None:
        return f"inwards of {marker[0]}", marker[1] + _INWARDS[joint] * inwards
    marker = marker or points.get(f"{side}_{joint}")
    return marker and (f"at {marker[0]}", marker[1])


def _leftwards(points: Points) -> Array | None:
    """Across the pelvis."""
    left, right = _hip(points, "left"), _hip(points, "right")
    if not (left and right):
        left, right = points.get("left_asis"), points.get("right_asis")
    return left[1] - right[1] if left and right else None


def _check_is_a_leg(hip: Array, knee: Array, ankle: Array, model: str) -> None:
    lengths = np.array([norm(knee - hip), norm(ankle - knee)])
    lengths = lengths[:, np.isfinite(lengths).all(axis=0)]
    if lengths.shape[1] < 3:
        raise InputError(f"its markers are never seen together ({model}).")
    low, usual, high = np.percentile(lengths, [10, 50, 90], axis=1)
    if (high - low > _MOST_STRETCH * usual).any() or not 0.6 * usual[1] < usual[0] < 1.7 * usual[1]:
        raise InputError(f"its markers do not move as a leg does ({model}). Check their labels.")


def flexion(points: Points, side: str, rate_hz: float) -> Modelled | None:
    """None without a hip, a knee and an ankle."""
    hip, knee = _hip(points, side), _centre(points, side, "knee", None)
    if not (hip and knee):
        return None
    to_middle, inwards = (-1 if side == "left" else 1), None
    if pair := _pair(points, side, "knee"):
        axis, about = to_middle * (pair[1][1] - pair[0][1]), "the line between the epicondyles"
    else:
        axis, about = _leftwards(points), "the line across the pelvis, set square to the thigh"
    # A trochanter lies as far out as the other lateral markers do.
    if axis is not None and hip[0] != f"at {points.get(f'{side}_trochanter', ('',))[0]}":
        inwards = (
            to_middle * markers.across(axis, hip[1], knee[1]) * norm(knee[1] - hip[1])[:, None]
        )
    knee, ankle = (_centre(points, side, joint, inwards) for joint in ("knee", "ankle"))
    if not (knee and ankle):
        return None
    model = f"the hip {hip[0]}, the knee {knee[0]}, the ankle {ankle[0]}"
    _check_is_a_leg(hip[1], knee[1], ankle[1], model)
    if axis is None:
        axis = markers.bending_axis(hip[1], knee[1], ankle[1], rate_hz)
        about = "the axis that these three bend about"
    elif not pair:
        axis = markers.across(axis, hip[1], knee[1])
    model = f"{model}. Flexion is the shank's turn from the thigh's line, about {about}"
    return Modelled(markers.flexion_deg(hip[1], knee[1], ankle[1], axis), model)
