import { askForRanges, isMultipart, type Range } from './fetch-ranges.js';

/** Apache allows 200 ranges, and proxies limit a header's length. */
const MAX_RANGES = 100;

/** How many byte ranges of a tiny file its host serves at once. Undefined after a failure. */
export async function askHost(probe: string): Promise<number | undefined> {
  const count = async (...ranges: Range[]): Promise<number> => {
    const response = await askForRanges(probe, ranges);
    if (!response) return 0;
    // The headers tell all. The few bytes are read only to free the connection.
    void Promise.allSettled([response.arrayBuffer()]);
    return isMultipart(response) ? MAX_RANGES : 1;
  };
  const [several, one] = [count([0, 0], [200, 200]).catch(() => 0), count([0, 0]).catch(() => undefined)];
  return (await several) || one;
}
