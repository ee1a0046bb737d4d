/** Those that end a run in good order. */
export const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
