"""Values printed in Wang et al., "IMU-based Smart Knee Pad for Walking Distance and Stride Count
Measurement"."""

import pandas as pd

COHORT = {"cohort": "paper: Wang", "people": 10, "female": 5, "male": 5}
COHORT |= {"age_years": 23.3, "age_years_sd": 3.1, "height_m": 1.714, "mass_kg": 52.4}
# Table I: mean absolute errors of each stride's extremes, and mean errors of the distance.
ANGLE_ERRORS = {"greatest_error_deg": 2.99, "least_error_deg": 1.42}
DISTANCE_ERROR_PERCENT = {"10 m": -2.40, "33 m": -2.26}
COUNTED_PERCENT = 100.0
# The same table, a person at a time, with the distance over 10 m.
PEOPLE = pd.DataFrame(
    {
        "participant": [f"subject {number}" for number in range(1, 11)],
        "greatest_error_deg": [3.5, 2.5, 2.7, 2.9, 3.6, 2.7, 3.4, 2.6, 3.2, 2.8],
        "least_error_deg": [0.9, 1.3, 1.9, 1.7, 1.4, 2.5, 1.0, 1.2, 0.8, 1.5],
        "counted_percent": COUNTED_PERCENT,
        "distance_error_percent": [
            -1.89,
            -1.14,
            -3.58,
            -1.80,
            -1.59,
            -1.51,
            -2.28,
            -3.72,
            -3.48,
            -3.01,
        ],
    }
)
