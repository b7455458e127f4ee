sources = files(
  'schema.c',
  'statement.c',
  'store.c',
)
uses = [base, sqlite]

embed_formats = find_program('embed-formats.sh')
