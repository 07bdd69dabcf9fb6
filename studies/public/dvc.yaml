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
    wdir: ../..
  02_preprocessing:
    desc: Filters and one common clock
    cmd: kneelab _stage 02_preprocessing ${study}
    deps:
    - data/${study}/code/02_preprocessing.txt
    - ${folder}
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
    - data/${study}/derived/gait
    - data/${study}/chapters/04_gait_features
    wdir: ../..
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
    params:
    - statistics
    outs:
    - data/${study}/chapters/05_concordance
    wdir: ../..
  06_random_forest:
    desc: Knee angle from a string, leaving one subject out
    cmd: kneelab _stage 06_random_forest ${study}
    deps:
    - data/${study}/code/06_random_forest.txt
    - data/${study}/derived/about
    - data/${study}/derived/string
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
    wdir: ../..
  adapt:
    desc: Adapt the downloaded public sets into a study folder
    cmd: kneelab _adapt
    deps:
    - data/public/downloads
    - data/public/code/adapt.txt
    outs:
    - ${folder}
    wdir: ../..
  10_simulator_check:
    desc: The simulator beside the real recordings
    cmd: kneelab _stage 10_simulator_check ${study}
    deps:
    - data/public/code/10_simulator_check.txt
    - data/public/derived/about
    - data/public/derived/roster
    - data/public/derived/imu
    - data/public/derived/angles
    - data/public/derived/gait
    params:
    - simulation
    - preprocess
    - angle
    - gait
    outs:
    - data/public/chapters/10_simulator_check
    wdir: ../..
