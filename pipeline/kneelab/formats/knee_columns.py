"""A table's knee angles, with the side, the unit and the convention that their names give."""

import re
from collections.abc import Collection, Sequence

import pandas as pd

from kneelab.errors import InputError
from kneelab.formats.knee_angles import DEGREES, as_flexion, flexing
from kneelab.formats.names import side_named, words
from kneelab.formats.streams import Streams, noted, stream

_KNEE = "knee|knie|genou|rodilla|joelho|ginocchio|genoll|genunchi|kolan|kolen|knä|knæ|polvi|колен|膝|무릎"
ANGLE = (
    "angle|winkel|[áâa]ngul|angol|hoek|vinkel|kulma|kąt|úhel|uhol|unghi|açı|kampas|kut|ugao|kot"
    "|sudut|góc|γωνία|угол|ъгъл|агол|кут|угао|角|각|มุม|زاوي|زاوی"
)
_FLEXION, _INTERIOR = "flex|flx|beug", "interior|included|inner"
_NAME = re.compile(
    rf"({_KNEE}).*({ANGLE}|{_FLEXION}|{_INTERIOR}|sagittal)|({ANGLE}|{_FLEXION}).*({_KNEE})"
    rf"|^(\w+ )?[lr]?({_KNEE})[a-z]?( \w+)?$"
)
_NOT_FLEXION = re.compile(
    r"moment|torque|vel|speed|acc|gyr|power|force|reserve|actuator|activation|duction|beta|var[ou]"
    r"|valg|(?<!p)rot|frontal|transvers|\b(u|t[xyz]|sd|std|emg|height|pos|position|marker|pain)\b"
)
_OTHER_UNIT = re.compile(
    r"(deg|rad|degrees)s(ec)?2?|dps|rpm|[cm]?m(s2?)?|px|nm*(kg)?|w(kg)?|[mu]?v|m?[gs]"
)
_AXIS = re.compile(r"\b[xyz]\b|(?<=angle)[xyz]\b|(?<=angles)[xyz]\b")

Knees = dict[str, list[str]]  # by stream: its column, or one for each of the angle's components


def is_knee(name: str) -> bool:
    text, unit = words(name)
    if not _NAME.search(text) or _NOT_FLEXION.search(text) or _OTHER_UNIT.fullmatch(unit):
        return False
    if unit in DEGREES or re.search(f"{ANGLE}|{_FLEXION}|{_INTERIOR}|sagittal", text):
        return True
    # `Left knee` and `Knee 1` are angles. `Knee X` is a marker, and `Knee score` something else.
    last = text.split()[-1]
    return bool(re.search(_KNEE, last) or last.isdecimal() or side_named(last))


def find(names: Sequence[str], mapped: Collection[str] = ()) -> Knees:
    found: Knees = {}
    for name in filter(is_knee, names):
        knee = f"knee_{side_named(words(name)[0])}".rstrip("_") + "_deg"
        found.setdefault(knee, []).append(name)
    if given := {k: own for k, all_ in found.items() if (own := [n for n in all_ if n in mapped])}:
        found = given
    for own in found.values():
        if len({_AXIS.sub("", words(name)[0]) for name in own}) > 1:
            raise InputError(
                f"several columns could be the knee angle: {', '.join(own)}. Keep one, or name it "
                f"in the column map, as in --column '{own[0]}=knee_flexion_deg'."
            )
    return found


def read(
    table: pd.DataFrame,
    time_s: pd.Series,
    knees: Knees,
    unit: str = "",
    straight_deg: int | None = None,
) -> tuple[Streams, str]:
    """`unit` and `straight_deg` are the format's own. Also why a knee gave no stream."""
    streams, why_not = {}, ""
    for knee, components in knees.items():
        own_unit = named_unit if (named_unit := words(components[0])[1]) in DEGREES else unit
        name = components[place := flexing(table[components].to_numpy(), own_unit)]
        if table[name].isna().all():
            why_not = f"The column {name} is empty."
            continue
        text, side = words(name)[0], knee.split("_")[1]
        named = 180 if re.search(_INTERIOR, text) else 0 if re.search(_FLEXION, text) else None
        origin = f"{name}, " + (
            f"whose name says {side}." if side in ("left", "right") else "which names no side."
        )
        notes = [f"Flexion was taken from {name}, which moves far more than {components[0]}."]
        found = noted(stream(time_s, table[name]), *notes * bool(place), origin=origin)
        try:
            streams[knee] = as_flexion(found, own_unit, straight_deg if named is None else named)
        except InputError as error:
            why_not = f"The column {name} was not used: {error}"
    return streams, why_not
