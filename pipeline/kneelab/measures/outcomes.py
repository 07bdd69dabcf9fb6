"""What a study can compare. Each outcome is named as in summary.json, and defined in a line."""

_LANDMARKS = {
    "contact_flexion_deg": "Knee flexion at heel strike",
    "stance_peak_deg": "The most knee flexion in the first half of stance",
    "stance_least_deg": "The least knee flexion in stance",
    "toe_off_flexion_deg": "Knee flexion at toe-off",
    "swing_peak_deg": "The most knee flexion in swing",
    "knee_peak_deg": "The most knee flexion in a stride",
    "extension_deficit_deg": "How far short of straight the knee stayed, by a measured zero",
    "repetition_depth_deg": "The most knee flexion in a repetition",
    "repetition_straightest_deg": "The least knee flexion in a repetition",
}
NEED_A_ZERO = list(_LANDMARKS)
# Both legs cover the same ground, so each is a reading of the same thing.
OF_BOTH_LEGS = ["gait_speed_m_s", "stride_length_m", "cadence_steps_min", "stride_time_s"]
OF_BOTH_LEGS += ["distance_m", "stride_count"]
OF_MOVEMENT = {
    "knee_range_deg": "The knee's most flexion in a stride, less its least",
    "gait_speed_m_s": "Walking speed",
    "stride_length_m": "Distance from one heel strike to the next of the same foot",
    "knee_deviation_deg": "Distance of the knee's curve from the healthy norm",
    "cadence_steps_min": "Steps in a minute",
    "stride_time_s": "Time from one heel strike to the next of the same foot",
    "stance_percent": "The share of a stride in which the foot is down",
    "clearance_mm": "The ankle's lowest lift in mid-swing",
    "thigh_range_deg": "The thigh's swing in a stride",
    "shank_range_deg": "The shank's swing in a stride",
    "loading_range_deg": "Stance peak less flexion at heel strike",
    "peak_flexion_velocity_deg_s": "The knee's fastest bending in a stride",
    "peak_extension_velocity_deg_s": "The knee's fastest straightening in a stride",
    "stride_time_cv_percent": "Standard deviation of stride time, over its mean",
    "stride_length_cv_percent": "Standard deviation of stride length, over its mean",
    "gait_speed_cv_percent": "Standard deviation of speed between strides, over its mean",
    "stance_cv_percent": "Standard deviation of the stance share, over its mean",
    "clearance_sd_mm": "Standard deviation of clearance between strides",
    "repetition_range_deg": "The most knee flexion in a repetition, less the least",
    "repetition_count": "Repetitions in a trial",
    "repetition_duration_s": "The time that a repetition takes",
    "repetition_peak_flexion_velocity_deg_s": "The knee's fastest bending in a repetition",
    "repetition_peak_extension_velocity_deg_s": "The knee's fastest straightening in a repetition",
    **_LANDMARKS,
}
_GAITS = {"upstairs": "up stairs", "downstairs": "down stairs", "running": "in running"}
OF_STAIRS_AND_RUNS = {
    f"{gait}_{name}": f"{meaning} {words}"
    for gait, words in _GAITS.items()
    for name, meaning in (
        ("stride_count", "Strides"),
        ("cadence_steps_min", "Steps in a minute"),
        ("knee_range_deg", "The knee's range in a stride"),
    )
}
# A study takes the mean of these over a recording's whole days.
TIMES_OF_A_DAY = {
    "worn_h": "Hours of a day in which the sensors were worn",
    **{f"{name}_min": f"Time spent {name}" for name in ("lying", "sitting", "standing", "walking")},
    **{f"{gait}_min": f"Time spent {words.replace('in ', '')}" for gait, words in _GAITS.items()},
    "other_min": "Time that was worn, and fits no activity or cannot be trusted",
}
MOVES_OF_A_DAY = {
    "step_count": "Steps in any gait: twice the strides of the leg that wore the sensors",
    **{
        f"bouts_{span}_count": f"Bouts of walking, stairs or running of {span.replace('_', ' ')}"
        for span in ("under_10s", "10s_to_30s", "30s_to_60s", "over_60s")
    },
    "typical_speed_m_s": "The median speed of a day's steady level strides",
    "fast_speed_m_s": "The speed that only the fastest of those pass: by default, one in twenty",
    "sit_to_stand_count": "Rises from a chair",
    "upstairs_flight_count": "Flights of stairs gone up, each from one landing to the next",
    "downstairs_flight_count": "Flights of stairs gone down",
}
BANDS_OF_A_DAY = {
    f"flexion_{band}_min": f"Time with the knee bent {band.replace('_', ' ')}°"
    for band in ("below_15", "15_to_30", "30_to_60", "60_to_90", "over_90")
}
OF_UP_AND_GO = {
    "tug_total_s": "The timed up-and-go test, from the thigh's first movement until it rests on the seat",
    "tug_rise_s": "Its rise from the chair, until the thigh is upright",
    "tug_walk_out_s": "Its walk to the turn",
    "tug_turn_s": "Its turn",
    "tug_walk_back_s": "Its walk back",
    "tug_turn_to_sit_s": "Its second turn, until the thigh starts to sink",
    "tug_sit_down_s": "Its sitting down",
}
OF_BOTH_LEGS += [*TIMES_OF_A_DAY, *MOVES_OF_A_DAY, *OF_UP_AND_GO]
OF_BOTH_LEGS += [name for name in OF_STAIRS_AND_RUNS if "knee" not in name]
NEED_A_ZERO += BANDS_OF_A_DAY
# In most studies the protocol sets the first two, and the deviation does the third's job better.
ONLY_IF_NAMED = {
    "distance_m": "The distance that was walked in a trial",
    "stride_count": "Strides in a trial",
    "screening_score": "The correlation of thigh and shank",
}
OUTCOMES = (
    OF_MOVEMENT
    | TIMES_OF_A_DAY
    | MOVES_OF_A_DAY
    | BANDS_OF_A_DAY
    | OF_STAIRS_AND_RUNS
    | OF_UP_AND_GO
    | ONLY_IF_NAMED
    | {
        "click_count": "Clicks in the knee's sound, in a trial",
        "r_extracellular_ohm": "The knee's extracellular resistance",
        "r_intracellular_ohm": "The knee's intracellular resistance",
        "skin_temperature_c": "Temperature of the skin",
    }
)
