"""Headers of several rows, clocks in any spelling and bursts all give back what went in."""

import numpy as np
import openpyxl
import pytest

import exports
from exports import ACC_M_S2, DEG, GYR_RAD_S, TIME_S, G, table
from kneelab import InputError
from kneelab.formats.describe import describe
from kneelab.formats.detect import read, read_sensor
from kneelab.formats.streams import Hints

IMU = ["acc_m_s2", "gyr_rad_s"]
PLAIN = "acc_x_g acc_y_g acc_z_g gyr_x_deg_s gyr_y_deg_s gyr_z_deg_s"
OTHER = np.hstack([0 * G + 0.5, DEG[::-1]])
STAMPS = np.datetime64("2024-03-31T23:59:59") + np.round(1e6 * TIME_S).astype("m8[us]")


def rows(*columns, between=","):
    return table("-", *columns, between=between).partition("\n")[2]


def stamped(form):
    return [stamp.strftime(form) for stamp in STAMPS.tolist()]


def each_with_its_time(*signals):
    return [column for values in np.hstack(signals).T for column in (TIME_S, values)]


def shimmer(time, unit, stamps):
    names = [f"S_{kind}_{a}_CAL" for kind in ("Accel_LN", "Accel_WR", "Gyro") for a in "XYZ"]
    units = ",".join([unit, *["m/(s^2)"] * 6, *["deg/s"] * 3])
    return f"{time},{','.join(names)}\n{units}\n" + rows(stamps, 0 * G, ACC_M_S2, DEG)


CHANNELS = [f"{k} {a} ({u})" for k, u in (("ACC", "G"), ("GYRO", "deg/s")) for a in "XYZ"]
FORMS = {
    "a row of units": (
        "t,ax,ay,az,gx,gy,gz\nms,mg,mg,mg,rad/s,rad/s,rad/s\n"
        + rows(1e3 * TIME_S, 1e3 * G, GYR_RAD_S),
        {},
    ),
    "Physilog": (
        "Export\n\nTime [60 hz],Gyro [60 hz],,,Accel [60 hz],,,\nTime,Gyro X,Gyro Y,Gyro Z,Accel X,Accel Y,Accel Z,\n"
        "[s],[deg/s],[deg/s],[deg/s],[g],[g],[g],\n" + rows(TIME_S, DEG, G, [""] * 120),
        {},
    ),
    "APDM, with three rows": (
        "Format=7,11,,,Lumbar,,,12,,,Right Upper Leg,,\nTime"
        + ",Accelerometer,,,Gyroscope,," * 2
        + "\n"
        + ",X,Y,Z" * 4
        + "\n"
        + rows(np.round(1e6 * TIME_S), OTHER, ACC_M_S2, GYR_RAD_S),
        {},
    ),
    "APDM, with the user's label": (
        table(
            [
                "Time",
                *(
                    f"{who}/{k}/{a}"
                    for who in ("Lower", "Upper")
                    for k in ("Acceleration", "Angular Velocity")
                    for a in "XYZ"
                ),
            ],
            TIME_S,
            OTHER,
            ACC_M_S2,
            GYR_RAD_S,
        ),
        {"Upper": "thigh", "Lower": "shank"},
    ),
    "Delsys EMGworks, padded": (
        ",".join(
            f"X[s],Sensor 1: {k} 1.{a} (IM) [{u}]"
            for k, u in (("Acc", "g"), ("Gyro", "deg/sec"))
            for a in "XYZ"
        ).join(["X[s],Sensor 1: EMG 1,", "\n"])
        + rows(TIME_S / 9, TIME_S, *each_with_its_time(G, DEG))
        + rows([[0.3, 1, *[0] * 12], [0.4, 1, *[0] * 12]]),
        {},
    ),
    "Delsys Discover": (
        "Application:, Trigno Discover\nShank (1)"
        + "," * 12
        + "Thigh (2)\nsensor mode: 65"
        + "," * 12
        + "sensor mode: 65\n"
        + ", ".join([f"{name.split(' (')[0]} Time Series (s), {name}" for name in CHANNELS] * 2)
        + "\n"
        + ",".join([", 60 Hz"] * 12)
        + "\n"
        + ",".join([", 0.0167 s"] * 12)
        + "\n"
        + rows(*each_with_its_time(OTHER, G, DEG)),
        {},
    ),
    "Delsys, with rates alone": (
        ",".join(CHANNELS) + "\n" + ",".join(["60 Hz"] * 6) + "\n" + rows(G, DEG),
        {},
    ),
    "MC10": (
        table(
            [
                "Timestamp (microseconds)",
                *(f"Accel {a} (g)" for a in "XYZ"),
                *(f"Gyro {a} (°/s)" for a in "XYZ"),
            ],
            [f"{1.5e15 + 1e6 * t:.0f}" for t in TIME_S],
            G,
            DEG,
        ),
        {},
    ),
    "Noraxon": (
        table(
            [
                '"Time,s"',
                *(
                    f'"Thigh {k} {a} {side},{u}"'
                    for side in ("LT", "RT")
                    for k, u in (("Accel Sensor", "mG"), ("Gyroscope", "deg/s"))
                    for a in "XYZ"
                ),
            ],
            TIME_S,
            OTHER,
            1000 * G,
            DEG,
        ),
        {},
    ),
    "WitMotion, two devices in turn": (
        "time\tDeviceName\tAccX(g)\tAccY(g)\tAccZ(g)\tAsX(°/s)\tAsY(°/s)\tAsZ(°/s)\n"
        + rows(
            np.repeat(stamped("%H:%M:%S.%f"), 2),
            ["WT(a1)", "WT(b2)"] * 120,
            np.hstack([OTHER, G, DEG]).reshape(-1, 6),
            between="\t",
        ),
        {"b2": "thigh"},
    ),
    "Xsens with spaces": (
        "// Update Rate: 60.0Hz\n"
        + table(
            f"PacketCounter SampleTimeFine Year {exports.AXES}",
            np.arange(120),
            [["", ""]] * 120,
            ACC_M_S2,
            GYR_RAD_S,
            between=" ",
        ),
        {},
    ),
    "Shimmer, formatted": (
        shimmer(
            "S_Timestamp_FormattedUnix_CAL",
            "yyyy/mm/dd hh:mm:ss.000",
            stamped("%Y/%m/%d %H:%M:%S.%f"),
        ),
        {},
    ),
    "NumPy's comment sign": ("# " + table(f"time_s {PLAIN}", TIME_S, G, DEG, between="  "), {}),
    "no header": (
        rows(TIME_S, G, DEG, between="\t"),
        dict(zip("1234567", f"time_s {PLAIN}".split(), strict=True)),
    ),
    "no header, from 0": (
        rows(TIME_S, G, DEG, between=" "),
        dict(zip("0123456", f"time_s {PLAIN}".split(), strict=True)),
    ),
    "a map beside other sensors": (
        table(
            f"time_s {PLAIN.replace('acc', 'a_acc').replace('gyr', 'a_gyr')} A B C D E F",
            TIME_S,
            OTHER,
            G,
            DEG,
        ),
        dict(zip("ABCDEF", PLAIN.split(), strict=True)),
    ),
    "a title that names the knee": (
        "Knee study\n2024-01-05 10:00\n" + table(f"time_s {PLAIN}", TIME_S, G, DEG),
        {},
    ),
    "numbered sensors": (
        table(
            ["Time (local)", *(f"{k}{a}{n}" for n in "12" for k in "ag" for a in "xyz")],
            TIME_S,
            OTHER,
            G,
            DEG,
        ),
        {"2": "thigh"},
    ),
    "rows that begin with a label": (
        table(f"task time_s {PLAIN}", ["knee flexion"] * 120, TIME_S, G, DEG),
        {},
    ),
    "a rate above": ("Sample rate:,60,Hz\n" + table(PLAIN, G, DEG), {}),
    "minutes": (table(["Time (min)", *PLAIN.split()], TIME_S / 60, G, DEG), {}),
    "minutes, as an ending": (table(f"time_min {PLAIN}", TIME_S / 60, G, DEG), {}),
    "the day first": (table(f"time {PLAIN}", stamped("%d.%m.%Y %H:%M:%S.%f"), G, DEG), {}),
    "the month first": (table(f"time {PLAIN}", stamped("%m/%d/%Y %I:%M:%S.%f %p"), G, DEG), {}),
    "pasted, with totals": (
        "```\n" + table(f"time_s {PLAIN}", TIME_S, G, DEG) + "Total,1,1,1,1,1,1\n```\n",
        {},
    ),
}


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "file").write_text(text, encoding="utf-8")
        return tmp_path / "file"

    return save


@pytest.mark.parametrize("form", FORMS)
def test_every_layout_gives_the_same_sensor(saved, form):
    text, columns = FORMS[form]
    streams = read_sensor([saved(text)], IMU, hints=Hints(columns, sensor="thigh", side="right"))
    for name, values in zip(IMU, (ACC_M_S2, GYR_RAD_S), strict=True):
        assert streams[name].time_s - streams[name].time_s[0] == pytest.approx(TIME_S, abs=2e-6)
        assert streams[name].values == pytest.approx(values)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (FORMS["no header"][0], "--column 1=time_s"),
        (FORMS["APDM, with the user's label"][0], "several sensors .*'lower=thigh'"),
        (FORMS["WitMotion, two devices in turn"][0], "several sensors"),
        (FORMS["Noraxon"][0], "Give a side"),
        (FORMS["minutes"][0].replace("(min)", "(%)"), "no unit of time"),
        (table(f"time_s other {PLAIN}", TIME_S, G, DEG, between=" "), "fewer values"),
    ],
)
def test_what_would_be_a_guess_is_refused(saved, text, cause):
    with pytest.raises(InputError, match=cause):
        read_sensor([saved(text)], IMU, hints=Hints(sensor="thigh"))


@pytest.mark.parametrize(
    "cells",
    [
        ["-2.5", "990", '"1,234"', '"12,345.5"'],
        ["(2.5)", "990", "1 234", "12'345.5"],
        ['"2,5-"', "９９０", "1.234", '"12.345,5"'],
        ["-2.5 N", "990 N", "1234N", "12345.5 N"],
    ],
)
def test_numbers_as_people_spell_them(saved, cells):
    text = table(["time_s", "reading (N)"], [0, 1, 2, 3], cells)
    assert list(read(saved(text)).streams["reading"].values) == [-2.5, 990, 1234, 12345.5]


@pytest.mark.parametrize(("burst", "backlog"), [(4, 0), (10, 0), (30, 0), (2, 150)])
def test_stamps_in_bursts_give_the_sensors_own_rate(saved, burst, backlog):
    rng, numbers = np.random.default_rng(0), np.arange(1500)
    sent = np.maximum((numbers // burst + 1) * burst, backlog)
    arrived_s = sent / 100 + rng.uniform(0, 0.004, 2000)[sent]
    for n in numbers[1:]:
        arrived_s[n] = max(arrived_s[n], arrived_s[n - 1] + rng.uniform(3e-4, 1e-3))
    about = describe(saved(table("time_s reading", arrived_s, np.sin(numbers / 16))))
    assert about["rate_hz"] == pytest.approx(100, rel=0.005)
    assert about["lost_samples"] == 0
    assert "in bursts" in about["notes"][0]


def test_a_sheet_of_notes_may_come_first(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Recorded on Monday"])
    sheet = book.create_sheet()
    for row in (["time_s", "reading"], [0, 5], [1, 6], [2, 7]):
        sheet.append(row)
    book.save(tmp_path / "a.xlsx")
    assert list(read(tmp_path / "a.xlsx").streams["reading"].values) == [5, 6, 7]


def test_the_other_side_and_other_sensors_are_named(saved):
    text = FORMS["Noraxon"][0]
    assert "This is the first" in describe(saved(text))["notes"][0]
    hints = Hints(sensor="thigh", side="right")
    only_left = saved(
        table(["time_s", *(f"left_{name}" for name in PLAIN.split())], TIME_S, G, DEG)
    )
    assert "named left" in read(only_left, hints=hints).streams["acc_m_s2"].notes[0]


def test_long_losses_are_no_bursts(saved):
    numbers = np.flatnonzero(np.arange(3000) % 100 < 20)
    about = describe(saved(table("time_s reading", numbers / 100, np.sin(numbers / 23))))
    assert (about["rate_hz"], about["lost_samples"]) == (100, 29 * 80)
