#include "ward/admin.h"

#include <string.h>

#include "base/civil.h"
#include "base/text.h"
#include "ward/notify/backlog.h"
#include "ward/notify/trial.h"
#include "ward/serve.h"
#include "ward/store/accounts.h"
#include "ward/store/backups.h"
#include "ward/store/gateways.h"
#include "ward/store/join_codes.h"
#include "ward/store/records.h"
#include "ward/store/restore.h"
#include "ward/store/second_factors.h"
#include "ward/store/upkeep.h"

static struct audit_entry entry_of(const struct admin_call *call, const char *what, int64_t patient,
                                   const char *detail)
{
    return (struct audit_entry){call->now_s, call->who, "", what, patient, detail};
}

/* Logs it with the first operand, and is true. */
static bool logged(const struct admin_call *call, const char *what)
{
    struct audit_entry entry = entry_of(call, what, 0, call->operands[0] ? call->operands[0] : "");
    audit_add(call->db, &entry);
    return true;
}

static bool serve(const struct admin_call *call, struct error *error)
{
    return ward_serve(call->db, call->settings, error);
}

static bool enrol(const struct admin_call *call, struct error *error)
{
    const char *id = call->operands[0];
    struct gateway_secret secret;
    if (!gateway_enrol(call->db, id, call->now_s, &secret, error))
        return false;
    fprintf(call->out,
            "# On the gateway, as root, store its secret. It is shown only this once.\n"
            "#   install -m 640 -g breathd /dev/null /etc/breathd/ward.secret\n"
            "#   echo %s > /etc/breathd/ward.secret\n"
            "# Put these lines in /etc/breathd/breathd.yaml. Then run:\n"
            "#   systemctl reload breathd && breathctl test-alert\n"
            "gateway_id: \"%s\"\n"
            "receivers:\n"
            "  - name: ward\n"
            "    url: %s/gateways/%s\n"
            "    signing_secret_file: /etc/breathd/ward.secret\n"
            "    accept_commands: true\n",
            secret.text, id, call->settings->url, id);
    if (!ward_is_https(call->settings))
        fputs("# That url works only on this machine. For others, set url in the ward's config.\n",
              call->out);
    join_codes_withdraw(call->db, id);
    return logged(call, "enrolled");
}

static bool make_join_code(const struct admin_call *call, struct error *error)
{
    struct join_offer offer;
    if (!join_codes_add(call->db, call->operands[0] ? call->operands[0] : "", call->now_s, &offer,
                        error))
        return false;
    fprintf(call->out,
            "The code is %s. It lets %s join once, until %s.\n"
            "Give it to breathctl setup, or run this on the gateway:\n"
            "  sudo breathctl join --ward %s --code %s\n",
            offer.code.text, offer.gateway, civil_time_text(offer.expires_s).text,
            call->settings->url, offer.code.text);
    struct audit_entry entry = entry_of(call, "made_join_code", 0, offer.gateway);
    audit_add(call->db, &entry);
    return true;
}

static bool revoke_gateway(const struct admin_call *call, struct error *error)
{
    if (join_codes_withdraw(call->db, call->operands[0])) {
        fprintf(call->out, "The join code of %s no longer works.\n", call->operands[0]);
        return logged(call, "revoked");
    }
    fprintf(call->out, "%s is revoked. %s\n", call->operands[0],
            gateway_has_patient(call->db, call->operands[0])
                ? "Its patient is listed as no longer monitored."
                : "It was monitoring nobody.");
    return gateway_revoke(call->db, call->operands[0], error) && logged(call, "revoked");
}

static bool list_gateways(const struct admin_call *call, struct error *error)
{
    gateways_print_csv(call->db, call->out);
    return store_check(call->db, error);
}

static bool add_user(const struct admin_call *call, struct error *error)
{
    int role = text_choice(call->operands[1], staff_role_names);
    if (role < 0)
        return FAIL(error, "the role is nurse or technician, not '%s'", call->operands[1]);
    fprintf(call->out, "%s can sign in at %s/\n", call->operands[0], call->settings->url);
    return account_add(call->db, call->operands[0], role, call->password, error) &&
           logged(call, role == STAFF_NURSE ? "added_nurse" : "added_technician");
}

static bool set_password(const struct admin_call *call, struct error *error)
{
    return account_set_password(call->db, call->operands[0], call->password, error) &&
           logged(call, "set_password");
}

static bool reset_second_factor(const struct admin_call *call, struct error *error)
{
    if (!account_exists(call->db, call->operands[0]))
        return FAIL(error, "%s has no account; see breathd-ward users", call->operands[0]);
    second_factor_remove(call->db, call->operands[0]);
    return logged(call, "reset_second_factor");
}

static bool remove_user(const struct admin_call *call, struct error *error)
{
    return account_remove(call->db, call->operands[0], error) && logged(call, "removed_user");
}

static bool list_users(const struct admin_call *call, struct error *error)
{
    accounts_print_csv(call->db, call->out);
    return store_check(call->db, error);
}

static bool list_patients(const struct admin_call *call, struct error *error)
{
    (void)error;
    records_print_csv(call->db, call->out);
    return logged(call, "listed_patients");
}

static bool read_patient_number(const char *text, int64_t *number, struct error *error)
{
    *number = strspn(text, "0123456789") == strlen(text) ? strtoll(text, NULL, 10) : 0;
    return *number > 0 ||
           FAIL(error, "a patient is given by the ward's number; see breathd-ward patients");
}

static bool erase(const struct admin_call *call, struct error *error)
{
    struct audit_entry entry = entry_of(call, "erased", 0, "");
    if (!read_patient_number(call->operands[0], &entry.patient, error) ||
        !upkeep_erase(call->db, &entry, error))
        return false;
    fprintf(call->out, "Patient %lld is erased. Earlier backups still hold the record.\n",
            (long long)entry.patient);
    return true;
}

static bool print_log(const struct admin_call *call, struct error *error)
{
    int64_t patient = 0;
    if (call->operands[0] && !read_patient_number(call->operands[0], &patient, error))
        return false;
    audit_print_csv(call->db, patient, call->out);
    return store_check(call->db, error);
}

static bool backup(const struct admin_call *call, struct error *error)
{
    return backups_write(call->db, call->operands[0], error) && logged(call, "backed_up") &&
           store_check(call->db, error);
}

static bool restore(const struct admin_call *call, struct error *error)
{
    struct audit_entry entry = entry_of(call, "restored", 0, call->operands[0]);
    if (!restore_backup(call->settings, call->operands[0], &entry, call->out, error))
        return false;
    fputs("It is restored. Now run: systemctl start breathd-ward\n", call->out);
    return true;
}

static bool test_notification(const struct admin_call *call, struct error *error)
{
    return trial_send(call->db, call->settings, call->now_s, call->out, error);
}

static bool list_notifications(const struct admin_call *call, struct error *error)
{
    backlog_print_csv(call->db, call->out);
    return store_check(call->db, error);
}

const struct admin_command admin_commands[] = {
    {"serve", "", "take messages and serve the pages", 0, 0, ADMIN_OWN_WAY, serve},
    {"enrol", "GATEWAY", "let a gateway in, and print its config lines", 1, 1, ADMIN_WRITES, enrol},
    {"join-code", "[GATEWAY]", "make a code with which a gateway joins", 0, 1, ADMIN_WRITES,
     make_join_code},
    {"revoke", "GATEWAY", "refuse a gateway from now on", 1, 1, ADMIN_WRITES, revoke_gateway},
    {"gateways", "", "list the gateways", 0, 0, ADMIN_READS, list_gateways},
    {"add-user", "NAME ROLE", "make an account for a nurse or a technician", 2, 2, ADMIN_PASSWORD,
     add_user},
    {"password", "NAME", "set an account's password", 1, 1, ADMIN_PASSWORD, set_password},
    {"reset-second-factor", "NAME", "take a lost phone's codes off an account", 1, 1, ADMIN_WRITES,
     reset_second_factor},
    {"remove-user", "NAME", "delete an account", 1, 1, ADMIN_WRITES, remove_user},
    {"users", "", "list the accounts", 0, 0, ADMIN_READS, list_users},
    {"patients", "", "list the patients, with their numbers", 0, 0, ADMIN_WRITES, list_patients},
    {"erase", "PATIENT", "delete all that is held of a patient", 1, 1, ADMIN_OWN_WAY, erase},
    {"log", "[PATIENT]", "print who saw and did what", 0, 1, ADMIN_READS, print_log},
    {"backup", "FILE", "copy the database while the ward runs", 1, 1, ADMIN_OWN_WAY, backup},
    {"restore", "FILE", "put a backup in its place, while it is stopped", 1, 1, ADMIN_UNOPENED,
     restore},
    {"test-notification", "", "send a test to every recipient", 0, 0, ADMIN_OWN_WAY,
     test_notification},
    {"notifications", "", "list those that wait, or were refused", 0, 0, ADMIN_READS,
     list_notifications},
    {NULL},
};
