import type { LibraryHandle } from 'koffi';
import { LimitlineError } from '../../../src/errors.js';
import { loadOptional } from '../instrument.js';

const FILES: Partial<Record<NodeJS.Platform, string[]>> = {
  darwin: ['', '/opt/homebrew/lib/', '/usr/local/lib/'].map((at) => `${at}libSoapySDR.0.8.dylib`),
  win32: ['SoapySDR.dll'],
};

const CHANNEL = 'void *device, int direction, size_t channel';
const STREAM = 'void *device, void *stream';

/** The return type and parameters of each SoapySDRDevice_ function that we use. None transmits. */
const PROTOTYPES = {
  lastError: ['const char *', ''],
  makeStrArgs: ['void *', 'const char *arguments'],
  unmake: ['int', 'void *device'],
  getDriverKey: ['SoapyString', 'void *device'],
  getHardwareKey: ['SoapyString', 'void *device'],
  writeSetting: ['int', 'void *device, const char *key, const char *value'],
  readSetting: ['SoapyString', 'void *device, const char *key'],
  getNumChannels: ['size_t', 'void *device, int direction'],
  setSampleRate: ['int', `${CHANNEL}, double hz`],
  getSampleRate: ['double', CHANNEL],
  getSampleRateRange: ['void *', `${CHANNEL}, _Out_ size_t *count`],
  setFrequency: ['int', `${CHANNEL}, double hz, void *arguments`],
  getFrequency: ['double', CHANNEL],
  getFrequencyRange: ['void *', `${CHANNEL}, _Out_ size_t *count`],
  setBandwidth: ['int', `${CHANNEL}, double hz`],
  getBandwidth: ['double', CHANNEL],
  getBandwidthRange: ['void *', `${CHANNEL}, _Out_ size_t *count`],
  setAntenna: ['int', `${CHANNEL}, const char *name`],
  hasGainMode: ['bool', CHANNEL],
  setGainMode: ['int', `${CHANNEL}, bool automatic`],
  getGainMode: ['bool', CHANNEL],
  getGainRange: ['SoapyRange', CHANNEL],
  setGain: ['int', `${CHANNEL}, double db`],
  getGain: ['double', CHANNEL],
  getGainElementRange: ['SoapyRange', `${CHANNEL}, const char *name`],
  setGainElement: ['int', `${CHANNEL}, const char *name, double value`],
  getGainElement: ['double', `${CHANNEL}, const char *name`],
  setupStream: [
    'void *',
    'void *device, int direction, const char *format, const size_t *channels, size_t count, void *arguments',
  ],
  getStreamMTU: ['size_t', STREAM],
  activateStream: ['int', `${STREAM}, int flags, long long timeNs, size_t count`],
  readStream: [
    'int',
    `${STREAM}, void **buffers, size_t count, _Inout_ int *flags, _Out_ long long *timeNs, long timeoutUs`,
  ],
  deactivateStream: ['int', `${STREAM}, int flags, long long timeNs`],
  closeStream: ['int', STREAM],
} as const;

export type SoapyFunction = keyof typeof PROTOTYPES;

export interface SoapyRange {
  readonly minimum: number;
  readonly maximum: number;
  readonly step: number;
}

export interface SoapyLibrary {
  call<T = number>(name: SoapyFunction, ...parameters: unknown[]): T;
  /** Decodes a list that the library allocated, and frees it. */
  takeRanges(list: unknown, count: number): SoapyRange[];
}

function loadFile(load: (file: string) => LibraryHandle): LibraryHandle {
  for (const file of FILES[process.platform] ?? ['libSoapySDR.so.0.8']) {
    try {
      return load(file);
    } catch {
      continue;
    }
  }
  throw new LimitlineError(
    "SoapySDR 0.8 was not found. Install it and your radio's module; on Debian, libsoapysdr0.8 and soapysdr-module-NAME.",
  );
}

export async function loadSoapy(): Promise<SoapyLibrary> {
  const { default: koffi } = await loadOptional('koffi', () => import('koffi'));
  const library = loadFile((file) => koffi.load(file));
  const version = String(library.func('const char *SoapySDR_getABIVersion()')());
  // setupStream had other parameters in 0.7, and the wrong ones corrupt memory.
  if (!version.startsWith('0.8')) {
    throw new LimitlineError(`SoapySDR here has interface ${version}. Install version 0.8.`);
  }
  const range = koffi.struct('SoapyRange', {
    minimum: 'double',
    maximum: 'double',
    step: 'double',
  });
  const free = library.func('void SoapySDR_free(void *pointer)');
  koffi.disposable('SoapyString', 'str', free);
  const functions = Object.fromEntries(
    Object.entries(PROTOTYPES).map(([name, [returns, parameters]]) => [
      name,
      library.func(`${returns} SoapySDRDevice_${name}(${parameters})`),
    ]),
  );
  return {
    call: (name, ...parameters) => functions[name](...parameters),
    takeRanges: (list, count) => {
      const ranges: SoapyRange[] = count > 0 ? koffi.decode(list, range, count) : [];
      free(list);
      return ranges;
    },
  };
}
