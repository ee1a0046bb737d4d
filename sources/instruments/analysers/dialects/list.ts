import type { Dialect } from '../dialect.js';
import { keysight } from './keysight.js';
import { rigolDsa, rigolRsa } from './rigol.js';
import { rohdeSchwarz } from './rohde-schwarz.js';
import { siglent, siglent5000 } from './siglent.js';
import { spike } from './spike.js';

/** Every family of analysers. A new one is a file in this folder and its name here. */
const DIALECTS = [keysight, rohdeSchwarz, siglent, siglent5000, rigolDsa, rigolRsa, spike];

export function dialectOf(identity: string): Dialect | undefined {
  return DIALECTS.find((dialect) => dialect.identity.test(identity));
}
