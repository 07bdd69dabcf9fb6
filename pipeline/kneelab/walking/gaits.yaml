walking: {slope: -0.135, landing_bend_deg: -0.054, thigh_back_share: 6.320, least_support_g: 4.372, stride_time_s: 2.678, unrest: -32.044, constant: -3.244}
upstairs: {slope: 2.826, landing_bend_deg: 0.053, thigh_back_share: -5.225, least_support_g: -0.006, stride_time_s: 3.687, unrest: 17.287, constant: -2.454}
downstairs: {slope: -3.199, landing_bend_deg: 0.017, thigh_back_share: -5.908, least_support_g: -0.162, stride_time_s: -0.756, unrest: -11.240, constant: 4.176}
running: {slope: 0.507, landing_bend_deg: -0.017, thigh_back_share: 4.813, least_support_g: -4.203, stride_time_s: -5.610, unrest: 25.996, constant: 1.522}
