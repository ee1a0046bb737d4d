import type { ContainmentRule } from '../model/limit-class.js';
import { contains } from '../model/range.js';
import { formatHz, formatRange } from '../units.js';
import { shapeChecker, type ShapeRule } from './main-emission.js';
import type { CheckKind } from './outcome.js';

function containmentRule({ edges, center }: ContainmentRule): ShapeRule {
  return ({ lowHz, highHz, centerHz, maxHz }) => {
    const pairs = [
      ...(edges ? [{ band: edges, names: 'fL and fH', hertz: [lowHz, highHz] }] : []),
      ...(center ? [{ band: center, names: 'fC and fM', hertz: [centerHz, maxHz] }] : []),
    ];
    const parts = pairs.map(({ band, names, hertz }) => {
      const where = hertz.map((hz) => formatHz(hz, 5)).join(' and ');
      return `${names} are ${where}, and must lie in ${formatRange(band)}`;
    });
    const met = pairs.every(({ band, hertz }) => hertz.every((hz) => contains(band, hz)));
    return { met, words: parts.join('; ') };
  };
}

/** The main emission lies in the class's band. */
export const containment: CheckKind = (limitClass) => {
  const rule = limitClass.containment;
  if (!rule) return [];
  const head = { id: 'containment', title: 'Band of operation', clause: rule.clause };
  return [shapeChecker(head, limitClass, containmentRule(rule))];
};
