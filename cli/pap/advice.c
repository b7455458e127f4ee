#include "cli/pap/advice.h"

#include "base/format.h"

/* A sleeper takes about 0.5 L, and a large adult's deepest breath is about this. */
static const double MOST_TIDAL_VOLUME_L = 4;
/* Twice what any blower gives. */
static const double MOST_FLOW_L_S = 8;
/* A breath's peak is far under this in L/min, and over it in mL/s. */
static const double MOST_FLOW_L_MIN = 250;
/* Less is under the peak of the smallest breath, as when L/s is labelled L/min. */
static const double LEAST_FLOW_L_S = 0.05;
/* Devices give 3 to 30 cmH2O, and hardly more in a cough. */
static const double LEAST_PRESSURE_CMH2O = 2, MOST_PRESSURE_CMH2O = 100;
static const double LEAST_RATE_BPM = 4, MOST_RATE_BPM = 60;

PRINTF_LIKE(2, 3) static void note(const struct pap_results *results, const char *format, ...)
{
    struct error note;
    FORMAT_PRINTABLE(note.text, format);
    error_prefix(&note, "%s", results->source->name);
    fprintf(stderr, "breathctl pap: %s\n", note.text);
}

/* A single wild sample means little, so the sizes speak only where the results are odd too. */
static bool advise_on_flow(const struct pap_results *results, const struct pap_report *overall)
{
    double most_l_s = results->source->most[0];
    const char *unit = most_l_s > MOST_FLOW_L_MIN ? "mL/s" : "L/min";
    if (overall->tidal_volume_l > MOST_TIDAL_VOLUME_L)
        note(results, "no person takes %.0f L a breath; if the flow is in %s, give --unit flow=%s",
             overall->tidal_volume_l, unit, unit);
    else if (overall->observed_s == 0 && most_l_s > MOST_FLOW_L_S)
        note(results, "no blower gives %.0f L/s; if the flow is in %s, give --unit flow=%s",
             most_l_s, unit, unit);
    else if (most_l_s > 0 && most_l_s < LEAST_FLOW_L_S)
        note(results, "the flow stays under %.2g L/s; if it is in L/s, give --unit flow=L/s",
             LEAST_FLOW_L_S);
    else
        return false;
    return true;
}

static bool advise_on_pressure(const struct pap_results *results, const struct pap_report *overall)
{
    double most_cmh2o = results->source->most[1];
    if (overall->observed_s == 0 && most_cmh2o > MOST_PRESSURE_CMH2O)
        note(results,
             "no device gives %.0f cmH2O; if the pressure is in Pa, give --unit pressure=Pa",
             most_cmh2o);
    else if (overall->pressure_cmh2o > MOST_PRESSURE_CMH2O / 2)
        note(results, "no device gives %.0f cmH2O; if it is in mmH2O, give --unit pressure=mmH2O",
             overall->pressure_cmh2o);
    else if (most_cmh2o > 0 && most_cmh2o < LEAST_PRESSURE_CMH2O)
        note(results,
             "the pressure stays under %g cmH2O; if it is in kPa, give --unit pressure=kPa",
             LEAST_PRESSURE_CMH2O);
    else
        return false;
    return true;
}

static bool advise_on_units(const struct pap_results *results, const struct pap_report *overall)
{
    int inputs = results->settings->inputs;
    if (inputs == PAP_TOTAL_FLOW || inputs == PAP_PATIENT_FLOW) {
        bool on_flow = advise_on_flow(results, overall);
        return advise_on_pressure(results, overall) || on_flow;
    }
    if (!(overall->tidal_volume_l > MOST_TIDAL_VOLUME_L))
        return false;
    note(results, "no person takes %.0f L a breath; check --venturi-alpha and --unit",
         overall->tidal_volume_l);
    return true;
}

void pap_advise(const struct pap_results *results)
{
    const struct pap_settings *settings = results->settings;
    struct pap_report overall = pap_results_overall(results);
    for (size_t i = 0; i < results->nights.count; i++) {
        const struct pap_night *night = &results->nights.items[i];
        if (night->basis == PAP_BY_FLOW && night->device.events_without_flow > 0)
            note(results, "%s: %d of the device's events are from a session with no flow file",
                 civil_date_text(night->date).text, night->device.events_without_flow);
    }
    if (results->nights.oximetry_only > 0)
        note(results,
             "nights with oximetry but no use are left out (%zu); give their SAD or SA2 files to "
             "breathctl oximetry",
             results->nights.oximetry_only);
    if (!results->source->input.recording || advise_on_units(results, &overall))
        return;
    if (overall.observed_s == 0 && settings->inputs == PAP_VENTURI)
        note(results, "no breathing under pressure; check the channels and --venturi-zero. With no "
                      "ambient channel, barometers need 10 s with the blower off first");
    else if (overall.observed_s == 0)
        note(results, "no breathing under pressure; check the channels and their units");
    else if (overall.rate_bpm < LEAST_RATE_BPM || overall.rate_bpm > MOST_RATE_BPM)
        note(results,
             "no sleeper breathes %.0f times a minute; the file's times or its sample rate "
             "are probably wrong",
             overall.rate_bpm);
    else if (overall.leak_coefficient < settings->min_leak_coefficient / 2)
        note(results, "hardly any leak; if it was removed already, give --inputs patient-flow");
}
