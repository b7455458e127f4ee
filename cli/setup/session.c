#include "cli/setup/session.h"

#include <assert.h>
#include <stdarg.h>
#include <string.h>

#include "base/text.h"
#include "cli/setup/dialog.h"
#include "config/edit.h"
#include "config/load.h"

/* A rehearsal starts from nothing, as on a new gateway. */
static bool read_file(struct setup_session *session, struct error *error)
{
    const char *path = session->flags.rehearse ? "/dev/null" : session->flags.config;
    return config_file_read(&session->file, path, error);
}

bool session_load(struct setup_session *session, struct error *error)
{
    const char *path = session->flags.config;
    struct config_file *file = &session->file;
    if (!read_file(session, error) ||
        !config_parse(&session->config, path, file->bytes, file->size, error) ||
        !config_file_decode(file, error))
        return false;
    for (size_t i = 0; i < session->edit_count; i++) {
        const struct setup_edit *edit = &session->edits[i];
        if (!(edit->quoted ? config_edit_text : config_edit_word)(file, edit->key, edit->value,
                                                                  error))
            return FAIL_AT(error, "%s", path);
    }
    return config_parse(&session->config, path, file->bytes, file->size, error);
}

/* The line of a refused value is one that the file on the disk does not have. */
static void drop_place(struct error *error, const char *key)
{
    const char *rest = strstr(error->text, key);
    if (rest)
        memmove(error->text, rest, strlen(rest) + 1);
}

static bool set(struct setup_session *session, const char *key, const char *value, bool quoted,
                struct error *error)
{
    size_t count = session->edit_count;
    struct setup_edit *edit = session->edits;
    while (edit < session->edits + count && strcmp(edit->key, key) != 0)
        edit++;
    assert(edit < session->edits + SETUP_MAX_EDITS);
    struct setup_edit before = *edit;
    *edit = (struct setup_edit){key, .quoted = quoted};
    session->edit_count += edit == session->edits + count;
    if (!text_copy(edit->value, sizeof edit->value, value))
        error_set(error, "%s: too long", key);
    else if (session_load(session, error))
        return true;
    drop_place(error, key);
    *edit = before;
    session->edit_count = count;
    struct error again;
    if (!session_load(session, &again))
        *error = again;
    return false;
}

bool session_set_text(struct setup_session *session, const char *key, const char *text,
                      struct error *error)
{
    return set(session, key, text, true, error);
}

bool session_set_word(struct setup_session *session, const char *key, const char *word,
                      struct error *error)
{
    return set(session, key, word, false, error);
}

bool session_set_number(struct setup_session *session, const char *key, double now, double number,
                        struct error *error)
{
    char word[32];
    snprintf(word, sizeof word, "%.6g", number);
    return number == now || set(session, key, word, false, error);
}

/* The last place is reused, and by a failure only, so that none is lost among warnings. */
static void PRINTF_LIKE(4, 0) add_note(struct setup_session *session, const char *problem,
                                       const char *advice, const char *format, va_list arguments)
{
    char finding[1200];
    vsnprintf(finding, sizeof finding, format, arguments);
    dialog_mark(problem ? "FAILED" : "warning", "%s", finding);
    if (session->note_count == SETUP_MAX_NOTES && !problem)
        return;
    session->note_count += session->note_count < SETUP_MAX_NOTES;
    struct setup_note *note = &session->notes[session->note_count - 1];
    note->problem = problem;
    text_copy(note->finding, sizeof note->finding, finding);
    text_copy(note->advice, sizeof note->advice, advice);
}

void session_fail(struct setup_session *session, const char *problem, const char *advice,
                  const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    add_note(session, problem, advice, format, arguments);
    va_end(arguments);
    if (session->on_failure)
        session->on_failure(session);
}

void session_warn(struct setup_session *session, const char *advice, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    add_note(session, NULL, advice, format, arguments);
    va_end(arguments);
}

bool session_has_failure_from(const struct setup_session *session, size_t first_note)
{
    for (size_t i = first_note; i < session->note_count; i++)
        if (session->notes[i].problem)
            return true;
    return false;
}

bool session_has_failed(const struct setup_session *session)
{
    return session_has_failure_from(session, 0);
}
