/* The part of the config that the patient's record uses. It points into the config. */
#pragma once

#include "config/config.h"
#include "patient/patient.h"

static inline struct patient_settings patient_settings_of(const struct config *config)
{
    return (struct patient_settings){
        .identity = &config->identity,
        .slots = &config->slots,
        .trend = &config->trend,
        .use = &config->use,
        .prescription = &config->prescription,
        .receivers = config->receivers,
        .receiver_count = config->receiver_count,
        .phase_interval_s = config->phase_interval_s,
        .keep_phases_days = config->storage.keep_phases_days,
        .keep_history_days = config->storage.keep_history_days,
        .keep_unsent_days = config->storage.keep_unsent_days,
        .has_no_machine = config->profile == PROFILE_BELTS,
        .gives_oxygen = config->profile == PROFILE_OXYGEN,
        .beside_concentrator =
            config->profile == PROFILE_OXYGEN && config->oxygen.supply == SUPPLY_CONCENTRATOR,
        .source = config->source,
        .is_replay = config->source != SOURCE_SENSOR,
    };
}
