#include "patient/events.h"

#include <stdarg.h>
#include <syslog.h>

#include "base/memory.h"
#include "base/text.h"

const struct event_type event_types[EVENTS] = {
    [EVENT_STARTED] = {"0137468dd4254dc485f3777e87197fc8", LOG_INFO, "started"},
    [EVENT_STOPPED] = {"a06d73ea4480479aab3e1b0f82763563", LOG_INFO, "stopped"},
    [EVENT_CANNOT_START] = {"18450d3e75e34faa8b23f683cf1d8678", LOG_ERR, "cannot_start"},
    [EVENT_RELOADED] = {"83eb401d8b8841e2a2a5bba3ae93a36d", LOG_INFO, "reloaded"},
    [EVENT_RELOAD_REFUSED] = {"83ffd6da8df643ef846d9272262056e4", LOG_ERR, "reload_refused"},
    [EVENT_SAMPLING] = {"8d47002f18384ac99cb819e2915214de", LOG_INFO, "sampling"},
    [EVENT_SOURCE_ENDED] = {"04b1d6724f99458cae0ea58c25a9aef5", LOG_INFO, "source_ended"},
    [EVENT_THERAPY] = {"140e0629178c4b1fb1d4224a361ab068", LOG_INFO, "therapy"},
    [EVENT_SLOT_CLOSED] = {"5a863510f0cc4b94ab35164ba52083c8", LOG_INFO, "slot_closed"},
    [EVENT_ALERT] = {"912815ab602247fd8ca57cc23ba22281", LOG_NOTICE, "alert"},
    [EVENT_ACTION] = {"4eb013d31708425ba698047bbc732827", LOG_NOTICE, "action"},
    [EVENT_DELIVERED] = {"986ed68295e74d6d8322a4febe4b55f6", LOG_INFO, "delivered"},
    [EVENT_RECEIVER_DOWN] = {"ec323c0cf4c64e12bf5ddc4785b6469a", LOG_WARNING, "receiver_down"},
    [EVENT_RECEIVER_BACK] = {"e288ff2eed4146a88ffe4050aa069cf9", LOG_NOTICE, "receiver_back"},
    [EVENT_MESSAGE_REJECTED] = {"10ef6c53748549778021b5d9286420bc", LOG_WARNING,
                                "message_rejected"},
    [EVENT_NO_RECEIVER] = {"c796fc2ec41946c9a899d6784b976a67", LOG_WARNING, "no_receiver"},
    [EVENT_COMMAND_REFUSED] = {"e4b9d848e52744f98b219ce9994f292c", LOG_WARNING, "command_refused"},
    [EVENT_DATA_DROPPED] = {"190013dff9f64a4dbc1eb166331fc67a", LOG_WARNING, "data_dropped"},
    [EVENT_CLOCK_STEPPED] = {"dc5cfd17728840bca1aa66a0210ade8d", LOG_NOTICE, "clock_stepped"},
    [EVENT_FAULT_CLEARED] = {"7cc9a84cd83d4a4f89d2b19b0ba7d97e", LOG_NOTICE, "fault_cleared"},
    [FAULT_SENSOR_LOST] = {"89a96fd32a094a76b8f3bbd714557c6f", LOG_ERR, "sensor_lost"},
    [FAULT_SENSOR_STUCK] = {"30040dacaaf54e97b56f10c535a49cc7", LOG_ERR, "sensor_stuck"},
    [FAULT_SENSOR_SATURATED] = {"d2a0b5ad28fa40fc9816b385cd98aac8", LOG_ERR, "sensor_saturated"},
    [FAULT_SIGNAL_UNUSABLE] = {"d1657466778a46bc9a8aa5d401dfc6a1", LOG_WARNING, "signal_unusable"},
    [FAULT_CANNOT_HEAR] = {"48c723479a2a46cba00677df4c4a97cc", LOG_WARNING, "cannot_hear"},
    [FAULT_RATE_TOO_CONSTANT] = {"974403aaa156477c9213efeb7811532d", LOG_WARNING,
                                 "rate_too_constant"},
    [FAULT_CLOCK_UNSYNCHRONISED] = {"fdcb460d24e64869bab95f2ad89ad0f1", LOG_WARNING,
                                    "clock_unsynchronised"},
    [FAULT_DISK_UNWRITABLE] = {"38ec520b2ca94478b7bf4719008e3695", LOG_ERR, "disk_unwritable"},
    [FAULT_DATABASE_DAMAGED] = {"457cb8d277e54d9b86f2c9daf800c8a8", LOG_ERR, "database_damaged"},
    [FAULT_CONFIG_INVALID] = {"5c1f7be0a94d4e6b8f02d3a76c48e915", LOG_ERR, "config_invalid"},
    [FAULT_PATIENT_CHANGED] = {"960c2f28e816486f8405be88f8d0b3a9", LOG_ERR, "patient_changed"},
    [FAULT_GATEWAY_POWER_SHARED] = {"3f0c6a1e9d7b4c52a8e4d19b70c25f86", LOG_WARNING,
                                    "gateway_power_shared"},
    [FAULT_ALERT_UNDELIVERED] = {"3ff6f82fd10e4983af5feb612a2dc4ce", LOG_ERR, "alert_undelivered"},
    [FAULT_MODBUS_LOST] = {"b9a015178008444986823155a156c017", LOG_ERR, "modbus_lost"},
    [FAULT_MODBUS_REGISTER] = {"6b1b8df2e3dc40efb518d2b94643a12b", LOG_WARNING, "modbus_register"},
    [FAULT_LOW_PURITY] = {"c65b802fdb454e5d8b7c05cac54a863e", LOG_ERR, "low_purity"},
    [FAULT_DEVICE_ALARM] = {"7176dc159c4941e99c3a3e3e7e94bbc3", LOG_ERR, "device_alarm"},
    [FAULT_LAMP_FAILED] = {"7bff4a15953944f7bba0bc56dd9fa339", LOG_WARNING, "lamp_failed"},
};

void events_add(struct events *events, enum event kind, const struct field *fields,
                const char *format, ...)
{
    events->entries = memory_resize(events->entries, events->count + 1, sizeof *events->entries);
    struct past_event *event = &events->entries[events->count++];
    *event = (struct past_event){kind};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(event->text, sizeof event->text, format, arguments);
    va_end(arguments);
    for (size_t i = 0; fields && fields[i].name && i < EVENT_MAX_FIELDS; i++) {
        event->names[i] = fields[i].name;
        text_copy(event->values[i], sizeof event->values[i], fields[i].value);
    }
}
