-- The flow sensor that `breathctl setup` checked, and what it measured on the empty tube.
ALTER TABLE setups ADD flow_device TEXT NOT NULL DEFAULT '';
ALTER TABLE setups ADD flow_l_min REAL;
