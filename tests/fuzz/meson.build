daemon_lib = static_library('daemon', files(run_command('sh', '-c', 'ls ../../daemon/*.c | grep -v main.c', check: true).stdout().split()), dependencies: [layers, systemd])
foreach name : run_command('ls', 'seeds', check: true).stdout().split()
  executable('fuzz_' + name, 'fuzz_' + name + '.c', link_with: daemon_lib, dependencies: [layers, systemd], link_args: '-fsanitize=fuzzer')
endforeach
