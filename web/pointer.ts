import { DETECTOR_LOOKS } from './detectors.js';
import { byId, setText } from './dom.js';
import { decibels, hertz, signed } from './format.js';
import { displayUnit } from './level-unit.js';
import { levelOf, markNear } from './markers.js';
import type { Spectrum } from './spectrum.js';
import { axisOf, detectorsOf, type State } from './state.js';

const DRAG_PX = 6;
const DOUBLE_CLICK_MS = 250;

function readout(state: State, hz: number): string {
  const { offsetDb } = displayUnit(state);
  const readings = detectorsOf(state).flatMap((detector) => {
    const level = state.hidden.has(detector) ? undefined : levelOf(state.held, { hz, detector });
    if (level === undefined) return [];
    const before = levelOf(state.reference?.curves ?? [], { hz, detector });
    const change = before === undefined ? '' : ` (${signed(level - before)} dB)`;
    return `${DETECTOR_LOOKS[detector].title} ${decibels(level + offsetDb)}${change}`;
  });
  return [hertz(hz), ...(readings.length > 0 ? readings : ['not measured'])].join('  ·  ');
}

/** Mouse, pen and finger on the spectrum: hover reads, click marks, drag and wheel zoom. */
export function watchPointer(spectrum: Spectrum, state: State, changed: () => void): void {
  const { surface } = spectrum;
  const [band, label] = [byId('selection'), byId('readout')];
  surface.append(band, label);
  let startShare: number | undefined;
  let pendingClick: number | undefined;

  function sharesOf({ clientX, clientY }: MouseEvent): [across: number, down: number] {
    const { left, top, width, height } = surface.getBoundingClientRect();
    return [Math.min(1, Math.max(0, (clientX - left) / width)), (clientY - top) / height];
  }
  function act(change: () => void): void {
    change();
    changed();
  }
  function release(): void {
    startShare = undefined;
    band.hidden = label.hidden = true;
  }

  surface.onpointerdown = (event) => {
    if (event.button !== 0) return;
    [startShare] = sharesOf(event);
    surface.setPointerCapture(event.pointerId);
  };
  surface.onpointermove = (event) => {
    const [share] = sharesOf(event);
    band.style.left = `${100 * Math.min(share, startShare ?? share)}%`;
    band.style.width = `${100 * Math.abs(share - (startShare ?? share))}%`;
    band.hidden = label.hidden = false;
    setText(label, readout(state, axisOf(state).hzAt(share)));
  };
  surface.onpointerup = (event) => {
    if (startShare === undefined) return;
    const [share, down] = sharesOf(event);
    const [from, to] = [Math.min(share, startShare), Math.max(share, startShare)];
    release();
    if ((to - from) * surface.clientWidth > DRAG_PX) {
      return act(() => (state.zoom = axisOf(state).between(from, to)));
    }
    clearTimeout(pendingClick);
    const mark = (): void => act(() => markNear(state, share, spectrum.levelAt(down)));
    pendingClick = window.setTimeout(mark, DOUBLE_CLICK_MS);
  };
  surface.onpointerleave = surface.onpointercancel = release;
  surface.ondblclick = () => {
    clearTimeout(pendingClick);
    act(() => (state.zoom = undefined));
  };
  surface.onwheel = (event) => {
    event.preventDefault();
    const factor = 2 ** Math.max(-0.5, Math.min(0.5, event.deltaY / 300));
    act(() => (state.zoom = axisOf(state).zoomed(factor, sharesOf(event)[0])));
  };
}
