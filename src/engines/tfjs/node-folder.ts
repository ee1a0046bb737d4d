import { resolve } from 'node:path';
import { packagePath } from '../../package-root.js';

export const TFJS_NODE = '@tensorflow/tfjs-node';
export const TFJS_NODE_VERSION = '4.22.0';

/** What the user named in place of the package's `build/`. */
export function chosenFolder(): string | undefined {
  return process.env.LIMITLINE_TFJS_DIR || undefined;
}

/** Where `limitline engines --build-tfjs` puts tfjs-node and TensorFlow. It exists only when whole. */
export function tfjsNodeFolder(): string {
  return resolve(
    chosenFolder() ?? packagePath('build'),
    `tfjs-node-${TFJS_NODE_VERSION}-${process.platform}-${process.arch}`,
  );
}
