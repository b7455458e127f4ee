scdoc = find_program('scdoc', native: true)

# In the order of breathctl --help.
sections = files(
  'breathctl/setup.scd',
  'breathctl/join.scd',
  'breathctl/status.scd',
  'breathctl/doctor.scd',
  'breathctl/sensors.scd',
  'breathctl/watch.scd',
  'breathctl/record.scd',
  'breathctl/test-alert.scd',
  'breathctl/outbox.scd',
  'breathctl/listen.scd',
  'breathctl/public-key.scd',
  'breathctl/oximeter.scd',
  'breathctl/report.scd',
  'breathctl/export.scd',
  'breathctl/ack.scd',
  'breathctl/rebaseline.scd',
  'breathctl/limits.scd',
  'breathctl/backup.scd',
  'breathctl/new-patient.scd',
  'breathctl/recordings.scd',
  'breathctl/inspect.scd',
  'breathctl/rate.scd',
  'breathctl/trend.scd',
  'breathctl/pap.scd',
  'breathctl/oximetry.scd',
  'breathctl/belts.scd',
  'breathctl/shutter.scd',
  'breathctl/ventilator.scd',
  'breathctl/calibrate-belts.scd',
  'breathctl/calibrate-venturi.scd',
)

pages = {
  'breathctl.1': ['breathctl/head.scd', sections, 'breathctl/tail.scd'],
  'breathd.8': 'breathd.8.scd',
  'breathd-ward.8': 'breathd-ward.8.scd',
  'breathd.yaml.5': 'breathd.yaml.5.scd',
}
foreach page, parts : pages
  custom_target(
    input: parts,
    output: page,
    command: [find_program('build.sh'), scdoc, '@INPUT@'],
    capture: true,
    install: true,
    install_dir: get_option('mandir') / 'man' + page.split('.')[-1],
  )
endforeach
