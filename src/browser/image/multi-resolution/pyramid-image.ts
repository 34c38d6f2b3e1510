import type { ManifestImage } from '../../../core/manifest/manifest.js';
import { isEnough } from '../../../core/selection/resolve.js';
import type { Size } from '../../../core/helpers/size.js';
import { warn } from '../../load/page/warn.js';
import type { TileLevel } from '../../load/pixels/tile-level.js';
import type { OpenPyramid } from '../../load/tiles/open-pyramid.js';
import { blankContext, type Bitmap } from '../pixels/bitmap.js';
import { ListedImage } from './listed-image.js';
import type { ImageOptions } from './multi-resolution-image.js';

/** A listed image that has tiles too. */
export class PyramidImage extends ListedImage {
  readonly #entry: ManifestImage;
  #pyramid?: OpenPyramid;

  constructor(url: string, entry: ManifestImage, options: ImageOptions) {
    super(url, entry, options);
    this.#entry = entry;
  }

  /** Rejects only if there are no variants to make do with. */
  async open(): Promise<this> {
    try {
      const { openPyramid } = await import('../../load/tiles/open-pyramid.js');
      this.#pyramid = await openPyramid(this.logicalUrl, this.#entry.tiles!, { owner: this });
    } catch (error) {
      if (!this.#entry.variants.length) throw error;
      warn(error);
    }
    return this;
  }

  override flush(): void {
    super.flush();
    this.#pyramid?.flush();
  }

  override levelFor(need: Size, isPart: boolean): TileLevel | undefined {
    const top = this.#entry.variants.at(-1);
    const wholeWillDo =
      top && isEnough(top, need) && (!isPart || this.getResolutionVariant(need.width, need.height).bitmap);
    return wholeWillDo ? undefined : this.#pyramid?.levelFor(need);
  }

  protected override async make(size: Size): Promise<Bitmap> {
    if (this.#entry.variants.length) return super.make(size);
    const context = blankContext(size);
    await this.#pyramid!.drawWhole(context, size);
    return context.canvas;
  }
}
