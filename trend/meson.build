sources = files(
  'history.c',
  'rules.c',
  'slot.c',
  'timeline.c',
  'trend.c',
  'use.c',
  'verdict.c',
  'words.c',
  'young.c',
)
uses = [base]
