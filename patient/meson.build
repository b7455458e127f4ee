sources = files(
  'actions.c',
  'events.c',
  'faults.c',
  'no_breathing.c',
  'identity.c',
  'limits.c',
  'patient.c',
  'pending.c',
  'queue.c',
  'rate_alerts.c',
  'recorder.c',
  'slot_end.c',
  'status.c',
  'summary.c',
  'use_notices.c',
)
uses = [base, report, storage, trend, uplink]
