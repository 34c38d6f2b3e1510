import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { MriError } from '../../core/mri-error.js';
import type { Scripts } from '../../core/protocol/protocol.js';
import { OutputFolder } from '../store/output-folder.js';

export const SCRIPT_FILE = 'mri-img.js';
export const ICON_SCRIPT_FILE = 'mri-icon.js';
export const LATE_SCRIPT_FILE = 'mri-img/late.js';
export const WORKER_FILE = 'mri-sw.js';
export const SITE_WORKER = 'mri-site-sw.js';

/** A folder of the package's ready-made browser files. */
export const readyFolder = (name: 'browser' | 'browser-dev' | 'catalogue' | 'gallery' | 'site' | 'vite'): string =>
  fileURLToPath(new URL(`../../../${name}/`, import.meta.url));

/** The paths of the ready script and its chunks. */
export const readyScripts = (): string[] => [
  SCRIPT_FILE,
  ICON_SCRIPT_FILE,
  ...readdirSync(readyFolder('browser') + 'mri-img').map((name) => 'mri-img/' + name),
];

/** The worker's first line holds the list of the scripts that it keeps. */
const LIST = /(?<=^.*const MRI_SCRIPTS = ).*(?=;\n)/;

const workerText = (): string => readFileSync(readyFolder('browser') + WORKER_FILE, 'utf8');

export const readyList = (): Scripts => JSON.parse(LIST.exec(workerText())![0]) as Scripts;

/** The ready worker, set to keep other scripts than its own. */
export const readyWorker = (scripts: Scripts): string => workerText().replace(LIST, () => JSON.stringify(scripts));

export function assertReplaceable(path: string): void {
  if (existsSync(path) && !readFileSync(path, 'utf8').startsWith('/* mri-img */')) {
    throw new MriError('output-conflict', `${path} is not a file of mri-img's, and would be lost. Rename it first.`);
  }
}

/** Chunks of an earlier release stay, since pages that are open may still ask for them. */
export function copyScripts(root: string, isDevelopment: boolean): void {
  for (const name of [SCRIPT_FILE, ICON_SCRIPT_FILE, WORKER_FILE]) assertReplaceable(join(root, name));
  new OutputFolder(root).copyFolder('', readyFolder(isDevelopment ? 'browser-dev' : 'browser'));
}

/**
 * The ready files that a site lacks in one of its folders, each as its path in the site and the file to copy. Scripts that
 * are there stay as they are, whichever release or build they are of. `isOurs` tells those that may be replaced.
 */
export function missingScripts(
  root: string,
  folder: string | undefined,
  isOurs = (_path: string): boolean => false,
): [path: string, from: string][] {
  const isMissing = (name: string): boolean => isOurs(folder + name) || !existsSync(join(root, folder + name));
  if (folder === undefined || ![SCRIPT_FILE, LATE_SCRIPT_FILE].some(isMissing)) return [];
  return [...readyScripts(), WORKER_FILE]
    .filter(isMissing)
    .map((name) => [folder + name, readyFolder('browser') + name]);
}
