#include "ward/pages/submission.h"

#include <stdarg.h>
#include <string.h>

#include "base/text.h"
#include "ward/pages/frame.h"
#include "ward/pages/patient.h"
#include "ward/store/commands.h"
#include "ward/urgency.h"

static void make_line(char *line, const char *note)
{
    size_t size = 0;
    for (const char *at = note; *at; at++) {
        if ((unsigned char)*at > ' ')
            line[size++] = *at;
        else if (size > 0 && line[size - 1] != ' ')
            line[size++] = ' ';
    }
    line[size - (size > 0 && line[size - 1] == ' ')] = '\0';
    text_make_printable(line);
}

bool submission_open(struct submission *form, struct exchange *exchange)
{
    form->exchange = exchange;
    if (!frame_load_patient(exchange, &form->record))
        return false;
    struct error error;
    if (!note_read(form->note, json_get_text(exchange->form, "note"), &error))
        return submission_refuse(form, "note", "%s.", error.text);
    make_line(form->line, form->note);
    return true;
}

bool submission_note_for_gateway(const struct submission *form)
{
    return strlen(form->line) <= COMMAND_NOTE_MAX_BYTES;
}

bool submission_check_no_news(const struct submission *form)
{
    return token_matches(urgency_fingerprint(&form->record, form->exchange->now_s).text,
                         json_get_text(form->exchange->form, "shown")) ||
           submission_conflict(form, "Nothing was done, because there has been news since you "
                                     "opened this page. Read it below, then send the form again.");
}

bool submission_refuse(const struct submission *form, const char *field, const char *sentence, ...)
{
    char text[RECORD_SENTENCE_SIZE] = "Nothing was done. ";
    size_t size = strlen(text);
    va_list arguments;
    va_start(arguments, sentence);
    vsnprintf(text + size, sizeof text - size, sentence, arguments);
    va_end(arguments);
    form->exchange->problem = (struct form_problem){text, field};
    patient_page_with_problem(form->exchange, &form->record, HTTP_UNPROCESSABLE, NULL);
    return false;
}

bool submission_conflict(const struct submission *form, const char *problem)
{
    patient_page_with_problem(form->exchange, &form->record, HTTP_CONFLICT, problem);
    return false;
}

void submission_done(const struct submission *form, const char *what)
{
    struct audit_entry entry = exchange_entry(form->exchange, what, form->record.number, "");
    audit_add(form->exchange->db, &entry);
    exchange_redirect(form->exchange, frame_patient_path(form->record.number, "").text);
}
