/** The V8 of Node 20. Later ones have a cheaper compiler for such code, and lack the flag. */
const HAS_BUDGET = process.versions.v8.startsWith('11.3.');

/** By then every thread has started, which a changed flag would slow. */
export const SAMPLES_OF_A_LONG_RUN = 2 ** 22;

/**
 * While the kernels keep every core busy, optimising the JavaScript between them costs several
 * times what it saves. This leaves that to functions that have run eight times as long as usual.
 */
export async function optimiseOnlyHotCode(): Promise<void> {
  if (HAS_BUDGET) (await import('node:v8')).setFlagsFromString('--interrupt-budget=1000000');
}
