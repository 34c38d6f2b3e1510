const overlaps = (a: DOMRect, b: DOMRect): boolean =>
  a.right > b.left && a.left < b.right && a.bottom > b.top && a.top < b.bottom;

/** A label may cover this much of its own image. */
const MAX_COVERED = 0.5;
/** The frame's outline. */
const GAP = 2;

/**
 * Puts each frame's label inside it, or else below or beside it, where it covers no other image and no other label. One that
 * has no such place is shown only while the pointer is on its image.
 */
export function placeLabels(frames: HTMLElement[], pointer?: DOMRect): void {
  const all = frames.map((frame) => {
    const label = frame.firstElementChild as HTMLElement;
    return { label, box: frame.getBoundingClientRect(), size: label.getBoundingClientRect() };
  });
  const taken: DOMRect[] = [];
  for (const { label, box, size } of all) {
    const { width, height } = size;
    const at = (x: number, y: number): DOMRect =>
      new DOMRect(Math.max(0, Math.min(x, innerWidth - width)), y, width, height);
    const fitsInside =
      width <= box.width && height <= box.height && width * height <= box.width * box.height * MAX_COVERED;
    const outside = [at(box.left, box.bottom + GAP), at(box.right + GAP, box.top)].filter(
      (each) => !overlaps(each, box),
    );
    const isFree = (place: DOMRect): boolean =>
      !taken.some((other) => overlaps(place, other)) &&
      !all.some((other) => other.box !== box && overlaps(place, other.box) && !overlaps(box, other.box));
    const free = [...(fitsInside ? [at(box.left, Math.max(0, box.top))] : []), ...outside].find(isFree);
    const place = free ?? (pointer && overlaps(pointer, box) ? outside[0] : undefined);
    if (free) taken.push(free);
    label.hidden = !place;
    if (place) {
      label.style.cssText = `left:${place.left - box.left}px;top:${place.top - box.top}px;z-index:${free ? 1 : 2}`;
    }
  }
}
