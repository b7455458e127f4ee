#include "uplink/message/prescription.h"

#include "base/text.h"

json_t *prescription_to_json(const struct prescription_in_force *in_force)
{
    json_t *json = json_object();
    for (enum prescription_part part = 0; part < PRESCRIPTION_PARTS; part++)
        json_put(json, part_types[part].key,
                 json_pack("{so ss}", "value",
                           json_measure(prescription_get(&in_force->values, part), PART_DECIMALS),
                           "origin", part_origin_names[in_force->origins[part]]));
    return json;
}

bool prescription_from_json(struct prescription_in_force *in_force, const json_t *json)
{
    for (enum prescription_part part = 0; part < PRESCRIPTION_PARTS; part++) {
        const json_t *item = json_object_get(json, part_types[part].key);
        double value = json_get_number(item, "value");
        int origin = text_choice(json_get_text(item, "origin"), part_origin_names);
        if (origin < 0 || !prescription_allows(part, value))
            return false;
        prescription_put(&in_force->values, part, value);
        in_force->origins[part] = origin;
    }
    return true;
}

json_t *prescription_change_to_json(const struct prescription_change *change)
{
    json_t *json = json_object();
    for (enum prescription_part part = 0; part < PRESCRIPTION_PARTS; part++)
        if (change->changes[part])
            json_put(json, part_types[part].key,
                     json_measure(prescription_get(&change->values, part), PART_DECIMALS));
    return json;
}

bool prescription_change_from_json(struct prescription_change *change, const json_t *json,
                                   struct error *error)
{
    *change = (struct prescription_change){prescription_empty()};
    size_t count = 0;
    for (enum prescription_part part = 0; part < PRESCRIPTION_PARTS; part++) {
        const json_t *value = json_object_get(json, part_types[part].key);
        if (json_is_number(value) || json_is_null(value)) {
            prescription_change_put(change, part, json_get_number(json, part_types[part].key));
            count++;
        }
    }
    if (count == 0 || count < json_object_size(json))
        return FAIL(error, "'prescription' needs parts that this version knows, each with a number "
                           "or null");
    return prescription_check(&change->values, error);
}
