import { dirname, resolve } from 'node:path';
import { checkSetup } from '../../src/calibration/calibration.js';
import type {
  CurrentProbe,
  PathElement,
  ReceiverSetup,
  Setup,
} from '../../src/calibration/setup.js';
import type { Level } from '../../src/model/table.js';
import { naming, readTextFile } from '../text/small-file.js';
import { loadTable, loadTouchstone, requireLoss, type Quantity } from './load-level.js';
import { parseSetupFile, type SetupFile } from './setup-schema.js';

const MAX_SETUP_BYTES = 2 ** 18;

type Written<Key extends keyof SetupFile> = NonNullable<SetupFile[Key]>;

/** Reads the tables that a set-up names, from the folder that it is in. */
class TableReader {
  readonly files: string[] = [];

  constructor(private readonly folder: string) {}

  async level(value: number | string, quantity: Quantity): Promise<Level> {
    return typeof value === 'number' ? value : loadTable(this.pathOf(value), quantity);
  }

  async loss(value: number | string, quantity: Quantity): Promise<Level> {
    return requireLoss(await this.level(value, quantity), quantity);
  }

  async receiver({
    fullScaleDbm,
    gains = [],
    ...plain
  }: Written<'receiver'>): Promise<ReceiverSetup> {
    if (fullScaleDbm !== undefined) {
      return { ...plain, fullScaleDbm: await this.level(fullScaleDbm, 'fullScaleDbm') };
    }
    const settings = gains.map(async ({ gainDb, fullScaleDbm }) => ({
      gainDb,
      fullScaleDbm: await this.level(fullScaleDbm, 'fullScaleDbm'),
    }));
    return { ...plain, gains: await Promise.all(settings) };
  }

  async element({
    gainDb,
    lossDb = 0,
    touchstone,
    ...plain
  }: Written<'path'>[0]): Promise<PathElement> {
    if (gainDb !== undefined) return { ...plain, gainDb: await this.level(gainDb, 'gainDb') };
    if (touchstone === undefined) return { ...plain, lossDb: await this.loss(lossDb, 'lossDb') };
    return { ...plain, gainDb: await loadTouchstone(this.pathOf(touchstone)) };
  }

  async antenna(written: Written<'antenna'>): Promise<Pick<Setup, 'antenna' | 'loop'>> {
    const { factorDbPerM, magneticFactorDbSPerM: magnetic, gainDbi, ...rest } = written;
    if (magnetic !== undefined) {
      const magneticFactorDbSPerM = await this.level(magnetic, 'magneticFactorDbSPerM');
      return { loop: { ...rest, magneticFactorDbSPerM } };
    }
    const antenna =
      factorDbPerM === undefined
        ? { ...rest, gainDbi: await this.level(gainDbi as number | string, 'gainDbi') }
        : { ...rest, factorDbPerM: await this.level(factorDbPerM, 'factorDbPerM') };
    return { antenna };
  }

  async probe(written: Written<'currentProbe'>): Promise<CurrentProbe> {
    const { transferImpedanceDbOhm: dbOhm, transferAdmittanceDbS: dbS, ...rest } = written;
    return dbOhm === undefined
      ? {
          ...rest,
          transferAdmittanceDbS: await this.level(dbS as number | string, 'transferAdmittanceDbS'),
        }
      : { ...rest, transferImpedanceDbOhm: await this.level(dbOhm, 'transferImpedanceDbOhm') };
  }

  /** A set-up written on Windows works elsewhere too. */
  pathOf(written: string): string {
    const path = resolve(this.folder, written.replaceAll('\\', '/'));
    if (!this.files.includes(path)) this.files.push(path);
    return path;
  }
}

/** The path of a set-up, and the files of its full-scale tables, which need not be there yet. */
export async function loadUncalibrated(
  file: string,
): Promise<{ path: PathElement[]; tables: { gainDb?: number; file: string }[] }> {
  const text = await readTextFile(file, MAX_SETUP_BYTES);
  const { path = [], receiver = {} } = naming(file, () => parseSetupFile(text));
  const read = new TableReader(dirname(file));
  const levels = receiver.gains ?? [{ gainDb: undefined, fullScaleDbm: receiver.fullScaleDbm }];
  return {
    path: await Promise.all(path.map((element) => read.element(element))),
    tables: levels.flatMap(({ gainDb, fullScaleDbm: name }) =>
      typeof name === 'string' ? [{ gainDb, file: read.pathOf(name) }] : [],
    ),
  };
}

/** Reads a set-up file, YAML or JSON, and the tables that it names. See docs/setup.md. */
export async function loadSetup(path: string): Promise<Setup> {
  const text = await readTextFile(path, MAX_SETUP_BYTES);
  const { version, receiver, antenna, currentProbe, lisn, deviceAntennaGainDbi, ...plain } = naming(
    path,
    () => parseSetupFile(text),
  );
  const read = new TableReader(dirname(path));
  const setup: Setup = {
    ...plain,
    receiver: receiver && (await read.receiver(receiver)),
    path: await Promise.all((plain.path ?? []).map((element) => read.element(element))),
    ...(antenna && (await read.antenna(antenna))),
    currentProbe: currentProbe && (await read.probe(currentProbe)),
    lisn: lisn && { ...lisn, factorDb: await read.loss(lisn.factorDb, 'factorDb') },
    deviceAntennaGainDbi:
      deviceAntennaGainDbi === undefined
        ? undefined
        : await read.level(deviceAntennaGainDbi, 'gainDbi'),
  };
  naming(path, () => checkSetup(setup));
  return { ...setup, files: [path, ...read.files] };
}
