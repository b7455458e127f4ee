/* setup's optional last step: the Bluetooth oximeter. Without it the gateway still passes. */
#include <ctype.h>
#include <math.h>
#include <strings.h>

#include "base/text.h"
#include "cli/client.h"
#include "cli/oximeter/pairing.h"
#include "cli/setup/dialog.h"
#include "cli/setup/steps.h"
#include "hal/bluetooth/nearby.h"

static const char ADVICE[] = "See breathctl doctor, and try breathctl oximeter pair.";

static void pair(struct setup_session *session, const char *address)
{
    struct oximeter_sentence found;
    struct error cause;
    if (oximeter_pair_and_try(&session->config, address, session->flags.wait_s, &found, &cause))
        dialog_mark("ok", "%s. " OXIMETER_COMPARE_ADVICE, found.text);
    else
        session_warn(session, ADVICE, "The oximeter does not work yet: %s.", cause.text);
}

/* Even a lone oximeter may be someone else's, so the technician always chooses. */
static void choose(struct setup_session *session)
{
    struct error cause = {"none was heard; " OXIMETER_WAKE_ADVICE};
    CLEANUP(bluez_objects_finish) struct bluez_objects devices = {0};
    dialog_say("Listening for oximeters.");
    if (nearby_find(&devices, "", fmin(OXIMETER_LISTEN_S, session->flags.wait_s), &cause))
        nearby_keep_oximeters(&devices);
    for (size_t i = 0; i < devices.count; i++)
        dialog_mark("", "%zu: %s %s", i + 1, devices.all[i].address, devices.all[i].name);
    struct typed_answer answer;
    while (devices.count > 0 &&
           dialog_ask(&answer, "Which number is the patient's?", "none", &cause)) {
        double number;
        if (strcasecmp(answer.text, "none") == 0)
            return;
        if (text_to_number(answer.text, &number) && number >= 1 && number <= devices.count) {
            pair(session, devices.all[(size_t)number - 1].address);
            return;
        }
    }
    session_warn(session, ADVICE, "No oximeter was paired: %s.", cause.text);
}

void step_pair_oximeter(struct setup_session *session)
{
    struct error ignored;
    json_auto_t *status = client_command(&session->config, "status", &ignored);
    const json_t *paired = json_object_get(status, "oximeter");
    bool may_ask = status && !session->flags.batch;
    if (!session->flags.oximeter && !json_is_object(paired) && !(may_ask && nearby_can_listen()))
        return;
    dialog_heading("Optional: the oximeter");
    struct typed_answer answer;
    if (session->flags.oximeter)
        pair(session, session->flags.oximeter);
    else if (json_is_object(paired))
        dialog_say("One is paired already: %s.", oximeter_describe(paired).text);
    else if (dialog_ask(&answer, "Is the patient wearing a Bluetooth oximeter? (yes/no)", "no",
                        &ignored) &&
             tolower((unsigned char)answer.text[0]) == 'y')
        choose(session);
}
