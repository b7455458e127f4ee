#include "patient/oximeter_watch.h"

#include <math.h>

#include "base/civil.h"
#include "patient/notices.h"
#include "uplink/message/oximeter.h"

/* They are well apart, since a battery that has rested can read a little higher. */
static const double FLAT_PERCENT = 10;
static const double CHARGED_PERCENT = 25;

/* The time of the last reading is written no more often, to spare the card. */
static const int64_t SAVE_INTERVAL_S = HOUR_S;

/* After this the patient counts as one with no oximeter, until there is a new habit. */
static const int64_t GIVE_UP_S = 14 * (int64_t)DAY_S;

static void write_paired(struct transaction *work, const void *paired)
{
    store_put_oximeter(work->store, paired);
}

static void write_pairing(struct transaction *work, const void *context)
{
    const struct paired_oximeter *paired = context;
    store_put_oximeter(work->store, paired);
    if (!paired->address[0] && work->patient->notices.of[NOTICE_OXIMETER_UNWORN].open) {
        struct news news = news_of_abandoned_oximeter("it has been unpaired");
        notices_tell(work, &news);
    }
}

bool oximeter_watch_pair(struct oximeter_watch *watch, const char *address, struct error *error)
{
    struct patient *patient = watch->patient;
    struct paired_oximeter paired = {"", NAN, store_oximeter(patient->store).habit};
    text_copy(paired.address, sizeof paired.address, address);
    if (address[0] && fault_is_open(patient, FAULT_PATIENT_CHANGED))
        return FAIL(error, "the config names another patient; run breathctl new-patient first");
    if (address[0] && patient->settings.is_replay)
        return FAIL(error, "breathd runs a recording or a simulation, which a real oximeter "
                           "cannot be part of");
    if (!patient_write(patient, write_pairing, &paired))
        return FAIL(error, "the database did not take it; see breathctl doctor");
    events_add(&patient->events, EVENT_ACTION, FIELDS({"ACTION", "oximeter"}), "%s",
               address[0] ? "An oximeter was paired." : "The oximeter was unpaired.");
    return true;
}

static bool knows_date_and_patient(const struct patient *patient)
{
    return patient->now.trusted && !fault_is_open(patient, FAULT_PATIENT_CHANGED);
}

void oximeter_watch_note_worn(struct oximeter_watch *watch)
{
    struct oximeter_habit *habit = &watch->paired.habit;
    int64_t now_s = patient_now_s(watch->patient);
    if (!knows_date_and_patient(watch->patient) || llabs(now_s - habit->last_s) < SAVE_INTERVAL_S)
        return;
    oximeter_habit_add(habit, now_s);
    patient_write(watch->patient, write_paired, &watch->paired);
    watch->judge_s = 0;
}

void oximeter_watch_note_battery(struct oximeter_watch *watch, double percent, bool is_charging)
{
    bool was_flat = !isnan(watch->paired.flat_percent);
    bool is_flat =
        !is_charging && (was_flat ? !(percent >= CHARGED_PERCENT) : percent <= FLAT_PERCENT);
    if (is_flat == was_flat)
        return;
    watch->paired.flat_percent = is_flat ? percent : NAN;
    patient_write(watch->patient, write_paired, &watch->paired);
}

static const char *likely_cause(const struct patient *patient)
{
    if (fault_is_open(patient, FAULT_BLUETOOTH_LOST))
        return "The gateway's Bluetooth is not working.";
    if (fault_is_open(patient, FAULT_OXIMETER_BATTERY))
        return "Its battery was last seen flat.";
    return "Ask whether it is still worn, charged and near the gateway.";
}

static void write_stopped(struct transaction *work, const void *habit)
{
    struct news news = news_of_unworn_oximeter(((const struct oximeter_habit *)habit)->last_s,
                                               likely_cause(work->patient));
    notices_tell(work, &news);
}

static void write_resumed(struct transaction *work, const void *unused)
{
    (void)unused;
    struct news news = news_of_worn_oximeter();
    notices_tell(work, &news);
}

static void write_given_up(struct transaction *work, const void *context)
{
    struct paired_oximeter paired = *(const struct paired_oximeter *)context;
    paired.habit.days = 0;
    store_put_oximeter(work->store, &paired);
    struct news news = news_of_abandoned_oximeter("two more weeks have passed with no reading");
    notices_tell(work, &news);
}

/* Only a reading on a later date resolves the notice, whatever the clock or the database does. */
static void judge_habit(struct oximeter_watch *watch)
{
    struct patient *patient = watch->patient;
    const struct notice *notice = &patient->notices.of[NOTICE_OXIMETER_UNWORN];
    const struct oximeter_habit *habit = &watch->paired.habit;
    int64_t now_s = patient_now_s(patient);
    if (!notice->open && oximeter_habit_has_stopped(habit, now_s))
        patient_write(patient, write_stopped, habit);
    else if (notice->open && civil_local_day(habit->last_s, NULL) > notice->since_day)
        patient_write(patient, write_resumed, NULL);
    else if (notice->open && now_s - notice->told_s >= GIVE_UP_S)
        patient_write(patient, write_given_up, &watch->paired);
}

static void load_if_changed(struct oximeter_watch *watch)
{
    struct patient *patient = watch->patient;
    if (watch->writes == patient->writes && watch->writes > 0)
        return;
    watch->writes = patient->writes;
    watch->paired = store_oximeter(patient->store);
    if (isnan(watch->paired.flat_percent))
        fault_clear(patient, FAULT_OXIMETER_BATTERY);
    else
        fault_report(patient, FAULT_OXIMETER_BATTERY, "it fell to %.0f%%",
                     watch->paired.flat_percent);
}

void oximeter_watch_tick(struct oximeter_watch *watch)
{
    load_if_changed(watch);
    if (watch->patient->now.steady_s < watch->judge_s || !knows_date_and_patient(watch->patient))
        return;
    watch->judge_s = watch->patient->now.steady_s + MINUTE_S;
    judge_habit(watch);
    load_if_changed(watch);
}
