import type { Readable } from 'node:stream';
import { Observable } from 'rxjs';
import { LimitlineError } from '../src/errors.js';
import type { SampleBlock } from '../src/model/block.js';
import { streamOf, withOptions } from './formats/apply-options.js';
import { chosenChannel } from './formats/containers/checks.js';
import { createDecoder } from './formats/samples/decoder.js';
import { parseSampleType } from './formats/samples/sample-type.js';
import type { InputOptions, SampleInput } from './input.js';

/** Raw samples from a pipe, each passed on as soon as all its bytes are there. */
export function openPipe(name: string, open: () => Readable, options: InputOptions): SampleInput {
  if (!options.format) {
    throw new LimitlineError(
      `Samples from ${name} do not describe themselves. Give --format (cu8, cs8, cs16, cf32 or a SigMF datatype), --rate and --center.`,
    );
  }
  chosenChannel({ name }, 1, options);
  const type = parseSampleType(options.format);
  const { frameBytes, rails, decode } = createDecoder({ type });
  const stream = streamOf(name, withOptions({ complex: type.complex, rails }, options));

  const blocks$ = new Observable<SampleBlock>((subscriber) => {
    let firstIndex = 0;
    let partial = Buffer.alloc(0);
    const take = (chunk: Buffer): void => {
      const bytes = partial.length ? Buffer.concat([partial, chunk]) : chunk;
      const count = Math.floor(bytes.length / frameBytes);
      partial = Buffer.from(bytes.subarray(count * frameBytes));
      if (count === 0) return;
      subscriber.next({
        stream,
        samples: decode(bytes.subarray(0, count * frameBytes)),
        firstIndex,
      });
      firstIndex += count;
    };
    const finish = (): void => {
      if (firstIndex === 0) {
        const remedy = 'Check that the program before the pipe runs and writes to its output.';
        return subscriber.error(new LimitlineError(`No samples came from ${name}. ${remedy}`));
      }
      if (partial.length) options.onWarning?.(`The last sample from ${name} is cut short.`);
      subscriber.complete();
    };
    const pipe = open().on('data', take).on('end', finish);
    pipe.on('error', (error) => subscriber.error(error));
    return () => pipe.destroy();
  });
  return { kind: 'samples', name, live: true, blocks$ };
}

export function openStdin(options: InputOptions): SampleInput {
  if (process.stdin.isTTY) {
    throw new LimitlineError(
      'Standard input is a terminal. Pipe samples in, as in: rtl_sdr -f 1575.42M - | limitline monitor - ...',
    );
  }
  return openPipe('standard input', () => process.stdin, options);
}
