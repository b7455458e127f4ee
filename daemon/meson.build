sources = files(
  'archive.c',
  'attach.c',
  'care.c',
  'clock.c',
  'concentrator.c',
  'control.c',
  'daemon.c',
  'dispatch.c',
  'faults.c',
  'held.c',
  'journal.c',
  'judge.c',
  'post.c',
  'profile_belts.c',
  'profile_oxygen.c',
  'profile_pap.c',
  'recorder.c',
  'reload.c',
  'replay.c',
  'requests.c',
  'sampler.c',
  'status.c',
  'stream.c',
)
uses = [base, config, dsp, hal, recording, report, sim, storage, trend, uplink, systemd]

install_data('breathd.catalog', install_dir: 'lib/systemd/catalog')
