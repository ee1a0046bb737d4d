const RSP_FILTERS_HZ = [200e3, 300e3, 600e3, 1.536e6, 5e6, 6e6, 7e6, 8e6];

/** The filter that both rsp_tcp and SoapySDRPlay3 pick for an SDRplay RSP. */
export function rspFilterHz(sampleRateHz: number): number {
  return RSP_FILTERS_HZ.findLast((hz) => hz <= sampleRateHz) ?? RSP_FILTERS_HZ[0];
}
