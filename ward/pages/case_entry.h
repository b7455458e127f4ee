/* One entry of a case as the history and the letter show it. */
#pragma once

#include <stdio.h>

#include "ward/contact.h"

/* "<b>Reached</b> by ann", and a paragraph with the means, numbers, outcome and date. */
void case_entry_print_facts(FILE *out, const struct case_entry *entry);

/* The same with its note, and with who struck it out and why. */
void case_entry_print(FILE *out, const struct case_entry *entry);
