"""kneelab: knee angle and gait from wearable sensors.

The names in `__all__` are the whole public API, and they keep working in later releases. Every
submodule is private: the notebooks use them, and they may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from kneelab.angle.estimate import knee_angle
    from kneelab.errors import InputError
    from kneelab.gait.estimate import find_strides, summarize_gait
    from kneelab.gait.live import KneeStream
    from kneelab.visit.analysis import analyze
    from kneelab.visit.legs import make_leg, read_leg

__all__ = [
    "InputError",
    "KneeStream",
    "analyze",
    "find_strides",
    "knee_angle",
    "make_leg",
    "read_leg",
    "summarize_gait",
]

# Loaded on first use, so that a stage imports only the code that it runs.
_HOMES = {
    "InputError": "errors",
    "KneeStream": "gait.live",
    "analyze": "visit.analysis",
    "find_strides": "gait.estimate",
    "knee_angle": "angle.estimate",
    "make_leg": "visit.legs",
    "read_leg": "visit.legs",
    "summarize_gait": "gait.estimate",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'kneelab' has no attribute '{name}'")
    return getattr(import_module(f"kneelab.{_HOMES[name]}"), name)
