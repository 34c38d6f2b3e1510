import { MriError } from '../../core/mri-error.js';
import { toPath } from '../../core/protocol/names.js';
import { defaultSizes } from '../markup/child-sources.js';
import { boxOf, imageAttributes, imageHtml, POSITION, type ImageAttributes } from '../markup/image-tags.js';
import { assertOptions, type RenderOptions } from '../markup/render-options.js';
import { Refusal } from './refusal.js';
import { baseSizeOf } from './sizes.js';
import { nameInPath } from './source.js';
import { uploadSrcset } from './upload-srcset.js';
import type { Uploads } from './uploads.js';
import type { Variants } from './variants.js';

/** What an app stores of an upload, so that its pages need not read the file. */
export interface Description {
  src: string;
  naturalWidth: number;
  naturalHeight: number;
  /** Its main colour. A picture with transparency has none. */
  placeholder?: string | null;
}

export type UploadOptions = Omit<RenderOptions, 'avif' | 'appearance' | 'colorScheme' | 'monochrome'> &
  Partial<Description>;

export interface UploadMarkup {
  /**
   * Reads an upload, by its URL. If it cannot be served, this rejects with a message that is fit to show to the uploader, and
   * with the `status` that a request for it would get.
   */
  describe(src: string): Promise<Description>;
  /** The attributes of `<mri-img>` and of its `<img>` child. Given no description, it calls `describe()`. */
  attributes(options: UploadOptions): Promise<ImageAttributes>;
  /** The same as HTML, in which all text is escaped. */
  render(options: UploadOptions): Promise<string>;
}

const ANY_ORIGIN = 'http://mri.invalid';

const CODES: Record<number, ConstructorParameters<typeof MriError>[0]> = { 413: 'limit', 415: 'source-unsupported' };

/** The message is for the uploader, so it lacks the code that our others start with. */
function explained(error: unknown): never {
  if (!(error instanceof Refusal)) throw error;
  const { message, status } = error;
  throw Object.assign(new MriError(CODES[status] ?? 'image-unavailable', message), { message, status });
}

/** `prefix` is the path at which the uploads are served. */
export function uploadMarkup(prefix: string, uploads: Uploads, variants: Variants): UploadMarkup {
  /** `url` is in the handler's own spelling, which saves a redirect. */
  function locate(src: string): { name: string; url: string } {
    const parsed = typeof src === 'string' && /^(\/(?!\/)|https?:\/\/)/i.test(src) && URL.parse(src, ANY_ORIGIN);
    if (!parsed || !parsed.pathname.startsWith(prefix)) {
      throw new MriError('bad-option', `"${src}" is not below the handler's base. Give a URL such as ${prefix}a.jpg.`);
    }
    const { origin, pathname, search } = parsed;
    // A file's name may have a `%` that encodes nothing.
    const name = nameInPath(pathname.slice(prefix.length).replace(/%(?![\da-f]{2})/gi, '%25'));
    return { name, url: (origin === ANY_ORIGIN ? '' : origin) + prefix + toPath(name) + search };
  }

  async function describe(src: string): Promise<Description> {
    const { name, url } = locate(src);
    const upload = await uploads.open(name);
    const { width, height } = baseSizeOf(upload.facts);
    const placeholder = await variants.placeholder(upload);
    return { src: url, naturalWidth: width, naturalHeight: height, ...(placeholder && { placeholder }) };
  }

  async function attributes(options: UploadOptions): Promise<ImageAttributes> {
    assertOptions(options);
    const src = locate(options.src).url;
    const isDescribed = options.naturalWidth! > 0 && options.naturalHeight! > 0;
    const { naturalWidth, naturalHeight, placeholder } = isDescribed ? options : await describe(src);
    const base = { width: Number(naturalWidth), height: Number(naturalHeight) };
    const box = boxOf(options, base);
    const sizes = options.sizes ?? defaultSizes(box.width);
    const cover = POSITION.test(options.style ?? '') ? 'cover' : 'crop';
    const srcset = uploadSrcset(src, base, box, sizes, options.objectFit === 'cover' ? cover : undefined);
    return imageAttributes({ ...options, src }, box, [{ srcset, sizes }], placeholder);
  }

  return {
    describe: (src) => describe(src).catch(explained),
    attributes: (options) => attributes(options).catch(explained),
    render: (options) => attributes(options).then(imageHtml, explained),
  };
}
