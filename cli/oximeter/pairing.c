#include "cli/oximeter/pairing.h"

#include <math.h>
#include <string.h>

#include "cli/client.h"
#include "hal/bluetooth/nearby.h"
#include "trend/words.h"

enum {
    LOOKS_PER_S = 10
};

static const char *state_in_words(const json_t *oximeter)
{
    const char *state = json_get_text(oximeter, "state");
    if (strcmp(state, "connected") == 0)
        return json_is_true(json_object_get(oximeter, "worn"))
                   ? "is worn"
                   : "is connected, with no reading now";
    return strcmp(state, "searching") == 0 ? "is off or out of range" : "is being connected";
}

struct oximeter_sentence oximeter_describe(const json_t *oximeter)
{
    struct oximeter_sentence sentence = {""};
    const json_t *last = json_object_get(oximeter, "last_reading");
    const char *problem = json_get_text(oximeter, "problem");
    const char *last_worn = json_get_text(oximeter, "last_worn");
    double pulse_bpm = json_get_number(last, "pulse_bpm");
    double battery_percent = json_get_number(oximeter, "battery_percent");
    WRITE(sentence.text, "%s %s", json_get_text(oximeter, "address"),
          problem[0] ? "cannot be read" : state_in_words(oximeter));
    if (problem[0])
        WRITE(sentence.text, " (%s)", problem);
    if (json_is_object(last))
        WRITE(sentence.text, "; at %.10s %.8s, SpO2 %g%%", json_get_text(last, "time"),
              json_get_text(last, "time") + strlen("2026-01-05T"),
              json_get_number(last, "spo2_percent"));
    else
        WRITE(sentence.text, "; %s%s", last_worn[0] ? "last worn on " : "never worn", last_worn);
    if (!isnan(pulse_bpm))
        WRITE(sentence.text, " and pulse %g/min", pulse_bpm);
    if (!isnan(battery_percent))
        WRITE(sentence.text, "; battery %g%%%s", battery_percent,
              json_is_true(json_object_get(oximeter, "charging")) ? ", charging" : "");
    return sentence;
}

/* So that a slip in the address does not replace an oximeter that works. */
static bool check_heard(const char *address, int wait_s, struct error *error)
{
    CLEANUP(bluez_objects_finish) struct bluez_objects devices = {0};
    if (!nearby_find(&devices, address, wait_s, error))
        return false;
    for (size_t i = 0; i < devices.count; i++)
        if (strcmp(devices.all[i].address, address) == 0)
            return devices.all[i].kind != OXIMETER_UNSUPPORTED ||
                   FAIL(error, "%s is an O2Ring S, which is not supported", address);
    return FAIL(error, "%s was not heard in %d s, and nothing has changed; " OXIMETER_WAKE_ADVICE,
                address, wait_s);
}

bool oximeter_pair_and_try(const struct config *config, const char *text, int wait_s,
                           struct oximeter_sentence *found, struct error *error)
{
    char address[BLUETOOTH_ADDRESS_SIZE];
    if (!bluetooth_parse_address(text, address, error))
        return false;
    CLEANUP(close_auto) int daemon = client_connect(config, error);
    if (daemon < 0 || (wait_s > 0 && !check_heard(address, wait_s, error)))
        return false;
    json_auto_t *reply = client_exchange(
        daemon, json_pack("{ss ss}", "command", "pair_oximeter", "address", address), error);
    if (!reply)
        return false;
    snprintf(found->text, sizeof found->text, "%s has not been tried", address);
    for (int left = wait_s * LOOKS_PER_S; left > 0; left--) {
        usleep(1000000 / LOOKS_PER_S);
        json_auto_t *status =
            client_exchange(daemon, json_pack("{ss}", "command", "status"), error);
        if (!status)
            return false;
        const json_t *oximeter = json_object_get(status, "oximeter");
        *found = oximeter_describe(oximeter);
        if (json_is_object(json_object_get(oximeter, "last_reading")))
            return true;
    }
    return wait_s == 0 ||
           FAIL(error, "no reading came in %d s: %s. It stays paired, and breathd keeps trying",
                wait_s, found->text);
}
