/** In src/kernels/sliding.h, a channel's slots before its past steps. */
export const WINDOW_PAST = 2;

/** The last `count` of every `stride`-th channel's `whole` past steps, whose slots lie `lanes` apart. */
export function pastSteps(
  state: Float32Array,
  places: Int32Array,
  { lanes, whole, count, stride }: Record<'lanes' | 'whole' | 'count' | 'stride', number>,
  scale: number,
): Float32Array {
  const steps = new Float32Array(Math.ceil(places.length / stride) * count);
  for (let channel = 0, to = 0; channel < places.length; channel += stride) {
    const first = places[channel] + (WINDOW_PAST + whole - count) * lanes;
    for (let step = 0; step < count; step++) steps[to++] = scale * state[first + step * lanes];
  }
  return steps;
}
