import { logFailure } from './failures.js';
import { outOfReach, Refusal } from './refusal.js';

const PATIENCE_MS = 4000;
const LEAST_BYTES_A_MS = 1000;

/**
 * Asks a bucket or another server, with time for `bytes` to travel. Whatever goes wrong is logged and gives 503, so that
 * nobody takes it for a missing file.
 */
export async function askRemote<T>(what: string, bytes: number, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  try {
    return await work(AbortSignal.timeout(PATIENCE_MS + Math.round(bytes / LEAST_BYTES_A_MS)));
  } catch (error) {
    if (error instanceof Refusal) throw error;
    logFailure(what, error);
    throw outOfReach();
  }
}
