# The scripts of each format, in the order in which they run.
schema = custom_target(
  input: [
    'schema/1/access.sql',
    'schema/1/patients.sql',
    'schema/1/history.sql',
    'schema/1/concerns.sql',
    'schema/2/set_aside.sql',
    'schema/2/patients.sql',
    'schema/2/concerns.sql',
    'schema/2/commands.sql',
    'schema/2/events.sql',
    'schema/2/notifications.sql',
    'schema/2/carry_over.sql',
    'schema/2/signals.sql',
  ],
  output: 'formats.c',
  command: [embed_formats, 'ward_formats', '@INPUT@'],
  capture: true,
)
embedded = custom_target(
  input: ['assets/icon.svg', 'assets/ward.css', 'assets/ward.js'],
  output: 'embedded.c',
  command: [find_program('assets/embed.sh'), '@INPUT@'],
  capture: true,
)
sources = files(
  'admin.c',
  'log.c',
  'serve.c',
  'settings.c',
  'token.c',
  'urgency.c',
  'notify/queue.c',
  'notify/send.c',
  'pages/actions.c',
  'pages/charts.c',
  'pages/equipment.c',
  'pages/forms.c',
  'pages/frame.c',
  'pages/history_card.c',
  'pages/html.c',
  'pages/list.c',
  'pages/month.c',
  'pages/patient.c',
  'pages/row.c',
  'pages/search.c',
  'pages/sign_in.c',
  'pages/spark.c',
  'store/accounts.c',
  'store/audit.c',
  'store/commands.c',
  'store/concerns.c',
  'store/gateways.c',
  'store/history.c',
  'store/incoming.c',
  'store/intake.c',
  'store/older_gateways.c',
  'store/readings.c',
  'store/records.c',
  'store/tables.c',
  'store/upkeep.c',
  'web/assets.c',
  'web/exchange.c',
  'web/receive.c',
  'web/routes.c',
  'web/server.c',
)
sources += [embedded, schema]
uses = [base, config, model, sql, trend, report, uplink, cc.find_library('crypt'), microhttpd, systemd, threads]

configure_file(
  input: 'breathd-ward.service.in',
  output: 'breathd-ward.service',
  configuration: {'bindir': get_option('prefix') / get_option('bindir')},
  install_dir: 'lib/systemd/system',
)
install_data('sysusers.conf', rename: 'breathd-ward.conf', install_dir: 'lib/sysusers.d')
install_data('tmpfiles.conf', rename: 'breathd-ward.conf', install_dir: 'lib/tmpfiles.d')
