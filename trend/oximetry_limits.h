/*
 * The limits on hours of SpO2 and pulse. They need no baseline. Each has a notice of its own, which
 * stays open over a spell: all the nights on which the limit is passed, until three are clear.
 */
#pragma once

#include "base/settings/prescription.h"
#include "model/notice.h"
#include "trend/sustained.h"
#include "trend/verdict.h"

enum oximetry_limit {
    LIMIT_LOW_SPO2,
    LIMIT_HIGH_SPO2,
    LIMIT_FAST_PULSE,
    LIMIT_SLOW_PULSE,
    OXIMETRY_LIMITS,
};

struct oximetry_limit_type {
    enum notice_kind notice;
    enum signal_id signal;
    enum limit_side side;
    bool only_on_oxygen; /* other time does not count */
    double lasts_s;
    double step; /* so much further beyond it is news */
};

extern const struct oximetry_limit_type oximetry_limit_types[OXIMETRY_LIMITS];

/* Whether a slot's figures are beyond a limit. The upper target needs half its time on oxygen. */
bool oximetry_slot_is_beyond(const struct slot *slot, const struct prescription *prescription);

struct oximetry_finding {
    enum oximetry_limit limit;
    double limit_value;
    struct sustained hours;
    double on_oxygen_share; /* of those hours, in which the oxygen was seen in use */
    bool is_undated;        /* the hours' times are only the latest that are possible */
    double not_before_s;    /* of those; NAN if it is unknown */
};

/* `use` has a step for each time that oxygen was in use. Without one, the share is NAN. */
struct oximetry_finding oximetry_limit_judge(enum oximetry_limit limit,
                                             const struct prescription *prescription,
                                             const struct trace *signal, const struct trace *use,
                                             int64_t now_s);

/* What is remembered while a limit's notice is open. */
struct oximetry_spell {
    struct slot_id seen; /* the last slot in which the limit was passed */
    int kinds;           /* a bit for each kind of slot in which it was */
    double told, worst;  /* of the hours' medians; NAN if unknown */
};

/* Adds a finding in a slot. True if it is a step worse than what was told, and now counts as told.
 */
bool oximetry_spell_add(struct oximetry_spell *spell, const struct oximetry_finding *finding,
                        struct slot_id id);

enum {
    /* One good night is common in a bad week. */
    SPELL_CLEAR_SLOTS = 3,
    /* An alert that no reading can end is closed after as long as most exacerbations last. */
    SPELL_UNMEASURED_DAYS = 28,
};

/* How a spell ends, if it does. The slots are those of the last SPELL_UNMEASURED_DAYS, in order. */
enum episode_outcome oximetry_spell_ending(const struct oximetry_spell *spell,
                                           enum oximetry_limit limit,
                                           const struct prescription *prescription,
                                           const struct slot *slots, size_t count);
