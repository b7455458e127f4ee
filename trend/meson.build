sources = files(
  'baseline.c',
  'ending.c',
  'escalation.c',
  'adherence.c',
  'history.c',
  'limits.c',
  'rise.c',
  'rules.c',
  'slot.c',
  'timeline.c',
  'trend.c',
  'use.c',
  'usual.c',
  'verdict.c',
  'words.c',
  'young.c',
)
uses = [base]
