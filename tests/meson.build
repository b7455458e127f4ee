check = dependency('check')
product = [base, config, dsp, hal, model, patient, recording, report, sim, storage, trend, uplink]

# Linked whole against only what it uses, a folder that calls across the layout does not build.
foreach folder, built : libraries
  executable(
    'layout_' + folder,
    'tools/nothing.c',
    link_whole: built['library'],
    dependencies: built['uses'],
  )
endforeach

support_sources = files(
  'support/belts_body.c',
  'support/course_rig.c',
  'support/infant_bench.c',
  'support/main.c',
  'support/outings.c',
  'support/oxygen_run.c',
  'support/pap_night.c',
  'support/patient_rig.c',
  'support/trend_rig.c',
  'support/shutter_bench.c',
)
support = static_library('support', support_sources, dependencies: [product, check])

units = [
  'adherence',
  'baseline',
  'belts_fit',
  'belts_monitor',
  'chart',
  'civil',
  'combined',
  'commands',
  'config',
  'config_edit',
  'courses',
  'csv',
  'decode',
  'episodes',
  'fir',
  'flow',
  'handover',
  'hours',
  'learning',
  'no_breathing',
  'oximeter_frames',
  'oximeter_watch',
  'oximetry',
  'oximetry_alerts',
  'oxygen_machine',
  'oxygen_monitor',
  'oxygen_ripple',
  'oxygen_scenes',
  'oxygen_simulator',
  'pap_events',
  'pap_measures',
  'patient',
  'patient_status',
  'prescription',
  'presence',
  'reassurance',
  'patient_undated',
  'rate_alerts',
  'queues',
  'reminders',
  'receiver',
  'sensor_timing',
  'shutter',
  'signals',
  'slot',
  'slot_rates',
  'sql',
  'storage',
  'sustained',
  'text',
  'trend',
  'units',
  'use',
  'ventilator',
]
foreach name : units
  program = executable(
    'test_' + name,
    'unit/test_' + name + '.c',
    link_with: support,
    dependencies: [product, daemon, ward, check],
  )
  test(name, program, timeout: 900)
endforeach

subdir('accuracy')

# Programs that the other tests run.
tools = [
  'courier',
  'draw_rate',
  'dump_recording',
  'poll_modbus',
  'read_sensor',
  'sample_messages',
]
foreach name : tools
  executable(name, 'tools' / name + '.c', dependencies: [product, systemd])
endforeach

# For LD_PRELOAD.
shims = [
  'clock_shim',
  'disk_shim',
]
foreach name : shims
  shared_module(
    name,
    'tools' / name + '.c',
    name_prefix: '',
    include_directories: root,
    override_options: ['b_sanitize=none'],
  )
endforeach
