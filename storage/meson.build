sources = files(
  'findings.c',
  'forget.c',
  'measures.c',
  'outbox.c',
  'patient.c',
  'rescue.c',
  'row.c',
  'schema.c',
  'sql.c',
  'store.c',
)
uses = [base, trend, sqlite]
