import { LimitlineError } from '../../../src/errors.js';
import type { Reason } from '../../../src/model/result.js';
import { formatHz, formatRate } from '../../../src/units.js';
import { DIRECT_SAMPLING, requireDirectInput } from '../direct-sampling.js';
import { tellFacts } from '../radio-facts.js';
import type { Channel } from './channel.js';
import type { SoapyRange } from './library.js';
import type { Abilities, OwnParameters } from './messages.js';
import type { GainControl, Radio } from './radio.js';
import { radioNamed } from './radios.js';

const MAX_GAIN_STEPS = 200;
/** For a radio that has no rate until it is given one. USB 2 carries this with room to spare. */
const USUAL_RATE_HZ = 10e6;
/** A driver's list gives its rates rounded. */
const SAME_RATE = 1e-4;

export interface Configuration {
  readonly radio: Radio;
  readonly abilities: Abilities;
  readonly gain: GainControl;
  /** What every result must warn of. */
  readonly warnings: readonly Reason[];
}

/** Of each range, the value nearest to `hz`. */
function candidates(offered: readonly SoapyRange[], hz: number): number[] {
  return offered.map(({ minimum, maximum }) => Math.max(minimum, Math.min(maximum, hz)));
}

function nearest(offered: readonly SoapyRange[], hz: number): number {
  return candidates(offered, hz).sort((a, b) => Math.abs(a - hz) - Math.abs(b - hz))[0] ?? hz;
}

/** The widest up to `hz`, or else the narrowest. */
function widestWithin(offered: readonly SoapyRange[], hz: number): number {
  const widths = candidates(offered, hz).sort((a, b) => a - b);
  return widths.findLast((width) => width <= hz) ?? widths[0] ?? hz;
}

function listed(offered: readonly SoapyRange[], format: (hz: number) => string): string {
  return offered
    .map(({ minimum, maximum }) => [...new Set([minimum, maximum])].map(format).join(' to '))
    .join(', ');
}

/** Some radios do not start until a rate is set, and some echo one that they cannot run at. */
function setRate(channel: Channel, { anyRate }: Radio): number {
  const set = (hz: number): number => {
    channel.set('rate', 'setSampleRate', hz);
    return channel.get('getSampleRate');
  };
  const offered = (): SoapyRange[] => channel.ranges('getSampleRateRange');
  const wantedHz = channel.settings.sampleRateHz ?? channel.get<number>('getSampleRate');
  const saidHz = set(wantedHz > 0 ? wantedHz : nearest(offered(), USUAL_RATE_HZ));
  // Only now, as a radio that picks its own clock lists the rates of the clock that it has.
  const rates = offered();
  tellFacts(channel.transcript, { Rates: listed(rates, formatRate) });
  const listedHz = nearest(rates, saidHz);
  return anyRate || Math.abs(listedHz / saidHz - 1) < SAME_RATE ? saidHz : set(listedHz);
}

/**
 * Only ever to a width that the driver offers: one echoes any other, and one takes it for its
 * narrowest. Undefined if the width is unknown, which a driver says with 0.
 */
function setFilter(channel: Channel, radio: Radio, sampleRateHz: number): number | undefined {
  const askedHz = channel.settings.bandwidthHz || undefined;
  const offered = channel.ranges('getBandwidthRange');
  tellFacts(channel.transcript, { Filters: listed(offered, (hz) => formatHz(hz)) });
  const widthHz = widestWithin(offered, askedHz ?? radio.filterHz?.(sampleRateHz) ?? sampleRateHz);
  if (askedHz) channel.set('bandwidth', 'setBandwidth', widthHz);
  // Nobody asked for this, so a radio that refuses it keeps the filter that it has.
  else if (!(channel.get('getBandwidth') >= widthHz)) channel.get('setBandwidth', widthHz);
  const saidHz = channel.get('getBandwidth');
  if (saidHz > 0) return saidHz;
  return askedHz || radio.filterHz ? widthHz : undefined;
}

function switchOffAutomaticGain(channel: Channel): void {
  if (!channel.get<boolean>('hasGainMode')) return;
  channel.set('gain mode', 'setGainMode', false);
  if (!channel.get<boolean>('getGainMode')) return;
  throw new LimitlineError(
    "The radio's automatic gain will not switch off, so its levels mean nothing. Update its SoapySDR module.",
  );
}

function overallGain(channel: Channel): GainControl {
  const { minimum, maximum, step } = channel.get<SoapyRange>('getGainRange');
  const stepDb = Math.max(step || 1, (maximum - minimum) / MAX_GAIN_STEPS);
  const length = maximum > minimum ? Math.floor((maximum - minimum) / stepDb) + 1 : 0;
  return {
    gainsDb: Array.from({ length }, (_, index) => minimum + index * stepDb),
    set(gainDb) {
      channel.set('gain', 'setGain', gainDb);
      return channel.get('getGain');
    },
  };
}

function sampleDirectly(channel: Channel, hardware: string, branch: number): void {
  const { name } = channel.settings;
  requireDirectInput(name, hardware, 'Leave out ?direct=.');
  channel.ofDevice('writeSetting', 'direct_samp', String(branch));
  if (channel.ofDevice<string>('readSetting', 'direct_samp') === String(branch)) return;
  throw new LimitlineError(`${name} will not sample directly. Update its SoapySDR module.`);
}

function refuseIdleParameters({ settings: { name, own } }: Channel, { takes = [] }: Radio): void {
  for (const key of Object.keys(own) as (keyof OwnParameters)[]) {
    if (own[key] === undefined || takes.includes(key)) continue;
    throw new LimitlineError(`${name} has no use for ?${key}=. Leave that out.`);
  }
}

/** Makes the settings that last while the radio is open. */
export function configure(channel: Channel): Configuration {
  const { settings, count } = channel;
  const driver = channel.ofDevice<string | null>('getDriverKey') ?? '';
  const hardware = channel.ofDevice<string | null>('getHardwareKey') ?? '';
  tellFacts(channel.transcript, { Driver: driver, Hardware: hardware, Channels: String(count) });
  if (settings.channel >= count) {
    throw new LimitlineError(`The radio has ${count} receive channels. Give a lower --channel.`);
  }
  const radio = radioNamed(driver, settings.driver);
  refuseIdleParameters(channel, radio);
  const { direct: branch } = settings.own;
  if (branch) sampleDirectly(channel, hardware, branch);
  const sampleRateHz = setRate(channel, radio);
  const bandwidthHz = setFilter(channel, radio, sampleRateHz);
  if (settings.antenna !== undefined) channel.set('port', 'setAntenna', settings.antenna);
  switchOffAutomaticGain(channel);
  const gain = (radio.gainControl ?? overallGain)(channel);
  const tunable = channel
    .ranges('getFrequencyRange')
    .map(({ minimum, maximum }) => ({ fromHz: minimum, toHz: maximum }));
  const { ranges, gainsDb, warnings } = branch
    ? DIRECT_SAMPLING
    : { ranges: tunable, gainsDb: gain.gainsDb, warnings: [] };
  const abilities = { sampleRateHz, bandwidthHz, ranges, gainsDb, usualGainDb: gain.usualDb };
  return { radio, abilities, gain, warnings };
}
