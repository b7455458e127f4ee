sources = files(
  'aside.c',
  'commands.c',
  'findings.c',
  'forget.c',
  'measures.c',
  'open.c',
  'outbox.c',
  'patient.c',
  'presence.c',
  'rescue.c',
  'row.c',
  'schema.c',
  'setups.c',
  'sql.c',
  'verdicts.c',
  'undated.c',
)
uses = [base, trend, sqlite]
