/* breathctl inspect: what a recording holds. */
#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "base/civil.h"
#include "base/text.h"
#include "cli/input.h"
#include "cli/table.h"
#include "uplink/json.h"

enum {
    MAX_LISTED = 20000, /* in JSON: over one a breath for a night, in about 10 MiB */
    MAX_PRINTED = 50,   /* about a screen; more annotations are summed up by kind */
    MAX_KINDS = 2000,   /* that are counted apart */
    PRINTED_KINDS = 25,
    KIND_SIZE = 64,
};

struct annotations {
    bool all;
    json_t *listed;
    json_t *kinds; /* how many there are of each */
    uint64_t count;
};

/* Texts that differ only in their numbers are of one kind: "Breath #". */
static void count_kind(json_t *kinds, const char *text)
{
    char kind[KIND_SIZE];
    text_copy(kind, sizeof kind, text);
    char *to = kind;
    for (const char *at = kind; *at; to++) {
        bool starts_number =
            isdigit((unsigned char)*at) && (at == kind || !isalpha((unsigned char)to[-1]));
        size_t length = starts_number ? strspn(at, "0123456789.") : 1;
        *to = (char)(starts_number ? '#' : *at);
        at += length;
    }
    *to = '\0';
    if (json_object_get(kinds, kind) || json_object_size(kinds) < MAX_KINDS)
        json_put(kinds, kind, json_integer(json_integer_value(json_object_get(kinds, kind)) + 1));
}

/* A new object with the commonest kinds, largest first, and the sum of the rest. */
static json_t *commonest_kinds(const struct annotations *annotations)
{
    json_t *commonest = json_object();
    json_int_t rest = (json_int_t)annotations->count;
    while (json_object_size(commonest) < PRINTED_KINDS) {
        const char *kind, *best = NULL;
        json_t *count;
        json_int_t most = 0;
        json_object_foreach(annotations->kinds, kind, count) {
            if (json_integer_value(count) > most && !json_object_get(commonest, kind)) {
                best = kind;
                most = json_integer_value(count);
            }
        }
        if (!best)
            break;
        json_put(commonest, best, json_integer(most));
        rest -= most;
    }
    if (rest > 0)
        json_put(commonest, "(others)", json_integer(rest));
    return commonest;
}

static void collect(const struct annotation *annotation, void *context)
{
    struct annotations *annotations = context;
    count_kind(annotations->kinds, annotation->text);
    if (annotations->count++ < MAX_LISTED || annotations->all)
        json_array_append_new(annotations->listed,
                              json_pack("{so so so}", "onset_s",
                                        json_measure(annotation->onset_s, 6), "duration_s",
                                        json_measure(annotation->duration_s, 6), "text",
                                        json_text(annotation->text)));
}

static struct civil_text start_text(const struct recording_info *info)
{
    if (isnan(info->start_s))
        return (struct civil_text){"unknown"};
    return civil_time_text((int64_t)floor(info->start_s));
}

static void print_document(const struct recording *recording, const struct annotations *annotations)
{
    const struct recording_info *info = recording_info(recording);
    struct recording_summary summary = recording_summary(recording);
    json_t *channels = json_array();
    for (size_t i = 0; i < info->channel_count; i++) {
        const struct recording_channel *channel = &info->channels[i];
        json_array_append_new(channels,
                              json_pack("{si so so so}", "number", channel->number, "label",
                                        json_text(channel->label), "unit",
                                        json_text(channel->unit[0] ? channel->unit : NULL),
                                        "rate_hz", json_measure(channel->rate_hz, 9)));
    }
    json_t *document = json_object();
    json_put(document, "format", json_text(info->format));
    json_put(document, "start", json_text(isnan(info->start_s) ? NULL : start_text(info).text));
    json_put(document, "duration_s", json_measure(summary.duration_s, 6));
    json_put(document, "records", json_integer((json_int_t)summary.records));
    json_put(document, "gaps", json_integer((json_int_t)summary.gaps));
    json_put(document, "gap_s", json_measure(summary.gap_s, 6));
    json_put(document, "cut_short", json_boolean(summary.cut_short));
    json_put(document, "channels", channels);
    json_put(document, "annotation_count", json_integer((json_int_t)annotations->count));
    json_object_set(document, "annotations", annotations->listed);
    json_put(document, "annotation_kinds", commonest_kinds(annotations));
    print_json(document);
}

static void print_channels(const struct recording_info *info, enum format format)
{
    struct column columns[] = {
        {"number", 0, 0}, {"label", 0, -1}, {"unit", 0, -8}, {"rate_hz", 3, 10}, {NULL, 0, 0}};
    for (size_t i = 0; i < info->channel_count; i++) {
        columns[1].width = (int)fmin(columns[1].width, -(double)strlen(info->channels[i].label));
        if (info->channels[i].rate_hz < 0.01)
            columns[3].decimals = 8;
    }
    struct table table;
    table_init(&table, format, columns);
    for (size_t i = 0; i < info->channel_count; i++) {
        const struct recording_channel *channel = &info->channels[i];
        table_number(&table, channel->number);
        table_text(&table, channel->label);
        table_text(&table, channel->unit[0] ? channel->unit : NULL);
        table_number(&table, channel->rate_hz);
    }
    table_finish(&table);
}

static void print_annotations(const struct annotations *annotations)
{
    static const struct column columns[] = {
        {"onset_s", 3, 10}, {"duration_s", 3, 0}, {"annotation", 0, -1}, {NULL, 0, 0}};
    struct table table;
    size_t i;
    const json_t *annotation;
    table_init(&table, FORMAT_TEXT, columns);
    json_array_foreach(annotations->listed, i, annotation) {
        table_number(&table, json_get_number(annotation, "onset_s"));
        table_number(&table, json_get_number(annotation, "duration_s"));
        table_text(&table, json_get_text(annotation, "text"));
    }
    table_finish(&table);
}

static void print_kinds(const struct annotations *annotations)
{
    static const struct column columns[] = {{"count", 0, 7}, {"annotation", 0, -1}, {NULL, 0, 0}};
    struct table table;
    const char *kind;
    const json_t *count;
    json_auto_t *kinds = commonest_kinds(annotations);
    table_init(&table, FORMAT_TEXT, columns);
    json_object_foreach(kinds, kind, count) {
        table_number(&table, json_number_value(count));
        table_text(&table, kind);
    }
    table_finish(&table);
    printf("\n%" PRIu64 " annotations in all; --all lists each.\n", annotations->count);
}

static void print_span(double span_s)
{
    if (isnan(span_s)) {
        puts("unknown");
        return;
    }
    printf("%.10g s", round(span_s * 1000) / 1000);
    double minutes = floor(span_s / MINUTE_S);
    if (span_s >= HOUR_S)
        printf(" (%.0f h %.0f min)", floor(minutes / 60), fmod(minutes, 60));
    else if (span_s >= MINUTE_S)
        printf(" (%.0f min %.0f s)", minutes, floor(fmod(span_s, MINUTE_S)));
    putchar('\n');
}

static void print_text(const struct recording *recording, const struct annotations *annotations)
{
    const struct recording_info *info = recording_info(recording);
    struct recording_summary summary = recording_summary(recording);
    printf("Format:    %s, %" PRIu64 " %s%s\n", info->format, summary.records,
           strcmp(info->format, "CSV") == 0 ? "row" : "data record",
           summary.records == 1 ? "" : "s");
    printf("Start:     %s\n", start_text(info).text);
    fputs("Duration:  ", stdout);
    print_span(summary.duration_s);
    if (summary.gaps > 0) {
        printf("Gaps:      %" PRIu64 ", in all ", summary.gaps);
        print_span(summary.gap_s);
    }
    putchar('\n');
    print_channels(info, FORMAT_TEXT);
    if (annotations->count == 0)
        return;
    putchar('\n');
    if (annotations->all || annotations->count <= MAX_PRINTED)
        print_annotations(annotations);
    else
        print_kinds(annotations);
}

static enum status run(int argc, char **argv, struct error *error)
{
    int format = FORMAT_TEXT;
    bool all = false;
    struct input_options input_options = {0};
    const struct cli_option options[] = {
        FORMAT_OPTION(&format),
        {"all", .help = "list every annotation, however many there are", .flag = &all},
        INPUT_TIME_OPTIONS(&input_options),
        {0}};
    struct operands operands = {.min = 1, .max = 1};
    if (!options_parse(&inspect_command, options, argc, argv, &operands, error))
        return STATUS_USAGE;

    CLEANUP(input_finish) struct input input = {0};
    json_auto_t *listed = json_array();
    json_auto_t *kinds = json_object();
    struct annotations annotations = {.all = all, .listed = listed, .kinds = kinds};
    if (!input_open(&input, operands.words[0], &input_options, error))
        return STATUS_FAILED;
    recording_on_annotation(input.recording, collect, &annotations);
    if (!input_scan(&input, error))
        return STATUS_FAILED;

    if (format == FORMAT_JSON)
        print_document(input.recording, &annotations);
    else if (format == FORMAT_CSV)
        print_channels(recording_info(input.recording), FORMAT_CSV);
    else
        print_text(input.recording, &annotations);
    return STATUS_OK;
}

const struct command inspect_command = {
    .name = "inspect",
    .arguments = "FILE",
    .summary = "Show a recording's channels, duration, gaps and annotations",
    .run = run,
};
