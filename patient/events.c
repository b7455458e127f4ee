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
    [EVENT_OXIMETER] = {"e57b0d3c94a8421fa6d2c81b7f3e9054", LOG_INFO, "oximeter"},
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
};

static struct past_event *add(struct events *events, struct event_type type,
                              const struct field *fields)
{
    events->entries = memory_resize(events->entries, events->count + 1, sizeof *events->entries);
    struct past_event *event = &events->entries[events->count++];
    *event = (struct past_event){type};
    for (size_t i = 0; fields && fields[i].name && i < EVENT_MAX_FIELDS; i++) {
        event->names[i] = fields[i].name;
        text_copy(event->values[i], sizeof event->values[i], fields[i].value);
    }
    return event;
}

void events_add(struct events *events, enum event kind, const struct field *fields,
                const char *format, ...)
{
    struct past_event *event = add(events, event_types[kind], fields);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(event->text, sizeof event->text, format, arguments);
    va_end(arguments);
}

void events_add_fault(struct events *events, enum notice_kind kind, const char *cause,
                      const char *text)
{
    const struct notice_type *type = &notice_types[kind];
    struct past_event *event =
        add(events, (struct event_type){type->fault.journal_id, type->fault.priority, type->key},
            FIELDS({"CAUSE", cause}));
    text_copy(event->text, sizeof event->text, text);
}
