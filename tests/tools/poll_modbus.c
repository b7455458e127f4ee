/*
 * Prints a poller's news, a line of JSON each, until stdin ends. A 1 or a 0 there sets the lamp.
 * Usage: poll_modbus [KEY=VALUE]...   A value=NAME begins a register, whose own keys follow it.
 */
#include <jansson.h>
#include <math.h>
#include <poll.h>
#include <string.h>

#include "base/text.h"
#include "hal/lamp.h"
#include "hal/modbus/poller.h"

struct poll_options {
    struct modbus_settings settings;
    struct lamp_settings lamp;
    int value;
};

static void set_register(struct register_settings *place, const char *key, const char *value)
{
    if (strcmp(key, "address") == 0)
        place->address = (int)strtol(value, NULL, 0);
    else if (strcmp(key, "function") == 0)
        place->function = text_choice(value, register_function_names);
    else if (strcmp(key, "type") == 0)
        place->type = text_choice(value, register_type_names);
    else if (strcmp(key, "word_order") == 0)
        place->word_order = text_choice(value, word_order_names);
    else if (strcmp(key, "scale") == 0)
        place->scale = strtod(value, NULL);
    else
        abort();
}

static void set(struct poll_options *wanted, const char *key, const char *value)
{
    struct link_settings *link = &wanted->settings.link;
    int whole = (int)strtol(value, NULL, 0);
    if (strcmp(key, "value") == 0)
        wanted->value = text_choice(value, concentrator_value_names);
    else if (strcmp(key, "device") == 0)
        text_copy(link->device, sizeof link->device, value);
    else if (strcmp(key, "baud") == 0)
        link->baud = whole;
    else if (strcmp(key, "host") == 0)
        text_copy(link->host, sizeof link->host, value);
    else if (strcmp(key, "port") == 0)
        link->port = whole;
    else if (strcmp(key, "timeout_s") == 0)
        link->timeout_s = strtod(value, NULL);
    else if (strcmp(key, "poll_interval_s") == 0)
        wanted->settings.poll_interval_s = strtod(value, NULL);
    else if (strcmp(key, "alarm_mask") == 0)
        wanted->settings.alarm_mask = whole;
    else if (strcmp(key, "coil") == 0)
        wanted->lamp.coil = whole;
    else if (strcmp(key, "led") == 0)
        text_copy(wanted->lamp.led, sizeof wanted->lamp.led, value);
    else
        set_register(&wanted->settings.registers[wanted->value], key, value);
}

static void print_news(struct poller *poller)
{
    static const char *const names[] = {"", "reading", "partial", "failed", "coil", "coil_failed"};
    for (;;) {
        struct concentrator_reading reading = {NAN, NAN, NAN, -1};
        struct error error = {""};
        enum poller_news news = poller_take(poller, &reading, &error);
        if (news == POLLER_NOTHING)
            return;
        json_auto_t *line = json_pack(
            "{ss ss so? so? so? sI}", "news", names[news], "error", error.text, "purity",
            json_real(reading.purity_percent), "flow", json_real(reading.flow_l_min), "hours",
            json_real(reading.running_h), "alarms", (json_int_t)reading.alarm_bits);
        json_dumpf(line, stdout, JSON_REAL_PRECISION(7));
        putchar('\n');
        fflush(stdout);
    }
}

static bool serve(const struct poll_options *wanted, struct poller *poller, struct error *error)
{
    struct pollfd fds[] = {{STDIN_FILENO, POLLIN, 0}, {poller ? poller_fd(poller) : -1, POLLIN, 0}};
    while (poll(fds, COUNT_OF(fds), -1) > 0) {
        char order = 0;
        if (fds[0].revents && read(STDIN_FILENO, &order, 1) != 1)
            break;
        if (order && !lamp_set(&wanted->lamp, poller, order == '1', error))
            return false;
        if (poller)
            print_news(poller);
    }
    return true;
}

int main(int argc, char **argv)
{
    struct poll_options wanted = {.settings = modbus_defaults(), .lamp = lamp_defaults()};
    for (int i = 1; i < argc; i++) {
        const char *key = strsep(&argv[i], "=");
        set(&wanted, key, argv[i]);
    }

    struct error error;
    bool linked = link_is_set(&wanted.settings.link);
    AUTO(poller_stop)
    struct poller *poller = linked ? poller_start(&wanted.settings, &error) : NULL;
    if ((poller || !linked) && serve(&wanted, poller, &error))
        return EXIT_SUCCESS;
    fprintf(stderr, "%s\n", error.text);
    return EXIT_FAILURE;
}
