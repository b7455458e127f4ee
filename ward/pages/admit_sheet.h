/* Admitting many people from a spreadsheet: first a preview, and then just what it showed. */
#pragma once

#include "ward/web/exchange.h"

#define ADMIT_SHEET_PATH "/admit/sheet"

void admit_sheet_page(struct exchange *exchange);
void admit_sheet_submit(struct exchange *exchange);
