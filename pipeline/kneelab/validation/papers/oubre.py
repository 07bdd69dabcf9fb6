"""Values printed in Oubre et al. 2020, doi:10.1109/TBME.2020.2988438."""

import pandas as pd

COHORT = {"cohort": "paper: Oubre", "people": 17, "female": 9, "male": 8}
COHORT |= {"age_years": 21.9, "age_years_sd": 3.7}

_ERRORS = ["people", "rmse_deg", "rmse_deg_sd", "mae_deg", "mae_deg_sd"]
TABLE_1 = pd.DataFrame(
    [
        ("all", 16, 5.0, 1.0, 3.9, 0.8),
        ("slow", 16, 5.0, 1.2, 4.1, 0.9),
        ("preferred", 16, 4.8, 1.3, 3.8, 1.0),
        ("fast", 16, 4.7, 1.0, 3.8, 0.8),
    ],
    columns=["condition", *_ERRORS],
)
# Section IV.
MODELS = pd.DataFrame(
    [
        ("paper", "kept", 17, 5.5, 2.2, 4.5, 2.2),
        ("paper", "removed", 16, 5.0, 1.0, 3.9, 0.8),
        ("paper, no derivatives", "removed", 16, 7.6, 1.8, 5.9, 1.3),
    ],
    columns=["method", "outliers", *_ERRORS],
)
R_SQUARED = 0.94
SPEED_P = {"rmse_deg": "0.79", "mae_deg": "0.70"}
ABLATION_P = "< 0.01"

_CONDITIONS = ["all", "slow", "preferred", "fast"]
# Reference and its SD, estimate and its SD, RMSE; in the order of _CONDITIONS.
_TABLE_2 = {
    "heel strike": [
        (-3.3, 3.6, 1.9, 3.7, 6.9),
        (-4.1, 3.1, 2.2, 3.9, 7.5),
        (-4.0, 3.4, 1.4, 3.6, 7.1),
        (-1.6, 3.8, 2.1, 3.4, 5.8),
    ],
    "stance peak": [
        (11.3, 6.5, 12.8, 6.4, 4.7),
        (8.5, 5.7, 10.5, 6.4, 4.9),
        (11.4, 4.9, 12.9, 4.6, 4.0),
        (15.2, 7.1, 15.9, 7.0, 5.2),
    ],
    "toe-off": [
        (3.3, 5.1, 4.1, 4.0, 4.8),
        (2.7, 4.1, 4.2, 4.0, 4.2),
        (3.3, 5.0, 3.1, 2.1, 5.0),
        (4.1, 6.2, 5.0, 5.3, 5.3),
    ],
    "swing peak": [
        (62.5, 4.9, 61.3, 5.0, 5.5),
        (61.0, 4.3, 61.5, 4.7, 5.4),
        (63.0, 4.5, 61.3, 4.8, 5.2),
        (64.1, 5.4, 61.0, 5.4, 5.9),
    ],
}
TABLE_2 = pd.DataFrame(
    [
        (event, condition, *values)
        for event, rows in _TABLE_2.items()
        for condition, values in zip(_CONDITIONS, rows, strict=True)
    ],
    columns=[
        "event",
        "condition",
        "reference_deg",
        "reference_deg_sd",
        "estimate_deg",
        "estimate_deg_sd",
        "rmse_deg",
    ],
)
TABLE_2_P = {
    "heel strike": "0.09",
    "stance peak": "< 0.01",
    "toe-off": "0.11",
    "swing peak": "< 0.05",
}
TIMING_ERROR_S = {"stance peak": 0.03, "toe-off": 0.03, "swing peak": 0.01}
# For wherever the simulated string is compared across speeds.
ONE_REAL_SPEED = (
    "These three speeds are simulated. The public string recordings have one, "
    "so nothing real shows how the error depends on speed."
)
