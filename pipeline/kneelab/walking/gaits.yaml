# The weight of each cue for each gait. `make refit` writes this file.
# docs/data.md credits hugadb, whose labelled strides they are fitted to.
walking: {slope: 0.17, landing_bend_deg: -0.051, thigh_back_share: 5.91, least_support_g: 3.61, stride_time_s: 2.73, unrest: -31.64, constant: -2.98}
upstairs: {slope: 2.52, landing_bend_deg: 0.056, thigh_back_share: -4.30, least_support_g: -0.05, stride_time_s: 3.42, unrest: 18.14, constant: -2.69}
downstairs: {slope: -2.95, landing_bend_deg: 0.010, thigh_back_share: -6.23, least_support_g: 0.15, stride_time_s: -0.97, unrest: -11.98, constant: 4.45}
running: {slope: 0.26, landing_bend_deg: -0.014, thigh_back_share: 4.62, least_support_g: -3.71, stride_time_s: -5.18, unrest: 25.48, constant: 1.22}
