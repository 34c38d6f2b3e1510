import { page } from '../../load/page/page.js';
import { connected } from '../connected.js';
import { earlierSizes, SIZES_KEY } from './earlier-sizes.js';

const MAX_SIZES = 1000;

function save(): void {
  const learned = [...connected].flatMap((host) => {
    const { address, source } = host.status;
    const hasBox = host.hasAttribute('width') && host.hasAttribute('height');
    return !hasBox && source?.base && address?.startsWith('http') ? [[address, source.base] as const] : [];
  });
  const latest = new Map([...learned, ...Object.entries(earlierSizes()), ...learned]);
  if (learned.length) write(JSON.stringify(Object.fromEntries([...latest].slice(0, MAX_SIZES))));
}

function write(text: string): void {
  try {
    sessionStorage.setItem(SIZES_KEY, text);
  } catch {
    // Storage is blocked or full.
  }
}

/** Keeps the base sizes of the tags that have no `width` and `height`, for when the visitor comes back to this page. */
export function keepSizes(): void {
  addEventListener('pagehide', save);
  page.events.addEventListener('cleared', () => write('{}'));
}
