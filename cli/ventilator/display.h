/* What the operator sees while the ventilator runs: a live view, or lines on standard error. */
#pragma once

#include "cli/ventilator/session.h"

enum {
    DISPLAY_CHARTS = 2
};

const char *display_alarm_name(int alarm);

/* Pressure and flow over the last few seconds. The charts point into the session. */
void display_charts(const struct session *session, struct chart charts[DISPLAY_CHARTS]);

/* Call each after the thing that it names has happened or changed. */
void display_start(struct session *session);
void display_sample(struct session *session);
void display_breath(struct session *session);
void display_alarm(const struct session *session, int alarm);
void display_settings(const struct session *session);

/* Redraws the live view, if there is one and it is due. */
void display_refresh(struct session *session);

/* Leaves the last frame of the live view, or draws the only one, or ends the table. */
void display_finish(struct session *session);
