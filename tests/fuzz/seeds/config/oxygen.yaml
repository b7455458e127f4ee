profile: oxygen
gateway_id: gw-0421
timezone: Europe/Paris
sensor:
  device: ads1015
  channel: voltage0
  gain: 0.25
  offset: -1650.5
  invert: true
  response: direct
patient:
  id: "4711"
  label: Bed 4
slots:
  day: "07:30"
phases:
  interval_s: 1200
receivers:
  - name: clinic
    url: https://clinic.example/breathd
    signing_secret_file: secret
    topics: [clinical, technical]
modbus:
  device: /dev/ttyUSB0
  registers:
    purity: {address: 0, function: input, scale: 0.1}
lamp:
  coil: 3
