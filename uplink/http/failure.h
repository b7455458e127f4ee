/* Why a transfer got no answer, in plain words. libcurl's own texts can quote the URL. */
#pragma once

#include <curl/curl.h>

#include "base/error.h"

/* `detail` is the transfer's error buffer. It is searched, never quoted. */
void failure_explain(CURL *easy, CURLcode result, const char *detail, struct error *cause);
