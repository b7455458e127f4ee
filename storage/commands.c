#include "storage/commands.h"

#include "storage/sql.h"

bool store_has_command(struct store *store, const char *id)
{
    return sql_number(store, "SELECT 1 FROM commands WHERE id = ?1", SQL_VALUES({.text = id}));
}

void store_put_command(struct store *store, const char *id, int64_t time_s, const char *result)
{
    sql_run(store, "INSERT INTO commands (id, time_s, result) VALUES (?1, ?2, ?3)",
            SQL_VALUES({.text = id}, {time_s}, {.text = result}));
}

int store_count_commands(struct store *store, int64_t from_s, int64_t to_s)
{
    return (int)sql_number(store, "SELECT count(*) FROM commands WHERE time_s BETWEEN ?1 AND ?2",
                           SQL_VALUES({from_s}, {to_s}));
}
