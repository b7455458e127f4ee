#include "ward/web/monitoring.h"

#include <string.h>

#include "base/civil.h"
#include "ward/health.h"
#include "ward/notify/channel.h"
#include "ward/store/losses.h"
#include "ward/store/service.h"

static void print_health(struct exchange *exchange, const struct health *health)
{
    exchange->status = health_is_good(health) ? HTTP_OK : HTTP_UNAVAILABLE;
    exchange_set_header(exchange, "Content-Type", "text/plain; charset=utf-8");
    fputs(health_is_good(health) ? "ok\n" : "failing\n", exchange->out);
    for (enum trouble trouble = 0; trouble < TROUBLES; trouble++)
        if (health->has[trouble])
            fprintf(exchange->out, "%s: %s\n", trouble_words[trouble].key,
                    trouble_words[trouble].sentence);
}

/* A gauge of Prometheus, whose samples have at most one label. */
struct gauge {
    FILE *out;
    const char *name, *label;
};

static struct gauge begin_gauge(FILE *out, const char *name, const char *label, const char *help)
{
    fprintf(out, "# HELP breathd_ward_%s %s\n# TYPE breathd_ward_%s gauge\n", name, help, name);
    return (struct gauge){out, name, label};
}

static void print_sample(struct gauge gauge, const char *label_value, int64_t value)
{
    fprintf(gauge.out, "breathd_ward_%s", gauge.name);
    if (gauge.label)
        fprintf(gauge.out, "{%s=\"%s\"}", gauge.label, label_value);
    fprintf(gauge.out, " %lld\n", (long long)value);
}

static void print_gauge(FILE *out, const char *name, const char *help, int64_t value)
{
    print_sample(begin_gauge(out, name, NULL, help), NULL, value);
}

static void print_by_channel(const struct exchange *exchange, const char *name, const char *help,
                             const char *sql)
{
    struct gauge gauge = begin_gauge(exchange->out, name, "channel", help);
    for (enum notify_channel channel = 0; channel < NOTIFY_CHANNELS; channel++)
        print_sample(gauge, channel_name(channel),
                     SQL_NUMBER(exchange->db, sql, TEXT(channel_name(channel))));
}

static void print_stored_metrics(const struct exchange *exchange)
{
    FILE *out = exchange->out;
    struct store *db = exchange->db;
    struct service_record service = service_record(db);
    print_gauge(out, "database_bytes", "Size of the database.", store_size_bytes(db));
    print_gauge(out, "last_write_timestamp_seconds", "Last test of the storage that passed.",
                service.written_s);
    print_gauge(out, "last_backup_timestamp_seconds", "Last daily backup that was checked.",
                service.backup_s);
    print_gauge(out, "last_message_timestamp_seconds", "Last message that was taken.",
                SQL_NUMBER(db, "SELECT max(heard_s) FROM gateways"));
    print_gauge(out, "gateways", "Gateways that are enrolled.",
                SQL_NUMBER(db, "SELECT count(secret) FROM gateways"));
    print_gauge(out, "gateways_heard", "Gateways whose message was taken in the last day.",
                SQL_NUMBER(db, "SELECT count(secret) FROM gateways WHERE heard_s > ?1",
                           WHOLE(exchange->now_s - DAY_S)));
    print_gauge(out, "patients_overdue", "Patients who are listed as overdue.",
                health_count_overdue(db));
    struct gauge gauge =
        begin_gauge(out, "gateways_with_losses", "cause",
                    "Gateways whose messages were refused or lost in the last day.");
    for (enum loss_cause cause = 0; cause < LOSS_CAUSES; cause++)
        print_sample(gauge, loss_words[cause].key,
                     losses_count(db, cause, exchange->now_s - DAY_S));
    print_by_channel(exchange, "notifications_waiting", "Notifications still to be sent.",
                     "SELECT count(*) FROM notifications WHERE channel = ?1");
    print_by_channel(exchange, "notifications_refused", "Notifications set aside in 30 days.",
                     "SELECT count(*) FROM refused_notifications WHERE channel = ?1");
}

static void print_metrics(struct exchange *exchange, const struct health *health)
{
    FILE *out = exchange->out;
    exchange_set_header(exchange, "Content-Type", "text/plain; version=0.0.4; charset=utf-8");
    print_gauge(out, "healthy", "1 if /health answers 200.", health_is_good(health));
    struct gauge gauge = begin_gauge(out, "trouble", "kind", "1 for each line of /health.");
    for (enum trouble trouble = 0; trouble < TROUBLES; trouble++)
        print_sample(gauge, trouble_words[trouble].key, health->has[trouble]);
    int64_t free_bytes = service_free_bytes(exchange->settings->database);
    if (free_bytes >= 0)
        print_gauge(out, "disk_free_bytes", "Room on the database's disk.", free_bytes);

    /* What cannot be read is left out, and not given as 0. */
    struct error ignored;
    long start = ftell(out);
    print_stored_metrics(exchange);
    if (!store_check(exchange->db, &ignored))
        fseek(out, start, SEEK_SET);
}

bool monitoring_serve(struct exchange *exchange)
{
    bool is_health = strcmp(exchange->path, "/health") == 0;
    if (!is_health && strcmp(exchange->path, "/metrics") != 0)
        return false;
    struct error ignored; /* the ward's loop puts it in the journal */
    bool can_store = service_test_storage(exchange->db, exchange->now_s, 0, &ignored);
    struct health health = health_of(exchange->db, exchange->settings, exchange->now_s);
    health.has[TROUBLE_STORAGE] = !store_check(exchange->db, &ignored) || !can_store;
    (is_health ? print_health : print_metrics)(exchange, &health);
    return true;
}
