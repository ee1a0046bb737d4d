import { expect, it } from 'vitest';
import { SampleQueue } from '../../../src/dsp/sample-queue.js';
import { TfjsEngine } from '../../../src/engines/tfjs/tfjs-engine.js';

it('changes no sample that a kernel may still be reading', () => {
  const queue = new SampleQueue(new TfjsEngine(), Float32Array, false);
  const lent = Array.from({ length: 400 }, (_, piece) => {
    queue.place(new Float32Array(50).fill(piece));
    queue.length += 50;
    const { samples } = queue.read(queue.length - 50, 50);
    queue.neededFrom = queue.length - 20;
    if (piece % 150 === 0) queue.clear();
    return samples;
  });
  lent.forEach((samples, piece) => expect(samples).toEqual(new Float32Array(50).fill(piece)));
});
