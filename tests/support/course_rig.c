#include "tests/support/course_rig.h"

#include <math.h>

#include "base/civil.h"
#include "base/memory.h"
#include "patient/status.h"
#include "tests/support/suite.h"
#include "trend/words.h"

struct patient_rig *gateway;
struct random chance;
size_t messages_before;
static double course_s; /* when the course under test began */

double now_s(void)
{
    return gateway->patient.now.steady_s + gateway->true_offset_s;
}

void begin_course(void)
{
    json_auto_t *messages = patient_rig_messages(gateway, "");
    messages_before = json_array_size(messages);
    course_s = now_s();
}

void breathe_rated(double hours, double rate_bpm, double rated_share)
{
    gateway->phase_s = 30;
    for (long left = lround(hours * 120); left > 0; left--)
        patient_rig_live(gateway, 1.0 / 120, THERAPY_IN_USE,
                         random_between(&chance, 0, 1) < rated_share
                             ? rate_bpm * (1 + 0.04 * random_noise(&chance))
                             : NAN);
}

void breathe(double hours, double rate_bpm)
{
    breathe_rated(hours, rate_bpm, 1);
}

void pass(double hours, double rate_bpm)
{
    gateway->phase_s = HOUR_S;
    patient_rig_live(gateway, hours, isnan(rate_bpm) ? THERAPY_OFF : THERAPY_IN_USE, rate_bpm);
}

enum status_code status(void)
{
    return patient_status_load(&gateway->patient).code;
}

static void start(void)
{
    gateway = patient_rig_new("use: {prescribed_h: 6}");
    chance = (struct random){1};
    begin_course();
}

void live_17_stable_days(void)
{
    start();
    pass(17 * 24, 16);
}

void stop(void)
{
    patient_rig_free(gateway);
}

void start_anew(void)
{
    stop();
    start();
}

void be_stable_until(double hour)
{
    pass(floor(hour), 16);
    breathe(hour - floor(hour), 16);
    ck_assert_int_eq(status(), PATIENT_STABLE);
    begin_course();
}

double time_of(const json_t *message)
{
    int64_t time_s;
    ck_assert(civil_parse_time(json_get_text(message, "timestamp"), &time_s));
    return (double)time_s;
}

bool says_stable(const json_t *message)
{
    const json_t *verdict = json_object_get(json_object_get(message, "data"), "verdict");
    return strcmp(json_get_text(json_object_get(message, "status"), "code"), "stable") == 0 ||
           strcmp(json_get_text(verdict, "state"), "stable") == 0 ||
           strstr(json_get_text(message, "sentence"), "stable");
}

struct told told(const char *type)
{
    struct told found = {.first_h = NAN, .last_stable_h = NAN};
    json_auto_t *messages = patient_rig_messages(gateway, "");
    for (size_t i = messages_before; i < json_array_size(messages); i++) {
        const json_t *message = json_array_get(messages, i);
        if (strncmp(json_get_text(message, "type"), type, strlen(type)) != 0)
            continue;
        double hours = (time_of(message) - course_s) / HOUR_S;
        if (found.count++ == 0) {
            found.first_h = hours;
            WRITE(found.sentence, "%s", json_get_text(message, "sentence"));
        }
        if (says_stable(message)) {
            found.stable++;
            found.last_stable_h = hours;
        }
    }
    return found;
}
