breathd.yaml(5)

# NAME

breathd.yaml - the configuration of breathd

# DESCRIPTION

_/etc/breathd/breathd.yaml_ is one YAML document. Only the sensor must be set:

```
sensor:
  device: ads1015
  channel: voltage0
  gain: 0.38
  offset: 1650
receivers:
  - url: https://clinic.example/breathd
    signing_secret_file: /etc/breathd/signing-secret
```

*breathd --check-config* names the line of an unknown key or a bad value, and
says what is allowed. A key with no value keeps its default.

Keys and choices may be in any letter case, with a hyphen for an underscore.
The file may be in UTF-8, UTF-16 or Latin-1. A relative path starts from the
file's own folder. The limits are 256 KiB, 4096 keys and values, and 16 levels of
nesting.

Below, each key is followed by its default in brackets.

# GENERAL

*profile* [oxygen]
	What is monitored: *oxygen*, *pap* or *belts*.

*supply* [concentrator]
	Of the oxygen. With *concentrator*, a rhythm that keeps clock time is the
	machine's, and is taken out. With *cylinder* no machine is looked for. That is
	also the setting for liquid oxygen. Breathing that a ventilator paces beside a
	concentrator needs *concentrator* and a flow sensor; see *oxygen_flow*.

*gateway_id* [the host name]
	Names this gateway in every message.

*patient*: *id*, *system*, *label* [none]
	The provider's identifier, a URI for who issued it, and any text to show to
	people. FHIR needs the first two. None of them is ever logged. Once there are
	data, a different *id* holds measurements back until *breathctl new-patient*.

*timezone* [the system's]
	A name such as Europe/Paris. Slots follow its wall clock.

*trust_clock* [synchronised]
	With *synchronised*, measurements get a date only once the kernel has
	called the clock synchronised in this boot, and again after each step. Choose
	*always* for a gateway that has a clock battery and no time server; a clock
	that starts earlier than the last record must then be set again.

*control_socket* [/run/breathd/control.sock]
	Where *breathctl* reaches the daemon.

# SENSOR

The keys under *sensor*. A measurement is *gain* times the reading less *offset*.

*device*
	The IIO device: its name, its label, its bus address such as 1-0048, or
	iio:deviceN, which can change at a boot. Tell two chips of one kind apart by
	their addresses. See *breathctl sensors*.

*channel* [its only pressure or voltage channel]
	Such as voltage0.

*unit* [by the driver]
	The pressure unit that the driver reports in, such as Pa or kPa.

*gain* [none]
	For an ADC, Pa per mV; for *flow*, L/s per mV; for *oxygen_flow*, L/min per
	mV. Up to 1000000.

*offset* [0]
	The reading at rest, in Pa or mV.

*invert* [false]
	For a sensor that is plumbed the other way round.

*min_reading*, *max_reading* [by the channel]
	The readings at the ends of the sensor's range, in Pa or mV; 0 is not set.
	A sensor that stays at or past one is a fault. So is an oxygen sensor that
	rests more than a tenth of that span from *offset*. If they are not set, an
	analogue sensor that rests above ground ends at 100 mV. The oxygen sensor
	then also ends at 3168 mV, or at 4800 mV if *offset* is over 2000, and must rest
	within 500 mV of an *offset* that is set.

*response* [derivative]
	Oxygen only. *derivative* where the porous plug settles in about 0.1 s,
	and *direct* where it takes seconds.

*rate_hz* [100]
	10 to 2000.

*filtered* [false]
	Oxygen only: a low-pass filter of about 10 Hz is fitted before the ADC.
	Without one, a buffered ADC is read at 400 Hz or more and averaged down to
	*rate_hz*, and *breathctl doctor* asks for a filter on any other.

*mode* [auto]
	*buffered*, *polled*, or *auto* for buffered where the driver can.

*reference_mv* [3300]
	The reference of an mcp320x whose driver gives no scale, as with Raspberry
	Pi's overlays. 250 to 5500.

*trigger* [breathd's own timer]
	The IIO trigger that paces buffered reading.

*host* [this machine]
	HOST or HOST:PORT of an *iiod*.

*channels*
	Other instruments name each of their channels here, with the keys *device*
	to *max_reading*. The pap profile takes *upstream* and *throat*, with or without
	*ambient*; or *differential* and *mask*; or *flow* and *mask*. The belts
	profile takes *thorax* and *abdomen*, with or without *posture*. The shutter
	test and the ventilator bench take *pressure* and *flow*.

*channels*: *oxygen_flow*
	An optional flow sensor at the oxygen machine's outlet, on the pressure's
	device or another. It has the same keys. In place of *gain* and *offset* it
	may have a *curve*: a list of 2 to 16 rising points, each with a *reading* in mV
	at the ADC and its flow *l_min*. A smooth line joins them. By default the range
	then ends a twentieth past the last point. Outside the range the flow is unknown.

```
sensor:
  device: 1-0048
  channel: voltage0
  channels:
    oxygen_flow:
      device: 1-0049
      channel: voltage0
      curve:
        - {reading: 600, l_min: 0}
        - {reading: 1560, l_min: 4}
        - {reading: 3000, l_min: 10}
```

# RECEIVERS

*receivers* is a list of up to 8, each with a queue of its own. A key that ends
in *\_file* is a path, or *credential:*_NAME_ for a systemd credential. It is
read each time that it is needed, so a new secret needs no reload.

*url*
	The webhook, or the base of the FHIR server. Redirects are not followed.

*name* [default]
	Names its queue. What waits under a name that is gone passes to each
	receiver that subscribes to it and has not had it, so renaming loses nothing.

*format* [json]
	*json* or *fhir*.

*topics* [all]
	Any of *clinical*, *technical* and *summary*.

*attach_report* [false]
	Clinical alerts carry the HTML report.

*allow_http* [false]
	Permits unencrypted http beyond loopback.

*timeout_s* [30]
	For one whole request; 0.1 to 600.

*bundle_size* [8]
	The most entries in one FHIR Bundle; 3 to 100000.

*accept_commands* [false]
	Its signed answers may acknowledge alerts, rebaseline, prescribe and give the
	patient's past. It needs *json*, a signing secret, and the topics *clinical*
	and *technical*.

*poll_interval_s* [900]
	How often such a receiver is asked while an alert, a notice or a fault is
	open; 1 to 3600. Otherwise it is asked every hour.

*signing_secret_file*, *second_signing_secret_file*
	A Standard Webhooks secret: whsec\_ and then base64. The second signs too,
	while one secret replaces another.

*bearer_token_file*
	A fixed token.

*oauth_token_url*, *oauth_client_id*, *oauth_client_secret_file*, *oauth_scope*
	OAuth2 client credentials, in place of a fixed token.

*oauth_private_key_file*, *oauth_key_id*
	SMART Backend Services, in place of the client secret: an RSA or P-384 key
	in PEM, and the server's name for it, by default its thumbprint. It needs
	*oauth_scope*.

*ca_file*
	A private authority, trusted in place of the system's.

*client_certificate_file*, *client_key_file*
	For mutual TLS, in PEM. The key may be in the certificate's file.

*proxy_url*, *proxy_login_file*
	An http, https, socks5 or socks5h proxy, and a file that holds USER:PASSWORD.

# JOIN

For *breathctl join* and *breathctl setup*. _breathd-join.service_ tries the
first every two minutes, until it succeeds and empties the code.

*ward*, *code*
	The ward's address, and the join code that its technician made.

# PHASES

The keys under *phases*. All but *interval_s* are for the oxygen profile; the
others' phases are always 30 s.

*duration_s* [30]
	15 to 120.

*interval_s* [1200]
	From one stored phase to the next, up to 7200; 0 stores every one. If the
	patient is away or gives no clear rate when a phase is due, the next that
	does is taken.

*min_width_s* [0.6], *min_amplitude_pa* [0.3]
	A narrower or lower peak is no breath.

*min_quality* [0.5]
	A phase of lower quality, from 0 to 1, has no rate.

# SLOTS

*night* [00:00], *day* [08:00], *evening* [16:00]
	When each starts. A night that starts before midnight has the next day's date.

*min_phases* [4]
	A slot with fewer stored phases that gave a rate has none. Nor has one in
	which under 15% of the time in use gave a rate, or one whose few rates may be
	from an empty tube.

*rate_from* [all_phases]
	A slot's rate is the median of all its phases that gave one, or with
	*stored_phases* only of those that are stored.

# TREND

*rule* [standard]
	*standard* alerts on a large rise that climbs, holds for two days, recurs or
	lasts. *plain* alerts on a strong upward trend of any size.

*window_days* [8]
	The days that Young's C is taken over; 4 to 14.

*baseline_days* [42], *min_baseline_days* [7]
	The most and the fewest days before the window that make the baseline; 3 to 90.

*c_threshold* [0.4]
	C above this is a strong trend.

*c_threshold_by_month*
	Another threshold for any of *january*, *february*, *march*, *april*, *may*,
	*june*, *july*, *august*, *september*, *october*, *november* and *december*.

*rise_percent* [15], *rise_spreads* [2.4]
	A rise is large when it passes both: a share of the baseline, and a number of
	the patient's own day-to-day spreads, plus 0.15 for each other slot in use.

*escalation_percent* [15]
	A further rise by this share of the baseline escalates an episode.

*recovery_days* [2]
	Days back near the baseline that resolve an episode.

*new_baseline_days* [28]
	After this long a higher or lower level inside the limits becomes the
	baseline; 14 to 90.

*low_limit_bpm*, *high_limit_bpm*
	The same as under *prescription*.

# PRESCRIPTION

What a nurse sets on the ward, or *breathctl limits* on the gateway, overrides
these keys. A part that is set nowhere is reported as a default.

*use_h* [15 for oxygen, 4 for pap, 0 for belts]
	Hours of therapy a day. With 0, use is never called low.

*flow_l_min* [0]
	The oxygen flow at rest, up to 15. With 0, none is prescribed.

*sleep_flow_l_min* [0], *exertion_flow_l_min* [0]
	Other flows for sleep and for exertion. 0 is the flow at rest. The flow
	for exertion counts as too high once it fills most of three hours.

*spo2_low_percent* [88], *spo2_high_percent* [0]
	The SpO2 target (70 to 99), and an upper limit on oxygen. 0 is no limit.

*low_limit_bpm* [8], *high_limit_bpm* [30]
	About two hours under the first (0 to 20; 0 is never), or an hour at or above
	the second (12 to 60), alert with either *rule* and with no baseline. So does
	the rate of one slot with 4 h of use, or of two shorter ones.

# USE

*prescribed_h*
	The same as *prescription.use_h*.

*low_percent* [80]
	A day under this share of the prescription is low.

*change_h* [4]
	A change by this many hours from the usual is sharp.

*notice_days* [3]
	Days in a row that start or end a notice.

# PAP

*venturi_alpha* [0.107], *venturi_zero_pa* [0]
	The flow in L/s at a drop of 1 Pa, and the drop that is read with no flow.
	*breathctl calibrate venturi* finds both.

*min_leak_coefficient* [0.006], *max_leak_coefficient* [0.025]
	The mask's usual range, in L/s per square root of Pa.

*report_interval_min* [20]
	1 to 720.

# BELTS

*calibration_file* [belts-calibration, beside the database]
	Written by *breathctl calibrate belts*. It need not exist. It is read when
	sampling starts, so restart breathd after calibrating.

*ratio* [2]
	The thorax's coefficient over the abdomen's, where it was not measured.

*posture* [back]
	*back*, *front*, *left* or *right*, where there is no posture input.

*posture_levels* [back 0, front 1, left 2, right 3]
	What the posture input reads in each. The nearest counts.

# MODBUS

*device*, *baud* [9600], *parity* [none], *stop_bits* [1]
	For RTU. Parity is *none*, *even* or *odd*.

*host*, *port* [502]
	For TCP.

*unit_id* [1], *timeout_s* [1], *poll_interval_s* [60]
	The device, how long it may take to reply, and how often it is asked.

*low_purity_percent* [82]
	Purity below this for 15 minutes, which allows for warming up, raises a
	technical alert.

*alarm_mask* [-1, all]
	The bits of the alarm register that are alarms, such as 0x00ff.

*registers*
	Any of *purity* (percent), *flow* (L/min), *hours* and *alarms*. Each has an
	*address*, counted from 0; a *function* [holding], or input, coil or discrete;
	a *type* [uint16], or int16, uint32, int32 or float32;
	a *word_order* [high_first], or low_first; and a *scale* [1], what one count is worth.

# LAMP

It is on while a breathing-rate or technical alert is open, until *breathctl ack*.

*led*
	A name under _/sys/class/leds_.

*coil*, *unit_id* [the link's]
	A coil on the Modbus link.

# STORAGE

Days are counted in stored slots, so a wrong clock cannot wipe the history. An
alert that has not been delivered is never dropped.

*database* [/var/lib/breathd/breathd.db]
	Its folder must exist.

*keep_phases_days* [400]
	Single phases, 20-minute PAP reports and delivered technical alerts.

*keep_history_days* [3660]
	Slots, verdicts, nights, shutter tests, actions and delivered clinical alerts.

*keep_unsent_days* [90]
	Summaries that a receiver has not taken.

# IN PLACE OF A SENSOR

Either of these drives the daemon on a virtual clock; see *breathd*(8). Give it a
database of its own.

*recording*: *file*, *start*, *sample_rate_hz*, *channels*, *units*, *time_column*, *time_unit*, *date_order*
	A CSV, EDF or BDF file. *start* is a time such as 2026-01-05T08:00:00Z, in
	UTC unless it has an offset; by default it is the file's own, or else now. The
	others are as *--sample-rate*, *--channel*, *--unit*, *--time-column*,
	*--time-unit* and *--date-order* in *breathctl*(1), and errors name them so.

*simulator*: *seed* [1], *start* [2026-01-05], *days* [30], *rate_hz* [100]
	A simulated patient of the profile's kind, who breathes at *rate_bpm* [16].
	The *course* [steady] may be worsening or improving, by *change_percent* [35]
	over the last *change_days* [6].

	With *oximeter* [false] the patient wears one from 23:00 to 07:00, and has an
	*spo2_percent* [93] and a *pulse_bpm* [72]. A worsening takes
	*spo2_change_points* [3] off the one and adds *pulse_change_bpm* [12] to the
	other, even if *change_percent* is 0.

	For oxygen: *wearing* [daily], or always, never or machine_off;
	*pulse_dose* [false]; the sensor's *time_constant_s* [0.1]; *tubing_m* [0]
	between the tap and the cannula, where 15 makes the ripple ten times the
	breaths; and, all 0 by default, *coughs_per_h*, *talks_per_h*,
	*apneas_per_h*, *knocks_per_h*, *kinks_per_h*, *dropouts_per_h* and
	*bubbling_pa*. The patient stops breathing *stop_s* [0, never] after the
	start. *flow_sensor* [false] adds the flow at the machine's outlet, which is
	lost from *flow_fails_s* to *flow_back_s* [both 0].

	Its *machine* has a *shape* [triangle], or dip, sawtooth, swell or stepped;
	*switch_s* [3.63], *cycle_pa* [7] and *flow_l_min* [2];
	*variation_percent* [4] in the size of a turn, and *jitter_percent* [0] in
	its length; *drift_percent* [0] of its pace, to and fro in two hours;
	and the tone of a compressor at *compressor_hz* [0, none].

	Under *pap.simulator*: *mode* (cpap or bilevel), *bedtime_h*, *night_h*,
	*apneas_per_h* and *hypopneas_per_h*. Under *belts.simulator*:
	*heart_rate_bpm* and *heartbeat_percent*.

# SEE ALSO

*breathd*(8), *breathctl*(1)
