paths = {'prefix': get_option('prefix'), 'sbindir': get_option('prefix') / get_option('sbindir')}

# systemd and udev look in lib/ under /usr and /usr/local, whatever the architecture's libdir is.
foreach unit : ['breathd.service', 'breathd-join.service', 'breathd-provision.service']
  configure_file(
    input: unit + '.in',
    output: unit,
    configuration: paths,
    install_dir: 'lib/systemd/system',
  )
endforeach
install_data('breathd-provision', install_dir: 'libexec/breathd', install_mode: 'rwxr-xr-x')
install_data('breathd-trigger.service', install_dir: 'lib/systemd/system')
install_data('60-breathd.rules', install_dir: 'lib/udev/rules.d')
install_data('60-breathd-journal.conf', install_dir: 'lib/systemd/journald.conf.d')
install_data('sysusers.conf', rename: 'breathd.conf', install_dir: 'lib/sysusers.d')
install_data('tmpfiles.conf', rename: 'breathd.conf', install_dir: 'lib/tmpfiles.d')
install_data(
  'breathctl.bash',
  rename: 'breathctl',
  install_dir: get_option('datadir') / 'bash-completion/completions',
)
