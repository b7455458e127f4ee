foreach name : ['commands', 'config', 'control', 'csv', 'edf', 'reply', 'ward']
  executable(
    'fuzz_' + name,
    'fuzz_' + name + '.c',
    dependencies: name == 'ward' ? ward : daemon,
    link_args: '-fsanitize=fuzzer',
  )
endforeach
