#include "cli/setup/listener.h"

#include <math.h>
#include <poll.h>

#include "base/memory.h"

void listener_finish(struct breath_listener *listener)
{
    reader_free(listener->reader);
    free(listener->wave_pa);
}

static void keep_waveform(struct breath_listener *listener, const struct oxygen_view *view)
{
    listener->wave_pa = memory_resize(listener->wave_pa, view->count + 1, sizeof(double));
    for (size_t i = 0; i < view->count; i++)
        listener->wave_pa[i] = view->pressure_pa[i];
    size_t breaths = 0;
    for (; breaths < view->breaths && breaths < WAVEFORM_MAX_BREATHS; breaths++)
        listener->breaths_s[breaths] = view->breaths_s[breaths];
    listener->shown = (struct waveform_phase){listener->wave_pa,   view->count, view->rate_hz, "Pa",
                                              listener->breaths_s, breaths};
}

static void on_phase(const struct phase *phase, void *context)
{
    struct breath_listener *listener = context;
    listener->phase = *phase;
    listener->view = oxygen_monitor_view(listener->reader->monitor);
    listener->quiet_phases = phase->state == THERAPY_OFF ? listener->quiet_phases + 1 : 0;
    bool machine_alone =
        listener->view.machine_learnt && phase->state != THERAPY_IN_USE &&
        (phase->reason == REASON_NO_PATIENT || phase->reason == REASON_CANNOT_HEAR);
    listener->machine_phases = machine_alone ? listener->machine_phases + 1 : 0;
    keep_waveform(listener, &listener->view);
    if (isnan(phase->rate_bpm))
        return;
    double from_s = listener->count.from_s;
    double shared_s =
        fmin(phase->start_s + phase->duration_s, from_s + COUNT_S) - fmax(phase->start_s, from_s);
    if (shared_s > 0) {
        struct setup_record *record = &listener->reader->session->record;
        listener->count.rated_s += shared_s;
        listener->count.breaths += phase->rate_bpm * shared_s / MINUTE_S;
        record->breath_pa = listener->view.amplitude_pa;
    }
}

void listener_init(struct breath_listener *listener, struct setup_session *session)
{
    *listener =
        (struct breath_listener){reader_new(session, WEARING_NEVER), .count.from_s = INFINITY};
    struct oxygen_settings settings = session->config.oxygen;
    settings.has_flow = session_has_flow(session);
    listener->reader->monitor =
        oxygen_monitor_new(&settings, session->config.sensor.rate_hz, on_phase, listener);
}

bool listener_ask(struct breath_listener *listener, struct typed_answer *answer,
                  const char *question, struct error *error)
{
    dialog_prompt(question, "");
    while (!reader_simulator(listener->reader) &&
           poll(&(struct pollfd){STDIN_FILENO, POLLIN}, 1, 0) == 0)
        if (!reader_next(listener->reader))
            return true;
    return dialog_read(answer, "", error);
}
