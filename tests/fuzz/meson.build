foreach name : ['card', 'commands', 'config', 'control', 'csv', 'edf', 'history', 'reply', 'ward']
  executable(
    'fuzz_' + name,
    'fuzz_' + name + '.c',
    dependencies: {'ward': ward}.get(name, daemon),
    link_args: '-fsanitize=fuzzer',
  )
endforeach
