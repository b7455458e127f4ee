#include "storage/oximetry_spells.h"

#include "sql/sql.h"

void store_put_oximetry_spell(struct store *store, enum notice_kind kind,
                              const struct oximetry_spell *spell)
{
    SQL_RUN(store, "REPLACE INTO oximetry_spells VALUES (?1, ?2, ?3, ?4, ?5)",
            TEXT(notice_types[kind].key), WHOLE(slot_number(spell->seen)), WHOLE(spell->kinds),
            REAL(spell->told), REAL(spell->worst));
}

bool store_oximetry_spell(struct store *store, enum notice_kind kind, struct oximetry_spell *spell)
{
    SQL_ROWS(rows, store, "SELECT seen, kinds, told, worst FROM oximetry_spells WHERE kind = ?1",
             TEXT(notice_types[kind].key));
    if (!sql_next_row(&rows))
        return false;
    spell->seen = slot_numbered(sql_whole(&rows));
    spell->kinds = (int)sql_whole(&rows);
    spell->told = sql_real(&rows);
    spell->worst = sql_real(&rows);
    return true;
}
