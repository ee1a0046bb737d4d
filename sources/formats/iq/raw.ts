import { chosenChannel } from '../containers/checks.js';
import { fact, type FileFormat } from '../format.js';
import { binarySamples } from '../samples/binary-samples.js';
import { parseSampleType } from '../samples/sample-type.js';
import { factsFromName } from './file-name.js';

/** Samples and nothing else. The options or the file's name say what they are. */
export const raw: FileFormat = {
  name: 'raw samples',
  matches: (file, options) => (options.format ?? factsFromName(file.name).format) !== undefined,
  async open(file, options) {
    const named = factsFromName(file.name);
    const type = parseSampleType(options.format ?? named.format ?? '');
    const typeFrom = options.format ? 'option' : 'name';
    const extents = [{ offset: 0, length: file.size }];
    chosenChannel(file, 1, options);
    return {
      ...binarySamples(file, { type, typeFrom, extents }, options),
      channels: 1,
      sampleRateHz: fact(named.sampleRateHz, 'name'),
      centerHz: type.complex ? fact(named.centerHz, 'name') : undefined,
    };
  },
};
