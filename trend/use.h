/* Hours of use a day: a notice when they stay low, change or stop, and when that ends. */
#pragma once

#include "trend/verdict.h"

enum {
    /* use_evaluate() looks no further back than this, today included. */
    USE_HISTORY_DAYS = 182
};

/* The true use lies between used_h and used_h + unknown_h. */
struct use_day {
    int32_t day;
    double used_h;
    double unknown_h; /* not observed, or with an unusable signal */
};

enum use_kind {
    USE_AS_USUAL,
    USE_LOW,  /* against the prescription */
    USE_FELL, /* against the patient's own habit */
    USE_ROSE,
};

/* "as_usual", "low", "fell", "rose", NULL */
extern const char *const use_kind_names[];

/* The state to keep from day to day. All zero is none. It keeps its fields once resolved. */
struct use_spell {
    bool open;
    enum use_kind kind;
    int32_t since_day;
    double usual_h;      /* a day, before the spell; NAN if that is not known */
    int level;           /* 1 when opened; each escalation adds one */
    bool is_stopped;     /* the therapy is not being used at all */
    int32_t settled_day; /* the first of the days that ended it; 0 until then */
};

struct use_verdict {
    enum episode_event event;     /* escalated: the use has since fallen, become low or stopped */
    enum episode_outcome outcome; /* with EPISODE_RESOLVED */
    double recent_h;              /* a day, over the days that caused the event; else NAN */
    int32_t first_day;            /* of those days */
};

/* From the slots of one date. A slot that is missing counts as not observed. */
struct use_day use_day_of(int32_t day, const struct slot *slots, size_t count);

/* The same for the date of slots[*next], in a list that is in order. Moves `*next` past it. */
struct use_day use_next_day(const struct slot *slots, size_t count, size_t *next);

/* The hours to show for a day: NAN if too much of it is unknown. */
double use_hours(const struct use_day *day);

/* The same for one slot, of which the same share may be unknown. */
double use_slot_hours(const struct slot *slot);

/*
 * Call once after each day. `days` are oldest first and end with it; some may be missing. Use has
 * not stopped until it has been absent for `break_limit_h`; see trend/break_habit.h. The spell can
 * change without an event.
 */
struct use_verdict use_evaluate(const struct use_settings *settings, const struct use_day *days,
                                size_t count, double break_limit_h, struct use_spell *spell);
