sources = files(
  'notice.c',
  'status.c',
)
uses = [base]
