# Written by `kneelab run` from the project's dvc.yaml. Edit that one.
vars:
- study: public
  folder: data/public/study
stages:
  prepare:
    desc: Check the parameters, and fingerprint the code of each stage
    cmd: kneelab _prepare ${study}
    deps:
    - params.yaml
    - notebooks
    - pipeline/kneelab
    outs:
    - data/${study}/code
    wdir: ../..
  inputs:
    desc: List the raw files with their hashes
    cmd: kneelab _inputs ${study}
    deps:
    - data/${study}/code/inputs.txt
    - ${folder}
    outs:
    - data/${study}/inputs
    wdir: ../..
  01_participants:
    desc: Who took part, how much was recorded, and what is missing
    cmd: kneelab _stage 01_participants ${study}
    deps:
    - data/${study}/code/01_participants.txt
    - data/${study}/inputs/roster.tsv
    outs:
    - data/${study}/derived/about
    - data/${study}/derived/roster
    - data/${study}/chapters/01_participants
    wdir: ../..
  02_preprocessing:
    desc: Filters and one common clock
    cmd: kneelab _stage 02_preprocessing ${study}
    deps:
    - data/${study}/code/02_preprocessing.txt
    - data/${study}/inputs/recordings.tsv
    - data/${study}/derived/about
    params:
    - preprocess
    - string
    outs:
    - data/${study}/derived/imu
    - data/${study}/derived/references
    - data/${study}/derived/string
    - data/${study}/chapters/02_preprocessing
    wdir: ../..
  03_angle_fusion:
    desc: Knee angle from thigh and shank
    meta:
      needs:
      - thigh
    cmd: kneelab _stage 03_angle_fusion ${study}
    deps:
    - data/${study}/code/03_angle_fusion.txt
    - data/${study}/derived/about
    - data/${study}/derived/roster
    - data/${study}/derived/imu
    params:
    - angle
    outs:
    - data/${study}/derived/angles
    - data/${study}/chapters/03_angle_fusion
    wdir: ../..
  04_gait_features:
    desc: Strides and their features
    meta:
      needs:
      - thigh
    cmd: kneelab _stage 04_gait_features ${study}
    deps:
    - data/${study}/code/04_gait_features.txt
    - data/${study}/derived/about
    - data/${study}/derived/roster
    - data/${study}/derived/imu
    - data/${study}/derived/angles
    params:
    - gait
    outs:
    - data/${study}/derived/strides
    - data/${study}/derived/gait
    - data/${study}/chapters/04_gait_features
    wdir: ../..
  05_concordance:
    desc: Angles and gait against their references
    meta:
      needs:
      - knee_reference
      - foot_reference
      - force_plate
      - known_distance
    cmd: kneelab _stage 05_concordance ${study}
    deps:
    - data/${study}/code/05_concordance.txt
    - data/${study}/derived/about
    - data/${study}/derived/roster
    - data/${study}/derived/imu
    - data/${study}/derived/references
    - data/${study}/derived/angles
    - data/${study}/derived/strides
    - data/${study}/derived/gait
    - data/${study}/truth
    params:
    - angle
    - gait
    - profile
    - statistics
    outs:
    - data/${study}/chapters/05_concordance
    wdir: ../..
  06_random_forest:
    desc: Knee angle from a string, leaving one subject out
    meta:
      needs:
      - string
    cmd: kneelab _stage 06_random_forest ${study}
    deps:
    - data/${study}/code/06_random_forest.txt
    - data/${study}/derived/about
    - data/${study}/derived/string
    - data/${study}/truth
    params:
    - string
    - forest
    - statistics
    outs:
    - data/${study}/derived/predictions
    - data/${study}/chapters/06_random_forest
    wdir: ../..
  07_gait_events:
    desc: Four moments of the cycle, and ANOVA across speeds
    meta:
      needs:
      - string
    cmd: kneelab _stage 07_gait_events ${study}
    deps:
    - data/${study}/code/07_gait_events.txt
    - data/${study}/derived/about
    - data/${study}/derived/roster
    - data/${study}/derived/predictions
    params:
    - string
    - events
    - statistics
    outs:
    - data/${study}/chapters/07_gait_events
    wdir: ../..
  08_age_and_sex:
    desc: Gait by age and sex
    meta:
      needs:
      - ages
    cmd: kneelab _stage 08_age_and_sex ${study}
    deps:
    - data/${study}/code/08_age_and_sex.txt
    - data/${study}/derived/about
    - data/${study}/derived/roster
    - data/${study}/derived/gait
    params:
    - groups
    - statistics
    outs:
    - data/${study}/chapters/08_age_and_sex
    wdir: ../..
  09_wavelets:
    desc: Wavelet packet energies, and the bands that differ
    meta:
      needs:
      - thigh
    cmd: kneelab _stage 09_wavelets ${study}
    deps:
    - data/${study}/code/09_wavelets.txt
    - data/${study}/derived/about
    - data/${study}/derived/roster
    - data/${study}/derived/imu
    - data/${study}/derived/strides
    - data/${study}/derived/gait
    params:
    - wavelets
    - groups
    - statistics
    outs:
    - data/${study}/derived/energies
    - data/${study}/chapters/09_wavelets
    wdir: ../..
  10_skin:
    desc: Skin temperature, muscle pressure and skin conductance
    meta:
      needs:
      - skin
    cmd: kneelab _stage 10_skin ${study}
    deps:
    - data/${study}/code/10_skin.txt
    - data/${study}/derived/about
    - data/${study}/inputs/skin.tsv
    - data/${study}/truth
    params:
    - skin
    - groups
    - statistics
    outs:
    - data/${study}/derived/skin
    - data/${study}/chapters/10_skin
    wdir: ../..
  11_repeatability:
    desc: The same people in two visits
    meta:
      needs:
      - retest
    cmd: kneelab _stage 11_repeatability ${study}
    deps:
    - data/${study}/code/11_repeatability.txt
    - data/${study}/derived/about
    - data/${study}/derived/roster
    - data/${study}/derived/gait
    params:
    - groups
    - statistics
    outs:
    - data/${study}/chapters/11_repeatability
    wdir: ../..
  12_ikneepad:
    desc: Stride counts and distance by thresholds and geometry
    meta:
      needs:
      - knee_reference
      - force_plate
      - known_distance
    cmd: kneelab _stage 12_ikneepad ${study}
    deps:
    - data/${study}/code/12_ikneepad.txt
    - data/${study}/derived/about
    - data/${study}/derived/roster
    - data/${study}/derived/imu
    - data/${study}/derived/references
    - data/${study}/derived/angles
    - data/${study}/derived/strides
    - data/${study}/truth
    params:
    - kneepad
    - profile
    - statistics
    outs:
    - data/${study}/chapters/12_ikneepad
    wdir: ../..
  13_real_time:
    desc: A causal stream against the offline result
    meta:
      needs:
      - thigh
    cmd: kneelab _stage 13_real_time ${study}
    deps:
    - data/${study}/code/13_real_time.txt
    - data/${study}/derived/about
    - data/${study}/derived/roster
    - data/${study}/derived/imu
    - data/${study}/derived/angles
    - data/${study}/derived/strides
    - data/${study}/derived/gait
    params:
    - kneepad
    - statistics
    outs:
    - data/${study}/chapters/13_real_time
    wdir: ../..
  14_orientation:
    desc: The gradient-descent filter against a reference
    meta:
      needs:
      - orientation
    cmd: kneelab _stage 14_orientation ${study}
    deps:
    - data/${study}/code/14_orientation.txt
    - data/${study}/derived/about
    - data/${study}/inputs/orientation.tsv
    params:
    - orientation
    outs:
    - data/${study}/chapters/14_orientation
    wdir: ../..
  15_screening:
    desc: The correlation screen for a stiff knee
    meta:
      needs:
      - thigh
    cmd: kneelab _stage 15_screening ${study}
    deps:
    - data/${study}/code/15_screening.txt
    - data/${study}/derived/about
    - data/${study}/inputs/recordings.tsv
    - data/${study}/derived/imu
    - data/${study}/derived/angles
    - data/${study}/derived/strides
    params:
    - screen
    - norm
    - orientation
    - groups
    - statistics
    outs:
    - data/${study}/derived/screen
    - data/${study}/chapters/15_screening
    wdir: ../..
  16_lost_samples:
    desc: Every stream's rate, jitter and gaps
    cmd: kneelab _stage 16_lost_samples ${study}
    deps:
    - data/${study}/code/16_lost_samples.txt
    - data/${study}/derived/about
    - data/${study}/inputs/recordings.tsv
    params:
    - preprocess
    outs:
    - data/${study}/chapters/16_lost_samples
    wdir: ../..
  17_joint_sounds:
    desc: Clicks, and whether they recur at the same angles
    meta:
      needs:
      - audio
    cmd: kneelab _stage 17_joint_sounds ${study}
    deps:
    - data/${study}/code/17_joint_sounds.txt
    - data/${study}/derived/about
    - data/${study}/inputs/audio.tsv
    - data/${study}/derived/angles
    - data/${study}/truth
    params:
    - sounds
    - statistics
    outs:
    - data/${study}/derived/clicks
    - data/${study}/chapters/17_joint_sounds
    wdir: ../..
  18_vibration:
    desc: Normal against pathological vibration
    meta:
      needs:
      - audio
    cmd: kneelab _stage 18_vibration ${study}
    deps:
    - data/${study}/code/18_vibration.txt
    - data/${study}/derived/about
    - data/${study}/inputs/audio.tsv
    params:
    - vibration
    - statistics
    outs:
    - data/${study}/derived/vibration
    - data/${study}/chapters/18_vibration
    wdir: ../..
  19_bioimpedance:
    desc: Sweeps, circuit fits and swelling
    meta:
      needs:
      - impedance
      - fitted_sweeps
      - known_loads
    cmd: kneelab _stage 19_bioimpedance ${study}
    deps:
    - data/${study}/code/19_bioimpedance.txt
    - data/${study}/derived/about
    - data/${study}/inputs/impedance.tsv
    - data/${study}/truth
    params:
    - impedance
    - statistics
    outs:
    - data/${study}/derived/tissue
    - data/${study}/chapters/19_bioimpedance
    wdir: ../..
  20_profile:
    desc: Every measure of each participant's knees
    cmd: kneelab _stage 20_profile ${study}
    deps:
    - data/${study}/code/20_profile.txt
    - data/${study}/derived/about
    - data/${study}/derived/roster
    - data/${study}/derived/gait
    - data/${study}/derived/predictions
    - data/${study}/derived/energies
    - data/${study}/derived/skin
    - data/${study}/derived/screen
    - data/${study}/derived/clicks
    - data/${study}/derived/vibration
    - data/${study}/derived/tissue
    params:
    - profile
    - groups
    - statistics
    outs:
    - data/${study}/chapters/20_profile
    wdir: ../..
  21_sensitivity:
    desc: The headline results under other choices
    meta:
      needs:
      - ages
      - knee_reference
      - force_plate
      - known_distance
      - string
    cmd: kneelab _stage 21_sensitivity ${study}
    deps:
    - data/${study}/code/21_sensitivity.txt
    - data/${study}/inputs/recordings.tsv
    - data/${study}/derived/about
    - data/${study}/derived/roster
    - data/${study}/derived/imu
    - data/${study}/derived/references
    - data/${study}/derived/angles
    - data/${study}/derived/strides
    - data/${study}/derived/gait
    - data/${study}/derived/predictions
    params:
    - sensitivity
    - preprocess
    - angle
    - gait
    - wavelets
    - groups
    - statistics
    outs:
    - data/${study}/chapters/21_sensitivity
    wdir: ../..
  22_scoreboard:
    desc: What became of every leg, by cohort and task
    meta:
      needs:
      - thigh
      - shank
    cmd: kneelab _stage 22_scoreboard ${study}
    deps:
    - data/${study}/code/22_scoreboard.txt
    - data/${study}/derived/about
    - data/${study}/derived/roster
    - data/${study}/derived/imu
    - data/${study}/derived/references
    - data/${study}/derived/angles
    - data/${study}/derived/gait
    - data/${study}/truth
    params:
    - statistics
    outs:
    - data/${study}/chapters/22_scoreboard
    wdir: ../..
  23_knee_measures:
    desc: The knee's curve and its landmarks, and the repetitions of each exercise
    meta:
      needs:
      - thigh
    cmd: kneelab _stage 23_knee_measures ${study}
    deps:
    - data/${study}/code/23_knee_measures.txt
    - data/${study}/derived/about
    - data/${study}/derived/roster
    - data/${study}/derived/imu
    - data/${study}/derived/references
    - data/${study}/derived/angles
    - data/${study}/derived/strides
    - data/${study}/truth
    params:
    - measures
    outs:
    - data/${study}/derived/measures
    - data/${study}/chapters/23_knee_measures
    wdir: ../..
  24_laboratories:
    desc: The angle's correction and interval, in laboratories left out
    meta:
      needs:
      - knee_reference
    cmd: kneelab _stage 24_laboratories ${study}
    deps:
    - data/${study}/code/24_laboratories.txt
    - data/${study}/derived/about
    - data/${study}/derived/roster
    - data/${study}/derived/imu
    - data/${study}/derived/references
    params:
    - angle
    - statistics
    outs:
    - data/${study}/chapters/24_laboratories
    wdir: ../..
  25_norm:
    desc: Each knee's curve against healthy walking
    meta:
      needs:
      - thigh
    cmd: kneelab _stage 25_norm ${study}
    deps:
    - data/${study}/code/25_norm.txt
    - data/${study}/derived/about
    - data/${study}/derived/roster
    - data/${study}/derived/angles
    - data/${study}/derived/strides
    - data/${study}/derived/screen
    - data/${study}/truth
    params:
    - norm
    - statistics
    outs:
    - data/${study}/chapters/25_norm
    wdir: ../..
  26_activities:
    desc: Activities through a day, stairs, and the timed up-and-go test
    meta:
      needs:
      - thigh
    cmd: kneelab _stage 26_activities ${study}
    deps:
    - data/${study}/code/26_activities.txt
    - data/${study}/inputs/recordings.tsv
    - data/${study}/derived/about
    - data/${study}/derived/imu
    - data/${study}/derived/angles
    - data/${study}/derived/strides
    - data/${study}/truth
    params:
    - preprocess
    - angle
    - gait
    - activity
    outs:
    - data/${study}/derived/activity
    - data/${study}/chapters/26_activities
    wdir: ../..
  27_design:
    desc: The design, and a row for each person, visit, leg and outcome
    cmd: kneelab _stage 27_design ${study}
    deps:
    - data/${study}/code/27_design.txt
    - data/${study}/inputs/all.tsv
    - data/${study}/derived/about
    - data/${study}/derived/gait
    - data/${study}/derived/measures
    - data/${study}/derived/activity
    - data/${study}/derived/screen
    - data/${study}/derived/clicks
    - data/${study}/derived/tissue
    - data/${study}/derived/skin
    outs:
    - data/${study}/derived/outcomes
    - data/${study}/chapters/27_design
    wdir: ../..
  28_effects:
    desc: Effects of group, visit and side
    meta:
      needs:
      - comparison
    cmd: kneelab _stage 28_effects ${study}
    deps:
    - data/${study}/code/28_effects.txt
    - data/${study}/inputs/all.tsv
    - data/${study}/derived/about
    - data/${study}/derived/outcomes
    - data/${study}/derived/measures
    params:
    - statistics
    outs:
    - data/${study}/chapters/28_effects
    wdir: ../..
  29_changes:
    desc: Symmetry, and each person's change
    meta:
      needs:
      - second_visit
      - affected_side
    cmd: kneelab _stage 29_changes ${study}
    deps:
    - data/${study}/code/29_changes.txt
    - data/${study}/inputs/all.tsv
    - data/${study}/derived/about
    - data/${study}/derived/outcomes
    - data/${study}/derived/measures
    params:
    - statistics
    outs:
    - data/${study}/chapters/29_changes
    wdir: ../..
  95_claims:
    desc: Each claim of the papers, with its verdict
    cmd: kneelab _stage 95_claims ${study}
    deps:
    - data/${study}/code/95_claims.txt
    - data/${study}/derived/about
    - data/${study}/truth
    - data/${study}/chapters/03_angle_fusion
    - data/${study}/chapters/05_concordance
    - data/${study}/chapters/06_random_forest
    - data/${study}/chapters/07_gait_events
    - data/${study}/chapters/08_age_and_sex
    - data/${study}/chapters/09_wavelets
    - data/${study}/chapters/10_skin
    - data/${study}/chapters/11_repeatability
    - data/${study}/chapters/12_ikneepad
    - data/${study}/chapters/14_orientation
    - data/${study}/chapters/15_screening
    - data/${study}/chapters/16_lost_samples
    - data/${study}/chapters/19_bioimpedance
    params:
    - statistics
    outs:
    - data/${study}/chapters/95_claims
    wdir: ../..
  99_report:
    desc: Bind the chapters into one report
    cmd: kneelab _stage 99_report ${study}
    deps:
    - data/${study}/code/99_report.txt
    - data/${study}/derived/about
    - data/${study}/derived/roster
    - data/${study}/inputs
    - data/${study}/chapters
    outs:
    - reports/${study}/index.html
    - reports/${study}/provenance.html
    - reports/${study}/provenance.json
    - reports/${study}/attention.txt
    - reports/${study}/methods.md
    - reports/${study}/exclusions.csv
    - reports/${study}/inputs
    - reports/${study}/tables
    - reports/${study}/figures
    - reports/${study}/notebooks
    - reports/${study}/participants
    - reports/${study}/papers
    - reports/${study}/chapters
    - reports/${study}/search.js
    - reports/${study}/report.html
    - reports/${study}/report.pdf
    metrics:
    - reports/${study}/metrics.json
    wdir: ../..
  adapt:
    desc: Adapt the downloaded public sets into a study folder
    cmd: kneelab _adapt
    deps:
    - data/public/downloads
    - data/public/code/adapt.txt
    outs:
    - ${folder}
    - data/${study}/truth
    wdir: ../..
  90_simulator_check:
    desc: The simulator beside the real recordings
    cmd: kneelab _stage 90_simulator_check ${study}
    deps:
    - data/public/code/90_simulator_check.txt
    - data/public/derived/about
    - data/public/derived/roster
    - data/public/derived/imu
    - data/public/derived/angles
    - data/public/derived/strides
    params:
    - simulation
    - preprocess
    - angle
    - gait
    outs:
    - data/public/chapters/90_simulator_check
    wdir: ../..
