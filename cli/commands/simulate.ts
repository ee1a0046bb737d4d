import type { Command } from 'commander';
import { formatHz, formatRate, formatSeconds } from '../../src/units.js';
import { frequency, numberIn } from '../options/arguments.js';

interface SimulateFlags {
  readonly out: string;
  readonly rate?: number;
  readonly center?: number;
  readonly duration?: number;
}

const AFTER_HELP = `
Signals, with their own parameters:
  tag      IEEE 802.15.4 HRP tag: channel, level, sync, payload, interval, stop, echo,
           fault (power, leakage or gnss)
  radar    ground radar: frequency, prf, level
  pulses   CISPR 16-1-1 calibration pulses: band, prf, area
  tone     a carrier: frequency, level
  noise    the noise floor alone
Each also takes seed, noise (dBm in 1 MHz) and spur (FREQUENCY@DBM).
A mixer ahead of the receiver: lo and sideband, or upconverter-lo; loss, rejection, leak.

Example:
  limitline simulate 'tag?channel=9&fault=leakage' --out tag.sigmf-meta`;

async function simulate(signal: string, flags: SimulateFlags): Promise<void> {
  const { writeSigmf } = await import('../../sinks/sigmf-writer.js');
  const { parseAddress } = await import('../../sources/instruments/address.js');
  const { simulatedInput } = await import('../../sources/instruments/simulator/input.js');
  const address = parseAddress(`sim:${signal.replace(/^sim:/i, '')}`);
  const { description, stream, read } = simulatedInput(address, {
    sampleRateHz: flags.rate,
    centerHz: flags.center,
    seconds: flags.duration,
  });
  const { metaPath, samples } = await writeSigmf(flags.out, read(), { description });
  const length = formatSeconds(samples / stream.sampleRateHz);
  const kind = stream.complex ? `I/Q around ${formatHz(stream.centerHz)}` : 'real samples';
  console.log(description);
  console.log(`Wrote ${metaPath}: ${length} of ${kind} at ${formatRate(stream.sampleRateHz)}`);
}

export function define(command: Command): void {
  command
    .description('Write a simulated signal as a SigMF pair, calibrated and labelled as simulated.')
    .argument('<signal>', 'a name and its parameters, as in an address after sim:')
    .requiredOption('--out <file>', 'the .sigmf-meta file; the .sigmf-data goes beside it')
    .option('--rate <rate>', "sample rate (default: the signal's own)", frequency)
    .option(
      '--center <frequency>',
      "the receiver's centre frequency; 0 gives real samples",
      frequency,
    )
    .option('--duration <seconds>', "length (default: the signal's own)", numberIn(1e-9, 1e6))
    .addHelpText('after', AFTER_HELP)
    .action(simulate);
}
