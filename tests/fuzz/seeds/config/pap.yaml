profile: pap
sensor:
  channels:
    differential: &chip {device: sdp500}
    mask: *chip
trend: {rule: plain, c_threshold_by_month: {may: 0.5}}
storage: {database: breathd.db}
