check = dependency('check')
support = static_library('support', found['tests/support'], dependencies: [layers, check])
fs = import('fs')
foreach source : run_command('sh', '-c', 'ls unit/test_*.c', check: true).stdout().split()
  test(fs.stem(source), executable(fs.stem(source), source, link_with: support, dependencies: [layers, check]))
endforeach
foreach source : run_command('sh', '-c', 'ls tools/*.c 2>/dev/null; true', check: true).stdout().split()
  if source.endswith('_shim.c')
    shared_module(fs.stem(source), source, name_prefix: '', include_directories: root, override_options: ['b_sanitize=none'])
  else
    executable(fs.stem(source), source, dependencies: [layers, systemd])
  endif
endforeach
