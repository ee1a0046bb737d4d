import { LimitlineError, requireFinite } from '../src/errors.js';
import type { InputOptions } from './input.js';
import { parseAddress } from './instruments/address.js';
import { DRIVERS, refuseIdleOptions } from './instruments/drivers.js';
import type { Tuner } from './tuner.js';

/** Opens the tunable radio that an address names. The caller closes it. */
export async function openTuner(name: string, options: InputOptions = {}): Promise<Tuner> {
  requireFinite('options', options);
  const driver = DRIVERS.get(name.split(':')[0].toLowerCase());
  if (!driver?.tuner) {
    const schemes = [...DRIVERS].flatMap(([scheme, { tuner }]) => (tuner ? `${scheme}:` : []));
    throw new LimitlineError(
      `${name} cannot be tuned from here. A sweep takes an address that begins with ${schemes.join(', ')}, or a spectrum analyser's scpi: or tinysa:.`,
    );
  }
  const address = parseAddress(name);
  refuseIdleOptions(name, driver, options);
  const open = driver.tuner(address, options);
  address.parameters.refuseUnknown();
  return open();
}
