project(
  'breathd',
  'c',
  version: '1.2.0',
  license: 'MIT',
  meson_version: '>= 1.0',
  default_options: ['c_std=c11', 'warning_level=2', 'buildtype=debugoptimized'],
)

cc = meson.get_compiler('c')
add_project_arguments(
  '-D_GNU_SOURCE',
  '-D_FILE_OFFSET_BITS=64',
  '-D_TIME_BITS=64', # on Debian 12's armhf, time_t would otherwise end in 2038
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

# One static library for each folder, which names its `sources` and what it `uses`. Each becomes a
# variable for the folders after it.
libraries = {}
folders = [
  'base',
  'model',
  'sql',
  'dsp',
  'trend',
  'config',
  'hal',
  'recording',
  'sim',
  'storage',
  'report',
  'uplink',
  'patient',
  'daemon',
  'cli',
  'ward',
]
foreach folder : folders
  subdir(folder)
  library = static_library(folder, sources, include_directories: root, dependencies: uses)
  set_variable(
    folder,
    declare_dependency(link_with: library, include_directories: root, dependencies: uses),
  )
  libraries += {folder: {'library': library, 'uses': uses}}
endforeach

if get_option('fuzzers')
  subdir('tests/fuzz')
  subdir_done()
endif

# The tests run weeks of signal through the daemon, which takes three times as long with sanitizers
# in this arithmetic. So the daemon gets a copy without them. breathctl and the unit tests keep them.
unsanitized = []
if get_option('b_sanitize') != 'none'
  unsanitized = static_library(
    'unsanitized',
    oxygen_dsp + oxygen_sim,
    dependencies: [base, kissfft],
    override_options: ['b_sanitize=none', 'optimization=2'],
  )
endif

executable(
  'breathd',
  'daemon/main.c',
  link_whole: unsanitized,
  dependencies: daemon,
  install: true,
  install_dir: get_option('sbindir'),
)
executable('breathctl', 'cli/main.c', dependencies: cli, install: true)
executable('breathd-ward', 'ward/main.c', dependencies: ward, install: true)
executable('ward_patients', 'demo/ward/main.c', dependencies: [config, patient])
executable('ward_nurses', 'demo/ward/nurses.c', dependencies: ward)

subdir('man')
subdir('packaging')
if get_option('prefix') in ['/usr', '/usr/local']
  meson.add_install_script('scripts/install-config.sh', files('config/breathd.yaml'))
endif
if get_option('tests')
  subdir('tests')
endif
