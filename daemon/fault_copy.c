#include "daemon/fault_copy.h"

#include "patient/notices.h"
#include "storage/notices.h"
#include "storage/open.h"
#include "uplink/message/news.h"

static void write_uncleared(struct transaction *work, const void *context)
{
    const struct notices *copied = context;
    for (enum notice_kind kind = 0; kind < NOTICE_KINDS; kind++) {
        if (!copied->of[kind].open)
            continue;
        struct news cleared = news_of_cleared_fault(kind, "");
        if (!notices_were_told(work, &copied->of[kind], &cleared))
            store_put_notice(work->store, &copied->of[kind]);
    }
}

void fault_copy_start(struct fault_copy *copy, struct patient *patient, const char *socket_path)
{
    *copy = (struct fault_copy){patient};
    snprintf(copy->path, sizeof copy->path, "%s.patient", socket_path);
    copy->exists = access(copy->path, F_OK) == 0;
    AUTO(store_close) struct store *store = NULL;
    struct error unused;
    if (!copy->exists || store_open(&store, copy->path, &unused) != STORE_OK)
        return;
    struct notices copied = store_notices(store);
    patient_write(patient, write_uncleared, &copied);
}

/* A fault that has ended stays in the copy, since that news may not have been delivered yet. */
static bool save(const struct fault_copy *copy)
{
    AUTO(store_close) struct store *store = NULL;
    struct error unused;
    if (store_open(&store, copy->path, &unused) != STORE_OK)
        return false;
    const struct notices *notices = &copy->patient->notices;
    store_begin(store);
    for (enum notice_kind kind = 0; kind < NOTICE_KINDS; kind++)
        if (notice_is_fault(kind) && notices->of[kind].open)
            store_put_notice(store, &notices->of[kind]);
    return store_commit(store, &unused) == STORE_OK;
}

static void remove_files(const char *path)
{
    static const char *const endings[] = {"-wal", "-shm", ""};
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        char name[PATH_MAX + sizeof "-wal"];
        snprintf(name, sizeof name, "%s%s", path, endings[i]);
        unlink(name);
    }
}

void fault_copy_tick(struct fault_copy *copy, bool store_is_in_memory)
{
    if (store_is_in_memory && copy->writes_seen != copy->patient->writes) {
        copy->writes_seen = copy->patient->writes;
        copy->exists |= save(copy);
    } else if (!store_is_in_memory && copy->exists) {
        remove_files(copy->path);
        copy->exists = false;
    }
}
