# The scripts of each format, in the order in which they run.
schema = custom_target(
  input: [
    'schema/1/patient.sql',
    'schema/1/measurements.sql',
    'schema/1/findings.sql',
    'schema/1/messages.sql',
    'schema/2/patient.sql',
    'schema/2/machine.sql',
    'schema/2/episodes.sql',
    'schema/2/breaks.sql',
    'schema/2/commands.sql',
    'schema/2/setups.sql',
    'schema/2/undated.sql',
    'schema/3/notices.sql',
    'schema/3/signals.sql',
  ],
  output: 'formats.c',
  command: [embed_formats, 'gateway_formats', '@INPUT@'],
  capture: true,
)
sources = files(
  'aside.c',
  'commands.c',
  'findings.c',
  'forget.c',
  'measures.c',
  'notices.c',
  'open.c',
  'open_rates.c',
  'outbox.c',
  'patient.c',
  'presence.c',
  'rescue.c',
  'row.c',
  'setups.c',
  'tubing.c',
  'verdicts.c',
  'undated.c',
  'unjudged.c',
)
sources += schema
uses = [base, sql, trend]
