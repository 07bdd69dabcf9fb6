# Every scientific choice of the study. Names carry units; comments give the source.
# "ours" marks a value that no paper gives. docs/methods.md and docs/departures.md explain those.

simulation:
  seed: 2021
  faisal:
    people: 70                # Faisal III-C
    walk_m: 200.0             # Faisal III-C
    filmed_people: 6          # ours: the paper does not say how many had a video reference
    taped_people: 10          # Faisal V-A
    taped_m: 65.0             # Faisal V-A
    returning_people: 10      # ours: the paper does not say how many came twice
    wet_people: 2             # Faisal V-B
  oubre:
    people: 17                # Oubre III-B
    walks_per_speed: 20       # Oubre III-B
    slack_deg: 2.0            # ours: the string hangs slack below this flexion
    play_mm: 3.0              # ours: hysteresis of the string in its guides
    wrong_zero_deg: 25.0      # ours: error of the last person's 0° reading
  wang:
    people: 10                # Wang II-B
    repeats: 1                # of each distance and flight; the paper's 30 would take far longer
    counted_strides: 100      # Wang III-B
  akhavanhezaveh:
    people: 10                # ours: each walks normally and stiffly; the paper had three people
    stiff_swing_deg: 28.0     # ours: mean peak flexion of a stiff knee
    turning_s: 270.0          # Akhavanhezaveh 3.1; for each axis of the rotation stage
  teague:
    people: 6                 # ours: every second one has a swollen, clicking knee; the paper had one person
    cycles: 10                # Teague III-C
    sweeps: 10                # Teague III-C
    swelling_share: 0.15      # ours: by which swelling lowers the extracellular resistance
  clinic:
    people: 4                 # ours: they do short tasks, and share one walk with each kind of device fault
  trial:                      # all ours: two groups of patients, before and after a treatment
    people: 12
    missing_people: 1         # they miss the second visit
    lack_deg: 20.0            # of the affected knee's range in walking, on average
    gain_deg: 12.0            # of that, what the treatment gives back
    relief: 2.0               # points of pain, out of ten, that the treatment takes away
  effects:                    # per decade of age, or women minus men
    height_female_m: -0.13              # ours; stride length follows height
    stride_per_decade_m: -0.018         # this and the rest follow the trends of Faisal's Table V
    stride_female_m: 0.04               # at equal height
    cadence_per_decade_steps_min: 1.1
    cadence_female_steps_min: 6.0
    swing_per_decade_deg: -1.7          # peak knee flexion
    swing_female_deg: 2.0
    clearance_per_decade_mm: -0.4
    pressure_per_decade_pa: -78.0       # this and the next follow Faisal's Table VII
    pressure_female_pa: -308.0
  sensors:                    # standard deviations unless stated; ours unless stated
    rate_hz: 50.0             # Faisal IV-A; as set on the device
    rate_error_share: 0.013   # at most; a real MetaWear set to 100 Hz ran at 98.7 Hz
    clock_error_s: 0.003
    lost_share: 0.005         # mean share of packets
    crooked_deg: 5.0          # of the mounting, about each axis
    wobble_deg: 2.0           # size of the thigh's ringing after heel strike
    bulge_deg_per_deg: 0.06   # tilt of the thigh sensor by muscle, per degree of flexion
    gain_error_share: 0.005
    acc_noise_m_s2: 0.03
    acc_bias_m_s2: 0.08
    gyr_noise_deg_s: 0.15
    gyr_bias_deg_s: 0.7

preprocess:
  cutoff_hz: 12.0             # Faisal IV-A
  order: 5                    # Faisal IV-A
  rate_hz: 50.0               # Faisal IV-A
  recommended_rate_hz: 100.0  # ours
  longest_gap_s: 0.15         # ours: no longer gap is bridged

string:
  rate_hz: 50.0               # Oubre III-A
  cutoff_hz: 5.0              # Oubre III-C; for the reading and for the forests' output
  order: 2                    # Oubre III-C
  sound_rest_deg: 30.0        # ours: a walking reference that rests further from 0° is excluded

angle:
  time_constant_s: 0.25       # Faisal eq. 5
  standing_s: 0.5             # ours: window in which standing is sought
  kalman_acc_sd_deg: 20.0     # ours, as are the next two: the paper gives no Kalman settings
  kalman_gyr_sd_deg_s: 20.0
  kalman_bias_sd_deg_s2: 1.0
  straightest_deg: 2.0        # ours: the recommended zero when no pose was measured
  soft_tissue_share: null     # of the bend in walking; null is the fitted one, and 0 suits a rigid brace

gait:
  peak_share: 0.5             # ours: a mid-swing peak reaches this share of the fastest (published)
  shortest_stride_s: 0.6      # ours (published)
  longest_stride_s: 3.0       # ours (published)
  knee_height_share: 0.285    # of body height, for r in Faisal's eq. 7 where it was not measured
  turn_deg: 20.0              # ours: a stride that turns further is not steady (recommended)
  edge_strides: 2             # ours: strides at each end of a bout that are not steady (recommended)

activity:                     # all ours
  standing_deg: 35.0          # a thigh that leans less than this from its standing pose is upright
  sitting_deg: 50.0           # one that leans more is seated or lying, and a standing shank leans less
  lying_deg: 70.0             # lying, if the shank then leans more than this too
  seated_s: 1.5               # the thigh rests this long on a seat, and less at the bottom of a squat
  flight_strides: 2           # the fewest strides of one leg that make a flight of stairs
  fast_share: 0.95            # of the steady strides are slower than the fast speed
  least_worn_h: 10.0          # a day that was worn for less is left out, if a longer one exists
  utc_offset_h: 0.0           # added to the files' dates, so that a day starts at local midnight

measures:                     # all ours
  velocity_cutoff_hz: 10.0    # the angle is filtered at this before its velocity is taken
  least_range_deg: 8.0        # a smaller movement is no repetition
  least_range_share: 0.3      # nor is one below this share of the recording's usual repetition
  resting_share: 0.1          # of its peak velocity: slower, a repetition has not begun or is over
  rise_thigh_deg: 40.0        # the thigh swings at least this far in a rise from a chair
  fall_m_s: 1.5               # a leg gains at least this speed downwards before it lands from a jump

forest:
  seed: 2020
  trees: 100                  # Oubre III-C
  derivatives: 3              # Oubre III-C
  leaf_rows: 5                # ours, as is the next: the paper gives only the number of trees
  row_share: 0.1              # of the training rows, drawn for each tree
  outlier_z: 3.0              # ours: Oubre's outlier had z = 3.6
  context_s: 0.6              # ours: seen on each side of a sample (recommended)
  inner_folds: 4              # ours: groups of training people for choosing a model (recommended)
  interval_share: 0.9         # ours: what a prediction interval should cover (recommended)

events:
  swing_peak_deg: 25.0        # ours: a swing stands this far above its surroundings
  warp_share: 0.1             # ours: of a cycle, the furthest that time may be warped

groups:
  age_limits_years: [18, 30, 50, 86]      # Faisal V-B: 18 to 30, 31 to 50, 51 to 86
  conditions: ["", normal, preferred]     # ours: the walks that count as ordinary
  small_group: 5                          # ours: a group of fewer people is marked

wavelets:
  wavelet: db4                # ours: the paper names none. Any of haar, db, sym and coif
  level: 8                    # Faisal IV-F
  published_p: 0.009          # Faisal V-B

skin:
  bias_ohm: 100000.0          # ours: R_B of Faisal's eq. 16, which the paper does not give
  thermistor_ohm: 100000.0    # Faisal III-A; at 25 °C
  beta_k: 3974.0              # Faisal eq. 17
  pad_diameter_mm: 12.7       # the sensitive area of an FSR 402, from its data sheet
  rail_counts: 5              # ours: this near to either end of the scale is open or shorted (recommended)
  sound_share: 0.5            # ours: with fewer sound samples there is no value (recommended)

kneepad:
  rate_hz: 50.0               # Wang II-A
  knee_limits_deg: [40.0, 20.0]   # Wang II-F: for healthy and for impaired walking
  knee_rate_deg_s: 150.0      # Wang II-F: 3° a sample at 50 Hz; its other reading needs this
  thigh_rate_deg_s: -100.0    # Wang II-F: -2° a sample at 50 Hz
  distances_m: [10.0, 33.0]   # Wang III-D; cut from treadmill walks
  usual_speed_m_s: 1.1        # ours: the least that counts as Wang's pace. Fukuchi's young adults choose 1.27 ± 0.14
  calibration_s: 12.0         # ours: the start of a walk, from which the stream learns the mounting

orientation:
  beta_rad_s: 0.04            # Akhavanhezaveh 3.1
  swept_betas_rad_s: [0.005, 0.01, 0.02, 0.04, 0.08, 0.16, 0.32, 0.64]   # ours
  rest_s: 1.0                 # Akhavanhezaveh 2.1: 50 samples at 50 Hz give the gyroscope's bias

screen:
  threshold: 0.5              # Akhavanhezaveh 2.1
  impaired_conditions: [stiff_knee]   # ours: what the screen should flag, against groups.conditions

norm:                         # all ours. The fitted coefficients are in the package's gait/norm.yaml
  imu_error_deg: 3.0          # the RMS error of an IMU's angle without its offset, about as notebook 24 finds it
  imu_range_error_deg: 5.5    # the same for its range. These two widen the band and the limits
  largest_gain: 1.35          # a range up to this many times the norm's is no deviation. docs/methods.md says why
  healthy_conditions: ["", normal, preferred, slow, fast, treadmill, varied_speed]   # should lie within the norm
  patient_conditions: [patient]                      # ordinary walks of people who are not healthy
  stiff_conditions: [stiff_knee, acted_stiff_knee]   # what the deviation should tell from both, in the same cohort
  older_years: 60.0           # healthy people of this age or more are counted apart

sounds:
  low_hz: 1000.0              # Teague III-C
  high_hz: 10000.0            # Teague III-C
  click_ratio: 2.5            # ours: a click is this much louder than the background
  apart_s: 0.015              # ours: closer peaks are one click

vibration:                    # all ours
  seed: 2012
  swing_s: 3.7                # every recording is cut to this
  folds: 10
  impaired_conditions: [pathological, swollen]   # every other recording counts as normal
  permutations: 199

impedance:
  low_hz: 5000.0              # Teague II-B
  high_hz: 100000.0           # Teague II-B: its sweep ends at 99,605 Hz
  tolerance_ohm: 1.0          # Teague IV-C

profile:                      # all ours
  age_within_years: 10.0      # peers have the same sex, and an age this close
  fewest_peers: 5             # with fewer, everyone else in the cohort stands in
  # These are compared with other people's ordinary knees, and any other condition with its like.
  impaired_conditions: [stiff_knee, opposite_stiff_knee, knee_replacement, swollen, pathological]
  greatest_z: 5.0             # no measure adds more than this to the index

sensitivity:                  # all ours: other values, tried one at a time
  cutoffs_hz: [4.0, 8.0, 12.0, 20.0]
  time_constants_s: [0.1, 0.25, 1.0, 4.0]
  wavelets: [haar, db4, sym8]
  age_limits_years: [[18, 30, 50, 86], [18, 35, 60, 86], [18, 40, 65, 86], [18, 50, 86]]
  outlier_z: [1.5, 2.0, 3.0, 100.0]

statistics:
  seed: 1989
  alpha: 0.05                 # Faisal V-B; also sets the intervals' level
  power: 0.8                  # ours: the chance that a full study should have of finding an effect
  resamples: 2000             # ours: the most shuffles in a test of whole curves
  shuffles: 199               # ours: for baselines of what luck would give
