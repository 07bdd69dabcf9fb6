"""A knee angle comes out as flexion in degrees, whatever wrote it, or is refused for its cause."""

import json

import ezc3d
import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from exports import FRAMES, KNEE_DEG, TIME_S, table
from kneelab import InputError
from kneelab.formats.describe import describe
from kneelab.formats.detect import read, read_sensor
from kneelab.formats.streams import Hints

RAD, SPEED_DEG_S = np.radians(KNEE_DEG), np.gradient(KNEE_DEG, TIME_S)
SQUAT_DEG, CYCLING_DEG = 80 - 78 * np.cos(6 * TIME_S), 72 - 38 * np.cos(6 * TIME_S)
PATH = "/jointset/knee_r/knee_angle_r"


def knee(path, columns=None, rate_hz=np.nan):
    hints = Hints(columns or {}, rate_hz, side="right")
    return read_sensor([path], ["knee_deg"], hints=hints)["knee_deg"]


def saved(folder, text):
    (folder / "file").write_text(text, encoding="utf-8")
    return folder / "file"


def opensim(settings, names, *columns):
    return f"{settings}\nendheader\n" + table(f"time {names}", TIME_S, *columns, between="\t")


def kinovea(angle_deg, names=("Time (ms)", "Angle 1")):
    return table(list(names), 1000 * TIME_S, angle_deg, between=";")


def visual3d(signals, *columns):
    rows = (
        ["a.c3d"] * len(signals),
        signals,
        ["LINK_MODEL_BASED"] * len(signals),
        ["ORIGINAL"] * len(signals),
    )
    head = "".join("\t" + "\t".join(row) + "\n" for row in rows)
    return head + table(["ITEM", *"XYZ" * (len(signals) // 3)], FRAMES, *columns, between="\t")


FORMS = {
    "OpenSim 4": (
        opensim("inDegrees=no", f"{PATH}/speed {PATH}/value {PATH}_beta/value", 9 * RAD, -RAD, RAD),
        KNEE_DEG,
    ),
    "OpenSim's states": (opensim("states", "knee_angle_r knee_angle_r_u", -RAD, 9 * RAD), KNEE_DEG),
    "a wrap at 180°": (kinovea((KNEE_DEG - 10) % 360 - 180), KNEE_DEG - 10),
    "a wrap the other way": (kinovea(180 - (KNEE_DEG - 10) % 360), KNEE_DEG - 10),
    "a wrap at 0°": (kinovea((KNEE_DEG - 10) % 360), KNEE_DEG - 10),
    "a deep squat": (kinovea(SQUAT_DEG), SQUAT_DEG),
    "a deep squat's interior angle": (kinovea(180 - SQUAT_DEG), SQUAT_DEG),
    "cycling": (kinovea(CYCLING_DEG), CYCLING_DEG),
    "cycling's interior angle": (kinovea(180 - CYCLING_DEG), CYCLING_DEG),
    "kneeling, by its name": (
        table("time_s knee_flexion_deg", TIME_S, KNEE_DEG + 90),
        KNEE_DEG + 90,
    ),
    "Spanish": (kinovea(KNEE_DEG, ["Tiempo (ms)", "Ángulo 1"]), KNEE_DEG),
    "German": (kinovea(KNEE_DEG, ["Zeit (ms)", "Kniewinkel rechts"]), KNEE_DEG),
    "Finnish": (kinovea(KNEE_DEG, ["Aika (ms)", "Kulma 1"]), KNEE_DEG),
    "Russian": (kinovea(KNEE_DEG, ["Время (мс)", "Угол 1"]), KNEE_DEG),
    "Chinese": (kinovea(KNEE_DEG, ["时间（毫秒）", "角度 1"]), KNEE_DEG),
    "Noraxon": (
        table(
            ["time", "Knee Flexion LT (deg)", "Knee Flexion RT (deg)", "Knee Abduction RT (deg)"],
            TIME_S,
            SQUAT_DEG,
            KNEE_DEG,
            RAD,
        ),
        KNEE_DEG,
    ),
    "sides above": (
        ",Left,Right\n" + table(["Time", "Knee angle", "Knee angle"], TIME_S, SQUAT_DEG, KNEE_DEG),
        KNEE_DEG,
    ),
    "radians below": ("time,knee\n" + table("s rad", TIME_S, RAD), KNEE_DEG),
    "radians unsaid": (table("time knee", TIME_S, RAD), KNEE_DEG),
    "flexion in z": (
        table("time knee_angle_x knee_angle_y knee_angle_z", TIME_S, 5 * RAD, RAD, KNEE_DEG),
        KNEE_DEG,
    ),
    "a remark in brackets": (
        table(["time", "KneeAngleL", "KneeAngleR (goniometer)"], TIME_S, SQUAT_DEG, KNEE_DEG),
        KNEE_DEG,
    ),
    "no time": (table("knee_flexion_deg", KNEE_DEG), KNEE_DEG),
    "frames": (table("Frame knee_flexion_deg", FRAMES, KNEE_DEG), KNEE_DEG),
    "Visual3D's short names": (
        visual3d(["Lknee"] * 3 + ["Rknee"] * 3, SQUAT_DEG, RAD, RAD, -KNEE_DEG, RAD, RAD),
        KNEE_DEG,
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_flexion_in_degrees(tmp_path, form):
    text, flexion_deg = FORMS[form]
    found = knee(saved(tmp_path, text), rate_hz=60)
    assert np.array([found.time_s, found.values]) == pytest.approx(np.array([TIME_S, flexion_deg]))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (opensim("Speeds\ninDegrees=yes", "knee_flexion_r", KNEE_DEG), "holds speeds"),
        (opensim("inDegrees=no", f"{PATH}/speed", RAD), "are speeds"),
        (opensim("inDegrees=yes", "knee_angle_r_moment", KNEE_DEG), "moments"),
        (kinovea(2 * SPEED_DEG_S), "angular velocity"),
        (table(["time", "Knee angle (deg/s)"], TIME_S, KNEE_DEG), "no column is known"),
        (FORMS["no time"][0], "--rate"),
    ],
)
def test_what_is_no_angle_is_refused(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        knee(saved(tmp_path, text))


def test_inspect_says_what_it_chose_and_why(tmp_path):
    about = describe(saved(tmp_path, FORMS["OpenSim 4"][0]))
    for part in (f"{PATH}/value", "says right", "In radians, as the file says", "minus sign"):
        assert part in about["chosen"]["knee_right_deg"]
    guessed = describe(saved(tmp_path, FORMS["cycling's interior angle"][0]))
    assert "could be flexion or the interior angle" in guessed["notes"][0]


def write_c3d(path, points):
    file = ezc3d.c3d()
    file["parameters"]["POINT"]["RATE"]["value"] = [60]
    file["parameters"]["POINT"]["LABELS"]["value"] = list(points)
    values = np.array(list(points.values())).transpose(2, 0, 1)
    file["data"]["points"] = np.concatenate([values, np.ones_like(values[:1])])
    file.write(str(path))
    return path


def angles(flexion_deg, axis=0):
    return np.roll(np.column_stack([flexion_deg, 8 * RAD, 5 * RAD]), axis, axis=1)


def test_c3d_with_flexion_in_y_beyond_its_255th_label_and_its_parameters_moved(tmp_path):
    others = {f"M{n}": angles(RAD) for n in range(300)}
    path = write_c3d(tmp_path / "a.c3d", others | {"RKneeAngles": angles(KNEE_DEG, axis=1)})
    data = path.read_bytes()
    first_data = int.from_bytes(data[16:18], "little") + 9
    path.write_bytes(
        bytes([11])
        + data[1:16]
        + first_data.to_bytes(2, "little")
        + data[18:512]
        + bytes(9 * 512)
        + data[512:]
    )
    assert knee(path).values == pytest.approx(KNEE_DEG, abs=1e-4)


def test_c3d_with_two_subjects_needs_a_choice(tmp_path):
    both = {"Ann:RKneeAngles": angles(SQUAT_DEG), "Bo:RKneeAngles": angles(KNEE_DEG)}
    path = write_c3d(tmp_path / "a.c3d", both)
    with pytest.raises(InputError, match=r"several subjects \(Ann, Bo\)"):
        knee(path)
    assert knee(path, {"Bo": "subject"}).values == pytest.approx(KNEE_DEG, abs=1e-4)


def test_c3d_at_a_video_rate_with_analog_channels(tmp_path):
    file = ezc3d.c3d()
    for group, rate_hz, label in (("POINT", 59.94, "RKneeAngles"), ("ANALOG", 599.4, "Fz")):
        file["parameters"][group]["RATE"]["value"] = [rate_hz]
        file["parameters"][group]["LABELS"]["value"] = [label]
    file["data"]["points"] = np.vstack([angles(KNEE_DEG).T, np.ones(120)])[:, None]
    file["data"]["analogs"] = np.ones((1, 1, 1200))
    file.write(str(tmp_path / "a.c3d"))
    found = knee(tmp_path / "a.c3d")
    assert (found.values, found.rate_hz) == (
        pytest.approx(KNEE_DEG, abs=1e-4),
        pytest.approx(59.94),
    )


def test_c3d_without_points_says_so(tmp_path):
    file = ezc3d.c3d()
    file["parameters"]["POINT"]["RATE"]["value"] = [60]
    file["parameters"]["ANALOG"]["RATE"]["value"] = [600]
    file["parameters"]["ANALOG"]["LABELS"]["value"] = ["Fz"]
    file["data"]["points"], file["data"]["analogs"] = np.ones((4, 0, 20)), np.ones((1, 1, 200))
    file.write(str(tmp_path / "a.c3d"))
    assert "no points" in describe(tmp_path / "a.c3d")["problem"]


def landmarks_mm():
    """A right leg that turns a corner. x is forwards and y to the left. The knee goes past straight."""
    body = Rotation.from_euler("z", TIME_S[:, None])
    thigh = body * Rotation.from_euler("y", -0.4 * np.sin(6 * TIME_S)[:, None])
    shank = thigh * Rotation.from_euler("y", np.radians(KNEE_DEG - 7)[:, None])
    # Harrington's centre, for a pelvis 240 mm wide and 160 mm deep.
    hip, left = body.apply([-48.3, -86.5, -82.9]), body.apply([0, 1, 0])
    knee_mm = hip + thigh.apply([0, 0, -420])
    ankle = knee_mm + shank.apply([0, 0, -400])
    at = {
        "RHJC": hip,
        "LHJC": hip + 173 * left,
        "RKJC": knee_mm,
        "RAJC": ankle,
        "RGT": hip - 70 * left,
    }
    at |= {"LASI": 120 * left, "RASI": -120 * left, "SACR": body.apply([-160, 0, 0])}
    at |= {"LPSI": at["SACR"] + 45 * left, "RPSI": at["SACR"] - 45 * left}
    at |= {"RKNE": knee_mm - 50 * left, "RKNM": knee_mm + 50 * left}
    at |= {"RANK": ankle - 40 * left, "RMED": ankle + 40 * left}
    at["RPSI"][40:70] = np.nan
    return {name: path + np.array([500, 0, 1000]) for name, path in at.items()}


def write_trc(path, points):
    head = "PathFileType\t4\t(X/Y/Z)\ta.trc\nDataRate\tCameraRate\tUnits\n60\t60\tm\nFrame#\tTime\t"
    axes = ["", "", *(f"{a}{n + 1}" for n in range(len(points)) for a in "XYZ")]
    values = np.hstack(list(points.values())) / 1000
    body = table(axes, FRAMES, TIME_S.round(3), values, between="\t").replace("nan", "")
    return saved(path.parent, head + "\t\t\t".join(points) + "\n" + body)


def write_nexus(path, points):
    head = "Trajectories\n60\n,," + ",,,".join(f"Ann:{name}" for name in points)
    head += "\nFrame,Sub Frame" + ",X,Y,Z" * len(points) + "\n"
    body = table(["", "", *["mm"] * 3 * len(points)], FRAMES, 0 * FRAMES, *points.values())
    return saved(path.parent, head + body.replace("nan", ""))


SETS = {
    "Plug-in Gait": ("LASI RASI LPSI RPSI RKNE RANK", "", "inwards of RKNE"),
    "with one spine at the back": ("LASI RASI LPSI RKNE RANK", "", "on LASI, RASI, LPSI,"),
    "with a sacrum": ("LASI RASI SACR RKNE RANK", "", "regression on LASI, RASI, SACR"),
    "IOR": (
        "LASI RASI LPSI RPSI RKNE RKNM RANK RMED",
        "L_IAS R_IAS L_IPS R_IPS R_FLE R_FME R_FAL R_TAM",
        "epicondyles",
    ),
    "joint centres": ("LHJC RHJC RKJC RAJC", "LFEP RFEP RFEO RTIO", "the knee at RFEO"),
}


@pytest.mark.parametrize("write", [write_c3d, write_trc, write_nexus])
@pytest.mark.parametrize("kind", SETS)
def test_markers_give_the_angle_that_the_leg_was_built_with(tmp_path, write, kind):
    ours, theirs, model = SETS[kind]
    paths = map(landmarks_mm().get, ours.split())
    found = knee(write(tmp_path / "a.c3d", dict(zip((theirs or ours).split(), paths, strict=True))))
    assert found.time_s == pytest.approx(TIME_S)
    assert found.values == pytest.approx(KNEE_DEG - 7, abs=0.3)
    assert model in found.origin


def test_three_markers_that_the_user_names(tmp_path):
    at = landmarks_mm()
    path = write_trc(
        tmp_path / "a", {"A": at["RGT"], "B": at["RKNE"], "C": at["RANK"], "D": at["LASI"]}
    )
    with pytest.raises(InputError, match=r"points \(A, B, C, D\) hold no knee angle"):
        knee(path)
    found = knee(path, {"A": "right_hip", "B": "right_knee", "C": "right_ankle"})
    assert np.sqrt(np.mean((found.values - KNEE_DEG + 7) ** 2)) < 3
    with pytest.raises(InputError, match="do not move as a leg"):
        knee(path, {"A": "right_hip", "D": "right_knee", "C": "right_ankle"})


def test_bids_inherits_each_key_follows_links_and_counts_latency_from_the_onset(tmp_path):
    (folder := tmp_path / "set" / "sub-1" / "motion").mkdir(parents=True)
    stem, top = "sub-1_task-walk_tracksys-a", folder.parents[1]
    (top / "task-walk_motion.json").write_text(json.dumps({"SamplingFrequency": 60}))
    (folder / f"{stem}_motion.json").write_text(json.dumps({"TaskName": "walk"}))
    (top / "tracksys-a_channels.tsv").write_text(
        "name\tcomponent\ttype\ttracked_point\tunits\nt\tn/a\tLATENCY\tn/a\tn/a\nk\tx\tJNTANG\tRightKnee\trad\n"
    )
    (path := folder / f"{stem}_motion.tsv").symlink_to(target := tmp_path / "annexed")
    with pytest.raises(InputError, match="link to a file that is not there"):
        read(path)
    target.write_text(table("-", ["n/a"] * 120, RAD, between="\t")[2:])
    assert np.array([knee(path).time_s, knee(path).values]) == pytest.approx(
        np.array([TIME_S, KNEE_DEG])
    )
    target.write_text(table("-", 2 * TIME_S, RAD, between="\t")[2:])
    (folder.parent / "sub-1_scans.tsv").write_text(
        f"filename\tacq_time\nmotion/{path.name}\t2001-09-09T01:46:40.25Z\n"
    )
    assert knee(path).time_s - 1e9 == pytest.approx(0.25 + 2 * TIME_S, abs=1e-6)
