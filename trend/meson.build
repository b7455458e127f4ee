sources = files(
  'chronicle.c',
  'history.c',
  'rules.c',
  'slot.c',
  'trend.c',
  'use.c',
  'verdict.c',
  'young.c',
)
uses = [base]
