/* The exports that are tables. Every row names the patient, so that files can be joined. */
#include <math.h>

#include "cli/export.h"
#include "storage/findings.h"
#include "storage/measures.h"
#include "storage/outbox.h"
#include "storage/undated.h"

enum {
    RATE_DECIMALS = 4,  /* so that breathctl trend decides a close case as the daemon did */
    PAGE_S = 7 * DAY_S, /* of phases in memory: 1.5 MB if every one is kept */
};

struct listing {
    struct table table;
    const struct extract *extract;
};

/* clang-format off */
#define LAST_COLUMNS {"patient_id"}, {"patient_label"}, {0}

static const struct column SLOT_COLUMNS[] = {
    {"date"}, {"slot"}, {"start"}, {"end"}, {"rate_bpm", RATE_DECIMALS}, {"phases"},
    {"baseline_bpm", 2}, {"spread_bpm", 2}, {"threshold_bpm", 2}, {"rise_percent", 1}, {"c", 3},
    {"c_threshold", 3}, {"alert"}, {"in_episode"}, {"state"}, {"rule"}, {"event"}, {"outcome"},
    {"off_h", 3}, {"idle_h", 3}, {"in_use_h", 3}, {"unusable_h", 3}, {"unobserved_h", 3},
    {"heart_rate_bpm", 1}, {"purity_percent", 1}, {"lowest_purity_percent", 1}, {"flow_l_min", 2},
    {"running_h", 1}, {"alarm_bits"}, LAST_COLUMNS,
};
static const struct column PHASE_COLUMNS[] = {
    {"time"}, {"duration_s"}, {"rate_bpm", RATE_DECIMALS}, {"heart_rate_bpm", 1}, {"quality", 2},
    {"reason"}, LAST_COLUMNS,
};
static const struct column PAP_COLUMNS[] = {
    {"start"}, {"end"}, {"observed_h", 3}, {"apneas"}, {"hypopneas"}, {"ahi", 1}, {"rate_bpm", 1},
    {"mean_rate_bpm", 1}, {"ie_ratio", 2}, {"tidal_volume_l", 3}, {"pressure_cmh2o", 1},
    {"leak_l_s", 3}, {"leak_coefficient", 5}, {"unusual_leak_s"}, LAST_COLUMNS,
};
static const struct column SHUTTER_COLUMNS[] = {
    {"time"}, {"accepted"}, {"rejected"}, {"resistance_intercept_pa_s_l"},
    {"resistance_intercept_sd_pa_s_l"}, {"resistance_peak_pa_s_l"}, {"resistance_peak_sd_pa_s_l"},
    {"compliance_l_pa", 6}, {"compliance_sd_l_pa", 6}, {"central_pa_s_l"},
    {"small_airways_pa_s_l"}, {"next_opening_pa"}, LAST_COLUMNS,
};
static const struct column UNDATED_COLUMNS[] = {
    {"boot"}, {"uptime_s"}, {"not_before"}, {"not_after"}, {"duration_s"}, {"state"},
    {"rate_bpm", RATE_DECIMALS}, {"heart_rate_bpm", 1}, {"quality", 2}, {"reason"}, LAST_COLUMNS,
};
static const struct column ACTION_COLUMNS[] = {{"time"}, {"action"}, {"by"}, {"note"}, LAST_COLUMNS};
static const struct column ALERT_COLUMNS[] = {
    {"time"}, {"type"}, {"topic"}, {"id"}, {"sentence"}, LAST_COLUMNS,
};
/* clang-format on */

/* An empty text is unknown. */
static void put_text(struct listing *listing, const char *text)
{
    table_text(&listing->table, *text ? text : NULL);
}

static void put_time(struct listing *listing, int64_t time_s)
{
    put_text(listing, civil_time_text(time_s).text);
}

static void put_patient(struct listing *listing)
{
    put_text(listing, listing->extract->identity.patient_id);
    put_text(listing, listing->extract->identity.patient_label);
}

static void put_verdict(struct listing *listing, const struct verdict *verdict)
{
    TABLE_NUMBERS(&listing->table, verdict->baseline_bpm, verdict->spread_bpm,
                  verdict->threshold_bpm, verdict_rise_percent(verdict), verdict->c,
                  verdict->c_threshold, verdict->event == EPISODE_OPENED, verdict->in_episode);
    put_text(listing, verdict_state_names[verdict->state]);
    put_text(listing, verdict->rule ? verdict_rule_names[verdict->rule] : "");
    put_text(listing, verdict->event ? episode_event_names[verdict->event] : "");
    put_text(listing, verdict->outcome ? episode_outcome_names[verdict->outcome] : "");
}

/* Fills the next columns, for as long as they have a signal's name. */
static void put_signals(struct listing *listing, const struct slot *slot)
{
    struct table *table = &listing->table;
    enum signal_id id;
    while ((id = signal_find(table->columns[table->column].name)) != SIGNAL_COUNT)
        table_number(table, slot->values[id]);
}

static void put_slot(const struct slot *slot, const struct verdict *verdict, void *context)
{
    struct listing *listing = context;
    put_text(listing, civil_date_text(slot->id.day).text);
    put_text(listing, slot_names[slot->id.kind]);
    put_time(listing, slot->start_s);
    put_time(listing, slot->end_s);
    TABLE_NUMBERS(&listing->table, slot->rate_bpm, slot->phases);
    put_verdict(listing, verdict);
    for (int state = 0; state < THERAPY_STATES; state++)
        TABLE_NUMBERS(&listing->table, slot->state_s[state] / HOUR_S);
    TABLE_NUMBERS(&listing->table, slot_unobserved_s(slot) / HOUR_S);
    put_signals(listing, slot);
    put_patient(listing);
    put_signals(listing, slot);
}

static void list_slots(struct listing *listing)
{
    extract_each_slot(listing->extract, put_slot, listing);
}

/* Those of the range's slots, which need not begin or end at midnight. */
static void list_phases(struct listing *listing)
{
    const struct extract *extract = listing->extract;
    const struct slot_settings *slots = &extract->config->slots;
    int64_t from_s = slot_empty(slots, (struct slot_id){extract->first_day, SLOT_NIGHT}).start_s;
    int64_t to_s = slot_empty(slots, (struct slot_id){extract->last_day, SLOT_EVENING}).end_s;
    if (!extract->to) /* the night in progress may have tomorrow's date */
        to_s += DAY_S;
    for (; from_s < to_s && !ferror(stdout); from_s += PAGE_S) {
        size_t count;
        int64_t end_s = from_s + PAGE_S < to_s ? from_s + PAGE_S : to_s;
        AUTO(free) struct stored_phase *page = store_phases(extract->store, from_s, end_s, &count);
        for (size_t i = 0; i < count; i++) {
            put_time(listing, page[i].start_s);
            TABLE_NUMBERS(&listing->table, page[i].duration_s, page[i].rate_bpm,
                          page[i].heart_rate_bpm, page[i].quality);
            put_text(listing, page[i].reason);
            put_patient(listing);
        }
    }
}

static void list_pap(struct listing *listing, bool nights)
{
    const struct extract *extract = listing->extract;
    size_t count;
    AUTO(free)
    struct pap_report *all = store_pap_reports(extract->store, nights, extract_from_s(extract),
                                               extract_to_s(extract), &count);
    for (size_t i = 0; i < count; i++) {
        const struct pap_report *pap = &all[i];
        double observed_h = pap->observed_s / HOUR_S;
        put_time(listing, llround(pap->start_s));
        put_time(listing, llround(pap->end_s));
        TABLE_NUMBERS(&listing->table, observed_h, pap->apneas, pap->hypopneas,
                      observed_h > 0 ? (pap->apneas + pap->hypopneas) / observed_h : NAN,
                      pap->rate_bpm, pap->mean_rate_bpm, pap->ie_ratio, pap->tidal_volume_l,
                      pap->pressure_cmh2o, pap->leak_l_s, pap->leak_coefficient,
                      pap->unusual_leak_s);
        put_patient(listing);
    }
}

static void list_pap_nights(struct listing *listing)
{
    list_pap(listing, true);
}

static void list_pap_intervals(struct listing *listing)
{
    list_pap(listing, false);
}

static void list_shutter_tests(struct listing *listing)
{
    const struct extract *extract = listing->extract;
    size_t count;
    AUTO(free)
    struct shutter_test *all =
        store_shutter_tests(extract->store, extract_from_s(extract), extract_to_s(extract), &count);
    for (size_t i = 0; i < count; i++) {
        const struct shutter_test *test = &all[i];
        put_time(listing, test->time_s);
        TABLE_NUMBERS(&listing->table, test->accepted, test->rejected,
                      test->resistance_intercept_pa_s_l, test->resistance_intercept_sd_pa_s_l,
                      test->resistance_peak_pa_s_l, test->resistance_peak_sd_pa_s_l,
                      test->compliance_l_pa, test->compliance_sd_l_pa, test->central_pa_s_l,
                      test->small_airways_pa_s_l, test->next_opening_pa);
        put_patient(listing);
    }
}

static void list_actions(struct listing *listing)
{
    const struct extract *extract = listing->extract;
    CLEANUP(timeline_finish)
    struct timeline all = store_timeline(extract->store, extract->first_day, extract->last_day);
    for (size_t i = 0; i < all.action_count; i++) {
        put_time(listing, all.actions[i].time_s);
        put_text(listing, action_names[all.actions[i].kind]);
        put_text(listing, all.actions[i].by);
        put_text(listing, all.actions[i].note);
        put_patient(listing);
    }
}

static void put_alert(const char *body, void *listing)
{
    static const char *const keys[] = {"timestamp", "type", "topic", "id", "sentence"};
    json_auto_t *message = json_loads(body, 0, NULL);
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        put_text(listing, json_get_text(message, keys[i]));
    put_patient(listing);
}

static void list_alerts(struct listing *listing)
{
    const struct extract *extract = listing->extract;
    outbox_each_alert(extract->store, extract_from_s(extract), extract_to_s(extract), put_alert,
                      listing);
}

static void put_bound(struct listing *listing, double time_s)
{
    put_text(listing, isnan(time_s) ? "" : civil_time_text((int64_t)time_s).text);
}

/* Those that may lie in the range. */
static void list_undated(struct listing *listing)
{
    const struct extract *extract = listing->extract;
    size_t boot_count, count;
    AUTO(free) struct undated_boot *boots = store_undated_boots(extract->store, &boot_count);
    for (const struct undated_boot *boot = boots; boot < boots + boot_count; boot++) {
        AUTO(free)
        struct phase *phases = store_undated_phases(extract->store, boot->number, &count);
        for (const struct phase *phase = phases; phase < phases + count; phase++) {
            double earliest_s = undated_earliest_s(boot, phase->start_s);
            double latest_s = ceil(undated_latest_s(boot, phase->start_s));
            if (latest_s < (double)extract_from_s(extract) ||
                (extract->to && earliest_s >= (double)extract_to_s(extract)))
                continue;
            TABLE_NUMBERS(&listing->table, (double)boot->number, phase->start_s);
            put_bound(listing, earliest_s);
            put_bound(listing, latest_s);
            TABLE_NUMBERS(&listing->table, phase->duration_s);
            put_text(listing, therapy_state_names[phase->state]);
            TABLE_NUMBERS(&listing->table, phase->rate_bpm, phase->heart_rate_bpm, phase->quality);
            put_text(listing, phase_reason_names[phase->reason]);
            put_patient(listing);
        }
    }
}

/* The released columns, and after them each signal that they lack. `columns` is all zero. */
static void fill_slot_columns(struct column *columns)
{
    bool is_released[SIGNAL_COUNT + 1] = {false};
    for (const struct column *column = SLOT_COLUMNS; column->name; column++) {
        is_released[signal_find(column->name)] = true;
        *columns++ = *column;
    }
    for (int id = 0; id < SIGNAL_COUNT; id++)
        if (!is_released[id])
            *columns++ = (struct column){signal_catalogue[id].key, signal_catalogue[id].decimals};
}

const char *const export_list_names[] = {
    "slots",  "phases",  "pap-nights", "pap-intervals", "shutter-tests", "actions",
    "alerts", "undated", NULL,
};

void export_table(const struct extract *extract, int list, enum format format)
{
    struct column slot_columns[COUNT_OF(SLOT_COLUMNS) + SIGNAL_COUNT] = {0};
    fill_slot_columns(slot_columns);
    const struct {
        const struct column *columns;
        void (*print)(struct listing *listing);
    } lists[COUNT_OF(export_list_names) - 1] = {
        {slot_columns, list_slots},
        {PHASE_COLUMNS, list_phases},
        {PAP_COLUMNS, list_pap_nights},
        {PAP_COLUMNS, list_pap_intervals},
        {SHUTTER_COLUMNS, list_shutter_tests},
        {ACTION_COLUMNS, list_actions},
        {ALERT_COLUMNS, list_alerts},
        {UNDATED_COLUMNS, list_undated},
    };
    struct listing listing = {.extract = extract};
    table_init(&listing.table, format, lists[list].columns);
    lists[list].print(&listing);
    table_finish(&listing.table);
}
