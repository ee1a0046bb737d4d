import { LimitlineError } from '../../src/errors.js';
import { decodeText, isText } from '../text/decode.js';
import { openByteSource, readExactly, withReader } from './containers/byte-source.js';
import type { FileFormat, FileOptions, OpenFile, Recording, Spectra } from './format.js';
import { KNOWN_FORMATS } from './known-formats.js';

const HEAD_BYTES = 1 << 16;

export interface FileContents {
  readonly name: string;
  readonly format: string;
  readonly files: readonly string[];
  readonly contents: Recording | Spectra;
}

function textOf(head: Buffer, size: number): string | undefined {
  if (!isText(head)) return undefined;
  const text = decodeText(head);
  const lastLineEnd = text.lastIndexOf('\n');
  return head.length < size && lastLineEnd > 0 ? text.slice(0, lastLineEnd) : text;
}

function formatOf(file: OpenFile, options: FileOptions): FileFormat {
  const format =
    KNOWN_FORMATS.find((known) => known.matches(file, options)) ??
    KNOWN_FORMATS.find(({ names }) => names?.test(file.name));
  if (format) return format;
  const cause = file.text
    ? 'is text with no table of plain numbers near its start, so it is'
    : 'is';
  const known = KNOWN_FORMATS.map(({ name }) => name).join(', ');
  throw new LimitlineError(
    `${file.name} ${cause} in no known format: ${known}; plain or gzip.\n` +
      'For raw samples give --format (cu8, cs8, cs16, cf32 or a SigMF datatype), --rate and --center.',
  );
}

function checkContents(
  name: string,
  format: FileFormat,
  contents: Recording | Spectra,
  options: FileOptions,
): void {
  const isSamples = contents.kind === 'samples';
  if ((isSamples ? contents.totalSamples : contents.spectra.length) === 0) {
    throw new LimitlineError(
      `${name} holds no ${isSamples ? 'samples' : 'levels'}. Record or copy it again.`,
    );
  }
  if (options.format && !(isSamples && contents.sampleType.from === 'option')) {
    options.onWarning?.(`--format does not apply to ${name}, which is ${format.name}.`);
  }
}

/** Recognises a file and reads its header. Nothing stays open. */
export async function readFile(path: string, options: FileOptions): Promise<FileContents> {
  const source = await openByteSource(path, options);
  const { name, size } = source;
  if (size === 0) throw new LimitlineError(`${name} is empty. Record or copy it again.`);
  return withReader(source, async (reader) => {
    const head = await reader.read(0, Math.min(size, HEAD_BYTES));
    const file: OpenFile = {
      ...source,
      head,
      text: textOf(head, size),
      read: (offset, length) => readExactly(source, reader, { offset, length }),
    };
    const format = formatOf(file, options);
    const contents = await format.open(file, options);
    checkContents(name, format, contents, options);
    const files = (contents.kind === 'samples' && contents.files) || [path];
    return { name, format: format.name, files, contents };
  });
}
