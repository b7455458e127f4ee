profile: belts
recording: {file: a.edf, start: 2026-01-05T08:00:00Z, channels: [thorax, abdomen]}
