// What the `source` and `cache` options name.
import { resolve } from 'node:path';
import { MriError } from '../../core/mri-error.js';
import { cacheFolder } from '../store/cache-folder.js';
import { PictureCache } from '../store/picture-cache.js';
import { bucketSource, bucketStore } from './bucket.js';
import { folderSource } from './folder-source.js';
import { folderStore } from './folder-store.js';
import { httpSource } from './http-source.js';
import type { Source } from './source.js';
import type { Store } from './store.js';

/** One letter before a colon is a drive on Windows. */
const isFolder = (place: unknown): boolean => typeof place === 'string' && !/^\s*[a-z][a-z\d+.-]+:/i.test(place);
const isBucket = (place: string): boolean => /^s3:\/\/[a-z\d][\w.-]+(\/|$)/.test(place);
const isWebFolder = (place: string): boolean => /^https?:\/\/[^/@?#]+(\/[^?#]*)?$/i.test(place) && URL.canParse(place);
const withSlash = (url: string): string => url.replace(/\/*$/, '/');

/** The value is left out, since a URL may hold a password. */
const badPlace = (option: string, kinds: string): MriError =>
  new MriError('bad-option', `"${option}" must be ${kinds}.`);

export function openSource(source: string): Source {
  if (isFolder(source)) return folderSource(resolve(source));
  if (isBucket(source)) return bucketSource(withSlash(source));
  if (isWebFolder(source)) return httpSource(withSlash(new URL(source).href));
  throw badPlace('source', 'a folder, s3://bucket/prefix, or the http(s) URL of a folder, with no login or query');
}

export const storeIn = (folder: string, maxBytes?: number): Store =>
  folderStore(new PictureCache(resolve(folder), { maxBytes }));

export function openStore(cache: string | undefined, source: string, maxBytes: number): Store {
  if (cache === undefined || isFolder(cache)) {
    return storeIn(cacheFolder(cache, isFolder(source) ? [source] : []), maxBytes);
  }
  if (!isBucket(cache)) throw badPlace('cache', 'a folder, or s3://bucket/prefix');
  if (withSlash(cache).startsWith(withSlash(source))) throw badPlace('cache', 'outside "source", which is published');
  return bucketStore(withSlash(cache));
}
