/*
 * Simulated patients for the ward's demo and tests. Each has a real patient's record on a virtual
 * clock, so the messages are those that breathd would send.
 *
 *   ward_patients COUNT                   prints the first COUNT patients' messages, one a line
 *   ward_patients COUNT URL FOLDER        posts them, signed with the secret in FOLDER/gw-NN
 *   ward_patients COUNT URL FOLDER --stay then lives on in real time, and takes commands
 */
#include <curl/curl.h>
#include <math.h>
#include <string.h>
#include <time.h>

#include "base/civil.h"
#include "base/memory.h"
#include "base/random.h"
#include "base/text.h"
#include "config/load.h"
#include "daemon/patient_settings.h"
#include "demo/ward/stories.h"
#include "patient/actions.h"
#include "patient/commands.h"
#include "patient/identity.h"
#include "patient/no_breathing.h"
#include "patient/recorder.h"
#include "sql/sql.h"
#include "storage/open.h"
#include "storage/outbox.h"
#include "uplink/command.h"
#include "uplink/http/signature.h"

enum {
    HISTORY_DAYS = 31,         /* a full chart */
    PHASE_S = HOUR_S,          /* coarse, so that forty patients take seconds */
    RUNNING_S = 20 * MINUTE_S, /* a gateway that is not seen running this often has an outage */
    FAULT_AGE_S = 7 * HOUR_S,
    PULSE_PER_POINT_BPM = 4, /* by which it rises as SpO2 falls */
    DIP_S = 30,
    POLL_S = 5, /* a real gateway asks every 15 minutes */
};

static const char RECEIVER[] = "ward";

/* It points into itself. */
struct demo_gateway {
    const struct story *story;
    struct config config;
    struct patient patient;
    struct recorder recorder;
    struct random random;
    double usual_bpm, wander_share;
    double usual_pulse_bpm;
    double measured_s;  /* the end of the last phase */
    double story_end_s; /* from which the story counts back */
    char url[256];      /* empty to print the messages */
    struct signing_key key;
};

static void require(bool holds, const struct error *error)
{
    if (holds)
        return;
    fprintf(stderr, "ward_patients: %s\n", error->text);
    exit(EXIT_FAILURE);
}

static void start(struct demo_gateway *gateway, int index, double now_s)
{
    const struct story *story = gateway->story = &STORIES[index];
    char yaml[256];
    snprintf(yaml, sizeof yaml,
             "gateway_id: gw-%02d\npatient: {id: P-%d, label: %s}\nsimulator: {}\n"
             "slots: {min_phases: 2}\n"
             "receivers: [{name: %s, url: 'http://127.0.0.1/'}]\n",
             index + 1, 1001 + index, story->label, RECEIVER);
    struct error error;
    require(config_parse(&gateway->config, "/demo.yaml", yaml, strlen(yaml), &error), &error);
    gateway->config.receivers[0].accept_commands = true;
    struct store *store = store_open_in_memory("", &error);
    require(store, &error);
    sql_keep_statements(store);

    double days = story->monitored_days > 0 ? story->monitored_days : HISTORY_DAYS;
    gateway->story_end_s = now_s;
    gateway->measured_s = floor(now_s / PHASE_S) * PHASE_S - days * DAY_S;
    gateway->random = (struct random){(uint64_t)index};
    gateway->usual_bpm = random_between(&gateway->random, 14.5, 19);
    gateway->usual_pulse_bpm = 64 + index * 7 % 20;
    gateway->patient = (struct patient){
        store, patient_settings_of(&gateway->config), {gateway->measured_s, 0, true}};
    gateway->recorder = (struct recorder){&gateway->patient};
    faults_start(&gateway->patient);
    recorder_start(&gateway->recorder);
    identity_check_patient(&gateway->patient);
}

/* How far the story's change has come, from 0 to 1. */
static double course_of(const struct demo_gateway *gateway)
{
    const struct story *story = gateway->story;
    double days_ago = (gateway->story_end_s - gateway->measured_s) / DAY_S;
    if (story->change_days == 0 || (story->recovered_days > 0 && days_ago <= story->recovered_days))
        return 0;
    return fmin(1, fmax(0, 1.4 * (1 - (days_ago - story->recovered_days) / story->change_days)));
}

static struct phase next_phase(struct demo_gateway *gateway)
{
    const struct story *story = gateway->story;
    double days_ago = (gateway->story_end_s - gateway->measured_s) / DAY_S;
    int clock_s;
    civil_local_day((int64_t)gateway->measured_s, &clock_s);
    int hour = clock_s / HOUR_S;
    bool is_off = hour == 10 || hour == 11 || hour == 14 || hour == 18 || hour == 19;
    if (days_ago < story->little_use_days)
        is_off = hour % 8 >= 2;
    struct phase phase = {.rate_bpm = NAN, .heart_rate_bpm = NAN};
    if (days_ago * 24 < story->absent_h && story->absent_h > 0)
        phase.state = THERAPY_IDLE;
    else if (!is_off || random_between(&gateway->random, 0, 1) < 0.15)
        phase.state = THERAPY_IN_USE;
    if (phase.state != THERAPY_IN_USE)
        return phase;

    double share = story->change_share * course_of(gateway);
    gateway->wander_share = 0.92 * gateway->wander_share + 0.007 * random_noise(&gateway->random);
    share += gateway->wander_share + 0.03 * random_noise(&gateway->random);
    phase.rate_bpm = (gateway->usual_bpm + (hour >= 8)) * (1 + share);
    phase.quality = 1;
    return phase;
}

/* For the phase that has just ended. The oximeter is worn from midnight to 07:00. */
static void add_oximetry(struct demo_gateway *gateway, const struct observation *phase)
{
    const struct story *story = gateway->story;
    int clock_s;
    civil_local_day((int64_t)phase->time_s, &clock_s);
    if (story->spo2_percent == 0 || clock_s >= 7 * HOUR_S)
        return;
    double worn_s = phase->phase.duration_s;
    double fall_points = story->spo2_fall_points * course_of(gateway);
    double spo2_percent = story->spo2_percent - fall_points + random_noise(&gateway->random);
    double pulse_bpm = gateway->usual_pulse_bpm + PULSE_PER_POINT_BPM * fall_points +
                       3 * random_noise(&gateway->random);
    double dips = random_between(&gateway->random, 1, 6 + fall_points) * worn_s / HOUR_S;
    struct oximetry_tally tally = {worn_s,
                                   worn_s * spo2_percent,
                                   worn_s,
                                   worn_s * pulse_bpm,
                                   .under_target_s = spo2_percent < 91 ? dips * DIP_S : 0,
                                   .dips = {(int)dips}};
    recorder_add(&gateway->recorder,
                 &(struct observation){OBSERVED_OXIMETRY, gateway->measured_s, .oximetry = tally});
}

static void tick_at(struct demo_gateway *gateway, double now_s)
{
    const struct story *story = gateway->story;
    gateway->patient.now.steady_s = now_s;
    if (story->cause && now_s > gateway->story_end_s - FAULT_AGE_S)
        fault_report(&gateway->patient, story->fault, "%s", story->cause);
    faults_tick(&gateway->patient);
    recorder_tick(&gateway->recorder, SLOT_GRACE_S);
    gateway->patient.events.count = 0;
}

static void live_until(struct demo_gateway *gateway, double until_s)
{
    while (gateway->measured_s + MINUTE_S <= until_s) {
        double end_s = fmin(until_s, (floor(gateway->measured_s / PHASE_S) + 1) * PHASE_S);
        struct observation observation = {OBSERVED_PHASE, gateway->measured_s,
                                          .phase = next_phase(gateway)};
        observation.phase.duration_s = end_s - gateway->measured_s;
        gateway->measured_s = end_s;
        gateway->patient.now.steady_s = gateway->measured_s;
        recorder_add(&gateway->recorder, &observation);
        for (int past_s = RUNNING_S; past_s < observation.phase.duration_s; past_s += RUNNING_S)
            no_breathing_advance(&gateway->patient, observation.time_s + past_s);
        add_oximetry(gateway, &observation);
        tick_at(gateway, gateway->measured_s);
    }
    tick_at(gateway, until_s);
}

static void acknowledge(struct demo_gateway *gateway)
{
    struct action action = {.kind = ACTION_ACK, .by = "visiting nurse"};
    text_copy(action.note, sizeof action.note, gateway->story->acknowledgement);
    struct error error;
    require(actions_acknowledge(&gateway->patient, &action, &error), &error);
}

static struct curl_slist *signed_headers(const struct demo_gateway *gateway,
                                         const struct signed_content *content)
{
    const char *const headers[][2] = {{"webhook-id", content->id},
                                      {"webhook-timestamp", content->timestamp}};
    char line[128];
    snprintf(line, sizeof line, "webhook-signature: %s",
             signature_make(&gateway->key, content).text);
    struct curl_slist *list = curl_slist_append(NULL, line);
    for (size_t i = 0; i < COUNT_OF(headers); i++) {
        snprintf(line, sizeof line, "%s: %s", headers[i][0], headers[i][1]);
        list = curl_slist_append(list, line);
    }
    return list;
}

static void post(struct demo_gateway *gateway, CURL *curl, const char *id, const char *body)
{
    char timestamp[24];
    snprintf(timestamp, sizeof timestamp, "%lld", (long long)time(NULL));
    struct signed_content content = {id, timestamp, body, strlen(body)};
    struct curl_slist *headers = signed_headers(gateway, &content);
    AUTO(free) char *answer = NULL;
    FILE *out = open_memstream(&answer, &content.body_size);
    curl_easy_setopt(curl, CURLOPT_URL, gateway->url);
    curl_easy_setopt(curl, CURLOPT_PROXY, "");
    curl_easy_setopt(curl, CURLOPT_FAILONERROR, 1L);
    curl_easy_setopt(curl, CURLOPT_HTTPHEADER, headers);
    curl_easy_setopt(curl, CURLOPT_POSTFIELDS, body);
    curl_easy_setopt(curl, CURLOPT_WRITEDATA, out);
    CURLcode code = curl_easy_perform(curl);
    fclose(out);
    curl_slist_free_all(headers);
    struct error error;
    require(code == CURLE_OK || FAIL(&error, "%s: %s", gateway->url, curl_easy_strerror(code)),
            &error);

    struct curl_header *signature;
    content.body = answer;
    if (curl_easy_header(curl, "webhook-signature", 0, CURLH_HEADER, -1, &signature) == CURLHE_OK &&
        signature_fits_answer(&gateway->key, &content, signature->value))
        require(commands_take(&gateway->patient, RECEIVER, answer, content.body_size, &error),
                &error);
}

static void send_queue(struct demo_gateway *gateway, CURL *curl)
{
    struct store *store = gateway->patient.store;
    size_t count;
    AUTO(free) struct outbox_entry *entries = outbox_list(store, false, &count);
    for (size_t i = 0; i < count; i++) {
        AUTO(free) char *body = outbox_body(store, entries[i].serial);
        if (*gateway->url)
            post(gateway, curl, entries[i].id, body);
        else
            puts(body);
        entries[i].state = OUTBOX_DELIVERED;
        outbox_update(store, &entries[i]);
    }
}

/* Here a gateway asks even with nothing open, so that every command is soon confirmed. */
static void live_on(struct demo_gateway *gateway, CURL *curl)
{
    double now_s = (double)time(NULL);
    live_until(gateway, now_s);
    struct sender sender = {.identity = &gateway->config.identity,
                            .id_seed = gateway->patient.record.id_seed,
                            .now_s = (int64_t)now_s};
    json_auto_t *poll = message_poll(&sender, civil_time_text(sender.now_s).text);
    AUTO(free) char *body = json_dumps(poll, JSON_COMPACT);
    post(gateway, curl, json_get_text(poll, "id"), body);
    send_queue(gateway, curl);
}

static void connect_to_ward(struct demo_gateway *gateway, const char *url, const char *folder)
{
    const char *id = gateway->config.identity.gateway_id;
    char path[1024];
    snprintf(path, sizeof path, "%s/%s", folder, id);
    snprintf(gateway->url, sizeof gateway->url, "%s/gateways/%s", url, id);
    struct error error;
    require(signing_key_read(path, &gateway->key, &error), &error);
}

int main(int argc, char **argv)
{
    long count = argc > 1 ? strtol(argv[1], NULL, 10) : 0;
    require(count > 0 && count <= (long)COUNT_OF(STORIES) && argc != 3,
            &(struct error){"usage: ward_patients COUNT [URL FOLDER [--stay]]"});
    AUTO(free) struct demo_gateway *gateways = memory_new((size_t)count, sizeof *gateways);
    CURL *curl = curl_easy_init();
    double now_s = (double)time(NULL);
    for (int i = 0; i < count; i++) {
        start(&gateways[i], i, now_s);
        if (argc > 3)
            connect_to_ward(&gateways[i], argv[2], argv[3]);
        live_until(&gateways[i], now_s - STORIES[i].silent_h * HOUR_S);
        if (STORIES[i].acknowledgement)
            acknowledge(&gateways[i]);
        send_queue(&gateways[i], curl);
    }
    if (argc > 4) {
        puts("sent");
        fflush(stdout);
    }
    while (argc > 4 && sleep(POLL_S) == 0)
        for (int i = 0; i < count; i++)
            if (STORIES[i].silent_h == 0)
                live_on(&gateways[i], curl);
    for (int i = 0; i < count; i++) {
        recorder_stop(&gateways[i].recorder);
        free(gateways[i].patient.events.entries);
        store_close(gateways[i].patient.store);
    }
    curl_easy_cleanup(curl);
    return 0;
}
