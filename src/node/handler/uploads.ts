import { area } from '../../core/helpers/size.js';
import { MriError } from '../../core/mri-error.js';
import { imageType } from '../../core/protocol/image-type.js';
import { Problems } from '../build/problems.js';
import { isHeic } from '../build/read/heic.js';
import { looksLikeXml } from '../build/read/probe-svg.js';
import type { Facts } from '../build/read/quick-probe.js';
import { picturesIn, type SourceFile } from '../build/read/source-file.js';
import { extensionOf } from '../encode/encoders.js';
import { keyOf } from '../encode/recipes.js';
import { digestOf } from '../store/digest.js';
import { isOfMachine, logFailure } from './failures.js';
import { Lanes } from './lanes.js';
import { MAX_CONVERTED_PIXELS, mayDecode, memoryToDecode } from './memory.js';
import { fileTooLarge, notAnImage, notNow, Refusal, tooBusy, tooManyPixels } from './refusal.js';
import { Remembered } from './remembered.js';
import { findOriginal, MAX_FILE_BYTES, type Original, type Source } from './source.js';
import { readWhole, type Store } from './store.js';

interface UploadFacts extends Facts, Pick<SourceFile, 'digest' | 'fileBytes'> {
  /** What is encoded from is a conversion or a repair of the file. */
  readonly isConverted?: boolean;
  /** The memory that decoding it takes. */
  readonly decodeBytes?: number;
}

/** A picture that can be served. */
export interface Upload {
  /** The same object for as long as the file stays the same. */
  readonly facts: UploadFacts;
  readonly path: string;
  /** In a format that sharp reads. */
  read(): Promise<Buffer>;
}

/** An SVG is parsed on the main thread. */
const MAX_SVG_BYTES = 2_000_000;
const MAX_WAITING = 1000;
/** What reading a file takes for each of its bytes. A conversion takes far more. */
const READING_BYTES = 10;

/** Only the decoders for these formats ever see what a stranger has sent. */
function mayBeDecoded(bytes: Buffer, path: string): boolean {
  const head = bytes.toString('latin1', 0, 12);
  // The reader repairs these two, or finds that it cannot.
  if (/^(\xff\xd8|.PNG)/s.test(head) || isHeic(bytes)) return true;
  if (/^(GIF8|RIFF.{4}WEBP|.{4}ftypavi[fs]|BM)/s.test(head) || head.startsWith('\0\0\x01\0')) return !!imageType(bytes);
  // A CDN may go by the name, and serve it as a page.
  return !/\.x?html?$/i.test(path) && bytes.length <= MAX_SVG_BYTES && looksLikeXml(bytes);
}

/** The pictures of a source, as they are at this moment. Anyone may have put them there. */
export class Uploads {
  readonly #source: Source;
  readonly #store: Store;
  readonly #maxPixels: number;
  readonly #facts: Remembered<UploadFacts>;
  readonly #readings = new Lanes();

  constructor(source: Source, store: Store, maxPixels: number) {
    this.#source = source;
    this.#store = store;
    this.#maxPixels = maxPixels;
    this.#facts = new Remembered(store, 'upload 1');
  }

  /** `name` is from `nameInPath()`. It rejects with a `Refusal`. */
  async open(name: string): Promise<Upload> {
    const original = await findOriginal(this.#source, name);
    const { path, bytes } = original;
    if (bytes > MAX_FILE_BYTES) throw fileTooLarge(MAX_FILE_BYTES);
    const version = original.version ?? digestOf(await original.read());
    const facts = await this.#facts.get(version, () => this.#learn(original));
    // Another server may have learned them under a higher limit.
    if (facts.format !== 'svg' && area(facts) * facts.frames > this.#maxPixels) throw tooManyPixels(this.#maxPixels);
    return { facts, path, read: () => this.#read(original, facts) };
  }

  async #read(original: Original, { digest, isConverted }: UploadFacts): Promise<Buffer> {
    const bytes = isConverted
      ? ((await readWhole(this.#store, keyOf(['converted', digest]))) ?? (await this.#decode(original)).read())
      : await original.read();
    // The file may have been replaced while the request waited, and the new one must not be stored as the old.
    if (digestOf(bytes) !== digest) throw tooBusy();
    return bytes;
  }

  async #learn(original: Original): Promise<UploadFacts> {
    const file = await this.#decode(original);
    const decodeBytes = await memoryToDecode(file);
    // sharp does not read an animated AVIF.
    const isOnlyForBrowsers =
      file.isOnlyForBrowsers || !mayDecode(file, decodeBytes) || (file.format === 'avif' && file.frames > 1);
    // As JSON it loses its functions, which hold the file's bytes.
    return JSON.parse(JSON.stringify({ ...file, decodeBytes, isOnlyForBrowsers })) as UploadFacts;
  }

  async #decode(original: Original): Promise<SourceFile & UploadFacts> {
    const lane = this.#readings.laneFor(original.bytes * READING_BYTES);
    if (lane.waiting >= MAX_WAITING) throw tooBusy();
    const read = async (): Promise<{ bytes: Buffer; file?: SourceFile }> => {
      const bytes = await original.read();
      return { bytes, file: isHeic(bytes) ? undefined : await this.#pictureIn(bytes, original.path) };
    };
    const { bytes, file: quick } = await lane.run(0, read);
    const file = quick ?? (await this.#readings.laneFor(0, true).run(0, () => this.#pictureIn(bytes, original.path)));
    const data = file.read();
    if (data === bytes) return file;
    await this.#store.put(keyOf(['converted', file.digest]), { format: extensionOf(file), data });
    return { ...file, isConverted: true };
  }

  /** The largest, in an icon file that has several. */
  async #pictureIn(bytes: Buffer, path: string): Promise<SourceFile> {
    if (!mayBeDecoded(bytes, path)) throw notAnImage();
    const isConverted = isHeic(bytes) || bytes.toString('latin1', 0, 2) === 'BM';
    const maxPixels = Math.min(this.#maxPixels, isConverted ? MAX_CONVERTED_PIXELS : Infinity);
    try {
      const pictures = await picturesIn(() => bytes, path, maxPixels, new Problems());
      if (pictures[0]) return pictures.sort((a, b) => area(b) - area(a))[0]!;
    } catch (error) {
      if (error instanceof MriError && error.code === 'limit') throw tooManyPixels(maxPixels);
      if (error instanceof MriError && isHeic(bytes)) {
        throw new Refusal(415, 'This photo is HEIC, and the server lacks the package "heic-decode". Send a JPEG.');
      }
      // Our own messages about a file may quote any word in it.
      if (!(error instanceof MriError) && isOfMachine(error)) {
        logFailure(`Reading ${JSON.stringify(path)}`, error);
        throw notNow();
      }
    }
    throw notAnImage();
  }
}
