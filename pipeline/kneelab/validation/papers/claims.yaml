# The papers' claims. A claim takes any key that it lacks from its group.
#
# value, place   what the paper printed, and where. .nan is a claim that it makes in words alone
# main           one of the paper's chief results. These are listed first
# rule           which values agree with it:
#                  error      no more than 1.5 times the value
#                  mean       within 10% of the value
#                  direction  the value's sign. An interval that holds zero and not half the value differs
#                  range      `within`, with the reason beside it
# table, column  the result that tests it
# where          queries for rows in the paper's own conditions. The first that finds rows is used, and of
#                several rows that with the most people. "any" takes every row
# elsewhere      the same, for other conditions, and for those that a study folder cannot vouch for
# elsewhere_in   their table and column, if they are in another
# methods        the table's names for the published and the recommended method
# truth          the simulator's fact that stands in for the value on simulated people
# exact          a result with no interval over people: of a device, of a test, or of the worst person
# needs          what a study must have to test it
# protocol       the paper's conditions
# public         how the public study's differ
# simulated      why the simulated study, at its usual size, does not recover it

Faisal:
  - table: angle_readings
    place: Table III
    rule: range
    within: [0.95, 1.0]       # McBride's band of the paper's own values
    where: ["walks == 'treadmill, from standing'"]
    elsewhere: [any]
    needs: a filmed treadmill walk that starts from standing
    protocol: A treadmill walk after standing, against a video from the side. The sensors are on the front of the leg, 14 cm from the knee.
    public: One person walked on a treadmill after standing, slowly, against 3D markers. The sensors sit elsewhere on the leg in every set.
    simulated: At ordinary speeds the accelerometers feel the leg's own acceleration, and a time constant of 0.25 s lets much of it through.
    claims:
      - {claim: "Knee angle: concordance", value: 0.9577, column: concordance, main: true}
      - {claim: "Knee angle: precision", value: 0.9753, column: precision}
      - {claim: "Knee angle: accuracy", value: 0.9820, column: accuracy}
      - {claim: "The Kalman filter gives a similar angle: concordance of the two", value: .nan, place: "V-A, Fig. 8",
         column: with_published_concordance, methods: [Kalman, ""],
         simulated: "Our Kalman filter trusts the gyroscopes for longer. The paper gives no settings for its own."}
  - table: gait_errors
    place: V-A
    rule: error
    where: ["condition == 'taped'"]
    elsewhere: ["condition in ('normal', 'preferred', '')"]
    needs: a straight walk at their own pace along a tape, with counted steps
    protocol: Ten people walk 65 m in a straight line, against a tape and counted steps. The length from knee to heel is measured.
    public: A slow treadmill walk, against the belt's speed and force plates.
    simulated: The pendulum hangs from a fixed knee, so it leaves out the knee's own travel, and it starts from the filter's shrunken angle. Real legs read short at these speeds too, but by less.
    claims:
      - {claim: "Error of stride length (%)", value: 1.7, column: stride_length_error_percent, main: true,
         elsewhere_in: [length_readings, error_percent], elsewhere: ["walks == 'over the ground'", any],
         public: "Walks of a few metres, mostly against a foot IMU that errs by more than the claim, and with an assumed height."}
      - {claim: "Error of gait speed (%)", value: 2.1, column: gait_speed_error_percent, main: true}
      - {claim: "Error of cadence (%)", value: 1.2, column: cadence_error_percent, main: true}
      - {claim: "Largest error of stride length (%)", value: 3.3, column: worst_length_error_percent, exact: true}
      - {claim: "Largest error of gait speed (%)", value: 3.8, column: worst_speed_error_percent, exact: true}
  - table: foot_clearance
    place: Table IV
    rule: error
    column: error_of_means_mm
    exact: true
    needs: a video of the foot
    protocol: The mean from the IMU against the mean from a video of the shoe, on a treadmill.
    simulated: The formula gives r(1 − cos θ₀), where θ₀ is the shank's tilt as the cycle starts, so it does not follow the foot.
    claims:
      - {claim: "Error of foot clearance, normal walk (mm)", value: 0.21, where: ["condition.str.contains('normal')"]}
      - {claim: "Error of foot clearance, fast walk (mm)", value: 1.19, where: ["condition.str.contains('fast')"]}
  - table: overall_means
    place: Table V
    rule: mean
    column: value
    needs: a walk over the ground at their own pace
    protocol: &cohort Seventy healthy adults aged 18 to 86 walk 200 m at their own pace.
    public: &treadmills Both sets walked on a treadmill. Pearl's was slow and fixed. Fukuchi's features are a laboratory's, with no IMU.
    claims:
      - {claim: "Mean knee range (°)", value: 49.2, elsewhere: ["feature == 'knee_range_deg'"], truth: knee_range_deg,
         simulated: "The accelerometers pull the angle against each swing, which shrinks its range."}
      - {claim: "Mean thigh range (°)", value: 33.2, elsewhere: ["feature == 'thigh_range_deg'"], truth: thigh_range_deg,
         simulated: "The accelerometers pull the angle against each swing, which shrinks its range."}
      - {claim: "Mean shank range (°)", value: 23.1, elsewhere: ["feature == 'shank_range_deg'"], truth: shank_range_deg,
         simulated: "The accelerometers pull the angle against each swing, which shrinks its range."}
      - {claim: "Mean stride length (m)", value: 1.29, elsewhere: ["feature == 'stride_length_m'"], truth: stride_length_m,
         simulated: "The pendulum hangs from a fixed knee, so it leaves out the knee's own travel."}
      - {claim: "Mean cadence (steps/min)", value: 113, elsewhere: ["feature == 'cadence_steps_min'"], truth: cadence_steps_min}
      - {claim: "Mean gait speed (m/s)", value: 1.20, elsewhere: ["feature == 'gait_speed_m_s'"], truth: gait_speed_m_s,
         simulated: "The pendulum hangs from a fixed knee, so it leaves out the knee's own travel."}
      - {claim: "Mean foot clearance (mm)", value: 18.5, elsewhere: ["feature == 'clearance_mm'"], truth: clearance_mm,
         simulated: "The formula depends on the shank's tilt alone, so it does not follow the foot."}
  - table: contrasts
    place: Table V
    rule: direction
    column: oldest_minus_youngest
    needs: young and old among them, walking over the ground at their own pace
    protocol: *cohort
    public: *treadmills
    claims:
      - {claim: "The old have less knee range than the young (°)", value: -7.5, elsewhere: ["feature == 'knee_range_deg'"], truth: swing_per_decade_deg, main: true}
      - {claim: "The old have less thigh range (°)", value: -7.55, elsewhere: ["feature == 'thigh_range_deg'"]}
      - {claim: "The old have less shank range (°)", value: -6.35, elsewhere: ["feature == 'shank_range_deg'"]}
      - {claim: "The old take shorter strides (m)", value: -0.08, elsewhere: ["feature == 'stride_length_m'"], truth: stride_per_decade_m, main: true}
      - {claim: "The old have a higher cadence (steps/min)", value: 5, elsewhere: ["feature == 'cadence_steps_min'"], truth: cadence_per_decade_steps_min}
      - {claim: "The old walk more slowly (m/s)", value: -0.115, elsewhere: ["feature == 'gait_speed_m_s'"]}
      - {claim: "The old have less foot clearance (mm)", value: -1.77, elsewhere: ["feature == 'clearance_mm'"], truth: clearance_per_decade_mm,
         simulated: "The formula depends on the shank's tilt alone, so it does not follow the foot."}
  - table: contrasts
    place: V-B, Table V
    rule: direction
    column: women_minus_men
    needs: women and men among them, walking over the ground at their own pace
    protocol: *cohort
    public: *treadmills
    claims:
      - {claim: "Women take shorter strides than men (m)", value: -0.06, elsewhere: ["feature == 'stride_length_m'"], main: true}
      - {claim: "Women have a higher cadence (steps/min)", value: 6, elsewhere: ["feature == 'cadence_steps_min'"], truth: cadence_female_steps_min}
      - {claim: "Women have more knee range (°)", value: 2.0, elsewhere: ["feature == 'knee_range_deg'"], truth: swing_female_deg,
         simulated: "The 2° that were put in are small beside the spread between people, so seventy of them often miss it."}
      - {claim: "Women have more thigh range (°)", value: 2.4, elsewhere: ["feature == 'thigh_range_deg'"]}
      - {claim: "Women have less shank range (°)", value: -1.1, elsewhere: ["feature == 'shank_range_deg'"]}
  # The paper does not say which bands it summed, so only the signs can be compared.
  - table: energy_contrasts
    place: Table VI
    rule: range
    within: [0, .inf]
    column: oldest_minus_youngest
    needs: young and old, and women and men, among them, walking at their own pace
    protocol: Seventy healthy adults walk 200 m at their own pace. Only the bands that differed between the groups are summed.
    public: Ten people on a slow treadmill. All bands are summed, since ten people choose hardly any.
    claims:
      - {claim: "The old have more sideways acceleration energy (g²)", value: 59.58, elsewhere: ["feature == 'acc_y_energy_g2'"]}
      - {claim: "The old have less lengthwise acceleration energy (g²)", value: -52.72, within: [-.inf, 0], elsewhere: ["feature == 'acc_x_energy_g2'"]}
      - {claim: "The old have more rotation energy about x (10⁴ °²/s²)", value: 26.23, elsewhere: ["feature == 'gyr_x_energy_1e4_deg2_s2'"]}
      - {claim: "The old have more rotation energy about y (10⁴ °²/s²)", value: 63.32, elsewhere: ["feature == 'gyr_y_energy_1e4_deg2_s2'"]}
      - {claim: "The old have more rotation energy about z (10⁴ °²/s²)", value: 15.34, elsewhere: ["feature == 'gyr_z_energy_1e4_deg2_s2'"]}
      - {claim: "Women have more sideways acceleration energy (g²)", value: 17.07, column: women_minus_men, elsewhere: ["feature == 'acc_y_energy_g2'"]}
      - {claim: "Women have more forward acceleration energy (g²)", value: 7.21, column: women_minus_men, elsewhere: ["feature == 'acc_z_energy_g2'"]}
      - {claim: "Women have more rotation energy about x (10⁴ °²/s²)", value: 8.21, column: women_minus_men, elsewhere: ["feature == 'gyr_x_energy_1e4_deg2_s2'"]}
      - {claim: "Women have more rotation energy about y (10⁴ °²/s²)", value: 49.5, column: women_minus_men, elsewhere: ["feature == 'gyr_y_energy_1e4_deg2_s2'"]}
      - {claim: "Women have more rotation energy about z (10⁴ °²/s²)", value: 0.61, column: women_minus_men, elsewhere: ["feature == 'gyr_z_energy_1e4_deg2_s2'"]}
  - place: V-A
    claims:
      - {claim: "Variation between visits (%)", value: 7.5, rule: error, table: variation, column: variation_percent,
         where: ["feature == 'all features'"], needs: two visits,
         protocol: "The same people walk again in like conditions. The paper does not say which of its measures the figure covers.",
         public: "Five people on a treadmill, whose belt holds their speed."}
      # Times depend on the language and the machine, so a factor of three either way is allowed.
      - {claim: "A Kalman filter takes this many times as long", value: 120, rule: range, within: [40, 360], exact: true,
         table: filter_costs, column: relative_time, elsewhere: ["filter == 'Kalman'"], truth: kalman_time, needs: a trial with IMUs,
         protocol: "The paper gives neither its Kalman filter nor how it was timed.", public: "Two compiled loops. Ours has two states."}
  - place: V-B
    rule: mean
    needs: the skin sensors
    protocol: A thermistor and two electrodes on the kneecap, and a pressure pad on the thigh, under a brace.
    claims:
      # A tenth of a Celsius temperature means nothing, so this is the paper's own standard deviation.
      - {claim: "Skin temperature (°C)", value: 30.26, rule: range, within: [29.33, 31.19], table: skin_temperature,
         column: skin_temperature_c, elsewhere: [any], truth: skin_temperature_c}
      - {claim: "Conductance of dry skin (µS)", value: 38, table: skin_conductance, column: skin_conductance_us, elsewhere: ["condition == 'dry'"]}
      - {claim: "Conductance of wet skin (µS)", value: 46, table: skin_conductance, column: skin_conductance_us, elsewhere: ["condition == 'wet'"]}
      - {claim: "Women's muscle pressure is below men's (Pa)", value: -308, place: Table VII, rule: direction, table: pressure_contrasts,
         column: women_minus_men, elsewhere: [any], truth: pressure_female_pa}
      - {claim: "The old have less muscle pressure (Pa)", value: -344, place: Table VII, rule: direction, table: pressure_contrasts,
         column: oldest_minus_youngest, elsewhere: [any], truth: pressure_per_decade_pa}

Oubre:
  - table: string_models
    place: IV
    rule: error
    needs: &string a string on a reel, read with a goniometer, at three speeds
    protocol: &walks Seventeen young adults walk twenty times at each of three speeds, with a string on a reel that was read at 0° and 90°.
    public: &stretch Six adults at one speed, with a stretch sensor that has no reel and no goniometer readings.
    claims:
      - {claim: "String: RMSE, everyone (°)", value: 5.5, column: rmse_deg, elsewhere: ["outliers == 'kept'"], main: true}
      - {claim: "String: MAE, everyone (°)", value: 4.5, column: mae_deg, elsewhere: ["outliers == 'kept'"]}
      - {claim: "String: RMSE without derivatives (°)", value: 7.6, column: rmse_deg, methods: [no derivatives, recommended],
         elsewhere: &removed ["outliers == 'removed'", "outliers == 'kept'"]}
      - {claim: "String: MAE without derivatives (°)", value: 5.9, column: mae_deg, methods: [no derivatives, recommended], elsewhere: *removed}
      # As with an error, the unexplained share may be half as large again.
      - {claim: "String: R² of all samples", value: 0.94, place: "IV, Fig. 4", rule: range, within: [0.91, 1], table: string_r_squared,
         column: r2, elsewhere: [any]}
  - table: string_ablation
    place: IV
    rule: range
    column: difference_deg
    elsewhere: ["comparison == 'no derivatives minus published'"]
    needs: *string
    protocol: *walks
    public: *stretch
    claims:
      # At least half of the paper's gain.
      - {claim: "Derivatives lower the RMSE by (°)", value: 2.6, within: [1.3, .inf], main: true}
      - {claim: "That gain is significant: p below", value: 0.01, within: [0, 0.05], column: published_p, exact: true}
      - {claim: "The earlier cubic model does worse, by (°)", value: .nan, place: V, within: [0, .inf],
         elsewhere: ["comparison == 'cubic minus published'"]}
  - table: string_speeds
    place: Table 1
    rule: error
    column: rmse_deg
    needs: *string
    protocol: *walks
    public: *stretch
    claims:
      - {claim: "String: RMSE without outliers (°)", value: 5.0, elsewhere: ["condition == 'all'"], main: true}
      - {claim: "String: MAE without outliers (°)", value: 3.9, column: mae_deg, elsewhere: ["condition == 'all'"]}
      - {claim: "String: RMSE in slow walks (°)", value: 5.0, elsewhere: ["condition == 'slow'"]}
      - {claim: "String: RMSE at the preferred speed (°)", value: 4.8, elsewhere: ["condition == 'preferred'"]}
      - {claim: "String: RMSE in fast walks (°)", value: 4.7, elsewhere: ["condition == 'fast'"]}
  # A test agrees with the paper's if it falls on the same side of 0.05.
  - table: string_anova
    place: Table 2
    rule: range
    within: [0.05, 1]
    column: published_p
    exact: true
    needs: string walks at three speeds. The public ones have one
    protocol: *walks
    simulated: No effect of speed was put into the simulated string, or kept out of it. The one-way test counts every cycle as a person, so it finds trifles.
    claims:
      - {claim: "The RMSE does not differ between speeds: p", value: 0.79, place: "IV, Table 1", elsewhere: ["measure == 'rmse_deg'"]}
      - {claim: "The MAE does not differ between speeds: p", value: 0.70, place: "IV, Table 1", elsewhere: ["measure == 'mae_deg'"]}
      - {claim: "The error at heel strike does not differ between speeds: p", value: 0.09, elsewhere: ["measure == 'heel strike'"]}
      - {claim: "The error at toe-off does not differ between speeds: p", value: 0.11, elsewhere: ["measure == 'toe-off'"]}
      - {claim: "The error at the stance peak differs between speeds: p below", value: 0.01, within: [0, 0.05], elsewhere: ["measure == 'stance peak'"]}
      - {claim: "The error at the swing peak differs between speeds: p below", value: 0.05, within: [0, 0.05], elsewhere: ["measure == 'swing peak'"]}
  - table: event_errors
    place: Table 2
    rule: error
    column: rmse_deg
    needs: *string
    protocol: *walks
    public: *stretch
    claims:
      - {claim: "RMSE at heel strike (°)", value: 6.9, elsewhere: ["event == 'heel strike'"]}
      - {claim: "RMSE at the stance peak (°)", value: 4.7, elsewhere: ["event == 'stance peak'"]}
      - {claim: "RMSE at toe-off (°)", value: 4.8, elsewhere: ["event == 'toe-off'"]}
      - {claim: "RMSE at the swing peak (°)", value: 5.5, elsewhere: ["event == 'swing peak'"]}
      - {claim: "Timing error of the stance peak (s)", value: 0.03, place: IV, column: timing_error_s, elsewhere: ["event == 'stance peak'"]}
      - {claim: "Timing error of toe-off (s)", value: 0.03, place: IV, column: timing_error_s, elsewhere: ["event == 'toe-off'"]}
      - {claim: "Timing error of the swing peak (s)", value: 0.01, place: IV, column: timing_error_s, elsewhere: ["event == 'swing peak'"]}

Wang:
  - table: kneepad_angles
    place: Table I
    rule: error
    where: ["zero == 'both in standing'"]
    elsewhere: [any]
    needs: a walk with a reference that also saw them stand
    protocol: Ten young adults walk thirty strides, against a second IMU system. Both are set to 0° in standing.
    public: The reference is optical, so unlike a second IMU it does not share the flesh's movement. Only one person's saw them stand.
    simulated: The simulated reference follows the bones, where the paper's second IMU rode on the same flesh.
    claims:
      - {claim: "Error of each stride's greatest angle (°)", value: 2.99, column: greatest_error_deg, main: true}
      - {claim: "Error of each stride's least angle (°)", value: 1.42, column: least_error_deg, main: true}
      - {claim: "The worst person's error of the greatest angle (°)", value: 3.6, column: worst_greatest_error_deg, exact: true}
      - {claim: "The worst person's error of the least angle (°)", value: 2.5, column: worst_least_error_deg, exact: true}
  - table: kneepad_speeds
    place: III-B
    value: 100
    rule: range
    within: [95, 105]         # one stride in twenty
    methods: [Wang 40°, recommended]
    where: ["pace == 'usual' and course == 'any'"]
    elsewhere: ["pace == 'slower' and course == 'any'"]
    needs: counted strides at a young adult's pace
    protocol: Ten young adults walk 100 strides in a straight line at their own pace, and a referee counts.
    public: The paper gives no speed, so 1.1 m/s or more stands for it. Those walks are a few strides long, and are counted by the foot.
    simulated: A stride ends only if the thigh swings back at 100°/s. Some simulated thighs fall just short of that, as slow real ones do.
    claims:
      - {claim: "Strides counted on level ground (%)", column: counted_percent, main: true}
      - {claim: "Strides counted in the worst person (%)", column: least_counted_percent, exact: true,
         where: [], elsewhere: ["pace == 'usual' and course == 'any'", "course == 'any'"]}   # One lost stride is much of a short walk.
  - table: kneepad_counts
    place: III-C
    value: 100
    rule: range
    within: [95, 105]
    column: counted_percent
    methods: [Wang 40°, recommended]
    needs: counted strides on stairs, taken in that way
    protocol: Ten young adults take twelve stairs thirty times, from standing and with the other leg leading.
    public: Flights from daily life, step over step, with no standing for the zero. The strides are counted by the foot's own IMU.
    simulated: The simulated stairs are key frames whose thigh swings back at about 90°/s, or half that step by step. The paper gives no rates to correct them by.
    claims:
      - {claim: "Strides counted upstairs, step over step (%)", where: ["task == 'upstairs' and condition == 'step_over_step'"],
         elsewhere: ["task == 'upstairs' and condition == ''"], main: true}
      - {claim: "Strides counted downstairs, step over step (%)", where: ["task == 'downstairs' and condition == 'step_over_step'"],
         elsewhere: ["task == 'downstairs' and condition == ''"], main: true}
      - {claim: "Strides counted upstairs, step by step (%)", where: ["task == 'upstairs' and condition == 'step_by_step'"]}
      - {claim: "Strides counted downstairs, step by step (%)", where: ["task == 'downstairs' and condition == 'step_by_step'"]}
  - table: kneepad_speeds
    place: Table I
    rule: range
    within: [-3.6, 3.6]       # 1.5 times the larger bias, of either sign
    column: distance_error_percent
    methods: [Wang 40°, recommended]
    where: ["pace == 'usual' and course == '10 m'", "pace == 'usual' and course == 'any'"]
    elsewhere: ["pace == 'slower' and course == 'any'"]
    needs: a walk of known length at a young adult's pace
    protocol: Ten young adults walk the course thirty times at their own pace, with their thigh, shank and foot measured.
    public: The paper gives no speed, so 1.1 m/s or more stands for it. Those walks are 2 to 12 m long, and the leg's lengths are shares of a height that is mostly assumed.
    simulated: The five parts take the hip to stand still, so each stride reads a third short, as on real legs. Slow walkers also lose strides.
    claims:
      - {claim: "Bias of the distance over 10 m (%)", value: -2.40, main: true}
      - {claim: "Bias of the distance over 33 m (%)", value: -2.26, where: ["pace == 'usual' and course == '33 m'"],
         elsewhere: ["course == '33 m'"], public: "Only the slow treadmill walks are this long."}
      - {claim: "The worst person's error of the distance (%)", value: 3.72, rule: error, column: worst_distance_error_percent, exact: true}

Akhavanhezaveh:
  - table: screen_scores
    place: Table 3
    rule: range
    column: screening_score
    main: true
    needs: normal and impaired walks, with magnetometers
    protocol: Two patients who drag a foot and one healthy person take a few slow steps. Both sensors read a roll of 90° in standing.
    public: Healthy people act a stiff knee on a treadmill. Their sensors' axes are turned to the paper's.
    claims:
      - {claim: "Healthy legs correlate below 0.5", value: 0.43, within: [-1, 0.5], where: ["condition == 'normal'"],
         simulated: "The simulated thigh and shank lean and turn as one plane, so two of their three angles agree more than a real leg's. The paper describes nothing to correct that by."}
      - {claim: "Impaired legs correlate above 0.5", value: 0.855, within: [0.5, 1], elsewhere: ["condition == 'stiff_knee'"]}
  - table: orientation
    place: Table 1
    rule: error
    exact: true
    needs: a slow rotation with a reference
    protocol: &stage A machine turns the sensor slowly about one axis at a time, for about 270 s each.
    public: &hand Another sensor, turned by hand about all three axes at once, against cameras.
    claims:
      - {claim: "Dynamic error about x (°)", value: 1.01, column: x_deg, elsewhere: ["state == 'dynamic' and trial.str.contains('stage x|slow rotation')"], main: true}
      - {claim: "Dynamic error about y (°)", value: 1.34, column: y_deg, elsewhere: ["state == 'dynamic' and trial.str.contains('stage y|slow rotation')"], main: true}
      - {claim: "Dynamic error about z (°)", value: 1.61, column: z_deg, elsewhere: ["state == 'dynamic' and trial.str.contains('stage z|slow rotation')"], main: true}
      - {claim: "Static error about x (°)", value: 0.8, column: x_deg, elsewhere: ["state == 'static' and trial.str.contains('stage x|slow rotation')"]}
      - {claim: "Static error about y (°)", value: 1.07, column: y_deg, elsewhere: ["state == 'static' and trial.str.contains('stage y|slow rotation')"]}
      - {claim: "Static error about z (°)", value: 1.56, column: z_deg, elsewhere: ["state == 'static' and trial.str.contains('stage z|slow rotation')"]}
  - table: orientation_largest
    rule: error
    exact: true
    needs: a slow rotation with a reference
    protocol: *stage
    public: *hand
    claims:
      - {claim: "Largest error about x (°)", value: 3.7, place: "3.1, Fig. 4", column: largest_x_deg, elsewhere: ["trial.str.contains('stage x|slow rotation')"]}
      - {claim: "Largest error about y (°)", value: 2.8, place: "3.1, Fig. 5", column: largest_y_deg, elsewhere: ["trial.str.contains('stage y|slow rotation')"]}
      - {claim: "Largest error about z (°)", value: 3.9, place: "3.1, Fig. 6", column: largest_z_deg, elsewhere: ["trial.str.contains('stage z|slow rotation')"]}
      # The paper says "at least".
      - {claim: "The error is lower than in earlier work by (%)", value: 40, place: "3.1", rule: range, within: [40, 100],
         column: below_earlier_work_percent, elsewhere: ["trial.str.contains('stage z|slow rotation')"]}

Teague:
  - table: clocks
    place: IV-B
    rule: range
    exact: true
    needs: the brace itself
    protocol: The brace records until its battery is empty, which takes 9 hours for sound and 35 for the rest.
    claims:
      - {claim: "Blocks of sound lost (%)", value: 0, within: [0, 0], column: lost_percent, elsewhere: ["sensor == 'audio'"], truth: lost_blocks_percent, main: true}
      # One per cent is the most by which the paper's other clocks miss their setting.
      - {claim: "An accelerometer set to 100 Hz runs at (Hz)", value: 107.5, place: Table II, within: [106.4, 108.6], column: rate_hz,
         where: ["cohort == 'teague' and quantity == 'accelerometer' and nominal_hz == 100"]}
      - {claim: "An accelerometer set to 250 Hz runs at (Hz)", value: 255.8, place: Table II, within: [253.2, 258.4], column: rate_hz,
         where: ["cohort == 'teague' and quantity == 'accelerometer' and nominal_hz == 250"]}
      - {claim: "Sweeps lie this close to their mean (Ω)", value: 1, place: "IV-C, Fig. 5(b)", within: [0, 1], table: impedance_repeats,
         column: furthest_ohm, elsewhere: [any], needs: repeated sweeps of a knee, main: true,
         protocol: "Ten sweeps of one healthy man's knee, as he sits with his leg straight."}
