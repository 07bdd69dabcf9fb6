"""A column's name as plain words, with its unit, its side and its segment."""

import re
import unicodedata

SEGMENTS = {
    "thigh": "thigh|femur|upper ?leg|oberschenkel|cuisse|muslo",
    "shank": "shank|tibia|shin|calf|lower ?leg|unterschenkel",
}
_SIDES = {
    "left": r"left|\b(lt|links|linkes|gauche|izquierd[ao]|esquerd[ao]|sinistr[ao])\b",
    "right": r"(?<!up)right|\b(rt|rechts|rechtes|droite?|derech[ao]|direit[ao]|destr[ao])\b",
}
_SUFFIX = re.compile(
    r" (m s2|m s 2|ms2|mps2|deg s|deg sec|rad s|m?g|dps|ut|au|[mun]?s|m?secs?|mins?|minutes|h|hours"
    r"|(?<=\w )(milli|micro|nano)?seconds|deg|degrees|rad|radians)$"
)
_IN_BRACKETS = re.compile(
    r"(?:\(((?:[^()]|\([^()]*\))*)\)|\[([^\[\]]*)\]"
    r"|, ?([mµμu]?[sgtv]|min|deg\S*|rad\S*|°\S*|m/s\S+|mm|n|%|mgauss))$"
)
_SIGNS = {"°": "deg", "º": "deg", "²": "2", "µ": "u", "μ": "u", "ω": "ohm", "%": "percent"}


def tidy(name: str) -> str:
    """Full-width letters and brackets become plain ones, and an accent joins its letter."""
    if not name.isascii():
        name = unicodedata.normalize("NFKC", name.replace("º", "°"))
    return " ".join(name.strip().strip('"').lower().split())


def bare(unit: str) -> str:
    return re.sub(r"[\W_]", "", unit.lower().translate(str.maketrans(_SIGNS)))


def unit_in_brackets(name: str) -> str:
    """Or after a comma, as Noraxon writes it."""
    found = _IN_BRACKETS.search(name)
    return "".join(found.groups("")).strip() if found else ""


def words(name: str) -> tuple[str, str]:
    """The name in plain words, and its unit."""
    text = " ".join(re.findall(r"[^\W_]+", _IN_BRACKETS.sub("", name)))
    unit = unit_in_brackets(name)
    # `Angle (left)` has no unit.
    if side_named(unit) or unit in ("x", "y", "z") or segment_named(unit):
        text, unit = f"{text} {unit}", ""
    if not unit and (found := _SUFFIX.search(text)):
        text, unit = text[: found.start()], found[1]
    return text, bare(unit)


def segment_named(text: str) -> str:
    found = [segment for segment, pattern in SEGMENTS.items() if re.search(pattern, text)]
    return found[0] if len(found) == 1 else ""


def side_named(text: str) -> str:
    joined = "|".join([*SEGMENTS.values(), "knee", "angles?", "flexion"])
    found = [
        side
        for side, pattern in _SIDES.items()
        if re.search(rf"{pattern}|\b{side[0]}(\b|{joined})|({joined}){side[0]}\b", text)
    ]
    return found[0] if len(found) == 1 else ""
