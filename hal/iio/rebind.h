/*
 * The kernel's ADS1015 driver gives up for good when the chip does not answer at boot, or at the
 * moment when the driver puts it to sleep. Only binding the driver again brings the device back.
 */
#pragma once

/* Does so for each such chip of this machine, at most twice a minute. It blocks. */
void rebind_failed_adcs(void);
