# breathd. Only the sensor must be set; sudo breathctl setup does that, and checks it.
# A line that starts "#" with no space after it is a setting, at its default or with an example.
# After a change: sudo breathd --check-config && sudo systemctl reload-or-restart breathd
# Every key, with its range: man breathd.yaml

#profile: oxygen                # oxygen, pap or belts
#supply: concentrator           # or cylinder, also for liquid oxygen

sensor:
  #device: ads1015              # the IIO device's name, or its address such as 1-0048
  #channel: voltage0            # where it has more than one
  #gain: 0.25                   # for an ADC: Pa per mV
  #offset: 0                    # the reading at rest
  #invert: false
  #response: derivative         # or direct, for a porous plug that takes seconds to settle
  #rate_hz: 100
  #channels:
  #  oxygen_flow:               # an optional flow sensor at the machine's outlet
  #    device: 1-0049
  #    channel: voltage0
  #    curve: [{reading: 600, l_min: 0}, {reading: 3000, l_min: 10}]    # mV at the ADC

#gateway_id: gw-0421            # unique in the fleet; by default the host name

patient:                        # sent to the receivers, and never logged
  #id: "4711"
  #system: https://clinic.example/patients    # who issued the id; FHIR needs both
  #label: Bed 4                 # shown in alerts and reports

receivers:                      # with none, alerts are only stored and logged
  #- name: clinic
  #  url: https://clinic.example/breathd
  #  signing_secret_file: /etc/breathd/signing-secret    # or credential:NAME
  #  format: json               # or fhir
  #  topics: [clinical, technical, summary]
  #  attach_report: false

join:                           # breathctl join then sets gateway_id and the first receiver
  #ward: https://ward.example.org
  #code: 7KQ2-M9XD-4TBH

#timezone: Europe/Paris         # by default the system's
#trust_clock: synchronised      # or always, with a clock battery and no time server

prescription:                   # what a nurse sets on the ward overrides these
  #use_h: 15                    # hours of therapy a day
  #flow_l_min: 2                # by default none is prescribed
  #spo2_low_percent: 88
  #low_limit_bpm: 8             # these two rates alert whatever is usual for the patient
  #high_limit_bpm: 30

phases:
  #duration_s: 30
  #interval_s: 1200             # 0 is continuous

slots:                          # when each starts, in local time
  #night: "00:00"
  #day: "08:00"
  #evening: "16:00"

trend:                          # try a change on exported history first: breathctl trend
  #rule: standard               # or plain: Young's C alone, with far more false alerts
  #c_threshold: 0.4
  #rise_percent: 15

modbus:                         # for a concentrator that has a port; see its manual for the map
  #device: /dev/ttyUSB0         # RTU; for TCP give host instead
  #baud: 9600
  #unit_id: 1
  #registers:
  #  purity: {address: 0, function: input, scale: 0.1}
  #  flow: {address: 1, function: input, scale: 0.1}
  #  hours: {address: 2, function: input, type: uint32, word_order: high_first}
  #  alarms: {address: 4, function: input}

lamp:
  #led: ACT                     # a name under /sys/class/leds
