targets = [
  'card',
  'commands',
  'config',
  'control',
  'csv',
  'edf',
  'history',
  'o2ring',
  'plx',
  'reply',
  'ward',
]
foreach name : targets
  executable(
    'fuzz_' + name,
    'fuzz_' + name + '.c',
    dependencies: {'ward': ward}.get(name, daemon),
    link_args: '-fsanitize=fuzzer',
  )
endforeach
