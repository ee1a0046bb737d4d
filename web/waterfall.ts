import type { Detector } from '../src/model/detectors/table.js';
import type { Curve } from '../src/protocol/messages.js';
import { runsIn } from './curves.js';
import { DETECTOR_LOOKS } from './detectors.js';
import { byId, fill } from './dom.js';
import type { FrequencyAxis } from './frequency-axis.js';
import { displayUnit } from './level-unit.js';
import { axisOf, detectorsOf, type State } from './state.js';

const ROWS = 150;
const ROW_MS = 200;
/** A picture holds the maxima since the one before it, but says nothing of a longer silence. */
const MOST_ROWS_FOR_A_PICTURE = 12;
const LEAST_RANGE_DB = 12;

/** From quiet to loud. Lightness only rises, so it reads without colour vision too. */
const SHADES = ['#070b1e', '#1c2468', '#2453a8', '#1497b8', '#52d1a0', '#e4ee6a', '#fffbe8'];

interface Picture {
  readonly row: number;
  readonly curves: readonly Curve[];
}

/** 256 pixels, as the words of an ImageData. */
function makePalette(): Uint32Array {
  const pen = new OffscreenCanvas(256, 1).getContext('2d') as OffscreenCanvasRenderingContext2D;
  const ramp = pen.createLinearGradient(0, 0, 256, 0);
  SHADES.forEach((shade, i) => ramp.addColorStop(i / (SHADES.length - 1), shade));
  pen.fillStyle = ramp;
  pen.fillRect(0, 0, 256, 1);
  return new Uint32Array(pen.getImageData(0, 0, 256, 1).data.buffer);
}

/** Raises each pixel of `row` to the highest level that the curve has there. */
function rasterize(curve: Curve, axis: FrequencyAxis, row: Float32Array): void {
  for (const run of runsIn(curve, axis)) {
    let before = { x: Math.floor(axis.shareAt(run[0].hz) * row.length), level: run[0].level };
    for (const { hz, level } of run) {
      const x = Math.floor(axis.shareAt(hz) * row.length);
      for (let at = Math.max(0, before.x + 1); at < Math.min(x, row.length); at++) {
        const between = before.level + ((level - before.level) * (at - before.x)) / (x - before.x);
        row[at] = Math.max(row[at], between);
      }
      if (level > row[x]) row[x] = level;
      before = { x, level };
    }
  }
}

/** The last half minute of one detector's live curves, newest at the top. It follows the zoom. */
export class Waterfall {
  private readonly canvas = byId<HTMLCanvasElement>('waterfall');
  private readonly palette = makePalette();
  private readonly rows = new Map<number, Float32Array>();
  private pictures: Picture[] = [];
  private drawn = 0;
  private layout = '';
  private range = { low: 0, high: 0 };

  constructor(private readonly state: State) {
    byId('ramp').style.background = `linear-gradient(to right, ${SHADES.join()})`;
  }

  add(curves: readonly Curve[]): void {
    const row = Math.floor(performance.now() / ROW_MS);
    const kept = this.pictures.filter((picture) => picture.row > row - ROWS);
    this.drawn = Math.max(0, this.drawn - (this.pictures.length - kept.length));
    this.pictures = [...kept, { row, curves }];
  }

  show(): void {
    const { state } = this;
    const detector = detectorsOf(state).find((each) => !state.hidden.has(each));
    const [axis, width] = [axisOf(state), Math.max(1, this.canvas.clientWidth)];
    const layout = `${detector} ${axis.fromHz} ${axis.toHz} ${axis.log} ${width}`;
    if (layout !== this.layout) {
      [this.layout, this.drawn] = [layout, 0];
      this.rows.clear();
      Object.assign(this.canvas, { width, height: ROWS });
    }
    if (!detector || this.drawn === this.pictures.length) return;
    while (this.drawn < this.pictures.length) this.draw(this.drawn++, detector, axis);
    const newest = this.pictures[this.drawn - 1].row;
    for (const row of this.rows.keys()) if (row <= newest - ROWS) this.rows.delete(row);
    this.fitRange();
    this.paint(newest);
    const { offsetDb } = displayUnit(state);
    const label = (db: number): string => String(Math.round(db + offsetDb)).replace('-', '−');
    const { low, high } = this.range;
    const fields = { detector: DETECTOR_LOOKS[detector].title, low: label(low), high: label(high) };
    fill(byId('waterfall-key'), fields);
  }

  private draw(index: number, detector: Detector, axis: FrequencyAxis): void {
    const { row, curves } = this.pictures[index];
    const rowBefore = this.pictures[index - 1]?.row ?? -Infinity;
    const first = row - rowBefore > MOST_ROWS_FOR_A_PICTURE ? row : Math.min(row, rowBefore + 1);
    for (let at = first; at <= row; at++) {
      const levels = this.rows.get(at) ?? new Float32Array(this.canvas.width).fill(-Infinity);
      this.rows.set(at, levels);
      for (const curve of curves) if (curve.detector === detector) rasterize(curve, axis, levels);
    }
  }

  private fitRange(): void {
    // The quietest quarter of the rows is passed over: a meter that has just started reads nothing.
    const floors: number[] = [];
    let most = -Infinity;
    for (const levels of this.rows.values()) {
      let floor = Infinity;
      for (const level of levels) {
        if (level > most) most = level;
        if (level < floor && level > -Infinity) floor = level;
      }
      if (floor < Infinity) floors.push(floor);
    }
    if (floors.length === 0) return;
    const least = floors.sort((a, b) => a - b)[floors.length >> 2];
    // Room at the top keeps a steady signal from glaring, and lets a burst stand out from it.
    const high = 2 * Math.ceil((most + 3) / 2);
    const low = Math.max(high - 80, Math.min(high - LEAST_RANGE_DB, 2 * Math.floor(least / 2)));
    this.range = { low, high };
  }

  private paint(newest: number): void {
    const { width } = this.canvas;
    const { low, high } = this.range;
    const image = new ImageData(width, ROWS);
    const pixels = new Uint32Array(image.data.buffer);
    for (const [row, levels] of this.rows) {
      const start = (newest - row) * width;
      for (let x = 0; x < width; x++) {
        if (levels[x] === -Infinity) continue;
        const shade = Math.round((255 * (levels[x] - low)) / (high - low));
        pixels[start + x] = this.palette[Math.max(0, shade)];
      }
    }
    this.canvas.getContext('2d')?.putImageData(image, 0, 0);
  }
}
