// An app whose pictures come from its users: `node uploads/server.js`.
import { hash } from 'node:crypto';
import { mkdir, readdir, readFile, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import express from 'express';
import { imageHandler } from 'mri-img/handler';
import multer from 'multer';

const UPLOADS = process.env.UPLOADS ?? join(import.meta.dirname, '.cache/uploads');
const images = imageHandler({ source: UPLOADS, base: '/uploads/' });
await mkdir(UPLOADS, { recursive: true });

async function page(problem) {
  const card = { alt: 'An upload', width: 160, height: 160, objectFit: 'cover', loading: 'lazy' };
  const names = await readdir(UPLOADS);
  const cards = await Promise.allSettled(names.map((name) => images.render({ ...card, src: `/uploads/${name}` })));
  return `<!doctype html>
    <html lang="en">
    <meta charset="utf-8">
    <meta name="viewport" content="width=device-width">
    <title>Uploads</title>
    <link rel="icon" href="data:,">
    <link rel="mri-manifest" href="/uploads/mri-manifest.json">
    <link rel="mri-worker" href="/mri-sw.js?pages">
    <script type="module" src="/mri-img.js"></script>
    <style>body { font-family: sans-serif } form { margin-bottom: 1em } [role=alert] { color: #b00020 }</style>
    <h1>Uploads</h1>
    <form method="post" enctype="multipart/form-data">
      <p><label>A photo <input type="file" name="photo" accept="image/*" required></label></p>
      <button>Upload</button>
    </form>
    ${problem ? `<p role="alert">${problem}</p>` : ''}
    ${cards.map(({ value }) => value).join(' ')}`;
}

async function keep(file) {
  // A name that comes from the content is never the user's text, and a second click makes no second copy.
  const name = hash('sha256', await readFile(file.path));
  await rename(file.path, join(UPLOADS, name));
  try {
    await images.describe(`/uploads/${name}`);
  } catch (error) {
    if (error.status < 500) await rm(join(UPLOADS, name), { force: true });
    throw error;
  }
}

const app = express();
app.use(images.middleware);
app.use(express.static(join(import.meta.dirname, 'dist')));
app.get('/', async (_request, response) => response.send(await page()));

// The handler serves nothing from a folder whose name starts with a dot.
const upload = multer({ dest: join(UPLOADS, '.incoming'), limits: { fileSize: 30e6 } });
app.post('/', upload.single('photo'), async (request, response) => {
  if (request.file) await keep(request.file);
  response.redirect(303, '/');
});

app.use(async (error, _request, response, next) => {
  if (error.code === 'LIMIT_FILE_SIZE') response.status(413).send(await page('This file is above 30 MB.'));
  else if (error.name === 'MriError') response.status(error.status).send(await page(error.message));
  else next(error);
});

const server = app.listen(process.env.PORT ?? 8084, 'localhost', (error) => {
  console.log(error ? `${error.message}. Set PORT to another.` : `Open http://localhost:${server.address().port}/`);
  if (error) process.exitCode = 1;
});
