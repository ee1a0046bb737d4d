import type { DetectorDescription } from '../src/model/detectors/description.js';
import type { Detector } from '../src/model/detectors/table.js';

/** scripts/build-web.ts fills this in from the table of detectors. */
declare const BUILT_DETECTORS: Record<Detector, Pick<DetectorDescription, 'title' | 'colours'>>;

/** In the order of the legend. */
export const DETECTOR_LOOKS = BUILT_DETECTORS;
