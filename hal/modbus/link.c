#include "hal/modbus/link.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <modbus.h>
#include <string.h>
#include <sys/file.h>

#include "base/memory.h"

/* libmodbus would take any other for 9600, and not say so. */
static const int BAUDS[] = {1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200};

struct link {
    struct link_settings settings;
    char place[160]; /* as errors name it */
    modbus_t *context;
    int port_lock;
    bool connected;
    bool reply_owed; /* RTU: a request went unanswered, and its reply may still come */
};

struct modbus_request {
    bool write; /* a coil, from words[0] */
    enum register_function function;
    int unit_id, address, count;
    uint16_t words[2];
};

static bool is_serial(const struct link *link)
{
    return link->settings.device[0] != '\0';
}

static bool check_settings(const struct link_settings *settings, struct error *error)
{
    if (!settings->device[0] == !settings->host[0])
        return FAIL(error, "Modbus needs either a device, for RTU, or a host, for TCP");
    if (settings->unit_id > 247 && (settings->device[0] || settings->unit_id != MODBUS_TCP_SLAVE))
        return FAIL(error, "the Modbus unit_id must be from 1 to 247, or over TCP also 255");
    for (size_t i = 0; i < COUNT_OF(BAUDS); i++)
        if (settings->baud == BAUDS[i])
            return true;
    return FAIL(error,
                "a Modbus baud of %d is not possible; use 1200, 2400, 4800, 9600, 19200, 38400, "
                "57600 or 115200",
                settings->baud);
}

static modbus_t *new_context(struct link *link)
{
    static const char parity_letters[] = {'N', 'E', 'O'};
    const struct link_settings *settings = &link->settings;
    if (is_serial(link)) {
        snprintf(link->place, sizeof link->place, "%s", settings->device);
        return modbus_new_rtu(settings->device, settings->baud, parity_letters[settings->parity], 8,
                              settings->stop_bits);
    }
    char port[16];
    snprintf(port, sizeof port, "%d", settings->port);
    snprintf(link->place, sizeof link->place, "%s port %s", settings->host, port);
    return modbus_new_tcp_pi(settings->host, port);
}

struct link *link_new(const struct link_settings *settings, struct error *error)
{
    if (!check_settings(settings, error))
        return NULL;
    AUTO(link_free) struct link *link = memory_new(1, sizeof *link);
    link->settings = *settings;
    link->port_lock = -1;
    link->context = new_context(link);

    double seconds;
    uint32_t microseconds = (uint32_t)(modf(settings->timeout_s, &seconds) * 1e6);
    if (!link->context ||
        modbus_set_response_timeout(link->context, (uint32_t)seconds, microseconds) < 0) {
        error_set(error, "%s: %m", link->place);
        return NULL;
    }
    return TAKE(link);
}

/* libmodbus can reconnect by itself, but then tries for ever. */
static void disconnect(struct link *link)
{
    if (link->connected)
        modbus_close(link->context);
    close_auto(&link->port_lock);
    link->port_lock = -1;
    link->connected = false;
}

void link_free(struct link *link)
{
    if (!link)
        return;
    disconnect(link);
    modbus_free(link->context);
    free(link);
}

/* Two clients on one serial line would take each other's replies. */
static bool lock_port(struct link *link)
{
    link->port_lock = open(link->settings.device, O_RDONLY | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    return link->port_lock >= 0 && flock(link->port_lock, LOCK_EX | LOCK_NB) == 0;
}

static const char *connect_remedy(const struct link *link, int cause)
{
    if (!is_serial(link))
        return "check the network, the host and the port";
    if (cause == EBUSY)
        return "another program is using it, such as breathd: stop that first";
    return cause == EACCES ? "run as root or in the group dialout"
                           : "check that the adapter is plugged in, and the device and parity";
}

static bool connect_link(struct link *link, struct error *error)
{
    if (!link->connected)
        link->connected =
            (!is_serial(link) || lock_port(link)) && modbus_connect(link->context) == 0;
    if (link->connected)
        return true;
    /* A connection that timed out leaves errno at EINPROGRESS. */
    int cause = errno == EINPROGRESS ? ETIMEDOUT : errno == EWOULDBLOCK ? EBUSY : errno;
    disconnect(link);
    return FAIL(error, "cannot connect to %s: %s; %s", link->place, strerror(cause),
                connect_remedy(link, cause));
}

/* Returns 0 or an errno, which may be one of libmodbus's own. */
static int exchange(struct link *link, struct modbus_request *request)
{
    modbus_t *context = link->context;
    if (modbus_set_slave(context, request->unit_id) < 0)
        return errno;
    modbus_flush(context);

    uint8_t bit = 0;
    int result;
    if (request->write)
        result = modbus_write_bit(context, request->address, request->words[0]);
    else if (request->function == FUNCTION_HOLDING)
        result = modbus_read_registers(context, request->address, request->count, request->words);
    else if (request->function == FUNCTION_INPUT)
        result =
            modbus_read_input_registers(context, request->address, request->count, request->words);
    else if (request->function == FUNCTION_COIL)
        result = modbus_read_bits(context, request->address, 1, &bit);
    else
        result = modbus_read_input_bits(context, request->address, 1, &bit);
    if (!request->write && request->function >= FUNCTION_COIL)
        request->words[0] = bit;
    return result < 0 ? errno : 0;
}

/*
 * An RTU reply does not say which request it answers, and flushing cannot remove one that has yet
 * to come. So ask once for nothing: a late reply is taken for that, and the true one is flushed.
 */
static int let_late_reply_pass(struct link *link, struct modbus_request request)
{
    int cause = exchange(link, &request);
    if (cause == ETIMEDOUT)
        return cause;
    usleep((useconds_t)(link->settings.timeout_s * 1e6));
    link->reply_owed = false;
    return 0;
}

static bool is_refusal(int cause)
{
    /* The exceptions past these come from a gateway that cannot reach the device. */
    return cause >= EMBXILFUN && cause <= EMBXMEMPAR;
}

static enum link_result report(struct link *link, const struct modbus_request *request, int cause,
                               struct error *error)
{
    if (is_refusal(cause)) {
        error_set(error, "%s: unit %d refuses address %d: %s; check it against the device's manual",
                  link->place, request->unit_id, request->address, modbus_strerror(cause));
        return LINK_REFUSED;
    }
    link->reply_owed = is_serial(link);
    disconnect(link);
    error_set(error, "%s: no valid answer from unit %d: %s; check its power, the cable and %s",
              link->place, request->unit_id, modbus_strerror(cause),
              is_serial(link) ? "the baud, parity and unit_id" : "the unit_id");
    return LINK_FAILED;
}

static enum link_result send_request(struct link *link, struct modbus_request *request,
                                     struct error *error)
{
    bool was_connected = link->connected;
    if (!connect_link(link, error))
        return LINK_FAILED;
    /* A write does not wait: a valve must be released promptly, and no value can be mistaken. */
    int cause = link->reply_owed && !request->write ? let_late_reply_pass(link, *request) : 0;
    if (cause == 0)
        cause = exchange(link, request);
    /* Many servers close a connection that is idle. */
    if (was_connected && !is_serial(link) && (cause == ECONNRESET || cause == EPIPE)) {
        disconnect(link);
        if (!connect_link(link, error))
            return LINK_FAILED;
        cause = exchange(link, request);
    }
    return cause == 0 ? LINK_OK : report(link, request, cause, error);
}

bool link_write_coil(struct link *link, int unit_id, int address, bool on, struct error *error)
{
    struct modbus_request request = {
        .write = true,
        .unit_id = unit_id ? unit_id : link->settings.unit_id,
        .address = address,
        .words = {on},
    };
    return send_request(link, &request, error) == LINK_OK;
}

enum link_result link_read(struct link *link, enum register_function function, int address,
                           int count, uint16_t *words, struct error *error)
{
    struct modbus_request request = {
        .function = function,
        .unit_id = link->settings.unit_id,
        .address = address,
        .count = count,
    };
    enum link_result result = send_request(link, &request, error);
    memcpy(words, request.words, count * sizeof *words);
    return result;
}
