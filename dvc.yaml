# The study's table of contents. `dvc repro` runs the simulated study. `kneelab run` derives the
# pipeline of any other from this file, as studies/<name>/dvc.yaml.
#
# code/<stage>.txt stands for a stage's notebook and all the package code that it imports.
# derived/ passes from stage to stage. chapters/ goes into the report.

vars:
  - study: simulated
    folder: data/simulated/study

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

  simulate:
    desc: Write the simulated people's raw files, and keep their truth apart
    cmd: kneelab _simulate
    deps:
      - data/${study}/code/simulate.txt
    params: [simulation]
    outs:
      - ${folder}
      - data/${study}/truth

  01_participants:
    desc: Who took part, how much was recorded, and what is missing
    cmd: kneelab _stage 01_participants ${study}
    deps:
      - data/${study}/code/01_participants.txt
      - ${folder}
    outs:
      - data/${study}/derived/about
      - data/${study}/derived/roster
      - data/${study}/chapters/01_participants

  02_preprocessing:
    desc: Filters and one common clock
    cmd: kneelab _stage 02_preprocessing ${study}
    deps:
      - data/${study}/code/02_preprocessing.txt
      - ${folder}
      - data/${study}/derived/about
    params: [preprocess, string]
    outs:
      - data/${study}/derived/imu
      - data/${study}/derived/references
      - data/${study}/derived/string
      - data/${study}/chapters/02_preprocessing

  03_angle_fusion:
    desc: Knee angle from thigh and shank
    cmd: kneelab _stage 03_angle_fusion ${study}
    deps:
      - data/${study}/code/03_angle_fusion.txt
      - data/${study}/derived/about
      - data/${study}/derived/roster
      - data/${study}/derived/imu
    params: [angle]
    outs:
      - data/${study}/derived/angles
      - data/${study}/chapters/03_angle_fusion

  04_gait_features:
    desc: Strides and their features
    cmd: kneelab _stage 04_gait_features ${study}
    deps:
      - data/${study}/code/04_gait_features.txt
      - data/${study}/derived/about
      - data/${study}/derived/roster
      - data/${study}/derived/imu
      - data/${study}/derived/angles
    params: [gait]
    outs:
      - data/${study}/derived/gait
      - data/${study}/chapters/04_gait_features

  05_concordance:
    desc: Angles and gait against their references
    cmd: kneelab _stage 05_concordance ${study}
    deps:
      - data/${study}/code/05_concordance.txt
      - data/${study}/derived/about
      - data/${study}/derived/roster
      - data/${study}/derived/references
      - data/${study}/derived/angles
      - data/${study}/derived/gait
      - data/${study}/truth
    params: [statistics]
    outs:
      - data/${study}/chapters/05_concordance

  06_random_forest:
    desc: Knee angle from a string, leaving one subject out
    cmd: kneelab _stage 06_random_forest ${study}
    deps:
      - data/${study}/code/06_random_forest.txt
      - data/${study}/derived/about
      - data/${study}/derived/string
      - data/${study}/truth
    params: [string, forest, statistics]
    outs:
      - data/${study}/derived/predictions
      - data/${study}/chapters/06_random_forest

  07_gait_events:
    desc: Four moments of the cycle, and ANOVA across speeds
    cmd: kneelab _stage 07_gait_events ${study}
    deps:
      - data/${study}/code/07_gait_events.txt
      - data/${study}/derived/about
      - data/${study}/derived/roster
      - data/${study}/derived/predictions
    params: [string, events, statistics]
    outs:
      - data/${study}/chapters/07_gait_events

  08_age_and_sex:
    desc: Gait by age and sex
    cmd: kneelab _stage 08_age_and_sex ${study}
    deps:
      - data/${study}/code/08_age_and_sex.txt
      - data/${study}/derived/about
      - data/${study}/derived/roster
      - data/${study}/derived/gait
    params: [groups, statistics]
    outs:
      - data/${study}/chapters/08_age_and_sex

  09_report:
    desc: Bind the chapters into one report
    cmd: kneelab _stage 09_report ${study}
    deps:
      - data/${study}/code/09_report.txt
      - data/${study}/derived/about
      - data/${study}/chapters
    outs:
      - reports/${study}/index.html
      - reports/${study}/tables
      - reports/${study}/figures
      - reports/${study}/notebooks
    metrics:
      - reports/${study}/metrics.json
