import type { Origin } from '../../../src/model/block.js';
import type { Reason } from '../../../src/model/result.js';
import { formatHz, ONE_VOLT_PEAK_DBM } from '../../../src/units.js';
import { frontEndFacts } from '../../formats/oscilloscope/front-end.js';
import type { ChannelSettings } from './maker.js';
import type { Scope } from './scope.js';

/** Oscilloscopes of several gigahertz give only this much through their 1 MΩ amplifier. */
const MEGOHM_HZ = 500e6;
const UNOBSERVED = "The time between the oscilloscope's records was not observed.";
const UNSAID = 'not reported';

const NOT_FIFTY_OHMS = {
  code: 'input-impedance',
  message:
    'The oscilloscope does not report a 50 Ω input. At 1 MΩ, levels hold only with a 50 Ω terminator on it.',
};

const LIMITER_UNKNOWN = {
  code: 'bandwidth-unknown',
  message:
    'The oscilloscope does not say whether its bandwidth limiter is on, and above that levels read low. Check on its panel that it is off.',
};

export interface ChannelFacts extends ChannelSettings {
  /** Of the oscilloscope, with no limiter. */
  readonly bandwidthHz?: number;
}

/** Some state their whole bandwidth as the channel's limit. */
function limiterOf({ limitHz = Infinity, bandwidthHz = Infinity }: ChannelFacts): number | false {
  return limitHz < 0.99 * bandwidthHz && limitHz;
}

const factorText = (factor: number): string => String(Number(factor.toPrecision(6)));

export function reportChannel(scope: Scope, facts: ChannelFacts): void {
  const { bandwidthHz, limitHz, fiftyOhms, probeFactor } = facts;
  const limiterHz = limiterOf(facts);
  scope.report('Bandwidth', bandwidthHz ? formatHz(bandwidthHz) : 'unknown');
  scope.report('Limiter', limiterHz ? formatHz(limiterHz) : limitHz ? 'off' : UNSAID);
  scope.report('Impedance', fiftyOhms === undefined ? UNSAID : fiftyOhms ? '50 Ω' : 'not 50 Ω');
  if (probeFactor) scope.report('Probe factor', factorText(probeFactor));
}

function probeWarnings(probeFactor = 1): Reason[] {
  if (factorText(probeFactor) === '1') return [];
  const db = Math.abs(20 * Math.log10(probeFactor)).toFixed(1);
  const message = `The oscilloscope multiplies its volts by a probe factor of ${factorText(probeFactor)}. Without such a probe, levels read ${db} dB ${probeFactor > 1 ? 'high' : 'low'}: set the factor to 1.`;
  return [{ code: 'probe-factor', message }];
}

/** What a record's blocks say of the channel that they came through. */
export function originOf(scope: Scope, facts: ChannelFacts): Origin {
  const { name } = scope.link;
  const { bandwidthHz, limitHz, fiftyOhms, probeFactor } = facts;
  const frontEnd = frontEndFacts(name, {
    bandwidthHz: bandwidthHz && Math.min(bandwidthHz, fiftyOhms === false ? MEGOHM_HZ : Infinity),
    limited: limiterOf(facts),
    probeFactor,
  });
  const warnings = [
    ...(frontEnd.warnings ?? []),
    ...(limitHz === undefined ? [LIMITER_UNKNOWN] : []),
    ...(fiftyOhms ? [] : [NOT_FIFTY_OHMS]),
    ...probeWarnings(probeFactor),
    ...scope.warnings,
  ];
  return {
    name,
    fullScaleDbm: ONE_VOLT_PEAK_DBM,
    notes: [UNOBSERVED],
    ...frontEnd,
    ...(warnings.length > 0 && { warnings }),
  };
}
