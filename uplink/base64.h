/* Base64, with the standard alphabet and padding. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "base/cleanup.h"

/* Release it with free(). */
MUST_CHECK char *base64_encode(const void *bytes, size_t size);

/* The same with the alphabet for URLs and no padding, as a JWT has it. */
MUST_CHECK char *base64_encode_for_url(const void *bytes, size_t size);

/* The padding may be left out. False if it is not base64, or needs more than `room` bytes. */
MUST_CHECK bool base64_decode(const char *text, unsigned char *bytes, size_t room, size_t *size);
