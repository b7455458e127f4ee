#include "cli/listen/print.h"

#include <math.h>
#include <string.h>

#include "base/format.h"
#include "base/text.h"
#include "trend/slot.h"

enum {
    LINE_SIZE = 2048,
    DAYS_SHOWN = 14,
};

struct printed_cell {
    char text[16];
};

PRINTF_LIKE(2, 3) static void print_line(FILE *out, const char *format, ...)
{
    char line[LINE_SIZE];
    FORMAT_PRINTABLE(line, format);
    fprintf(out, "%s\n", line);
}

static struct printed_cell cell(const json_t *object, const char *key, int decimals)
{
    struct printed_cell cell = {"-"};
    double value = json_get_number(object, key);
    if (!isnan(value))
        snprintf(cell.text, sizeof cell.text, "%.*f", decimals, value);
    return cell;
}

static const json_t *find_slot(const json_t *slots, const char *date, const char *name)
{
    for (size_t i = 0; i < json_array_size(slots); i++) {
        const json_t *slot = json_array_get(slots, i);
        if (strcmp(json_get_text(slot, "date"), date) == 0 &&
            strcmp(json_get_text(slot, "slot"), name) == 0)
            return slot;
    }
    return NULL;
}

/* A column for each day: its rate in each slot, and its hours of use. */
static void print_days(FILE *out, const json_t *days, const json_t *slots)
{
    char dates[LINE_SIZE] = "", hours[LINE_SIZE] = "", rates[SLOT_KINDS][LINE_SIZE] = {""};
    for (size_t i = 0; i < json_array_size(days) && i < DAYS_SHOWN; i++) {
        const json_t *day = json_array_get(days, i);
        const char *date = json_get_text(day, "date");
        const char *dash = strrchr(date, '-');
        text_append(dates, LINE_SIZE, " %4s", dash ? dash + 1 : "");
        text_append(hours, LINE_SIZE, " %4s", cell(day, "use_h", 1).text);
        for (int kind = 0; kind < SLOT_KINDS; kind++)
            text_append(rates[kind], LINE_SIZE, " %4s",
                        cell(find_slot(slots, date, slot_names[kind]), "rate_bpm", 1).text);
    }
    print_line(out, "  %-7s%s", "date", dates);
    for (int kind = 0; kind < SLOT_KINDS; kind++)
        print_line(out, "  %-7s%s", slot_names[kind], rates[kind]);
    print_line(out, "  %-7s%s", "use, h", hours);
}

static void print_evidence(FILE *out, const json_t *verdict, const json_t *evidence)
{
    const json_t *coverage = json_object_get(evidence, "coverage");
    const json_t *use = json_object_get(evidence, "use");
    if (json_is_object(verdict))
        print_line(out, "  Rule      %s; C %s (strong above %s)", json_get_text(verdict, "rule"),
                   cell(verdict, "c", 2).text, cell(verdict, "c_threshold", 2).text);
    print_line(out, "  Coverage  %s of %s slots have a rate",
               cell(coverage, "slots_with_rate", 0).text, cell(coverage, "slots", 0).text);
    print_line(out, "  Use       %s h a day; prescribed %s", cell(use, "mean_h", 1).text,
               cell(use, "prescribed_h", 1).text);
    print_days(out, json_object_get(use, "days"), json_object_get(evidence, "slots"));
}

static void print_sender(FILE *out, const json_t *message)
{
    const json_t *patient = json_object_get(message, "patient");
    const char *label = json_get_text(patient, "label");
    const char *id = json_get_text(patient, "id");
    if (*label && *id)
        print_line(out, "  Patient   %s (%s)", label, id);
    else if (*label || *id)
        print_line(out, "  Patient   %s%s", label, id);
    print_line(out, "  Gateway   %s", json_get_text(json_object_get(message, "gateway"), "id"));
}

void listen_print(FILE *out, const json_t *message, bool verified)
{
    print_line(out, "%s  %s  (signature %s)", json_get_text(message, "timestamp"),
               json_get_text(message, "type"), verified ? "verified" : "not checked");
    print_line(out, "  %s", json_get_text(message, "sentence"));
    if (strcmp(json_get_text(message, "topic"), "summary") == 0)
        return;

    const json_t *data = json_object_get(message, "data");
    const json_t *evidence = json_object_get(data, "evidence");
    print_sender(out, message);
    if (strcmp(json_get_text(message, "type"), "technical_alert.raised") == 0)
        print_line(out, "  Remedy    %s", json_get_text(json_object_get(data, "fault"), "remedy"));
    if (json_is_object(evidence))
        print_evidence(out, json_object_get(data, "verdict"), evidence);
    fputc('\n', out);
}
