/** The statuses that tell of a gateway or an overloaded server, and say nothing about the file that was asked for. */
export const isTransient = (status: unknown): boolean => [408, 429, 502, 503, 504].includes(status as number);

export const MAX_RETRY_DELAY_MS = 15_000;

/** The milliseconds to wait after this many failures in a row. */
export const retryDelay = (failures: number): number => Math.min(500 * 2 ** failures, MAX_RETRY_DELAY_MS);
