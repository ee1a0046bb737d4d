// Sets an analyser for one scan, and reads back what it made of that.
import { DETECTORS } from '../../../src/model/detectors/table.js';
import type { FrequencyRange } from '../../../src/model/range.js';
import type { Scan, ScanRequest } from './analyser.js';
import type { Dialect } from './dialect.js';
import type { Panel } from './panel.js';

/** The widths above 1 MHz that makers offer. */
const WIDE_RBWS_HZ = [50e6, 40e6, 28e6, 20e6, 10e6, 8e6, 5e6, 3e6, 2e6, 1e6];
/** Below this, a video filter smooths the envelope before the detector sees it. */
const VIDEO_WIDTHS = 3;

export async function setRange(panel: Panel, { fromHz, toHz }: FrequencyRange): Promise<void> {
  if (fromHz === toHz) return panel.set([':FREQ:SPAN', 0], [':FREQ:CENT', fromHz]);
  // Some refuse a start above the old stop, and others move the stop.
  const [start, stop] = [[':FREQ:STAR', fromHz] as const, [':FREQ:STOP', toHz] as const];
  const isAbove = fromHz >= (await panel.number(':FREQ:STOP'));
  panel.set(...(isAbove ? [stop, start] : [start, stop]));
}

export async function rangeOf(panel: Panel): Promise<FrequencyRange> {
  return { fromHz: await panel.number(':FREQ:STAR'), toHz: await panel.number(':FREQ:STOP') };
}

/** The widest filter up to `mostHz`. One that is too wide is clamped by some, and ignored by others. */
export async function setWidestRbw(panel: Panel, header: string, mostHz: number): Promise<number> {
  let rbwHz = await panel.setNumber(header, Math.min(mostHz, 1e6));
  for (const hz of [mostHz, ...WIDE_RBWS_HZ.filter((each) => each < mostHz)]) {
    if (hz <= rbwHz && rbwHz <= mostHz) break;
    rbwHz = await panel.setNumber(header, hz);
  }
  return rbwHz;
}

/** In place of a CISPR filter, a Gaussian that is no narrower still bounds the reading. */
async function setRbwOfAtLeast(panel: Panel, header: string, leastHz: number): Promise<number> {
  let rbwHz = 0;
  for (const factor of [1, 1.1, 1.5, 2.5]) {
    if (rbwHz < leastHz) rbwHz = await panel.setNumber(header, factor * leastHz);
  }
  return rbwHz;
}

/** A meter ties the filter down, so the peak detector comes first and the wanted one last. */
export async function setFilter(
  panel: Panel,
  dialect: Dialect,
  request: ScanRequest,
): Promise<void> {
  const { detectors, filters, headers } = dialect;
  const { cispr, rbwHz: wantedHz, detector } = request;
  panel.set(...detectors.peak);
  if (cispr && filters.cispr) panel.set(filters.cispr);
  const isCispr = cispr && filters.cispr && (await panel.shows([filters.cispr]));
  // One without the option has said so, and a Gaussian filter stands in.
  if (cispr && !isCispr) await panel.errors();
  if (!isCispr) panel.set(...filters.gaussian);
  await setRange(panel, request);
  const rbwHz = await (cispr ? setRbwOfAtLeast : setWidestRbw)(panel, headers.rbw, wantedHz);
  await setWidestVideo(panel, headers.vbw, rbwHz);
  panel.set(...(detectors[detector] ?? []));
}

async function setWidestVideo(panel: Panel, header: string, rbwHz: number): Promise<void> {
  // Where three times the RBW is too much, some keep their old one.
  await panel.setNumber(header, rbwHz);
  await panel.setNumber(header, VIDEO_WIDTHS * rbwHz);
}

/** The detector and the filter that are really in use. */
export async function filterOf(
  panel: Panel,
  dialect: Dialect,
  request: ScanRequest,
): Promise<Pick<Scan, 'detector' | 'rbwHz'>> {
  const { detectors, filters, headers, bypassVideo = [] } = dialect;
  let detector: Scan['detector'] = 'average';
  for (const name of new Set([request.detector, ...DETECTORS])) {
    const settings = detectors[name];
    if (detector === 'average' && settings && (await panel.shows(settings))) detector = name;
  }
  const isCispr = filters.cispr !== undefined && (await panel.shows([filters.cispr]));
  const isGaussian = !isCispr && !(await panel.mismatch(filters.gaussian));
  const [namedHz, videoHz] = [await panel.number(headers.rbw), await panel.number(headers.vbw)];
  // Any other way to name a filter makes it narrower than it sounds, by √2 for a 6 dB width.
  const rbwHz = isGaussian || (isCispr && request.cispr) ? namedHz : namedHz / Math.SQRT2;
  const isMeter = detector !== 'peak' && detector !== 'rms';
  if (isMeter && !isCispr) return { detector: 'average', rbwHz };
  if (videoHz >= namedHz || bypassVideo.includes(detector)) return { detector, rbwHz };
  // Behind a slow video filter a peak is that of a window as narrow, and a mean is not of power.
  return detector === 'peak' ? { detector, rbwHz: videoHz } : { detector: 'average', rbwHz };
}
