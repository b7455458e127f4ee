sources = files(
  'compare.c',
  'config.c',
  'edit.c',
  'encoding.c',
  'fallback.c',
  'file.c',
  'keys.c',
  'load.c',
  'names.c',
  'rules.c',
  'syntax.c',
  'value.c',
  'walk.c',
)
uses = [base, yaml]

install_data('breathd.yaml')
