/* Who a message is from, and whom it is about. The patient's fields never reach the journal. */
#pragma once

/* Where the samples come from. */
enum source_kind {
    SOURCE_NOT_SET,
    SOURCE_SENSOR,
    SOURCE_RECORDING,
    SOURCE_SIMULATOR,
};

/* "unknown", "sensor", "recording", "simulator", NULL */
extern const char *const source_kind_names[];

struct identity_settings {
    char gateway_id[65];      /* unique in the fleet; by default the host name */
    char patient_system[256]; /* a URI for who issued the identifier; FHIR needs it; may be empty */
    char patient_id[129];     /* the provider's identifier; FHIR needs it; may be empty */
    char patient_label[129];  /* any text, shown to people in alerts and reports; may be empty */
};

struct identity_settings identity_defaults(void);
