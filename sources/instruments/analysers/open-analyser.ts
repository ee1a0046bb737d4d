import { LimitlineError } from '../../../src/errors.js';
import { endpointOf, parseAddress, type Address } from '../address.js';
import { connect } from '../connect.js';
import { timeoutOf } from '../instrument.js';
import { printable } from '../printable.js';
import { ScpiLink } from '../scpi/link.js';
import type { SweptAnalyser } from './analyser.js';
import { choicesIn } from './choices.js';
import { dialectOf } from './dialects/list.js';
import { ScpiAnalyser, type AnalyserOptions, type Contact } from './scpi-analyser.js';

const PORTS = 'Check the port: 4000 for Tektronix, 5555 for Rigol, 5025 for the others.';

async function contact(address: Address, { transcript }: AnalyserOptions): Promise<Contact> {
  const timeoutSeconds = timeoutOf(address, 10);
  const socket = await connect(address.name, endpointOf(address, 5025), {
    timeoutSeconds,
    remedy: PORTS,
  });
  const link = new ScpiLink(address.name, socket, timeoutSeconds, transcript, 'analyser');
  try {
    return { link, identity: await link.text('*IDN?') };
  } catch (error) {
    await link.close();
    throw error;
  }
}

/** Whether an analyser may be there. One that names an oscilloscope's family is that. */
export function isAnalyserAddress(name: string): boolean {
  return /^(scpi|tinysa):/i.test(name) && !/[?&]family=/.test(name);
}

/** The analyser at an address; or, for any other instrument, what it calls itself. */
export async function analyserAt(
  name: string,
  options: AnalyserOptions = {},
): Promise<SweptAnalyser | { readonly identity?: string }> {
  if (!isAnalyserAddress(name)) return {};
  const address = parseAddress(name);
  if (address.scheme === 'tinysa') {
    return (await import('./tinysa/tinysa.js')).openTinySa(address, options);
  }
  const first = await contact(address, options);
  const dialect = dialectOf(first.identity);
  let analyser: ScpiAnalyser | undefined;
  try {
    analyser =
      dialect &&
      new ScpiAnalyser(
        first,
        dialect,
        choicesIn(address),
        () => contact(address, options),
        options,
      );
    await analyser?.open();
  } catch (error) {
    await (analyser ?? first.link).close();
    throw error;
  }
  if (!analyser) await first.link.close();
  return analyser ?? { identity: printable(first.identity) };
}

/**
 * Opens the spectrum analyser or EMI receiver at `scpi://HOST:PORT`, or the tinySA at `tinysa:PORT`.
 * The caller closes it, which puts its settings back.
 */
export async function openAnalyser(
  name: string,
  options: AnalyserOptions = {},
): Promise<SweptAnalyser> {
  const found = await analyserAt(name, options);
  if ('scan' in found) return found;
  throw new LimitlineError(
    found.identity === undefined
      ? `${name} is no spectrum analyser's address. One begins with scpi: or tinysa:.`
      : `${name} is "${found.identity}", which is no spectrum analyser that limitline knows. For an oscilloscope, use analyze or monitor; otherwise save its traces and analyze those.`,
  );
}
