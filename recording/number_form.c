#include "recording/number_form.h"

void number_form_learn(struct number_form *form, const char *at, const char *end, char mark)
{
    at += *at == '-';
    *form = (struct number_form){.next = *end, .divisor = 1};
    size_t length = (size_t)(end - at);
    if (length > sizeof form->zeros)
        return;
    for (size_t i = 0; i < length; i++) {
        size_t shift = 8 * (sizeof form->zeros - length + i);
        bool is_mark = at[i] == mark;
        if (!is_mark && (at[i] < '0' || at[i] > '9'))
            return;
        form->zeros |= (uint64_t)(is_mark ? mark : '0') << shift;
        form->limits |= (uint64_t)(0x7F - (is_mark ? 0 : 9)) << shift;
        if (is_mark) {
            form->whole = (UINT64_C(1) << shift) - 1;
            form->divisor = number_powers_of_ten[length - 1 - i];
        }
    }
    form->length = length;
}
