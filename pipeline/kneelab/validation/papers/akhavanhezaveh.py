"""Values printed in Akhavanhezaveh and Abbasi-Kesbi 2021, doi:10.1049/htl2.12015."""

import pandas as pd

# The paper turned its sensor about one axis at a time, and gives that axis's error.
TABLE_1 = pd.DataFrame(
    [("static", 0.8, 1.07, 1.56), ("dynamic", 1.01, 1.34, 1.61)],
    columns=["state", "x_deg", "y_deg", "z_deg"],
)
# Section 3.1. Of the three earlier errors in motion that it quotes, this is the least.
LARGEST = {"largest_x_deg": 3.7, "largest_y_deg": 2.8, "largest_z_deg": 3.9}
EARLIER_RMSE_DEG = 3.3
BELOW_EARLIER_PERCENT = 40.0
VOLUNTEERS = pd.DataFrame(
    [
        ("volunteer 1", "patient", 50, 71, 1.79, "M", 0.93, 0.61, 0.85, 0.80),
        ("volunteer 2", "patient", 43, 69, 1.60, "F", 0.97, 0.85, 0.90, 0.91),
        ("volunteer 3", "healthy", 28, 54, 1.65, "F", 0.27, 0.51, 0.50, 0.43),
    ],
    columns=[
        *("participant", "condition", "age_years", "mass_kg", "height_m", "sex"),
        *("roll", "pitch", "yaw", "screening_score"),
    ],
).assign(cohort="paper: Akhavanhezaveh")
