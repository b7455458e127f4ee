check = dependency('check')
support = static_library('support', found['tests/support'], dependencies: [layers, check])
fs = import('fs')
foreach source : run_command('sh', '-c', 'ls unit/test_*.c', check: true).stdout().split()
  test(fs.stem(source), executable(fs.stem(source), source, link_with: support, dependencies: [layers, check]))
endforeach
foreach source : run_command('sh', '-c', 'ls tools/*.c 2>/dev/null; true', check: true).stdout().split()
  executable(fs.stem(source), source, dependencies: [layers, systemd])
endforeach
