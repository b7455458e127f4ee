project(
  'breathd',
  'c',
  version: '1.0.0',
  license: 'MIT',
  meson_version: '>= 1.0',
  default_options: ['c_std=c11', 'warning_level=2', 'buildtype=debugoptimized'],
)

cc = meson.get_compiler('c')
add_project_arguments(
  '-D_GNU_SOURCE',
  '-D_FILE_OFFSET_BITS=64',
  '-DBREATHD_VERSION="@0@"'.format(meson.project_version()),
  '-fno-math-errno',
  '-Wshadow',
  '-Wformat=2',
  '-Wstrict-prototypes',
  '-Wmissing-prototypes',
  '-Wvla',
  '-Wundef',
  '-Wno-missing-field-initializers',
  cc.get_supported_arguments('-Wno-format-truncation'),
  language: 'c',
)

root = include_directories('.')
libm = cc.find_library('m')
threads = dependency('threads')
curl = dependency('libcurl')
crypto = dependency('libcrypto')
iio = dependency('libiio')
jansson = dependency('jansson')
kissfft = dependency('kissfft-float')
microhttpd = dependency('libmicrohttpd')
modbus = dependency('libmodbus')
sqlite = dependency('sqlite3')
systemd = dependency('libsystemd')
yaml = dependency('yaml-0.1')

found = {}
foreach d : ['base', 'dsp', 'trend', 'config', 'hal', 'storage', 'uplink', 'daemon', 'cli', 'tests/support', 'tests/unit']
  found += {d: files(run_command('sh', '-c', 'find ' + d + ' -name "*.c" 2>/dev/null | sort', check: true).stdout().split())}
endforeach
empty = custom_target(output: 'empty.c', command: ['touch', '@OUTPUT@'])
uses = {'base': [libm], 'dsp': [kissfft], 'trend': [], 'config': [yaml], 'hal': [iio, modbus, threads],
  'storage': [sqlite], 'uplink': [curl, crypto, jansson]}
layers = []
foreach name, deps : uses
  lib = static_library(name, found[name], empty, include_directories: root, dependencies: deps)
  layers += declare_dependency(link_with: lib, dependencies: deps, include_directories: root)
endforeach
executable('breathctl', found['cli'], dependencies: [layers, microhttpd], install: true)
if found['daemon'].length() > 0
  executable('breathd', found['daemon'], dependencies: [layers, systemd], install: true, install_dir: get_option('sbindir'))
endif
if get_option('fuzzers')
  subdir('tests/fuzz')
elif get_option('tests')
  subdir('tests')
endif
subdir('man')
subdir('packaging')
install_data('daemon/breathd.catalog', install_dir: 'lib/systemd/catalog')
install_data('config/breathd.yaml')
if get_option('prefix') in ['/usr', '/usr/local']
  meson.add_install_script('scripts/install-config.sh', files('config/breathd.yaml'))
endif
