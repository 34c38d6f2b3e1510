// Runs `mri-img site` on a real theme, Start Bootstrap's Clean Blog (MIT), and links its report from the gallery.
import { spawn } from 'node:child_process';
import { readFileSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { constants, setPriority } from 'node:os';
import { join } from 'node:path';
import { REPORT_MARK } from '../dist/src/node/rewrite/report/report-page.js';

const ROOT = join(import.meta.dirname, '..');
const SITE = join(ROOT, 'node_modules/startbootstrap-clean-blog/dist');
const LINK = `<p>To change no tag, run <code>mri-img site</code>. <a href="report.html">See what it did for a sample blog</a>.</p>`;

/** The mark lets the report take its place. */
const notice = (text, head = '') => `<!doctype html>
<html lang="en"><meta charset="utf-8">${REPORT_MARK}${head}
<meta name="viewport" content="width=device-width"><meta name="color-scheme" content="light dark">
<title>What mri-img site did</title><main style="font: 1rem system-ui"><p>${text}</main>`;

/** The command runs in the background, and gives way to the gallery's own images. */
export function addReport(gallery) {
  const report = join(gallery, 'report.html');
  const refresh = '<meta http-equiv="refresh" content="2">';
  writeFileSync(
    report,
    notice('<code>mri-img site</code> is still at work. The first time, it takes half a minute.', refresh),
  );
  const args = [
    join(ROOT, 'dist/src/node/cli/bin.cjs'),
    'site',
    SITE,
    '--out',
    join(gallery, 'blog'),
    '--report',
    report,
  ];
  const command = spawn(process.execPath, args, { stdio: ['ignore', 'ignore', 'pipe'] });
  setPriority(command.pid, constants.priority.PRIORITY_LOW);
  let errors = '';
  command.stderr.on('data', (text) => (errors += text));
  command.on('close', (code) => {
    if (!code) return;
    console.error(errors);
    writeFileSync(report, notice('<code>mri-img site</code> failed. The terminal says why.'));
  });
  process.prependListener('exit', () => command.kill('SIGKILL'));

  const page = join(gallery, 'index.html');
  const { atime, mtime } = statSync(page);
  writeFileSync(page, readFileSync(page, 'utf8').replace('</header>', `${LINK}</header>`));
  utimesSync(page, atime, mtime);
}
