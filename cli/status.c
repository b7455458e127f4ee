/* breathctl status: what the daemon is doing, and what it has found lately. */
#include <math.h>
#include <string.h>
#include <time.h>

#include "base/civil.h"
#include "cli/client.h"
#include "cli/options.h"
#include "cli/oximeter/pairing.h"
#include "cli/table.h"
#include "storage/findings.h"
#include "storage/measures.h"
#include "storage/open.h"
#include "storage/patient.h"
#include "uplink/message/status.h"

static json_t *slot_json(const struct slot *slot, const struct verdict *verdict)
{
    return json_pack("{ss ss so so ss so}", "date", civil_date_text(verdict->id.day).text, "slot",
                     slot_names[verdict->id.kind], "rate_bpm", json_measure(verdict->rate_bpm, 1),
                     "baseline_bpm", json_measure(verdict->baseline_bpm, 1), "state",
                     verdict_state_names[verdict->state], "use_h",
                     json_measure(use_slot_hours(slot), 1));
}

/* For a daemon that is not running. One that runs gives its own, which may be newer. */
static json_t *stored_status_json(struct store *store, const struct config *config,
                                  const struct timeline *latest)
{
    struct patient_status patient = patient_status_of(&(struct status_input){
        .latest = latest,
        .slots = &config->slots,
        .limits = store_limits(store, config->trend.limits),
        .now_s = time(NULL),
        .baseline_from_s = store_patient(store).baseline_from_s,
        .is_out_of_date = true,
    });
    return message_status_json(&patient);
}

/* The last three slots, and any open episode. */
static bool add_findings(json_t *status, const struct config *config, struct error *error)
{
    AUTO(store_close) struct store *store = store_open_read_only(config->storage.database, error);
    if (!store)
        return false;
    int32_t first_day;
    int32_t last_day;
    store_slot_days(store, &first_day, &last_day);
    CLEANUP(timeline_finish)
    struct timeline days = store_timeline(store, last_day - RECENT_DAYS, last_day);
    if (!json_object_get(status, "status"))
        json_put(status, "status", stored_status_json(store, config, &days));
    json_t *slots = json_array();
    for (size_t back = SLOT_KINDS; back > 0; back--)
        if (back <= days.slot_count && back <= days.verdict_count)
            json_array_append_new(slots, slot_json(&days.slots[days.slot_count - back],
                                                   &days.verdicts[days.verdict_count - back]));
    json_put(status, "slots", slots);
    json_put(status, "episode",
             days.episode.open
                 ? json_pack("{ss si}", "since", civil_date_text(days.episode.since_day).text,
                             "level", days.episode.level)
                 : json_null());
    return store_check(store, error);
}

static void print_heading(const char *heading, size_t line)
{
    printf("%-14s", line == 0 ? heading : "");
}

static void print_number(const json_t *object, const char *key, const char *before,
                         const char *after)
{
    double number = json_get_number(object, key);
    if (!isnan(number))
        printf("%s%.10g%s", before, number, after);
}

static void print_sampling(const json_t *status)
{
    const json_t *source = json_object_get(status, "source");
    const char *description = json_get_text(source, "description");
    print_heading("Source", 0);
    printf("%s, %s profile", description[0] ? description : json_get_text(source, "kind"),
           json_get_text(status, "profile"));
    if (json_get_number(source, "gaps") > 0)
        print_number(source, "gaps", "; gaps since the start: ", "");
    putchar('\n');

    const json_t *phase = json_object_get(status, "phase");
    bool is_current = client_current_phase(status);
    if (json_is_object(phase)) {
        print_heading("Last phase", 0);
        if (!is_current)
            printf("%.10s ", json_get_text(phase, "ended"));
        printf("%.8s, %s", json_get_text(phase, "ended") + strlen("2026-01-05T"),
               json_get_text(phase, "state"));
        print_number(phase, "rate_bpm", ", ", "/min");
        if (json_get_text(phase, "reason")[0])
            printf(", no rate (%s)", json_get_text(phase, "reason"));
        print_number(phase, "heart_rate_bpm", ", heart ", "/min");
        print_number(phase, "machine_period_s", ", machine cycle ", " s");
        putchar('\n');
    }
    if (is_current && json_get_text(phase, "flow_from")[0]) {
        print_heading("Oxygen flow", 0);
        printf("%.1f L/min, by %s\n", json_get_number(phase, "flow_l_min"),
               strcmp(json_get_text(phase, "flow_from"), "sensor") == 0 ? "the flow sensor"
                                                                        : "the concentrator");
    }
    const json_t *machine = json_object_get(status, "concentrator");
    if (json_is_object(machine)) {
        print_heading("Concentrator", 0);
        printf("answers");
        print_number(machine, "purity_percent", ", purity ", "%");
        print_number(machine, "flow_l_min", ", flow ", " L/min");
        print_number(machine, "running_h", ", ", " h run");
        print_number(machine, "alarm_bits", ", alarm bits ", "");
        putchar('\n');
    }
}

static void print_oximeter(const json_t *status)
{
    const json_t *oximeter = json_object_get(status, "oximeter");
    if (json_is_object(oximeter)) {
        print_heading("Oximeter", 0);
        puts(oximeter_describe(oximeter).text);
    }
}

static void print_findings(const json_t *status)
{
    const json_t *patient = json_object_get(status, "status");
    if (json_is_object(patient)) {
        print_heading("Patient", 0);
        printf("%s\n%14s%s\n", json_get_text(patient, "headline"), "",
               json_get_text(patient, "sentence"));
    }
    size_t i;
    json_t *slot;
    json_array_foreach(json_object_get(status, "slots"), i, slot) {
        print_heading("Slots", i);
        printf("%s %-7s  %s", json_get_text(slot, "date"), json_get_text(slot, "slot"),
               isnan(json_get_number(slot, "rate_bpm")) ? "no rate" : "");
        print_number(slot, "rate_bpm", "", "/min");
        print_number(slot, "baseline_bpm", " (baseline ", ")");
        print_number(slot, "use_h", ", ", " h of use");
        putchar('\n');
    }
}

static void print_troubles(const json_t *status)
{
    size_t i;
    json_t *item;
    json_array_foreach(json_object_get(status, "receivers"), i, item) {
        print_heading("Receivers", i);
        printf("%s: %.0f alerts and %.0f routine messages waiting", json_get_text(item, "name"),
               json_get_number(item, "alerts_waiting"), json_get_number(item, "routine_waiting"));
        const char *failure = json_get_text(item, "failure");
        printf("%s%s\n", failure[0] ? "; " : "", failure);
    }
    if (i == 0)
        printf("%-14snone, so alerts are only stored and logged\n", "Receivers");
    json_array_foreach(json_object_get(status, "faults"), i, item) {
        print_heading("Faults", i);
        printf("%s\n%14s%s\n", json_get_text(item, "sentence"), "", json_get_text(item, "remedy"));
    }
}

static void print_text(const json_t *status)
{
    printf("%s.\n\n", json_get_text(status, "summary"));
    print_heading("Clock", 0);
    printf("%s%s\n", json_get_text(status, "time"),
           json_is_true(json_object_get(status, "clock_trusted")) ? "" : ", not synchronised");
    print_sampling(status);
    print_oximeter(status);
    print_findings(status);
    print_troubles(status);
}

static enum status run(int argc, char **argv, struct error *error)
{
    const char *path = NULL;
    int as_json = false;
    const struct cli_option options[] = {
        CONFIG_OPTION(&path),
        TEXT_OR_JSON_OPTION(&as_json),
        {0},
    };
    if (!options_parse(&status_command, options, argc, argv, NULL, error))
        return STATUS_USAGE;
    AUTO(free) struct config *config = client_config(path, error);
    if (!config)
        return STATUS_FAILED;

    json_auto_t *status = client_command(config, "status", error);
    bool running = status;
    if (!running)
        status = json_object();
    json_put(status, "running", json_boolean(running));
    struct error unread;
    if (!add_findings(status, config, &unread) && running)
        fprintf(stderr, "%s\n", unread.text);
    if (as_json)
        print_json(json_incref(status));
    else if (running)
        print_text(status);
    else
        print_findings(status);
    return status_of(running);
}

const struct command status_command = {"status", NULL, "Show what the gateway is doing", run};
