#include "storage/commands.h"

#include "sql/sql.h"

bool store_has_command(struct store *store, const char *id)
{
    return SQL_NUMBER(store, "SELECT 1 FROM commands WHERE id = ?1", TEXT(id));
}

void store_put_command(struct store *store, const char *id, int64_t time_s, const char *result)
{
    SQL_RUN(store, "INSERT INTO commands (id, time_s, result) VALUES (?1, ?2, ?3)", TEXT(id),
            WHOLE(time_s), TEXT(result));
}

int store_count_commands(struct store *store, int64_t from_s, int64_t to_s)
{
    return (int)SQL_NUMBER(store, "SELECT count(*) FROM commands WHERE time_s BETWEEN ?1 AND ?2",
                           WHOLE(from_s), WHOLE(to_s));
}
