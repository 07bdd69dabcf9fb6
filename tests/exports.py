"""A small file in each device's form, from known values."""

import ezc3d
import numpy as np
from scipy.spatial.transform import Rotation

TIME_S = np.arange(120) / 60
GYR_RAD_S = np.outer(1 + 0.2 * np.sin(TIME_S), [0.6, 0, 0.8])
POSE = Rotation.from_rotvec(np.cumsum(GYR_RAD_S, axis=0) / 60)
ACC_M_S2 = POSE.apply([0, 0, 9.81], inverse=True)
KNEE_DEG = 30 - 28 * np.cos(6 * TIME_S)
AXES = "Acc_X Acc_Y Acc_Z Gyr_X Gyr_Y Gyr_Z"
G, DEG = ACC_M_S2 / 9.80665, np.degrees(GYR_RAD_S)


def table(names, *columns, between=","):
    names = names.split() if isinstance(names, str) else names
    rows = [
        [cell if isinstance(cell, str) else f"{cell:.13g}" for cell in row]
        for row in np.column_stack([np.asarray(c, object) for c in columns])
    ]
    return "".join(between.join(row) + "\n" for row in [names, *rows])


def xsens(above, names="", *extra):
    return above + table(
        f"PacketCounter {AXES} {names}",
        (65_500 + np.arange(120)) % 2**16,
        ACC_M_S2,
        GYR_RAD_S,
        *extra,
        between="\t",
    )


MATRIX = " ".join(f"Mat[{row}][{column}]" for column in "123" for row in "123")
IMUS = {
    "Xsens with a rate": xsens("// Update Rate: 60.0Hz\n"),
    "Xsens with a wrong rate": xsens(
        "// Update Rate: 100.0Hz\n",
        "Quat_q0 Quat_q1 Quat_q2 Quat_q3",
        POSE.as_quat(scalar_first=True),
    ),
    "Xsens with matrices": xsens("// General\n", MATRIX, POSE.inv().as_matrix().reshape(-1, 9)),
    "Xsens with increments": xsens("// General\n", "VelInc_X VelInc_Y VelInc_Z", ACC_M_S2 / 60),
    "DOT": "sep=,\nDeviceTag:,a\n\n"
    + table(
        f"PacketCounter SampleTimeFine {AXES}",
        np.arange(120),
        np.round(2**32 - 5e5 + 1e6 * TIME_S) % 2**32,
        ACC_M_S2,
        DEG,
    ),
    "x-io": table(
        [
            "Timestamp (us)",
            *(f"Gyroscope {a} (deg/s)" for a in "XYZ"),
            *(f"Accelerometer {a} (g)" for a in "XYZ"),
        ],
        1e6 * TIME_S,
        DEG,
        G,
    ),
    "short names, no units": table("timestamp ax ay az gx gy gz", 1000 * TIME_S, G, DEG),
    "brackets": table(
        ["Time (ms)", *(f"Accel{a} [mg]" for a in "XYZ"), *(f"Gyro{a} [°/s]" for a in "XYZ")],
        1000 * TIME_S,
        1000 * G,
        DEG,
    ),
    "dates": table(
        f"Time {AXES}",
        np.datetime_as_string(np.datetime64("2024-05-01") + (1e9 * TIME_S).astype("m8[ns]")),
        ACC_M_S2,
        GYR_RAD_S,
    ),
    "two sensors": table(
        ["time_s", *(f"{who}_{name}" for who in ("shank", "thigh") for name in AXES.split())],
        TIME_S,
        0 * G + 5,
        DEG,
        ACC_M_S2,
        GYR_RAD_S,
    ),
}
FRAMES = np.arange(1, 121)
KNEES = {
    "Vicon": "Devices\n1000\n,,Force\nFrame,Sub Frame,Fx\n,,N\n1,0,5\n\nModel Outputs\n60\n,,A:LKneeAngles,,,A:RKneeAngles,,\n"
    + table(
        ["Frame,Sub Frame,X,Y,Z,X,Y,Z\n,,deg,deg,deg,deg,deg,deg"],
        FRAMES,
        np.tile([0, 9, 0, 0], (120, 1)),
        -KNEE_DEG,
        np.zeros((120, 2)),
    )
    + "\nTrajectories\n60\n,,A:Heel\nFrame,Sub Frame,X\n,,mm\n1,0,7\n",
    "Visual3D": "\ta.c3d\ta.c3d\ta.c3d\n"
    "\tTIME\tRight Knee Angles\tRight Knee Angles\n"
    "\tFRAME_NUMBERS\tLINK_MODEL_BASED\tLINK_MODEL_BASED\n\tORIGINAL\tORIGINAL\tORIGINAL\n"
    + table("ITEM 0 X Y", FRAMES, TIME_S, -KNEE_DEG, 0 * TIME_S, between="\t"),
    "plain, straight at 180°": table(
        ["Time (s)", "Right knee angle (deg)"], TIME_S, 180 - KNEE_DEG
    ),
    "plain, in radians": table("time_s knee_flexion_rad", TIME_S, np.radians(KNEE_DEG)),
}


def write_c3d(path):
    file, points = ezc3d.c3d(), np.ones((4, 2, 120))
    file["parameters"]["POINT"]["RATE"]["value"] = [60]
    file["parameters"]["POINT"]["LABELS"]["value"] = ["Heel", "A:RKneeAngles"]
    points[0, 1] = KNEE_DEG
    points[:3, 1, 50] = np.nan
    file["data"]["points"] = points
    file.write(str(path))
