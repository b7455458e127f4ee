sources = files(
  'chronicle.c',
  'history.c',
  'rules.c',
  'slot.c',
  'trend.c',
  'use.c',
  'verdict.c',
  'words.c',
  'young.c',
)
uses = [base]
