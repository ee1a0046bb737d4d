import { LimitlineError } from '../../src/errors.js';
import type { SampleInput } from '../input.js';
import { parseAddress } from './address.js';
import { DRIVERS, refuseIdleOptions } from './drivers.js';
import type { InstrumentOptions } from './instrument.js';

export type { InstrumentOptions };

/**
 * The input that an address names, such as `rtl-tcp://127.0.0.1:1234` or `sim:tag?channel=9`.
 * The address is checked now; the instrument is opened by each subscription to `blocks$`.
 */
export async function openInstrument(
  name: string,
  options: InstrumentOptions = {},
): Promise<SampleInput> {
  const address = parseAddress(name);
  const driver = DRIVERS.get(address.scheme);
  if (address.scheme === 'tinysa') {
    throw new LimitlineError(`${name} gives spectra, not samples. Use limitline sweep or monitor.`);
  }
  if (!driver) {
    const schemes = [...DRIVERS.keys()].map((scheme) => `${scheme}:`).join(', ');
    throw new LimitlineError(
      `${name} is no kind of instrument. An address begins with ${schemes}.`,
    );
  }
  refuseIdleOptions(name, driver, options);
  const input = driver.input(address, options);
  address.parameters.refuseUnknown();
  return input;
}
