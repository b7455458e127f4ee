#include "uplink/http/join.h"

#include <string.h>

#include "base/text.h"
#include "uplink/http/request.h"
#include "uplink/json.h"

bool gateway_id_is_valid(const char *text)
{
    static const char allowed[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._-";
    size_t size = strspn(text, allowed);
    return size > 0 && size < sizeof(struct gateway_id) && !text[size] && !strchr("._-", text[0]);
}

const char *gateway_id_in_url(const char *url)
{
    static const char folder[] = "/gateways/";
    const char *found = strstr(url, folder);
    return found && gateway_id_is_valid(found + strlen(folder)) ? found + strlen(folder) : NULL;
}

static bool read_reply(const struct reply *reply, struct gateway_id *id, struct error *error)
{
    if (reply->status == 403)
        return FAIL(error, "the ward does not take this code: it is mistyped, used or expired");
    if (reply->status == 404)
        return FAIL(error, "no ward of release 1.2 or later is at that address");
    if (reply->status >= 300) {
        *error = reply_classify(reply, RECEIVER_JSON).cause;
        return false;
    }
    json_auto_t *answer = json_loadb(reply->body, reply->size, 0, NULL);
    const char *given = json_get_text(answer, "gateway_id");
    return (gateway_id_is_valid(given) && text_copy(id->text, sizeof id->text, given)) ||
           FAIL(error, "something other than a ward answered; check the address");
}

bool join_exchange(const struct receiver_settings *ward, const struct join_code *code,
                   const char *secret, struct gateway_id *id, struct error *error)
{
    json_auto_t *fields = json_pack("{ss ss}", "code", code->text, "secret", secret);
    AUTO(free) char *body = json_dumps(fields, JSON_COMPACT);
    CLEANUP(request_finish) struct request request = {0};
    struct reply reply;
    return request_post(&request, ward, NULL, "join", body, error) &&
           request_reply(&request, curl_easy_perform(request.easy), &reply, error) &&
           read_reply(&reply, id, error);
}
