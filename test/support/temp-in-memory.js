import { chmodSync, existsSync, mkdtempSync, readFileSync, rmSync, statfsSync } from 'node:fs';

const NEEDED_BYTES = 4e9;

/** A container's /dev/shm is often tiny, and may refuse to run the programs that tests install. */
function isUsable() {
  if (!existsSync('/proc/mounts')) return false;
  const options = readFileSync('/proc/mounts', 'utf8').match(/(?<= \/dev\/shm tmpfs )\S+/g);
  if (!options || /\b(ro|noexec)\b/.test(options.at(-1))) return false;
  const { bavail, bsize } = statfsSync('/dev/shm');
  return bavail * bsize >= NEEDED_BYTES;
}

/** Browsers sync their caches and databases to disk in every test, which takes a tenth of the time. `TMPDIR` overrides this. */
export function keepTempFilesInMemory() {
  if (process.env.TMPDIR || !isUsable()) return;
  const folder = mkdtempSync('/dev/shm/mri-');
  // nginx's workers run as another user.
  chmodSync(folder, 0o755);
  process.env.TMPDIR = folder;
  process.on('exit', () => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
  // An interrupted run would otherwise leave its files in memory.
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));
}
