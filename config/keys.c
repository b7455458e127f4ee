/* Every key of breathd.yaml, with its field and its range. */
#include "config/keys.h"

#include <limits.h>

#include "base/civil.h"
#include "config/rules.h"
#include "config/table.h"

/* clang-format off */
#define CHANNEL_KEYS(of) \
    TEXT("device", of device), \
    TEXT("channel", of channel), \
    TEXT("unit", of unit), \
    NUMBER("gain", of gain, 0, 1e6), \
    NUMBER("offset", of offset, -1e6, 1e6), \
    SWITCH("invert", of invert), \
    NUMBER("min_reading", of min_reading, -1e6, 1e6), \
    NUMBER("max_reading", of max_reading, -1e6, 1e6)

#define IN struct channel_settings
static const struct key channel_keys[] = {CHANNEL_KEYS(), {0}};
#undef IN

#define IN struct curve_point
static const struct key point_keys[] = {
    NUMBER("reading", reading, -1e6, 1e6),
    NUMBER("l_min", value, 0, 100),
    {0},
};

static const struct key point_item = {
    "point", KEY_SECTION, .size = sizeof(IN), .keys = point_keys, .begin = rules_begin_point,
};
#undef IN

#define IN struct channel_settings
static const struct key oxygen_flow_keys[] = {
    CHANNEL_KEYS(),
    LIST("curve", curve.points, curve.count, CURVE_MAX_POINTS, &point_item),
    {0},
};
#undef IN

#define IN struct register_settings
static const struct key register_keys[] = {
    WHOLE("address", address, 0, 65535),
    CHOICE("function", function, register_function_names),
    CHOICE("type", type, register_type_names),
    CHOICE("word_order", word_order, word_order_names),
    NUMBER("scale", scale, 1e-9, 1e9),
    {0},
};
#undef IN

#define IN struct machine_settings
static const struct key machine_keys[] = {
    CHOICE("shape", shape, cycle_shape_names),
    NUMBER("switch_s", switch_s, 3, 20),
    NUMBER("cycle_pa", cycle_pa, 0, 200),
    NUMBER("flow_l_min", flow_l_min, 0, 10),
    NUMBER("variation_percent", variation_percent, 0, 30),
    NUMBER("drift_percent", drift_percent, 0, 10),
    NUMBER("jitter_percent", jitter_percent, 0, 10),
    NUMBER("compressor_hz", compressor_hz, 0, 60),
    {0},
};
#undef IN

#define IN struct simulator_settings
static const struct key simulator_keys[] = {
    WHOLE("seed", seed, 0, INT_MAX),
    INSTANT("start", start_s),
    NUMBER("days", days, 0.001, 3660),
    NUMBER("rate_hz", rate_hz, 10, 1000),
    NUMBER("rate_bpm", patient.rate_bpm, 4, 60),
    CHOICE("course", patient.course, course_names),
    NUMBER("change_percent", patient.change_percent, 0, 75),
    NUMBER("change_days", patient.change_days, 0.01, 365),
    SWITCH("oximeter", oximeter.fitted),
    NUMBER("spo2_percent", oximeter.spo2_percent, 50, 100),
    NUMBER("pulse_bpm", oximeter.pulse_bpm, 25, 200),
    NUMBER("spo2_change_points", oximeter.spo2_change_points, 0, 20),
    NUMBER("pulse_change_bpm", oximeter.pulse_change_bpm, 0, 50),
    CHOICE("wearing", wearing, wearing_names),
    SWITCH("pulse_dose", pulse_dose),
    NUMBER("time_constant_s", sensor.time_constant_s, 0.01, 60),
    NUMBER("tubing_m", tubing_m, 0, 30),
    NUMBER("stop_s", stop_s, 0, 1e9),
    SWITCH("flow_sensor", flow_sensor.fitted),
    NUMBER("flow_fails_s", flow_sensor.fails_s, 0, 1e9),
    NUMBER("flow_back_s", flow_sensor.back_s, 0, 1e9),
    SECTION("machine", machine, machine_keys),
    NUMBER("coughs_per_h", disturbances.coughs_per_h, 0, 600),
    NUMBER("talks_per_h", disturbances.talks_per_h, 0, 600),
    NUMBER("knocks_per_h", disturbances.knocks_per_h, 0, 600),
    NUMBER("kinks_per_h", disturbances.kinks_per_h, 0, 600),
    NUMBER("dropouts_per_h", disturbances.dropouts_per_h, 0, 600),
    NUMBER("apneas_per_h", disturbances.apneas_per_h, 0, 600),
    NUMBER("bubbling_pa", disturbances.bubbling_pa, 0, 200),
    {0},
};
#undef IN

#define IN struct receiver_settings
static const struct key receiver_keys[] = {
    TEXT("url", url),
    TEXT("name", name),
    CHOICE("format", format, receiver_format_names),
    KEY("topics", KEY_SET, topics, .choices = topic_names),
    SWITCH("attach_report", attach_report),
    SWITCH("allow_http", allow_http),
    NUMBER("timeout_s", timeout_s, 0.1, 600),
    WHOLE("bundle_size", bundle_size, MIN_BUNDLE_ENTRIES, MAX_BUNDLE_ENTRIES),
    SWITCH("accept_commands", accept_commands),
    NUMBER("poll_interval_s", poll_interval_s, 1, 3600),
    PATH("signing_secret_file", signing_secret_file),
    PATH("second_signing_secret_file", second_signing_secret_file),
    PATH("bearer_token_file", bearer_token_file),
    TEXT("oauth_token_url", oauth_token_url),
    TEXT("oauth_client_id", oauth_client_id),
    PATH("oauth_client_secret_file", oauth_client_secret_file),
    PATH("oauth_private_key_file", oauth_private_key_file),
    TEXT("oauth_key_id", oauth_key_id),
    TEXT("oauth_scope", oauth_scope),
    PATH("ca_file", ca_file),
    PATH("client_certificate_file", client_certificate_file),
    PATH("client_key_file", client_key_file),
    TEXT("proxy_url", proxy_url),
    PATH("proxy_login_file", proxy_login_file),
    {0},
};

static const struct key receiver_item = {
    "receiver", KEY_SECTION, .size = sizeof(IN), .keys = receiver_keys,
    .begin = rules_begin_receiver, .check = rules_check_receiver,
};
#undef IN

#define IN struct config
static const struct key patient_keys[] = {
    TEXT("id", identity.patient_id),
    TEXT("system", identity.patient_system),
    TEXT("label", identity.patient_label),
    {0},
};

static const struct key role_keys[] = {
    SECTION("upstream", sensor.channels[ROLE_UPSTREAM], channel_keys),
    SECTION("throat", sensor.channels[ROLE_THROAT], channel_keys),
    SECTION("ambient", sensor.channels[ROLE_AMBIENT], channel_keys),
    SECTION("differential", sensor.channels[ROLE_DIFFERENTIAL], channel_keys),
    SECTION("mask", sensor.channels[ROLE_MASK], channel_keys),
    SECTION("thorax", sensor.channels[ROLE_THORAX], channel_keys),
    SECTION("abdomen", sensor.channels[ROLE_ABDOMEN], channel_keys),
    SECTION("posture", sensor.channels[ROLE_POSTURE], channel_keys),
    SECTION("pressure", sensor.channels[ROLE_PRESSURE], channel_keys),
    SECTION("flow", sensor.channels[ROLE_FLOW], channel_keys),
    SECTION("oxygen_flow", sensor.channels[ROLE_OXYGEN_FLOW], oxygen_flow_keys,
            .check = rules_check_oxygen_flow),
    {0},
};

static const struct key sensor_keys[] = {
    CHANNEL_KEYS(sensor.channels[ROLE_SIGNAL].),
    CHOICE("response", oxygen.response, sensor_response_names),
    NUMBER("rate_hz", sensor.rate_hz, 10, 2000),
    SWITCH("filtered", sensor.filtered),
    CHOICE("mode", sensor.mode, sensor_mode_names),
    NUMBER("reference_mv", sensor.reference_mv, 250, 5500),
    TEXT("trigger", sensor.trigger),
    TEXT("host", sensor.host),
    GROUP("channels", role_keys),
    {0},
};

static const struct key label_item = {
    "label", KEY_TEXT, .size = sizeof(((IN *)0)->recording.channels[0]),
};

static const struct key recording_keys[] = {
    PATH("file", recording.file),
    INSTANT("start", recording.start_s),
    NUMBER("sample_rate_hz", recording.sample_rate_hz, 10, 2000),
    LIST("channels", recording.channels, recording.channel_count, BLOCK_MAX_CHANNELS, &label_item),
    LIST("units", recording.units, recording.unit_count, BLOCK_MAX_CHANNELS, &label_item),
    TEXT("time_column", recording.time_column),
    TEXT("time_unit", recording.time_unit),
    CHOICE("date_order", recording.date_order, date_order_names),
    {0},
};

static const struct key phase_keys[] = {
    WHOLE("duration_s", oxygen.phase_s, OXYGEN_MIN_PHASE_S, OXYGEN_MAX_PHASE_S),
    WHOLE("interval_s", phase_interval_s, 0, 2 * HOUR_S),
    NUMBER("min_width_s", oxygen.min_width_s, 0, 5),
    NUMBER("min_amplitude_pa", oxygen.min_amplitude_pa, 0.001, 10000),
    NUMBER("min_quality", oxygen.min_quality, 0, 1),
    {0},
};

static const struct key slot_keys[] = {
    CLOCK("night", slots.night_start_min),
    CLOCK("day", slots.day_start_min),
    CLOCK("evening", slots.evening_start_min),
    WHOLE("min_phases", slots.min_phases, 1, 1000),
    CHOICE("rate_from", slots.rate_from, slot_rate_source_names),
    {0},
};

#define MONTH(name, month) NUMBER(name, trend.c_threshold_by_month[(month) - 1], 0, 1)
static const struct key month_keys[] = {
    MONTH("january", 1), MONTH("february", 2), MONTH("march", 3), MONTH("april", 4),
    MONTH("may", 5), MONTH("june", 6), MONTH("july", 7), MONTH("august", 8),
    MONTH("september", 9), MONTH("october", 10), MONTH("november", 11), MONTH("december", 12),
    {0},
};

static const struct key trend_keys[] = {
    CHOICE("rule", trend.rule, trend_method_names),
    WHOLE("window_days", trend.window_days, 4, TREND_MAX_WINDOW_DAYS),
    WHOLE("baseline_days", trend.baseline_days, 3, TREND_MAX_BASELINE_DAYS),
    WHOLE("min_baseline_days", trend.min_baseline_days, 3, TREND_MAX_BASELINE_DAYS),
    NUMBER("c_threshold", trend.c_threshold, 0, 1),
    GROUP("c_threshold_by_month", month_keys),
    NUMBER("rise_percent", trend.rise_percent, 1, 200),
    NUMBER("rise_spreads", trend.rise_spreads, 0, 10),
    NUMBER("escalation_percent", trend.escalation_percent, 1, 200),
    WHOLE("recovery_days", trend.recovery_days, 1, TREND_MAX_WINDOW_DAYS),
    WHOLE("new_baseline_days", trend.new_baseline_days, 14, 90),
    NUMBER("low_limit_bpm", by_other_keys.limits.low_bpm, 0, MAX_LOW_LIMIT_BPM),
    NUMBER("high_limit_bpm", by_other_keys.limits.high_bpm, MIN_HIGH_LIMIT_BPM, MAX_HIGH_LIMIT_BPM),
    {0},
};

static const struct key use_keys[] = {
    NUMBER("prescribed_h", by_other_keys.use_h, 0, 24),
    NUMBER("low_percent", use.low_percent, 1, 100),
    NUMBER("change_h", use.change_h, 1, 24),
    WHOLE("notice_days", use.notice_days, 1, 14),
    {0},
};

static const struct key prescription_keys[] = {
    NUMBER("use_h", prescription.use_h, 0, 24),
    NUMBER("flow_l_min", prescription.flow_l_min, 0, MAX_FLOW_L_MIN),
    NUMBER("sleep_flow_l_min", prescription.sleep_flow_l_min, 0, MAX_FLOW_L_MIN),
    NUMBER("exertion_flow_l_min", prescription.exertion_flow_l_min, 0, MAX_FLOW_L_MIN),
    NUMBER("spo2_low_percent", prescription.spo2_low_percent, MIN_SPO2_TARGET_PERCENT, 99),
    NUMBER("spo2_high_percent", prescription.spo2_high_percent, 0, 100),
    NUMBER("low_limit_bpm", prescription.limits.low_bpm, 0, MAX_LOW_LIMIT_BPM),
    NUMBER("high_limit_bpm", prescription.limits.high_bpm, MIN_HIGH_LIMIT_BPM, MAX_HIGH_LIMIT_BPM),
    {0},
};

static const struct key sleeper_keys[] = {
    CHOICE("mode", pap_simulator.mode, pap_mode_names),
    NUMBER("bedtime_h", pap_simulator.bedtime_h, 0, 24),
    NUMBER("night_h", pap_simulator.night_h, 0.1, 23),
    NUMBER("apneas_per_h", pap_simulator.apneas_per_h, 0, 60),
    NUMBER("hypopneas_per_h", pap_simulator.hypopneas_per_h, 0, 60),
    {0},
};

static const struct key pap_keys[] = {
    NUMBER("venturi_alpha", pap.venturi_alpha, 0.001, 10),
    NUMBER("venturi_zero_pa", pap.venturi_zero_pa, -5000, 5000),
    NUMBER("min_leak_coefficient", pap.min_leak_coefficient, 0, 0.04),
    NUMBER("max_leak_coefficient", pap.max_leak_coefficient, 0, 0.04),
    WHOLE("report_interval_min", pap.report_interval_min, 1, 720),
    GROUP("simulator", sleeper_keys),
    {0},
};

static const struct key posture_keys[] = {
    NUMBER("back", belts.posture_levels[POSTURE_BACK], -1e6, 1e6),
    NUMBER("front", belts.posture_levels[POSTURE_FRONT], -1e6, 1e6),
    NUMBER("left", belts.posture_levels[POSTURE_LEFT], -1e6, 1e6),
    NUMBER("right", belts.posture_levels[POSTURE_RIGHT], -1e6, 1e6),
    {0},
};

static const struct key chest_keys[] = {
    NUMBER("heart_rate_bpm", belts_simulator.heart_rate_bpm, 30, 240),
    NUMBER("heartbeat_percent", belts_simulator.heartbeat_percent, 0, 10),
    {0},
};

static const struct key belts_keys[] = {
    PATH("calibration_file", belts.calibration_file),
    NUMBER("ratio", belts.ratio, 0.1, 10),
    CHOICE("posture", belts.posture, posture_names),
    GROUP("posture_levels", posture_keys),
    GROUP("simulator", chest_keys),
    {0},
};

static const struct key map_keys[] = {
    SECTION("purity", modbus.registers[CONCENTRATOR_PURITY], register_keys),
    SECTION("flow", modbus.registers[CONCENTRATOR_FLOW], register_keys),
    SECTION("hours", modbus.registers[CONCENTRATOR_HOURS], register_keys),
    SECTION("alarms", modbus.registers[CONCENTRATOR_ALARMS], register_keys),
    {0},
};

static const struct key modbus_keys[] = {
    TEXT("device", modbus.link.device),
    WHOLE("baud", modbus.link.baud, 1200, 115200),
    CHOICE("parity", modbus.link.parity, parity_names),
    WHOLE("stop_bits", modbus.link.stop_bits, 1, 2),
    TEXT("host", modbus.link.host),
    WHOLE("port", modbus.link.port, 1, 65535),
    WHOLE("unit_id", modbus.link.unit_id, 1, 255),
    NUMBER("timeout_s", modbus.link.timeout_s, 0.05, 30),
    NUMBER("poll_interval_s", modbus.poll_interval_s, 0.1, HOUR_S),
    NUMBER("low_purity_percent", modbus.low_purity_percent, 21, 100),
    WHOLE("alarm_mask", modbus.alarm_mask, -1, INT_MAX),
    GROUP("registers", map_keys),
    {0},
};

static const struct key lamp_keys[] = {
    TEXT("led", lamp.led),
    WHOLE("coil", lamp.coil, 0, 65535),
    WHOLE("unit_id", lamp.unit_id, 1, 247),
    {0},
};

static const struct key storage_keys[] = {
    PATH("database", storage.database),
    WHOLE("keep_phases_days", storage.keep_phases_days, 2, 3660),
    WHOLE("keep_history_days", storage.keep_history_days, 130, 36600),
    WHOLE("keep_unsent_days", storage.keep_unsent_days, 2, 3660),
    {0},
};

static const struct key join_keys[] = {
    TEXT("ward", join.ward),
    TEXT("code", join.code),
    {0},
};

static const struct key top_keys[] = {
    CHOICE("profile", profile, profile_names),
    CHOICE("supply", oxygen.supply, oxygen_supply_names),
    GROUP("sensor", sensor_keys),
    GROUP("recording", recording_keys),
    SECTION("simulator", simulator, simulator_keys, .begin = rules_begin_simulator),
    TEXT("gateway_id", identity.gateway_id),
    GROUP("patient", patient_keys),
    LIST("receivers", receivers, receiver_count, CONFIG_MAX_RECEIVERS, &receiver_item),
    GROUP("join", join_keys),
    ZONE("timezone", timezone),
    CHOICE("trust_clock", clock_trust, clock_trust_names),
    GROUP("phases", phase_keys),
    GROUP("slots", slot_keys, .check = rules_check_slots),
    GROUP("trend", trend_keys, .check = rules_check_trend),
    GROUP("use", use_keys),
    GROUP("prescription", prescription_keys, .check = rules_check_prescription),
    GROUP("pap", pap_keys, .check = rules_check_pap),
    GROUP("belts", belts_keys),
    GROUP("modbus", modbus_keys, .check = rules_check_modbus),
    GROUP("lamp", lamp_keys),
    GROUP("storage", storage_keys),
    PATH("control_socket", control_socket),
    {0},
};

const struct key config_keys = GROUP("", top_keys);
/* clang-format on */
