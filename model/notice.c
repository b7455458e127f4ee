#include "model/notice.h"

#include <string.h>
#include <syslog.h>

#include "base/civil.h"

const char *const notice_group_names[] = {"breathing", "no_breathing", "equipment",
                                          "use",       "watch",        NULL};

/* clang-format off */
#define FAULT(code, id, level) TITLED_FAULT(code, id, level, "Equipment fault")
#define TITLED_FAULT(code, id, level, words) \
    .key = (code), .title = (words), .group = NOTICE_GROUP_EQUIPMENT, \
    .status = PATIENT_EQUIPMENT, .message_type = "technical_alert", .subject = "fault", \
    .severity = "moderate", .lights_lamp = true, .fault.journal_id = (id), .fault.priority = (level)

const struct notice_type notice_types[NOTICE_KINDS] = {
    [NOTICE_LOW_RATE] = {
        "low_rate", "Alert: low breathing rate", NOTICE_GROUP_BREATHING,
        .status = PATIENT_ALERT_OPEN,
        .message_type = "low_rate_alert", .subject = "episode",
        .fhir_title = "Low breathing rate", .severity = "high",
        .lights_lamp = true, .ends_with_baseline = true,
    },
    [NOTICE_LOW_SPO2] = {
        "low_spo2", "Alert: SpO2 under the target", NOTICE_GROUP_BREATHING,
        .status = PATIENT_ALERT_OPEN,
        .message_type = "low_spo2_alert",
        .fhir_title = "SpO2 under the target", .severity = "high",
        .lights_lamp = true,
    },
    [NOTICE_RAISED_RATE] = {
        "raised_rate", "Alert: raised breathing rate", NOTICE_GROUP_BREATHING,
        .status = PATIENT_ALERT_OPEN,
        .message_type = "breathing_alert", .subject = "episode",
        .other_title = "Alert: worse by SpO2, pulse and rate together",
        .fhir_title = "Raised breathing rate", .severity = "moderate",
        .lights_lamp = true, .ends_with_baseline = true,
    },
    [NOTICE_SLOW_PULSE] = {
        "slow_pulse", "Alert: very slow pulse", NOTICE_GROUP_BREATHING,
        .status = PATIENT_ALERT_OPEN,
        .message_type = "slow_pulse_alert",
        .fhir_title = "Very slow pulse", .severity = "high",
        .lights_lamp = true,
    },
    [NOTICE_FAST_PULSE] = {
        "fast_pulse", "Alert: very fast pulse", NOTICE_GROUP_BREATHING,
        .status = PATIENT_ALERT_OPEN,
        .message_type = "fast_pulse_alert",
        .fhir_title = "Very fast pulse", .severity = "high",
        .lights_lamp = true,
    },
    [NOTICE_HIGH_SPO2] = {
        "high_spo2", "Alert: SpO2 over the target on oxygen", NOTICE_GROUP_BREATHING,
        .status = PATIENT_ALERT_OPEN,
        .message_type = "high_spo2_alert",
        .fhir_title = "SpO2 over the target on oxygen", .severity = "moderate",
        .lights_lamp = true,
    },
    [NOTICE_UNDATED_RATE] = {
        "undated_rate", "Alert: rate at an unknown time", NOTICE_GROUP_BREATHING,
        .status = PATIENT_STABLE,
        .message_type = "undated_rise",
        .fhir_title = "Unusual breathing rate at an unknown time", .severity = "moderate",
        .ends_when_acknowledged = true,
    },
    [NOTICE_NO_BREATHING] = {
        "no_breathing", "No breathing seen", NOTICE_GROUP_NO_BREATHING,
        .status = PATIENT_NO_BREATHING,
        .message_type = "no_breathing",
        .severity = "high",
    },
    [NOTICE_UNCLEAR] = {
        "unclear_breathing", "Breathing is too unclear to count", NOTICE_GROUP_BREATHING,
        .status = PATIENT_ALERT_OPEN,
        .message_type = "unclear_breathing",
        .severity = "moderate",
        .lights_lamp = true,
    },
    [NOTICE_FAST_USUAL] = {
        "fast_usual_rate", "The usual breathing rate is fast", NOTICE_GROUP_WATCH,
        .status = PATIENT_RATE_HIGH,
        .message_type = "fast_usual_rate",
        .severity = "low",
    },
    [NOTICE_FLOW_HIGH] = {
        "flow_high", "Oxygen flow is above the prescription", NOTICE_GROUP_USE,
        .status = PATIENT_USE_CHANGED,
        .message_type = "high_flow_notice",
        .severity = "moderate",
        .ends_with_baseline = true,
    },
    [NOTICE_FLOW_LOW] = {
        "flow_low", "Oxygen flow is too low", NOTICE_GROUP_USE,
        .status = PATIENT_USE_CHANGED,
        .message_type = "low_flow_notice",
        .severity = "moderate",
        .ends_with_baseline = true,
    },
    [NOTICE_USE] = {
        "use", "Notice on use", NOTICE_GROUP_USE,
        .status = PATIENT_USE_CHANGED,
        .meaning = "No breathing alert is open, but the rate is measured only while the therapy "
                   "is in use.",
        .message_type = "use_notice",
        .fhir_title = "Low or changed hours of use", .severity = "low",
        .ends_with_baseline = true,
    },
    [NOTICE_OXIMETER_UNWORN] = {
        "oximeter_unworn", "The oximeter is no longer worn", NOTICE_GROUP_USE,
        .status = PATIENT_USE_CHANGED,
        .message_type = "oximeter_notice",
        .severity = "low",
    },
    [FAULT_TUBE_BLOCKED] = {
        TITLED_FAULT("tube_blocked", "c7a41e0b6d5f4a38b92e07f3d1c8a654", LOG_ERR,
                     "No oxygen: the tube is blocked"),
        .fault.problem = "The oxygen tube is blocked",
        .fault.ended = "The oxygen tube no longer shows as blocked.",
        .remedy = "The patient gets no oxygen from it. Ring them, and have the tube checked for a "
                  "kink or for water.",
    },
    [FAULT_SENSOR_LOST] = {
        FAULT("sensor_lost", "89a96fd32a094a76b8f3bbd714557c6f", LOG_ERR),
        .fault.problem = "The sensor gives no samples",
        .fault.ended = "The sensor gives samples again.",
        .fault.alert_after_s = 10, /* a driver may load after the daemon */
        .remedy = "Check its wiring, and compare the config with breathctl sensors.",
    },
    [FAULT_SENSOR_STUCK] = {
        FAULT("sensor_stuck", "30040dacaaf54e97b56f10c535a49cc7", LOG_ERR),
        .fault.problem = "The sensor is stuck",
        .fault.ended = "The sensor's reading moves again.",
        .remedy = "Check its supply and wiring, or replace it.",
    },
    [FAULT_SENSOR_SATURATED] = {
        FAULT("sensor_saturated", "d2a0b5ad28fa40fc9816b385cd98aac8", LOG_ERR),
        .fault.problem = "The sensor is at the end of its range",
        .fault.ended = "The sensor is within its range again.",
        .remedy = "Check its supply and wiring, and that neither port is blocked, wet or open to "
                  "the air.",
    },
    [FAULT_SIGNAL_UNUSABLE] = {
        FAULT("signal_unusable", "d1657466778a46bc9a8aa5d401dfc6a1", LOG_WARNING),
        .fault.problem = "The signal is unusable",
        .fault.ended = "The signal is usable again.",
        .remedy = "Look at it with breathctl watch, and check the tubing for water.",
    },
    [FAULT_CANNOT_HEAR] = {
        FAULT("cannot_hear", "48c723479a2a46cba00677df4c4a97cc", LOG_WARNING),
        .fault.problem = "The concentrator's ripple hides the patient's breaths",
        .fault.ended = "The patient's breaths can be heard again.",
        .remedy = "Move the tap to the patient's end of the tubing or fit a flow sensor, and "
                  "check for a kink.",
    },
    [FAULT_MACHINE_LIKE] = {
        FAULT("machine_like", "460b21c48614445f86fc7d7c9df1e45f", LOG_WARNING),
        .fault.problem = "The signal could be the concentrator's or the patient's",
        .fault.ended = "The concentrator can be told from the patient again.",
        .remedy = "Fit a flow sensor. Until then, run breathctl setup, which learns the machine on "
                  "an empty tube.",
    },
    [FAULT_RATE_TOO_CONSTANT] = {
        FAULT("rate_too_constant", "974403aaa156477c9213efeb7811532d", LOG_WARNING),
        .fault.problem = "The breathing rate is too constant to be a person's",
        .fault.ended = "The breathing rate varies as a person's does again.",
        .remedy = "Look at breathctl watch with nobody connected. If a ventilator sets the "
                  "patient's rate, fit a flow sensor; or with no concentrator, set supply: cylinder.",
    },
    [FAULT_FLOW_SENSOR_LOST] = {
        FAULT("flow_sensor_lost", "5e92d7c03b1a4f6e8d47a0b9c2f31e78", LOG_WARNING),
        .fault.problem = "The flow sensor gives no samples, so pressure alone is used",
        .fault.ended = "The flow sensor is no longer lost.",
        .fault.alert_after_s = 10,
        .remedy = "Check the wiring of its ADC, and compare the config with breathctl sensors.",
    },
    [FAULT_FLOW_SENSOR_STUCK] = {
        FAULT("flow_sensor_stuck", "a03f68d1e4c2479bb5d8197e6c0f2b43", LOG_WARNING),
        .fault.problem = "The flow sensor is stuck, so pressure alone is used",
        .fault.ended = "The flow sensor is no longer stuck.",
        .remedy = "Check the tube for a kink. Then check the sensor's supply and wiring, and that "
                  "it is in line with its arrow towards the patient.",
    },
    [FAULT_CLOCK_UNSYNCHRONISED] = {
        FAULT("clock_unsynchronised", "fdcb460d24e64869bab95f2ad89ad0f1", LOG_WARNING),
        .fault.problem = "The clock is not synchronised, so measurements have no date yet",
        .fault.ended = "The clock is synchronised.",
        .fault.alert_after_s = 15 * MINUTE_S, /* after a power cut the router is slower to start */
        .remedy = "Check timedatectl and the network. With a clock battery and no time server, "
                  "set trust_clock: always.",
    },
    [FAULT_DISK_UNWRITABLE] = {
        FAULT("disk_unwritable", "38ec520b2ca94478b7bf4719008e3695", LOG_ERR),
        .fault.problem = "The disk takes no more, so monitoring goes on in memory",
        .fault.ended = "The disk takes writes again, and everything is saved.",
        .remedy = "Free some space or remount it before restarting; breathd then saves everything.",
    },
    [FAULT_DATABASE_DAMAGED] = {
        FAULT("database_damaged", "457cb8d277e54d9b86f2c9daf800c8a8", LOG_ERR),
        .fault.problem = "The database was damaged, and a new one has what could be read",
        .fault.ended = "The damage to the database has been acknowledged.",
        .remedy = "Check the SD card, and whether the baseline is being learnt again. Then run "
                  "breathctl ack.",
    },
    [FAULT_CONFIG_INVALID] = {
        FAULT("config_invalid", "5c1f7be0a94d4e6b8f02d3a76c48e915", LOG_ERR),
        .fault.problem = "The config has a mistake, so the last good one is in use",
        .fault.ended = "The config is good again.",
        .remedy = "Mend the file, and run systemctl reload breathd.",
    },
    [FAULT_PATIENT_CHANGED] = {
        FAULT("patient_changed", "960c2f28e816486f8405be88f8d0b3a9", LOG_ERR),
        .fault.problem = "The config names another patient, so measurements are held back",
        .fault.ended = "The data and the config name the same patient.",
        .remedy = "Run breathctl new-patient; add --same-person if it is still the same person.",
    },
    [FAULT_GATEWAY_POWER_SHARED] = {
        FAULT("gateway_power_shared", "3f0c6a1e9d7b4c52a8e4d19b70c25f86", LOG_WARNING),
        .fault.problem = "The gateway has power only with the machine",
        .fault.ended = "The gateway no longer loses its power with the machine.",
        .remedy = "Plug the gateway into another socket, one that is never switched off.",
    },
    [FAULT_ALERT_UNDELIVERED] = {
        FAULT("alert_undelivered", "3ff6f82fd10e4983af5feb612a2dc4ce", LOG_ERR),
        .fault.problem = "A clinical alert has not been delivered",
        .fault.ended = "No clinical alert is overdue any more.",
        .remedy = "Tell the care team by another way, then see breathctl outbox.",
    },
    [FAULT_MODBUS_LOST] = {
        FAULT("modbus_lost", "b9a015178008444986823155a156c017", LOG_ERR),
        .fault.problem = "The concentrator does not answer on Modbus",
        .fault.ended = "The concentrator answers on Modbus again.",
        .remedy = "Check that it is on, its cable, and the modbus settings.",
    },
    [FAULT_MODBUS_REGISTER] = {
        FAULT("modbus_register", "6b1b8df2e3dc40efb518d2b94643a12b", LOG_WARNING),
        .fault.problem = "A concentrator reading is missing",
        .fault.ended = "The concentrator's readings are complete again.",
        .fault.alert_after_s = 10,
        .remedy = "Compare modbus.registers with the concentrator's manual.",
    },
    [FAULT_LOW_PURITY] = {
        FAULT("low_purity", "c65b802fdb454e5d8b7c05cac54a863e", LOG_ERR),
        .fault.problem = "The concentrator's oxygen purity is low",
        .fault.ended = "The oxygen purity is no longer low.",
        .remedy = "Check its filters and flow setting, or have it serviced.",
    },
    [FAULT_DEVICE_ALARM] = {
        FAULT("device_alarm", "7176dc159c4941e99c3a3e3e7e94bbc3", LOG_ERR),
        .fault.problem = "The concentrator reports an alarm",
        .fault.ended = "The concentrator's alarm has ended.",
        .remedy = "Look the bits up in the concentrator's manual.",
    },
    [FAULT_BLUETOOTH_LOST] = {
        FAULT("bluetooth_lost", "a4e1c07b52d9468f9b3e6f18d0c7a295", LOG_ERR),
        .fault.problem = "The gateway's Bluetooth does not work, so the oximeter cannot be read",
        .fault.ended = "The gateway's Bluetooth works again, or is no longer needed.",
        .fault.alert_after_s = 15 * MINUTE_S, /* it starts late, and an upgrade restarts it */
        .remedy = "Check the adapter, and systemctl status bluetooth.",
    },
    [FAULT_OXIMETER_BATTERY] = {
        FAULT("oximeter_battery", "6d92f3b8e07c41a5b1c84e5a37f0d962", LOG_WARNING),
        .fault.problem = "The oximeter's battery is flat",
        .fault.ended = "The oximeter has been charged, replaced or unpaired.",
        .fault.alert_after_s = HOUR_S, /* time for the patient to charge it unasked */
        .remedy = "Ask the patient to charge it or change its batteries, and to put it on.",
    },
    [FAULT_LAMP_FAILED] = {
        FAULT("lamp_failed", "7bff4a15953944f7bba0bc56dd9fa339", LOG_WARNING),
        .fault.problem = "The alert lamp cannot be set",
        .fault.ended = "The alert lamp can be set again.",
        .fault.alert_after_s = MINUTE_S,
        .remedy = "Check the lamp settings, and that breathd may write to the LED.",
    },
};
/* clang-format on */

enum notice_kind notice_kind_of(const char *key)
{
    enum notice_kind kind = 0;
    while (kind < NOTICE_KINDS && strcmp(key, notice_types[kind].key) != 0)
        kind++;
    return kind;
}

bool notices_any(const struct notices *notices, bool (*test)(enum notice_kind kind))
{
    for (enum notice_kind kind = 0; kind < NOTICE_KINDS; kind++)
        if (notices->of[kind].open && (!test || test(kind)))
            return true;
    return false;
}
