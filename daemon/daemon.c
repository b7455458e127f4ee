#include "daemon/daemon.h"

#include <signal.h>
#include <sysexits.h>
#include <systemd/sd-daemon.h>

#include "base/civil.h"
#include "base/memory.h"
#include "daemon/journal.h"
#include "daemon/left_record.h"
#include "daemon/patient_settings.h"
#include "daemon/reload.h"
#include "daemon/requests.h"
#include "daemon/state.h"
#include "daemon/status.h"
#include "daemon/stream.h"
#include "hal/system_clock.h"
#include "patient/identity.h"

/* Longer than a block, so that the wait only runs out while no samples arrive. */
static const uint64_t IDLE_TICK_US = 1500000;

static void tick(struct daemon *daemon)
{
    database_tick(&daemon->database);
    receivers_watch_delivery(&daemon->delivery_watch);
    faults_tick(&daemon->patient);
    fault_copy_tick(&daemon->fault_copy, daemon->database.in_memory);
    sampler_tick(&daemon->sampler);
    oximeter_tick(&daemon->oximeter);
    left_record_tick(&daemon->patient, daemon->config.storage.database);
    recorder_tick(&daemon->recorder, SLOT_GRACE_S);
    dispatch_tick(&daemon->dispatch);
    alert_lamp_tick(&daemon->lamp);
    journal_log_events(&daemon->patient.events);
    status_tick(daemon);
    replay_tick(&daemon->replay);
}

/* The clock is read on waking, so that each handler has the time. The wait feeds the watchdog. */
static int run_loop(struct daemon *daemon)
{
    int status;
    while (sd_event_get_exit_code(daemon->loop, &status) < 0) {
        int pending = sd_event_prepare(daemon->loop);
        if (pending == 0)
            pending = sd_event_wait(daemon->loop, IDLE_TICK_US);
        clock_tick(&daemon->clock);
        if (pending < 0 || (pending > 0 && sd_event_dispatch(daemon->loop) < 0))
            return EXIT_FAILURE;
        tick(daemon);
    }
    return status;
}

static int on_signal(sd_event_source *source, const struct signalfd_siginfo *signal, void *daemon)
{
    if (signal->ssi_signo != SIGHUP)
        return sd_event_exit(sd_event_source_get_event(source), EXIT_SUCCESS);
    struct error logged;
    reload(daemon, &logged);
    return 0;
}

/* Before any thread starts, so that all inherit the mask. */
static bool start_loop(struct daemon *daemon, struct error *error)
{
    static const int signals[] = {SIGTERM, SIGINT, SIGHUP};
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN); /* a limit on file size is then a full disk like any other */
    for (size_t i = 0; i < COUNT_OF(signals); i++) {
        sigset_t mask;
        sigemptyset(&mask);
        sigaddset(&mask, signals[i]);
        sigprocmask(SIG_BLOCK, &mask, NULL);
        if (!loop_succeeded(sd_event_add_signal(daemon->loop, NULL, signals[i], on_signal, daemon),
                            error))
            return false;
    }
    return loop_succeeded(sd_event_set_watchdog(daemon->loop, true), error);
}

static void on_news(const struct block *block, void *context)
{
    struct daemon *daemon = context;
    stream_send(&daemon->control, &daemon->sampler, block);
}

/* Gives each part what it uses. */
static void connect_parts(struct daemon *daemon, double speed, bool stay)
{
    struct config *config = &daemon->config;
    struct patient *patient = &daemon->patient;
    struct recorder *recorder = &daemon->recorder;
    patient->settings = patient_settings_of(config);
    *recorder = (struct recorder){patient};
    daemon->clock = (struct clock){config, recorder};
    daemon->database = (struct database){patient, config->storage.database, -1};
    daemon->sampler = (struct sampler){
        config,  daemon->loop, recorder,
        on_news, daemon,       {config, patient, &daemon->concentrator.flow_l_min}};
    daemon->replay = (struct replay){config, &daemon->sampler, &daemon->dispatch, speed, stay};
    daemon->concentrator =
        (struct concentrator){&config->modbus, recorder, patient, &daemon->sampler.latest};
    daemon->oximeter = (struct oximeter){daemon->loop, recorder, {patient}};
    daemon->lamp = (struct alert_lamp){&config->lamp, patient, &daemon->concentrator};
    daemon->dispatch = (struct dispatch){daemon->loop, patient};
    daemon->delivery_watch = (struct delivery_watch){patient};
    daemon->control =
        (struct control){daemon->loop, config->control_socket, requests_answer, daemon};
}

/* EX_CONFIG tells the service manager that a restart will not help. */
static int start(struct daemon *daemon, const char *config_mistake, struct error *error)
{
    bool is_replay = daemon->patient.settings.is_replay;
    daemon->started_s = system_steady_s();
    clock_start(&daemon->clock);
    sampler_start(&daemon->sampler);
    if (!civil_use_zone(daemon->config.timezone, error) || !start_loop(daemon, error) ||
        (is_replay && !replay_open(&daemon->replay, error)))
        return EXIT_FAILURE;
    enum store_result opened = database_open(&daemon->database, error);
    journal_log_events(&daemon->patient.events);
    if (opened != STORE_OK)
        return opened == STORE_REFUSED ? EX_CONFIG : EXIT_FAILURE;
    if (!identity_check_source(&daemon->patient, error)) {
        error_prefix(error, "%s", daemon->config.storage.database);
        return EX_CONFIG;
    }
    if (!control_start(&daemon->control, error))
        return EXIT_FAILURE;

    journal_log(EVENT_STARTED, FIELDS({"VERSION", BREATHD_VERSION}),
                "breathd " BREATHD_VERSION " started, with the %s profile%s.",
                profile_names[daemon->config.profile], is_replay ? " on a virtual clock" : "");
    fault_copy_start(&daemon->fault_copy, &daemon->patient, daemon->config.control_socket);
    faults_start(&daemon->patient);
    reload_note_config(daemon, config_mistake);
    recorder_start(&daemon->recorder);
    identity_check_patient(&daemon->patient);
    if (!concentrator_start(&daemon->concentrator, daemon->loop, error) ||
        !dispatch_start(&daemon->dispatch, error))
        return EXIT_FAILURE;
    clock_tick(&daemon->clock);
    tick(daemon);
    return EXIT_SUCCESS;
}

static void stop(struct daemon *daemon)
{
    sampler_stop(&daemon->sampler);
    oximeter_stop(&daemon->oximeter);
    recorder_stop(&daemon->recorder);
    control_stop(&daemon->control);
    alert_lamp_stop(&daemon->lamp);
    concentrator_stop(&daemon->concentrator);
    dispatch_stop(&daemon->dispatch);
    journal_log_events(&daemon->patient.events);
    database_close(&daemon->database);
    sd_event_unref(daemon->loop);
}

static int refuse_to_start(const struct error *error, int status)
{
    journal_log(EVENT_CANNOT_START, NULL, "Cannot start: %s.", error->text);
    sd_notifyf(0, "STATUS=%s", error->text);
    return status;
}

int daemon_run(const char *config_path, double speed, bool stay)
{
    AUTO(free) struct daemon *daemon = memory_new(1, sizeof *daemon);
    struct error error = {""}, mistake;
    if (!reload_read_first_config(&daemon->config, config_path, &mistake))
        return refuse_to_start(&mistake, EX_CONFIG);
    if (!loop_succeeded(sd_event_default(&daemon->loop), &error))
        return refuse_to_start(&error, EXIT_FAILURE);
    connect_parts(daemon, speed, stay);
    int status = start(daemon, mistake.text, &error);
    if (status != EXIT_SUCCESS) {
        stop(daemon);
        return refuse_to_start(&error, status);
    }
    sd_notify(0, "READY=1");
    status = run_loop(daemon);
    sd_notify(0, "STOPPING=1");
    stop(daemon);
    journal_log(EVENT_STOPPED, NULL, "breathd stopped.");
    return status;
}
