# Each paper's tables and figures, in its own order, and what they show, in our words.
# `ours` names the report's tables and figures that stand for it. `not_rebuilt` says why none does.
# `needs` is what a study must have, for the line that stands where it has none.

Faisal:
  source: Faisal et al. 2021
  about: Two IMUs and three skin sensors on 70 adults, compared by age and sex.
  items:
    - {label: Fig. 1, shows: The system as a whole, not_rebuilt: It is a drawing.}
    - {label: Table I, shows: Other ways to monitor a joint, not_rebuilt: It reviews other work and has no data.}
    - {label: Table II, shows: The sensors' specifications, not_rebuilt: These come from data sheets. Those that the equations need are in params.yaml.}
    - {label: Fig. 2, shows: The wiring and the brace, not_rebuilt: It is a circuit and a photograph.}
    - {label: Fig. 3, shows: The knee's angle between two sensors, not_rebuilt: It is a drawing. Notebook 3 gives its equations.}
    - {label: Fig. 4, shows: The steps of the fusion, not_rebuilt: It is a block diagram. Notebook 3 draws each step's signal.}
    - {label: Fig. 5, shows: Stride length and foot clearance, not_rebuilt: It is a drawing.}
    - {label: Fig. 6, shows: The heel's path in one cycle, ours: [figure stride], needs: a walk with IMUs}
    - {label: Fig. 7, shows: The video set-up, not_rebuilt: It is a photograph.}
    - {label: Fig. 8, shows: "The knee angle by two filters and by video", ours: [figure angle_fusion, figure angle_reference], needs: a trial with IMUs}
    - {label: Table III, shows: Concordance with the video, ours: [table angle_readings, table concordance], needs: a reference angle}
    - {label: Table IV, shows: Foot clearance against the video, ours: [table foot_clearance], needs: a video of the foot}
    - {label: Section V-A, shows: "Errors of length, speed and cadence, and the variation between visits",
       ours: [table gait_errors, table length_readings, table variation], needs: a known distance or a second visit}
    - {label: Fig. 9, shows: Gait by age and sex, ours: [figure age_and_sex_*], needs: walks with an age and a sex}
    - {label: Table V, shows: The same as numbers, ours: [table age_and_sex, table contrasts], needs: walks with an age and a sex}
    - {label: Fig. 10, shows: Wavelet energies by age and sex, ours: [figure wavelet_energies], needs: IMU walks with an age and a sex}
    - {label: Table VI, shows: The same as numbers, ours: [table wavelet_energies, table energy_contrasts], needs: IMU walks with an age and a sex}
    - {label: Fig. 11, shows: Muscle pressure by age and sex, ours: [figure muscle_pressure], needs: the pressure sensor}
    - {label: Table VII, shows: The same as numbers, ours: [table muscle_pressure], needs: the pressure sensor}

Oubre:
  source: Oubre et al. 2020
  about: A string across the kneecap and two random forests, on 17 adults.
  items:
    - {label: Fig. 1, shows: The sensor and its parts, not_rebuilt: It is a photograph.}
    - {label: Fig. 2, shows: The steps of the analysis, not_rebuilt: It is a block diagram. Notebook 6 follows it.}
    - {label: Table 1, shows: Errors at each speed, ours: [table string_speeds, table string_models, table string_ablation], needs: a string sensor}
    - {label: Fig. 3, shows: Each person's error, ours: [figure string_people], needs: a string sensor}
    - {label: Fig. 4, shows: Every estimate against its reference, ours: [figure string_samples, table string_r_squared], needs: a string sensor}
    - {label: Fig. 5, shows: The mean gait cycle, ours: [figure mean_cycles], needs: a string sensor}
    - {label: Table 2, shows: Four moments of the cycle, ours: [table gait_events, table event_errors, table string_anova], needs: a string sensor}
    - {label: Fig. 6, shows: The angle against the forests' inputs, ours: [figure string_inputs], needs: a string sensor}

Wang:
  source: Wang et al.
  about: The iKneePad, which counts strides by two thresholds and measures them by geometry, on ten adults.
  items:
    - {label: Fig. 1, shows: The pad and its app, not_rebuilt: It is a photograph.}
    - {label: Fig. 2, shows: The signs of the angles, not_rebuilt: It is a drawing. Our signs are the same.}
    - {label: Fig. 3, shows: The knee's angle in two poses, not_rebuilt: It is a drawing.}
    - {label: Fig. 4, shows: The five parts of a stride, not_rebuilt: It is a drawing. Notebook 12 gives each part's size.}
    - {label: Fig. 5, shows: The angles on level ground and on stairs, ours: [figure kneepad_angles], needs: a walk with a known count or length}
    - {label: Fig. 6, shows: The pad beside its reference, not_rebuilt: It is a photograph.}
    - {label: Sections III-B and III-C, shows: Strides counted, ours: [figure kneepad_speeds, table kneepad_speeds, table kneepad_counts], needs: counted strides}
    - {label: Table I, shows: Each person's errors of angle and distance, ours: [table kneepad_angles, table kneepad_distance, table kneepad_people],
       needs: a reference angle or a known distance}

Akhavanhezaveh:
  source: Abbasi-Kesbi 2021
  about: An orientation filter, and a screen for impaired gait that was tried on three people.
  items:
    - {label: Fig. 1, shows: The transmitter and the receiver, not_rebuilt: It is a circuit.}
    - {label: Fig. 2, shows: Their boards, not_rebuilt: It is a photograph.}
    - {label: Fig. 3, shows: The machine that turns the sensor, not_rebuilt: It is a drawing.}
    - {label: Figs. 4 to 6, shows: The filter against its reference, ours: ["figure orientation_[0-9]", table orientation_largest], needs: an orientation with a reference}
    - {label: Table 1, shows: Static and dynamic errors, ours: [table orientation], needs: an orientation with a reference}
    - {label: Fig. 7, shows: Where the sensors sit, not_rebuilt: It is a photograph.}
    - {label: Table 2, shows: The volunteers, ours: [table screen_people], needs: normal and impaired walks}
    - {label: Figs. 8 to 10, shows: Euler angles in impaired and healthy walking, ours: [figure euler_angles], needs: "normal and impaired walks, with magnetometers"}
    - {label: Table 3, shows: Their correlations, ours: [table screen_scores, table screen_accuracy], needs: normal and impaired walks}

Teague:
  source: Teague et al. 2020
  about: A brace with microphones, bioimpedance, IMUs and thermometers, shown on one person. It is a paper about hardware, and fits no model.
  items:
    - {label: Fig. 1, shows: The brace and its uses, not_rebuilt: It is a drawing.}
    - {label: Fig. 2, shows: The two boards, not_rebuilt: It is a circuit and photographs.}
    - {label: Fig. 3, shows: The brace's parts, not_rebuilt: It is a photograph and drawings.}
    - {label: Fig. 4, shows: The stencil that places the sensors, not_rebuilt: It is a drawing and photographs.}
    - {label: Fig. 5(a), shows: Joint sounds beside the knee's angle, ours: [figure joint_sounds, figure click_angles], needs: sound with a knee angle}
    - {label: Fig. 5(b), shows: Ten impedance sweeps and their mean, ours: [figure impedance, table impedance_repeats], needs: repeated sweeps of a knee}
    - {label: Table I, shows: The audio board's specifications, not_rebuilt: "Its power, size and gain can be measured only on the board."}
    - {label: Table II, shows: "The main board's specifications, of which only the rates can be checked", ours: [table clocks], needs: recordings with time stamps}
