foreach name : ['commands', 'config', 'control', 'csv', 'edf', 'reply']
  executable(
    'fuzz_' + name,
    'fuzz_' + name + '.c',
    dependencies: daemon,
    link_args: '-fsanitize=fuzzer',
  )
endforeach
