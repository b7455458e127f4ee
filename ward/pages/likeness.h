/* Showing records that may be of one person. Each record that is shown is logged as viewed. */
#pragma once

#include "ward/record.h"
#include "ward/web/exchange.h"

/* One line that tells a person from others. It links to `address` and their number. */
void likeness_print_person(struct exchange *exchange, int64_t number, const char *address);

/* A list of those who may be this person, other than `self`. With "" they link to their pages. */
void likeness_print_alike(struct exchange *exchange, const struct person *person, int64_t self,
                          const char *address);

/* The details of both, side by side. */
void likeness_print_table(struct exchange *exchange, const struct ward_record *one,
                          const char *one_title, const struct ward_record *other,
                          const char *other_title);
