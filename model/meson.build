sources = files(
  'notice.c',
  'signal.c',
  'status.c',
)
uses = [base]
