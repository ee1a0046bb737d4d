import type { BandwidthRule } from '../model/limit-class.js';
import { formatHz } from '../units.js';
import { shapeChecker, type ShapeRule } from './main-emission.js';
import type { CheckKind } from './outcome.js';

function bandwidthRule({ minHz, minFractional = Infinity }: BandwidthRule): ShapeRule {
  const or = minFractional < Infinity ? `, or a fraction over ${minFractional},` : '';
  return ({ bandwidthHz, fractionalBandwidth }) => ({
    met: bandwidthHz >= minHz || fractionalBandwidth > minFractional,
    words: `${formatHz(bandwidthHz, 4)} wide, a fraction of ${fractionalBandwidth.toFixed(3)}; ${formatHz(minHz)}${or} is needed`,
  });
}

/** The main emission is wide enough to be UWB. */
export const bandwidth: CheckKind = (limitClass) => {
  const rule = limitClass.bandwidth;
  if (!rule) return [];
  const head = { id: 'uwb-bandwidth', title: '−10 dB bandwidth', clause: rule.clause };
  return [shapeChecker(head, limitClass, bandwidthRule(rule))];
};
