import { once } from 'node:events';
import {
  parentPort,
  receiveMessageOnPort,
  workerData,
  type MessagePort,
} from 'node:worker_threads';
import { messageOf } from '../../../src/errors.js';
import type { Transcript } from '../../input.js';
import { tellFacts, tuningFacts } from '../radio-facts.js';
import { Channel } from './channel.js';
import { configure, type Configuration } from './configure.js';
import { SoapyDevice, type Reading } from './device.js';
import { loadSoapy } from './library.js';
import type { Order, Report, Tuned, WorkerSettings } from './messages.js';

const MAX_UNSEEN_BYTES = 64 * 2 ** 20;
const BLOCK_SECONDS = 0.01;

const port = parentPort as MessagePort;
const settings = workerData as WorkerSettings;

function report(message: Report, transfer: ArrayBuffer[] = []): void {
  port.postMessage(message, transfer);
}

const transcript: Transcript = (...line) => {
  if (settings.transcribed) report({ type: 'said', line });
};

/** Reads until `values` is full, or the radio pauses or loses samples. */
function fill(device: SoapyDevice, values: Float32Array): Reading {
  let count = 0;
  let lagging = false;
  while (2 * count < values.length) {
    const reading = device.read(values.subarray(2 * count));
    if (reading.lost || reading.count === 0) return { count, lost: reading.lost, lagging };
    count += reading.count;
    lagging ||= Boolean(reading.lagging);
  }
  return { count, lost: false, lagging };
}

function reaches(samples: Float32Array, magnitude: number): boolean {
  const power = magnitude ** 2;
  for (let i = 0; i < samples.length; i += 2) {
    if (samples[i] * samples[i] + samples[i + 1] * samples[i + 1] >= power) return true;
  }
  return false;
}

/** Sends blocks until the next order comes, and returns it. */
function stream(
  device: SoapyDevice,
  { abilities, radio: { clipMagnitude } }: Configuration,
  id: number,
  tuning: Tuned,
): Order {
  const blockLength = Math.ceil(abilities.sampleRateHz * BLOCK_SECONDS);
  let firstIndex = 0;
  let gapBefore = false;
  for (;;) {
    const order = receiveMessageOnPort(port);
    if (order) return order.message as Order;
    const values = new Float32Array(2 * blockLength);
    const { count, lost, lagging = false } = fill(device, values);
    gapBefore ||= lagging;
    const outrun = Atomics.load(settings.unseenBytes, 0) > MAX_UNSEEN_BYTES;
    if (count > 0 && !outrun) {
      Atomics.add(settings.unseenBytes, 0, values.byteLength);
      const samples = values.subarray(0, 2 * count);
      const overrange = clipMagnitude !== undefined && reaches(samples, clipMagnitude);
      const block = { samples, firstIndex, gapBefore, overrange };
      report({ type: 'samples', id, tuning, ...block }, [values.buffer]);
      gapBefore = false;
    }
    gapBefore ||= lost || (outrun && count > 0);
    firstIndex += count;
  }
}

let channel: Channel | undefined;
let device: SoapyDevice | undefined;
try {
  channel = new Channel(await loadSoapy(), settings, transcript);
  const configuration = configure(channel);
  device = new SoapyDevice(channel, configuration);
  report({ type: 'opened', abilities: configuration.abilities });
  let [order] = (await once(port, 'message')) as Order[];
  while (order.type === 'tune') {
    const tuning = device.tune(order.tuning);
    tellFacts(transcript, tuningFacts(tuning));
    order = stream(device, configuration, order.id, tuning);
  }
} catch (error) {
  report({ type: 'failed', message: messageOf(error) });
} finally {
  device?.close();
  channel?.ofDevice('unmake');
}
