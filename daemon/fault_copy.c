#include "daemon/fault_copy.h"

#include "patient/faults.h"
#include "storage/findings.h"
#include "storage/open.h"
#include "storage/outbox.h"

struct fault_list {
    const struct open_fault *all;
    size_t count;
};

static void write_uncleared(struct transaction *work, const void *context)
{
    const struct fault_list *faults = context;
    for (size_t i = 0; i < faults->count; i++) {
        struct technical_alert alert = fault_as_alert(&faults->all[i]);
        json_auto_t *cleared = message_technical_cleared(&work->sender, &alert);
        if (!outbox_has(work->store, json_get_text(cleared, "id")))
            store_put_fault(work->store, &faults->all[i]);
    }
}

void fault_copy_start(struct fault_copy *copy, struct patient *patient, const char *socket_path)
{
    *copy = (struct fault_copy){patient};
    snprintf(copy->path, sizeof copy->path, "%s.faults", socket_path);
    copy->exists = access(copy->path, F_OK) == 0;
    AUTO(store_close) struct store *store = NULL;
    struct error unused;
    if (!copy->exists || store_open(&store, copy->path, &unused) != STORE_OK)
        return;
    size_t count;
    AUTO(free) struct open_fault *faults = store_faults(store, &count);
    patient_write(patient, write_uncleared, &(struct fault_list){faults, count});
}

/* A fault that has ended stays in the copy, since that news may not have been delivered yet. */
static bool save(const struct fault_copy *copy)
{
    AUTO(store_close) struct store *store = NULL;
    struct error unused;
    if (store_open(&store, copy->path, &unused) != STORE_OK)
        return false;
    size_t count;
    AUTO(free) struct open_fault *faults = store_faults(copy->patient->store, &count);
    store_begin(store);
    for (size_t i = 0; i < count; i++)
        store_put_fault(store, &faults[i]);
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
