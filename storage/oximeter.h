/* The oximeter that is paired with this patient. It is erased with the rest of their record. */
#pragma once

#include "sql/store.h"
#include "trend/oximeter_habit.h"

struct paired_oximeter {
    char address[18];    /* empty if there is none */
    double flat_percent; /* its battery's level while that counts as flat, and otherwise NAN */
    struct oximeter_habit habit;
};

struct paired_oximeter store_oximeter(struct store *store);
void store_put_oximeter(struct store *store, const struct paired_oximeter *oximeter);
