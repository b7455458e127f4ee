/* The breathing rate hour by hour; and the notices on unclear hours and on a fast usual rate. */
#pragma once

#include "trend/hour_rule.h"
#include "trend/hours.h"
#include "uplink/message/notice.h"

/* A new reference. It is null for NULL. */
json_t *hours_json(const struct span_hours *hours);

/* It begins with a small letter. */
struct sentence hours_sentence(const struct hour_finding *finding,
                               const struct rate_limits *limits);

struct news news_of_unclear(const struct latest_use *use);
struct news news_of_clear_again(void);

/* Opened or resolved by a verdict's baseline, or closed because a person has accepted it. */
struct news news_of_fast_usual(enum notice_stage stage, const struct verdict *verdict);
