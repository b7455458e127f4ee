#include "ward/web/multipart.h"

#include <string.h>

#include "base/decode.h"
#include "base/memory.h"

enum {
    PIECE_BYTES = 65536
};

/* The part that is being gathered. */
struct form_part {
    json_t *form;
    char *name, *bytes;
    size_t size;
};

static void end_part(struct form_part *part)
{
    if (part->name) {
        AUTO(free) char *text = decode_all(part->bytes, part->size, NULL);
        json_put(part->form, part->name, json_text(text));
    }
    free(part->name);
    free(part->bytes);
    *part = (struct form_part){part->form};
}

static enum MHD_Result take_piece(void *context, enum MHD_ValueKind kind, const char *name,
                                  const char *file_name, const char *type, const char *encoding,
                                  const char *bytes, uint64_t offset, size_t size)
{
    (void)kind, (void)file_name, (void)type, (void)encoding;
    struct form_part *part = context;
    if (offset == 0) {
        end_part(part);
        part->name = memory_copy_text(name ? name : "");
    }
    part->bytes = memory_resize(part->bytes, part->size + size + 1, 1);
    if (size > 0)
        memcpy(part->bytes + part->size, bytes, size);
    part->size += size;
    return MHD_YES;
}

void multipart_read_form(struct MHD_Connection *connection, struct exchange *exchange)
{
    const char *type = MHD_HTTP_POST_ENCODING_MULTIPART_FORMDATA;
    if (strncasecmp(json_get_text(exchange->headers, "content-type"), type, strlen(type)) != 0)
        return;
    struct form_part part = {exchange->form};
    struct MHD_PostProcessor *reader =
        MHD_create_post_processor(connection, PIECE_BYTES, take_piece, &part);
    if (reader) {
        MHD_post_process(reader, exchange->body, exchange->body_size);
        MHD_destroy_post_processor(reader);
    }
    end_part(&part);
    exchange->body = "";
    exchange->body_size = 0;
}
