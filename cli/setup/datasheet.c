#include "cli/setup/datasheet.h"

#include <string.h>

#include "base/settings/prescription.h"
#include "base/text.h"
#include "base/units.h"

/* Breaths are some tens of Pa. A sensor outside these spans would clip them, or not resolve them.
 */
static const double LEAST_SPAN_PA = 20, MOST_SPAN_PA = 30000;
/* No sensor gives more than a 5 V supply, and one that gives only millivolts needs an amplifier. */
static const double LEAST_SPAN_MV = 200, MOST_MV = 5500;

struct amount {
    double value;
    char unit[16]; /* empty if it has none */
};

static bool skip(const char **text, const char *word)
{
    *text += strspn(*text, " ");
    bool found = strncasecmp(*text, word, strlen(word)) == 0;
    *text += found ? strlen(word) : 0;
    return found;
}

static bool skip_any(const char **text, const char *const *words)
{
    for (; *words; words++)
        if (skip(text, *words))
            return true;
    return false;
}

static bool skip_range_sign(const char **text)
{
    static const char *const signs[] = {"to", "...", "..", "\u2026", "\u2013", "~", "-", NULL};
    return skip_any(text, signs);
}

/* A decimal comma is taken. 1,000 could be either of two numbers, so it is not. */
static bool take_number(const char **text, double *number)
{
    bool negative = skip_any(text, (const char *const[]){"-", "\u2212", "\u2013", NULL});
    skip(text, "+");
    static const char digits[] = "0123456789";
    size_t whole = strspn(*text, digits);
    const char *point = *text + whole;
    size_t decimals = *point == '.' || *point == ',' ? strspn(point + 1, digits) : 0;
    if (whole + decimals == 0 || whole + decimals > 15 ||
        (*point == ',' && decimals == 3 && **text != '0'))
        return false;
    char plain[32];
    snprintf(plain, sizeof plain, "%s0%.*s.%.*s0", negative ? "-" : "", (int)whole, *text,
             (int)decimals, decimals ? point + 1 : "");
    *text = decimals ? point + 1 + decimals : point;
    return text_to_number(plain, number);
}

/* The unit is all that follows the number, up to the next sign of a range or the word "of". */
static bool take_amount(const char **text, struct amount *amount)
{
    *amount = (struct amount){0};
    if (!take_number(text, &amount->value))
        return false;
    for (size_t length = 0; **text && length < sizeof amount->unit - 1; ++*text) {
        const char *ahead = *text;
        if (skip_range_sign(&ahead) || skip(&ahead, "of "))
            break;
        if (**text != ' ')
            amount->unit[length++] = **text;
    }
    return true;
}

/* A unit that is given once holds for both ends. */
static bool take_ends(const char **text, struct amount *low, struct amount *high)
{
    if (skip_any(text, (const char *const[]){"\u00B1", "+/-", "+-", NULL})) {
        bool taken = take_amount(text, high);
        *low = *high;
        low->value = -high->value;
        return taken;
    }
    if (!take_amount(text, low) || !skip_range_sign(text) || !take_amount(text, high))
        return false;
    if (!low->unit[0])
        text_copy(low->unit, sizeof low->unit, high->unit);
    return true;
}

static bool convert(const struct amount *amount, const char *unit, double *value)
{
    double factor;
    if (!unit_factor(amount->unit, unit, &factor))
        return false;
    *value = amount->value * factor;
    return true;
}

bool datasheet_pressure(const char *text, struct datasheet_span *pa, struct error *error)
{
    struct amount low, high;
    if (!take_ends(&text, &low, &high) || *text || !convert(&low, "Pa", &pa->low) ||
        !convert(&high, "Pa", &pa->high))
        return FAIL(error, "give both ends and the unit, such as -500 to 500 Pa, or +-2 inH2O");
    if (pa->low >= 0 || pa->high <= 0)
        return FAIL(error, "the sensor must measure in both directions, from below 0 to above it");
    if (pa->high - pa->low < LEAST_SPAN_PA || pa->high - pa->low > MOST_SPAN_PA)
        return FAIL(error,
                    "that is %.10g to %.10g Pa, and breaths need a few hundred; check the unit",
                    pa->low, pa->high);
    return true;
}

static bool take_output(const char *text, struct datasheet_span *mv)
{
    struct amount low, high, supply;
    if (!take_ends(&text, &low, &high))
        return false;
    if (strcmp(low.unit, "%") != 0 || strcmp(high.unit, "%") != 0)
        return !*text && convert(&low, "mV", &mv->low) && convert(&high, "mV", &mv->high);
    double supply_mv;
    if (!skip(&text, "of ") || !take_amount(&text, &supply) || *text ||
        !convert(&supply, "mV", &supply_mv))
        return false;
    *mv = (struct datasheet_span){low.value / 100 * supply_mv, high.value / 100 * supply_mv};
    return true;
}

bool datasheet_output(const char *text, struct datasheet_span *mv, struct error *error)
{
    if (!take_output(text, mv))
        return FAIL(error,
                    "give both ends and the unit, such as 0.5 to 4.5 V, or 10 to 90%% of 3.3 V");
    if (mv->low < 0 || mv->high > MOST_MV || mv->high - mv->low < LEAST_SPAN_MV)
        return FAIL(
            error, "that is %.10g to %.10g mV, and a sensor's rises by a few volts; check the unit",
            mv->low, mv->high);
    return true;
}

bool datasheet_flow(const char *text, struct sensor_curve *curve, struct error *error)
{
    *curve = (struct sensor_curve){0};
    for (; *text; text += strspn(text, " ,;")) {
        if (curve->count == CURVE_MAX_POINTS)
            return FAIL(error, "give at most %d points", CURVE_MAX_POINTS);
        struct curve_point *point = &curve->points[curve->count++];
        if (!take_number(&text, &point->value) || !skip(&text, "=") ||
            !take_number(&text, &point->reading))
            return FAIL(error, "give pairs of L/min and mV, such as 0=600 5=2200 10=3000");
    }
    if (!curve_check(curve, error))
        return false;
    double low_mv = curve->points[0].reading, high_mv = curve->points[curve->count - 1].reading;
    return (high_mv <= MOST_MV && high_mv - low_mv >= LEAST_SPAN_MV) ||
           FAIL(error, "that is %g to %g mV, and a sensor's rises by a few volts; give it in mV",
                low_mv, high_mv);
}

bool datasheet_l_min(const char *text, double *l_min)
{
    double number;
    if (!take_number(&text, &number) || number <= 0 || number > MAX_FLOW_L_MIN)
        return false;
    skip(&text, "L/min");
    if (!*text)
        *l_min = number;
    return !*text;
}
