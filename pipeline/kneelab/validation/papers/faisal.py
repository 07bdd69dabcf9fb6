"""Values printed in Faisal et al. 2021, doi:10.1109/JSEN.2020.3044784."""

import pandas as pd

COHORT = {"cohort": "paper: Faisal", "people": 70, "youngest_years": 18, "oldest_years": 86}
KALMAN_RELATIVE_TIME = 120
TABLE_III = {"concordance": 0.9577, "precision": 0.9753, "accuracy": 0.9820}
TABLE_IV = pd.DataFrame(
    [("normal", 19.86, 20.07, 0.21, 1.1), ("fast", 26.21, 27.40, 1.19, 4.5)],
    columns=["condition", "video_mm", "imu_mm", "error_of_means_mm", "error_percent"],
)
# Section V-A: mean errors of ten people on a taped 65 m.
ERRORS_PERCENT = {"gait_speed": 2.1, "stride_length": 1.7, "cadence": 1.2}
WORST_PERCENT = {"worst_speed_error_percent": 3.8, "worst_length_error_percent": 3.3}

FEATURES = [
    "knee_range_deg",
    "thigh_range_deg",
    "shank_range_deg",
    "stride_length_m",
    "cadence_steps_min",
    "gait_speed_m_s",
    "clearance_mm",
]
TABLE_V = pd.DataFrame(
    [
        ("18–30", "M", 51.8, 34.7, 27.1, 1.39, 107, 1.25, 19.19),
        ("18–30", "F", 54.6, 37.1, 25.4, 1.29, 114, 1.26, 19.18),
        ("31–50", "M", 47.5, 32.5, 23.6, 1.33, 110, 1.20, 18.71),
        ("31–50", "F", 49.7, 35.2, 22.2, 1.27, 115, 1.19, 18.83),
        ("51–86", "M", 45.2, 27.2, 20.0, 1.27, 112, 1.14, 17.66),
        ("51–86", "F", 46.2, 29.5, 19.8, 1.25, 119, 1.14, 17.17),
    ],
    columns=["age_group", "sex", *FEATURES],
)
TABLE_V_OVERALL = dict(zip(FEATURES, (49.2, 33.2, 23.1, 1.29, 113, 1.20, 18.50), strict=True))

_GROUPS = TABLE_V[["age_group", "sex"]]
# The gyroscope's energies are printed in units of 10⁴.
TABLE_VI = _GROUPS.join(
    pd.DataFrame(
        [
            (50.37, 170.96, 18.88, 123.45, 29.13, 38.17),
            (50.97, 212.79, 10.47, 106.98, 42.05, 44.31),
            (52.46, 178.03, 16.18, 139.71, 20.46, 41.41),
            (62.58, 222.74, 26.31, 143.32, 38.76, 48.81),
            (69.95, 224.22, 29.96, 63.39, 85.17, 40.44),
            (83.86, 286.17, 30.05, 61.59, 105.16, 48.50),
        ],
        columns=[
            *(f"gyr_{axis}_energy_1e4_deg2_s2" for axis in "xyz"),
            *(f"acc_{axis}_energy_g2" for axis in "xyz"),
        ],
    )
)
TABLE_VII = _GROUPS.assign(muscle_pressure_pa=[1802.0, 1460.0, 1637.0, 1359.0, 1439.0, 1136.0])
# Section V-B.
TEMPERATURE = {"skin_temperature_c": 30.26, "skin_temperature_c_sd": 0.93, "people": 70}
CONDUCTANCE = pd.DataFrame(
    {"condition": ["dry", "wet"], "people": 2, "skin_conductance_us": [38.0, 46.0]}
)
# Section V-A: the standard deviation between visits, as a share of the mean.
VARIATION_PERCENT = 7.5
