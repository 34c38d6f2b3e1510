import { parseSize, type Size } from '../../../core/helpers/size.js';
import { pageWide } from './page.js';

interface Resources {
  readonly scripts: Set<string>;
  /** The base sizes that a handler has told, by variant URL. An image that the browser has in memory gets no new timing. */
  readonly sizes: Map<string, Size>;
}

function observe(): () => Resources {
  const resources: Resources = { scripts: new Set(), sizes: new Map() };
  function note(entries: PerformanceEntry[]): Resources {
    for (const { name, serverTiming } of entries as PerformanceResourceTiming[]) {
      const size = parseSize(serverTiming?.find((each) => each.name === 'mri')?.description);
      if (size) resources.sizes.set(name, size);
      if (name.endsWith('.js')) resources.scripts.add(name);
    }
    return resources;
  }
  const observer = new PerformanceObserver((list) => note(list.getEntries()));
  observer.observe({ type: 'resource', buffered: true });
  return () => note(observer.takeRecords());
}

/** What the page has fetched. The browser's own list ends at 250 entries, so this one is kept from the first call on. */
export const resources = (): Resources => pageWide('resources', observe)();
