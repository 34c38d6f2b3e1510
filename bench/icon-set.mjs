import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ICONS, tempFolder } from '../test/support/files.js';

/** The real icons, repeated up to `count`. Each copy ends in a few bytes of its own, so that no two files are identical. */
export function iconSet(count, folders) {
  const root = tempFolder();
  // eqli has no file at 2x.
  const names = ['black', 'color', 'icon', 'white'].flatMap((style) =>
    readdirSync(join(ICONS, '32', style))
      .filter((file) => file !== 'eqli.png')
      .map((file) => `${style}/${file.slice(0, -4)}`),
  );
  for (let i = 0; i < count; i++) {
    const [name, copy] = [names[i % names.length], `set${Math.floor(i / names.length)}`];
    for (const folder of folders) {
      const file = name + ({ '32@2x': '@2x.png', svg: '.svg' }[folder] ?? '.png');
      mkdirSync(join(root, folder, copy, file, '..'), { recursive: true });
      writeFileSync(
        join(root, folder, copy, file),
        Buffer.concat([readFileSync(join(ICONS, folder, file)), Buffer.from(`<!--${i}-->`)]),
      );
    }
  }
  return root;
}
