// Sites that others made, fetched from npm. What they load from a CDN comes from npm too, or is taken out.
import { cpSync, existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { listFiles, ROOT, tempFolder } from './files.js';
import { shell } from './run.js';

async function fromNpm(name, path = '') {
  const folder = join(ROOT, '.cache/packages', name.replace('/', '-'));
  if (!existsSync(folder)) {
    mkdirSync(folder + '.part', { recursive: true });
    await shell(`tar xzf "$(npm pack --silent ${name})" --strip-components=1`, folder + '.part');
    renameSync(folder + '.part', folder);
  }
  return join(folder, path);
}

const FROM_CDNS = {
  'bootstrap.bundle.min.js': ['bootstrap@5.2.3', 'dist/js'],
  'simpleLightbox.min.js': ['simple-lightbox@2.1.0', 'dist'],
  'simpleLightbox.min.css': ['simple-lightbox@2.1.0', 'dist'],
};

/** A copy of these folders and files, in which no page or sheet asks another host for anything. */
async function assemble(parts) {
  const root = tempFolder();
  for (const [to, from] of Object.entries(parts))
    cpSync(await from, join(root, to), { recursive: true, dereference: true });
  for (const path of listFiles(root).filter((each) => /\.(html|css)$/.test(each))) {
    let text = readFileSync(join(root, path), 'utf8');
    for (const [name, source] of Object.entries(FROM_CDNS)) {
      const url = new RegExp(`https://[^"]*/${name}`);
      if (url.test(text)) cpSync(join(await fromNpm(...source), name), join(root, name));
      text = text.replace(url, name);
    }
    const elsewhere =
      /<link[^>]*href="https?:[^>]*>|<script[^>]*src="https?:[^>]*><\/script>|@import url\(["']?https?:[^)]*\);/g;
    writeFileSync(join(root, path), text.replace(elsewhere, '').replace(/src="https?:[^"]*"/g, 'src="data:,"'));
  }
  return root;
}

const theme = (name, pages = ['index.html']) => ({
  pages,
  fetch: () => assemble({ '.': fromNpm(`startbootstrap-${name}`, 'dist') }),
});

export const REAL_SITES = {
  Agency: theme('agency@7.0.12'),
  Creative: theme('creative@7.0.7'),
  'Landing Page': theme('landing-page@6.0.6'),
  'Clean Blog': theme('clean-blog@6.0.9', ['index.html', 'post.html']),
  AdminLTE: {
    pages: ['pages/examples/e-commerce.html', 'pages/examples/profile.html', 'pages/widgets.html'],
    async fetch(pages = this.pages) {
      const own = async (path) => [path, await fromNpm('admin-lte@3.2.0', path)];
      const parts = [];
      for (const path of ['dist', ...pages]) parts.push(await own(path));
      const root = await assemble({
        ...Object.fromEntries(parts),
        'plugins/jquery': await fromNpm('jquery@3.6.0', 'dist'),
        'plugins/bootstrap/js': await fromNpm('bootstrap@4.6.2', 'dist/js'),
        'plugins/fontawesome-free/css': await fromNpm('@fortawesome/fontawesome-free@5.15.4', 'css'),
        'plugins/fontawesome-free/webfonts': await fromNpm('@fortawesome/fontawesome-free@5.15.4', 'webfonts'),
      });
      // It opens an alert.
      writeFileSync(join(root, 'dist/js/demo.js'), '');
      return root;
    },
  },
};

/** From Debian's debian-handbook, below this `share` folder. */
export const handbook = (share) => ({
  pages: ['sect.installation-steps.html', 'sect.virtualization.html', 'sect.graphical-desktops.html'],
  fetch: () => assemble({ '.': join(share, 'doc/debian-handbook/html/en-US') }),
});
