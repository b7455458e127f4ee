/* Finds what is wrong with a receiver before a message depends on it. Errors give the remedy. */
#pragma once

#include "base/error.h"
#include "base/settings/identity.h"
#include "base/settings/receiver.h"

/* The URLs are allowed and the settings fit together. Reads no file. */
MUST_CHECK bool receiver_check(const struct receiver_settings *receiver,
                               const struct identity_settings *identity, struct error *error);

/* Its secrets, certificates and key can be read and are well formed. */
MUST_CHECK bool receiver_check_files(const struct receiver_settings *receiver, struct error *error);

/* Gets a token, connects and shakes hands, but posts no message. Blocks for up to two timeouts. */
MUST_CHECK bool receiver_probe(const struct receiver_settings *receiver, struct error *error);
