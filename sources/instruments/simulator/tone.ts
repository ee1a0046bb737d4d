import { filterGain, TURN, valuesPerSample, voltsOf, type Emitter } from './emitter.js';

/** An unmodulated carrier. */
export function tone(hz: number, levelDbm: number): Emitter {
  return (view) => {
    const volts = voltsOf(levelDbm) * filterGain(view, hz);
    if (volts === 0) return undefined;
    const width = valuesPerSample(view);
    const turnsPerSample = (hz - view.centerHz) / view.sampleRateHz;
    const stepRe = Math.cos(TURN * turnsPerSample);
    const stepIm = Math.sin(TURN * turnsPerSample);
    return (samples, firstIndex) => {
      const phase = TURN * ((turnsPerSample * firstIndex) % 1);
      let re = volts * Math.cos(phase);
      let im = volts * Math.sin(phase);
      for (let i = 0; i < samples.length; i += width) {
        samples[i] += re;
        if (width === 2) samples[i + 1] += im;
        const next = re * stepRe - im * stepIm;
        im = re * stepIm + im * stepRe;
        re = next;
      }
    };
  };
}
