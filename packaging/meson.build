# systemd and udev look in lib/ under /usr and /usr/local, whatever the architecture's libdir is.
configure_file(
  input: 'breathd.service.in',
  output: 'breathd.service',
  configuration: {'sbindir': get_option('prefix') / get_option('sbindir')},
  install_dir: 'lib/systemd/system',
)
install_data('breathd-trigger.service', install_dir: 'lib/systemd/system')
install_data('60-breathd.rules', install_dir: 'lib/udev/rules.d')
install_data('sysusers.conf', rename: 'breathd.conf', install_dir: 'lib/sysusers.d')
install_data('tmpfiles.conf', rename: 'breathd.conf', install_dir: 'lib/tmpfiles.d')
install_data(
  'breathctl.bash',
  rename: 'breathctl',
  install_dir: get_option('datadir') / 'bash-completion/completions',
)
