"""What params.yaml may hold. Units and sources are given there, beside the values."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator
from ruamel.yaml import YAML, YAMLError

from kneelab.errors import InputError, did_you_mean

METHODS = ("published", "recommended")
Overrides = Mapping[str, Any] | BaseModel | None

Positive = Annotated[float, Field(gt=0)]
NotNegative = Annotated[float, Field(ge=0)]
Share = Annotated[float, Field(gt=0, lt=1)]
SmallShare = Annotated[float, Field(ge=0, le=0.2)]
Count = Annotated[int, Field(ge=0)]
AtLeastOne = Annotated[int, Field(ge=1)]
Order = Annotated[int, Field(ge=1, le=10)]
Rate = Annotated[float, Field(ge=20, le=1000)]
Distance = Annotated[float, Field(ge=8, le=10_000)]
Seed = Annotated[int, Field(ge=0, lt=2**32)]


class _Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, allow_inf_nan=False)


def _check_below_nyquist(cutoff_hz: float, rate_hz: float) -> None:
    if cutoff_hz >= rate_hz / 2:
        raise ValueError(f"cutoff_hz ({cutoff_hz:g}) must be below half of rate_hz ({rate_hz:g})")


class Effects(_Section):
    height_female_m: float = -0.13
    stride_per_decade_m: float = -0.018
    stride_female_m: float = 0.04
    cadence_per_decade_steps_min: float = 1.1
    cadence_female_steps_min: float = 6.0
    swing_per_decade_deg: float = -1.7
    swing_female_deg: float = 2.0
    clearance_per_decade_mm: float = -0.4
    pressure_per_decade_pa: float = -78.0
    pressure_female_pa: float = -308.0


class Sensors(_Section):
    rate_hz: Annotated[float, Field(ge=20, le=200)] = 50.0
    rate_error_share: SmallShare = 0.013
    clock_error_s: NotNegative = 0.003
    lost_share: SmallShare = 0.005
    crooked_deg: NotNegative = 5.0
    wobble_deg: NotNegative = 2.0
    bulge_deg_per_deg: NotNegative = 0.06
    gain_error_share: SmallShare = 0.005
    acc_noise_m_s2: NotNegative = 0.03
    acc_bias_m_s2: NotNegative = 0.08
    gyr_noise_deg_s: NotNegative = 0.15
    gyr_bias_deg_s: NotNegative = 0.7


class Faisal(_Section):
    people: Count = 70
    walk_m: Distance = 200.0
    filmed_people: Count = 6
    taped_people: Count = 10
    taped_m: Distance = 65.0
    returning_people: Count = 10
    wet_people: Count = 2


class Oubre(_Section):
    people: Count = 17
    walks_per_speed: AtLeastOne = 20
    slack_deg: float = 2.0
    play_mm: NotNegative = 3.0
    wrong_zero_deg: Annotated[float, Field(ge=0, le=60)] = 25.0


class Wang(_Section):
    people: Count = 10
    repeats: AtLeastOne = 1
    counted_strides: Annotated[int, Field(ge=8)] = 100


class Akhavanhezaveh(_Section):
    people: Count = 10
    stiff_swing_deg: Annotated[float, Field(ge=10, le=70)] = 28.0
    turning_s: Annotated[float, Field(ge=60, le=3600)] = 270.0


class Teague(_Section):
    people: Count = 6
    cycles: Annotated[int, Field(ge=2, le=100)] = 10
    sweeps: AtLeastOne = 10
    swelling_share: Annotated[float, Field(ge=0, le=0.6)] = 0.15


class Simulation(_Section):
    seed: Seed = 2021
    faisal: Faisal = Faisal()
    oubre: Oubre = Oubre()
    wang: Wang = Wang()
    akhavanhezaveh: Akhavanhezaveh = Akhavanhezaveh()
    teague: Teague = Teague()
    effects: Effects = Effects()
    sensors: Sensors = Sensors()


class Preprocess(_Section):
    cutoff_hz: Positive = 12.0
    order: Order = 5
    rate_hz: Rate = 50.0
    recommended_rate_hz: Annotated[float, Field(ge=50, le=1000)] = 100.0
    longest_gap_s: Positive = 0.15

    @model_validator(mode="after")
    def _filter_fits(self) -> Self:
        _check_below_nyquist(self.cutoff_hz, self.rate_hz)
        return self


class Angle(_Section):
    time_constant_s: Positive = 0.25
    standing_s: Annotated[float, Field(gt=0, le=2)] = 0.5
    kalman_acc_sd_deg: Positive = 20.0
    kalman_gyr_sd_deg_s: Positive = 20.0
    kalman_bias_sd_deg_s2: Positive = 1.0
    straightest_deg: Annotated[float, Field(ge=-20, le=45)] = 2.0


class Gait(_Section):
    peak_share: Share = 0.5
    shortest_stride_s: Positive = 0.6
    longest_stride_s: Positive = 3.0
    knee_height_share: Share = 0.285
    turn_deg: Positive = 20.0
    edge_strides: Count = 2

    @model_validator(mode="after")
    def _strides_fit(self) -> Self:
        if self.shortest_stride_s >= self.longest_stride_s:
            raise ValueError("shortest_stride_s must be below longest_stride_s")
        return self


class String(_Section):
    rate_hz: Rate = 50.0
    cutoff_hz: Positive = 5.0
    order: Order = 2
    sound_rest_deg: Positive = 30.0

    @model_validator(mode="after")
    def _filter_fits(self) -> Self:
        _check_below_nyquist(self.cutoff_hz, self.rate_hz)
        return self


class Forest(_Section):
    seed: Seed = 2020
    trees: AtLeastOne = 100
    derivatives: Annotated[int, Field(ge=1, le=6)] = 3
    leaf_rows: AtLeastOne = 5
    row_share: Annotated[float, Field(gt=0, le=1)] = 0.1
    outlier_z: Positive = 3.0
    context_s: Annotated[float, Field(gt=0, le=3)] = 0.6
    inner_folds: Annotated[int, Field(ge=2)] = 4
    interval_share: Share = 0.9


class Events(_Section):
    swing_peak_deg: Positive = 25.0
    warp_share: Share = 0.1


class Groups(_Section):
    age_limits_years: Annotated[list[int], Field(min_length=3)] = [18, 30, 50, 86]
    conditions: list[str] = ["", "normal", "preferred"]
    small_group: Annotated[int, Field(ge=2)] = 5

    @model_validator(mode="after")
    def _ages_rise(self) -> Self:
        if self.age_limits_years != sorted(set(self.age_limits_years)):
            raise ValueError("age_limits_years must rise from each to the next")
        return self


class Wavelets(_Section):
    wavelet: str = "db4"
    level: Annotated[int, Field(ge=1, le=10)] = 8
    published_p: Share = 0.009

    @model_validator(mode="after")
    def _conserves_energy(self) -> Self:
        import pywt  # Only here, because every command starts by importing this module.

        families = (pywt.wavelist(family) for family in ("haar", "db", "sym", "coif"))
        if self.wavelet not in (names := [name for family in families for name in family]):
            advice = did_you_mean(self.wavelet, names).removesuffix(".")
            raise ValueError(f"'{self.wavelet}' is no wavelet that conserves energy. {advice}")
        return self


class Skin(_Section):
    bias_ohm: Positive = 100_000.0
    thermistor_ohm: Positive = 100_000.0
    beta_k: Positive = 3974.0
    pad_diameter_mm: Positive = 12.7
    rail_counts: Annotated[int, Field(ge=0, le=100)] = 5
    sound_share: Share = 0.5


class Kneepad(_Section):
    rate_hz: Rate = 50.0
    knee_limits_deg: Annotated[list[Positive], Field(min_length=1, max_length=2)] = [40.0, 20.0]
    knee_rate_deg_s: Positive = 150.0
    thigh_rate_deg_s: Annotated[float, Field(lt=0)] = -100.0
    distances_m: list[Positive] = [10.0, 33.0]
    calibration_s: Annotated[float, Field(ge=4)] = 12.0


class Orientation(_Section):
    beta_rad_s: NotNegative = 0.04
    swept_betas_rad_s: list[Positive] = [0.005, 0.01, 0.02, 0.04, 0.08, 0.16, 0.32, 0.64]
    rest_s: Positive = 1.0


class Screen(_Section):
    threshold: Annotated[float, Field(gt=-1, lt=1)] = 0.5
    impaired_conditions: list[str] = ["stiff_knee"]


class Sounds(_Section):
    low_hz: Annotated[float, Field(ge=200)] = 1000.0
    high_hz: Positive = 10_000.0
    click_ratio: Annotated[float, Field(gt=1)] = 2.5
    apart_s: Annotated[float, Field(ge=0.001, le=0.04)] = 0.015

    @model_validator(mode="after")
    def _is_a_band(self) -> Self:
        if self.high_hz < 3 * self.low_hz:
            raise ValueError("high_hz must be at least three times low_hz")
        return self


class Vibration(_Section):
    seed: Seed = 2012
    swing_s: Annotated[float, Field(ge=0.5)] = 3.7
    folds: Annotated[int, Field(ge=2)] = 10
    impaired_conditions: list[str] = ["pathological", "swollen"]
    permutations: Annotated[int, Field(ge=19)] = 199


class Impedance(_Section):
    low_hz: Positive = 5000.0
    high_hz: Positive = 100_000.0
    tolerance_ohm: Positive = 1.0


class Profile(_Section):
    age_within_years: Positive = 10.0
    fewest_peers: Annotated[int, Field(ge=3)] = 5
    impaired_conditions: list[str] = [
        "stiff_knee",
        "opposite_stiff_knee",
        "knee_replacement",
        "swollen",
        "pathological",
    ]
    greatest_z: Positive = 5.0


class Sensitivity(_Section):
    cutoffs_hz: list[Positive] = [4.0, 8.0, 12.0, 20.0]
    time_constants_s: list[Positive] = [0.1, 0.25, 1.0, 4.0]
    wavelets: list[str] = ["haar", "db4", "sym8"]
    age_limits_years: list[list[int]] = [
        [18, 30, 50, 86],
        [18, 35, 60, 86],
        [18, 40, 65, 86],
        [18, 50, 86],
    ]
    outlier_z: list[Positive] = [1.5, 2.0, 3.0, 100.0]

    @model_validator(mode="after")
    def _each_is_valid(self) -> Self:
        for name in self.wavelets:
            Wavelets(wavelet=name)
        for limits in self.age_limits_years:
            Groups(age_limits_years=limits)
        return self


class Statistics(_Section):
    seed: Seed = 1989
    alpha: Share = 0.05
    resamples: Annotated[int, Field(ge=100)] = 2000
    shuffles: Annotated[int, Field(ge=19)] = 199


class Params(_Section):
    simulation: Simulation = Simulation()
    preprocess: Preprocess = Preprocess()
    angle: Angle = Angle()
    gait: Gait = Gait()
    string: String = String()
    forest: Forest = Forest()
    events: Events = Events()
    groups: Groups = Groups()
    wavelets: Wavelets = Wavelets()
    skin: Skin = Skin()
    kneepad: Kneepad = Kneepad()
    orientation: Orientation = Orientation()
    screen: Screen = Screen()
    sounds: Sounds = Sounds()
    vibration: Vibration = Vibration()
    impedance: Impedance = Impedance()
    profile: Profile = Profile()
    sensitivity: Sensitivity = Sensitivity()
    statistics: Statistics = Statistics()


def read_yaml(path: Path) -> dict[str, Any]:
    """YAML 1.2, as DVC reads it: 1e-3 is a number, and a repeated key is an error."""
    try:
        content = YAML(typ="safe").load(path.read_bytes())
    except OSError as error:
        raise InputError(f"{path.name}: cannot be opened ({error.strerror}).") from error
    except YAMLError as error:
        mark, problem = getattr(error, "problem_mark", None), getattr(error, "problem", error)
        where = f", line {mark.line + 1}" if mark else ""
        raise InputError(f"{path.name}{where}: not valid YAML ({problem}).") from error
    if not isinstance(content, dict):
        raise InputError(f"{path.name}: expected lines of 'name: value'.")
    return content


def _explain(error: Any) -> str:
    place = ".".join(map(str, error["loc"]))
    if error["type"] == "extra_forbidden":
        section: Any = Params
        for name in error["loc"][:-1]:
            section = section.model_fields[name].annotation
        return f"{place} is not a parameter. {did_you_mean(error['loc'][-1], section.model_fields)}"
    if error["type"] == "value_error":
        return f"{place}: {error['ctx']['error']}."
    if error["type"] == "model_type":
        return f"{place} should be a section of parameters, not {error['input']!r}."
    return f"{place} {error['msg'].removeprefix('Input ')}, not {error['input']!r}."


def validate(values: dict[str, Any], source: str = "params.yaml") -> Params:
    try:
        return Params.model_validate(values)
    except ValidationError as errors:
        raise InputError("\n".join(f"{source}: {_explain(e)}" for e in errors.errors())) from None


def load(path: Path) -> Params:
    return validate(read_yaml(path), path.name)


def complete(path: Path) -> None:
    """Append the sections that an older file lacks, because DVC wants every one that it watches."""
    values, defaults = read_yaml(path), load(path).model_dump()
    if absent := {name: section for name, section in defaults.items() if name not in values}:
        with path.open("a", encoding="utf-8", newline="\n") as file:
            file.write("\n# Added by kneelab, with their default values.\n")
            YAML().dump(absent, file)


def section(name: str, values: Overrides) -> Any:
    """One section, from the defaults and whatever the caller changes."""
    given = dict(values) if isinstance(values, Mapping) else values
    return getattr(validate({} if given is None else {name: given}, "params"), name)


def check_method(method: str) -> str:
    if method not in METHODS:
        raise InputError(f"'{method}' is not a method. {did_you_mean(method, METHODS)}")
    return method


def check_height(height_m: float | None) -> float | None:
    """None for a height that is unknown, as an empty cell's NaN is."""
    if height_m is None or math.isnan(height_m):
        return None
    if not 0.5 <= height_m <= 2.6:
        raise InputError(f"a height of {height_m:g} is not plausible. Give it in metres.")
    return height_m
