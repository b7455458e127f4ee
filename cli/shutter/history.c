#include "cli/shutter/history.h"

#include <errno.h>

#include "cli/client.h"
#include "storage/measures.h"
#include "storage/open.h"
#include "uplink/shutter.h"

bool shutter_history_load(const struct config *config, struct shutter_result *result,
                          struct error *error)
{
    if (access(config->storage.database, F_OK) < 0 && errno == ENOENT)
        return true;
    AUTO(store_close) struct store *store = store_open_read_only(config->storage.database, error);
    if (!store)
        return false;
    size_t count;
    AUTO(free) struct shutter_test *tests = store_shutter_tests(store, 0, INT64_MAX, &count);
    while (count > 0 && result->earlier_count < MAX_EARLIER_TESTS)
        result->earlier[result->earlier_count++] = tests[--count];
    return store_check(store, error);
}

bool shutter_history_save(const struct config *config, const struct shutter_test *test,
                          struct error *error)
{
    json_t *request = json_pack("{ss so}", "command", "shutter_test", "test",
                                shutter_test_to_json(test, SHUTTER_JSON_EXACT));
    json_auto_t *reply = client_ask(config, request, error);
    return reply || FAIL_AT(error, "the result was not stored");
}
