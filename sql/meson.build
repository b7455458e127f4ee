sources = files(
  'connection.c',
  'schema.c',
  'statement.c',
)
uses = [base, sqlite]

embed_formats = find_program('embed-formats.sh')
