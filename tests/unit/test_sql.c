#include <math.h>

#include "sql/schema.h"
#include "tests/support/suite.h"

static struct store *new_store(void)
{
    return sql_connect("memory", SQLITE_OPEN_READWRITE | SQLITE_OPEN_MEMORY, "");
}

static struct schema schema_of(const struct format_script *scripts)
{
    return (struct schema){7, "program", "file", scripts};
}

START_TEST(unknown_values_stay_unknown)
{
    AUTO(store_close) struct store *store = new_store();
    SQL_ROWS(rows, store, "SELECT ?1, ?2 IS NULL, NULL, ?3", REAL(NAN), TEXT(NULL), TEXT("it's"));
    ck_assert(sql_next_row(&rows));
    ck_assert(isnan(sql_real(&rows)));
    ck_assert_int_eq(sql_whole(&rows), 1);
    ck_assert_int_eq(sql_whole_or(&rows, -1), -1);
    ck_assert_str_eq(sql_text(&rows), "it's");
}
END_TEST

START_TEST(kept_statements_are_known_by_their_text_and_can_nest)
{
    AUTO(store_close) struct store *store = new_store();
    sql_keep_statements(store);
    char sql[32];
    for (int i = 0; i < 600; i++) {
        snprintf(sql, sizeof sql, "SELECT %d + ?1", i % 300);
        SQL_ROWS(outer, store, sql, WHOLE(1));
        ck_assert(sql_next_row(&outer));
        ck_assert_int_eq(SQL_NUMBER(store, sql, WHOLE(2)), i % 300 + 2);
        ck_assert_int_eq(sql_whole(&outer), i % 300 + 1);
    }
}
END_TEST

START_TEST(a_migration_runs_only_the_later_formats_and_is_all_or_nothing)
{
    struct format_script scripts[5] = {{1, "CREATE TABLE a (n)"}, {1, "INSERT INTO a VALUES (1)"}};
    struct schema schema = schema_of(scripts);
    AUTO(store_close) struct store *store = new_store();
    struct error error;
    ck_assert_int_eq(schema_migrate(&schema, store, &error), STORE_OK);

    scripts[2] = (struct format_script){2, "UPDATE a SET n = n + 1"};
    scripts[3] = (struct format_script){2, "UPDATE missing SET n = 0"};
    ck_assert_int_ne(schema_migrate(&schema, store, &error), STORE_OK);
    ck_assert_int_eq(SQL_NUMBER(store, "SELECT sum(n) FROM a"), 1);
    ck_assert(!schema_is_current(&schema, store));

    scripts[3].sql = "UPDATE a SET n = n * 10";
    ck_assert_int_eq(schema_migrate(&schema, store, &error), STORE_OK);
    ck_assert_int_eq(SQL_NUMBER(store, "SELECT sum(n) FROM a"), 20);

    scripts[2].format = 0;
    ck_assert_int_eq(schema_check(&schema, store, &error), STORE_REFUSED);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, unknown_values_stay_unknown);
    tcase_add_test(tests, kept_statements_are_known_by_their_text_and_can_nest);
    tcase_add_test(tests, a_migration_runs_only_the_later_formats_and_is_all_or_nothing);
}
