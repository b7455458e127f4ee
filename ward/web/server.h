/* Carries exchanges over libmicrohttpd. One thread serves all connections, a request at a time. */
#pragma once

#include "sql/sql.h"
#include "ward/settings.h"

struct web_server;

/* Until it is stopped, only the server may use `db`. NULL on failure. */
MUST_CHECK struct web_server *
web_server_start(struct store *db, const struct ward_settings *settings, struct error *error);
void web_server_stop(struct web_server *server);
DEFINE_AUTO(struct web_server *, web_server_stop)

/* Call it every few seconds. */
void web_server_end_late_requests(struct web_server *server);

int web_server_port(const struct web_server *server);
