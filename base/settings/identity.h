/* Who a message is from, and whom it is about. The patient's fields never reach the journal. */
#pragma once

struct identity_settings {
    char gateway_id[65];      /* unique in the fleet; by default the host name */
    char patient_system[256]; /* a URI for who issued the identifier; FHIR needs it; may be empty */
    char patient_id[129];     /* the provider's identifier; FHIR needs it; may be empty */
    char patient_label[129];  /* any text, shown to people in alerts and reports; may be empty */
};

struct identity_settings identity_defaults(void);
