// Finds out what an analyser can do, by asking it and by trying.
import { LimitlineError } from '../../../src/errors.js';
import { CISPR_BANDS } from '../../../src/model/cispr.js';
import { DETECTORS, isMeter, type Detector } from '../../../src/model/detectors/table.js';
import type { Abilities } from './analyser.js';
import type { Dialect } from './dialect.js';
import type { Panel } from './panel.js';
import { filterOf, setFilter } from './tune.js';

const LOWEST_HZ = 9e3;
const WIDEST_RBW_HZ = 50e6;
/** Where every model can be tried. */
const TRIAL_HZ = 200e6;

async function limitOf(
  panel: Panel,
  { asksLimits }: Dialect,
  header: string | undefined,
  end: 'MIN' | 'MAX',
): Promise<number | undefined> {
  if (!asksLimits || !panel.has(header)) return undefined;
  const value = Number.parseFloat((await panel.askIfKnown(`${header}? ${end}`)) ?? '');
  return Number.isFinite(value) ? value : undefined;
}

/** Without a figure, the full span tells. */
async function triedTopHz(panel: Panel): Promise<number> {
  panel.link.send(':FREQ:SPAN:FULL');
  return panel.number(':FREQ:STOP');
}

export async function abilitiesOf(
  panel: Panel,
  dialect: Dialect,
  model: string,
): Promise<Omit<Abilities, 'attenuationDb'>> {
  const { headers, fft, flags } = dialect;
  const known = dialect.limits(model);
  const topHz =
    (await limitOf(panel, dialect, ':FREQ:STOP', 'MAX')) ??
    known.topHz ??
    (await triedTopHz(panel));
  const tried = async (detector: Detector, rbwHz: number): ReturnType<typeof filterOf> => {
    const halfHz = fft ? fft.bandHz / 2 : 0;
    const range = { fromHz: TRIAL_HZ - halfHz, toHz: TRIAL_HZ + halfHz };
    const timing = { points: 1, dwellSeconds: 1, sweeps: 1, attenuationDb: 0 };
    const request = { ...range, ...timing, detector, rbwHz, cispr: isMeter(detector) };
    await setFilter(panel, dialect, request);
    return filterOf(panel, dialect, request);
  };
  const detectors: Detector[] = [];
  for (const name of DETECTORS.filter((each) => dialect.detectors[each])) {
    const rbwHz = isMeter(name) ? CISPR_BANDS[CISPR_BANDS.length - 1].rbwHz : 1e6;
    if ((await tried(name, rbwHz)).detector === name) detectors.push(name);
  }
  const widestRbwHz = (await tried('peak', WIDEST_RBW_HZ)).rbwHz;
  const [error] = await panel.errors();
  if (!detectors.includes('peak')) {
    throw new LimitlineError(
      `${panel.link.name} refused its peak detector${error ? ` (${error})` : ''}. Preset it and try again, or report this with limitline doctor.`,
    );
  }
  const registers = Object.values(flags ?? {}).map(([register]) => register);
  let flagsOverload = registers.length > 0;
  for (const register of registers)
    flagsOverload &&= (await panel.askIfKnown(`${register}?`)) !== undefined;
  return {
    model,
    range: { fromHz: LOWEST_HZ, toHz: topHz },
    fewestPoints: (await limitOf(panel, dialect, headers.points, 'MIN')) ?? known.fewestPoints,
    mostPoints: (await limitOf(panel, dialect, headers.points, 'MAX')) ?? known.mostPoints,
    mostAttenuationDb:
      (await limitOf(panel, dialect, headers.attenuation, 'MAX')) ?? known.mostAttenuationDb,
    ...{ detectors, widestRbwHz, flagsOverload },
    widestSpanHz: fft?.bandHz,
    hasZeroSpan: !fft,
  };
}
