walking: {slope: -0.044, landing_bend_deg: -0.054, thigh_back_share: 6.302, least_support_g: 4.409, stride_time_s: 2.559, unrest: -32.576, constant: -3.114}
upstairs: {slope: 2.800, landing_bend_deg: 0.053, thigh_back_share: -5.226, least_support_g: -0.025, stride_time_s: 3.726, unrest: 17.452, constant: -2.491}
downstairs: {slope: -3.256, landing_bend_deg: 0.018, thigh_back_share: -5.885, least_support_g: -0.180, stride_time_s: -0.685, unrest: -10.969, constant: 4.093}
running: {slope: 0.500, landing_bend_deg: -0.016, thigh_back_share: 4.808, least_support_g: -4.204, stride_time_s: -5.600, unrest: 26.093, constant: 1.512}
