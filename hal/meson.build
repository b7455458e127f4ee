sources = files(
  'lamp.c',
  'system_clock.c',
  'worker.c',
  'iio/bus.c',
  'iio/capture.c',
  'iio/clock_map.c',
  'iio/feed.c',
  'iio/grid.c',
  'iio/input.c',
  'iio/sensor.c',
  'iio/survey.c',
  'iio/sysfs.c',
  'modbus/link.c',
  'modbus/map.c',
  'modbus/poller.c',
)
uses = [base, iio, modbus, threads]
