// An app whose pictures come from its users: `node uploads/server.js`.
import { randomUUID } from 'node:crypto';
import { mkdirSync, readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import express from 'express';
import { imageHandler } from 'mri-img/handler';
import multer from 'multer';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const UPLOADS = process.env.UPLOADS ?? here('.cache/uploads');
mkdirSync(UPLOADS, { recursive: true });

// The app names each file, so a name is never the user's text. The handler goes by content, and needs no extension.
const storage = multer.diskStorage({
  destination: UPLOADS,
  filename: (_request, _file, done) => done(null, randomUUID()),
});

const page = (names) => `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<title>Uploads</title>
<link rel="icon" href="data:,">
<link rel="mri-manifest" href="/uploads/mri-manifest.json">
<link rel="mri-worker" href="/mri-sw.js?pages">
<script type="module" src="/mri-img.js"></script>
<style>body { font-family: sans-serif } mri-img { width: 160px; height: 120px; object-fit: cover; margin: 8px 8px 0 0 }</style>
<h1>Uploads</h1>
<form method="post" enctype="multipart/form-data">
  <label>A photo <input type="file" name="photo" accept="image/*" required></label>
  <button>Upload</button>
</form>
${names.map((name) => `<mri-img src="/uploads/${name}" alt="An upload"></mri-img>`).join('\n')}`;

const app = express();
app.use(imageHandler({ source: UPLOADS, base: '/uploads/' }).middleware);
app.use(express.static(here('dist')));
app.get('/', (_request, response) => response.send(page(readdirSync(UPLOADS))));
app.post('/', multer({ storage, limits: { fileSize: 30e6 } }).single('photo'), (_request, response) =>
  response.redirect(303, '/'),
);

const server = app.listen(process.env.PORT ?? 8084, 'localhost', () =>
  console.log(`Open http://localhost:${server.address().port}/`),
);
