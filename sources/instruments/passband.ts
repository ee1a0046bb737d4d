import type { Stream } from '../../src/model/block.js';

/** Keeps a stream to what the radio's analogue filter passes, if that is known. */
export function passband(centerHz: number, bandwidthHz?: number): Pick<Stream, 'ranges'> {
  if (bandwidthHz === undefined) return {};
  return { ranges: [{ fromHz: centerHz - bandwidthHz / 2, toHz: centerHz + bandwidthHz / 2 }] };
}

const RSP_FILTERS_HZ = [200e3, 300e3, 600e3, 1.536e6, 5e6, 6e6, 7e6, 8e6];

/** The filter that both rsp_tcp and SoapySDRPlay3 pick for an SDRplay RSP. */
export function rspFilterHz(sampleRateHz: number): number {
  return RSP_FILTERS_HZ.findLast((hz) => hz <= sampleRateHz) ?? RSP_FILTERS_HZ[0];
}
