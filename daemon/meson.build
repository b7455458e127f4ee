sources = files(
  'alert_lamp.c',
  'clock.c',
  'concentrator.c',
  'control.c',
  'daemon.c',
  'database.c',
  'dispatch.c',
  'fault_copy.c',
  'journal.c',
  'left_record.c',
  'oxygen_flow.c',
  'oximeter.c',
  'profile.c',
  'profile_belts.c',
  'profile_oxygen.c',
  'profile_pap.c',
  'reload.c',
  'replay.c',
  'requests.c',
  'route.c',
  'sampler.c',
  'signal_faults.c',
  'status.c',
  'stream.c',
)
uses = [base, config, dsp, hal, patient, recording, sim, storage, trend, uplink, systemd]

install_data('breathd.catalog', install_dir: 'lib/systemd/catalog')
