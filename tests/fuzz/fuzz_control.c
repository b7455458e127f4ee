/* Any bytes as requests on the control socket, one a line, to a daemon with a database in memory.
 */
#include <assert.h>
#include <stdint.h>
#include <string.h>

#include "daemon/patient_settings.h"
#include "daemon/requests.h"
#include "daemon/state.h"
#include "storage/forget.h"
#include "storage/rescue.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Emptying one is far quicker than making one. */
static struct store *empty_store(void)
{
    static struct store *store;
    struct error error;
    if (!store)
        store = store_open_in_memory("", &error);
    store_erase(store);
    return store;
}

/* It names no file, so that new_patient has none to erase, and it never sends. */
static void set_up(struct daemon *daemon)
{
    struct patient *patient = &daemon->patient;
    *daemon = (struct daemon){.patient.now = {1.8e9, 0, true},
                              .recorder = {patient},
                              .database = {patient, ""},
                              .sampler = {&daemon->config, .recorder = &daemon->recorder},
                              .oximeter.watch = {patient},
                              .dispatch.patient = &daemon->patient};
    config_init(&daemon->config);
    daemon->config.storage.database[0] = daemon->config.belts.calibration_file[0] = '\0';
    daemon->config.source = SOURCE_SIMULATOR;
    daemon->config.receivers[daemon->config.receiver_count++] = receiver_defaults();
    patient->settings = patient_settings_of(&daemon->config);
    patient->store = empty_store();
    daemon->sampler.profile = &oxygen_profile;
    fault_report(&daemon->patient, FAULT_SENSOR_STUCK, "so that there is something to acknowledge");
    faults_tick(&daemon->patient);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct daemon daemon;
    set_up(&daemon);
    struct client client = {0};
    for (const char *line = (const char *)data, *end = line + size; line < end;) {
        const char *next = memchr(line, '\n', (size_t)(end - line));
        next = next ? next + 1 : end;
        json_auto_t *reply = requests_answer(&daemon, &client, line, (size_t)(next - line));
        AUTO(free) char *text = json_dumps(reply, JSON_COMPACT);
        assert(json_is_object(reply) && text);
        line = next;
    }
    struct error error;
    bool sound = store_check(daemon.patient.store, &error);
    for (size_t i = 0; i < daemon.patient.events.count; i++)
        sound = sound && !strstr(daemon.patient.events.entries[i].text, "could not be stored");
    free(daemon.patient.events.entries);
    assert(sound);
    return 0;
}
