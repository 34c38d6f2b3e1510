import { thumbHashToRGBA, thumbHashToAverageRGBA, rgbaToDataURL } from 'thumbhash';

/** The average colour lies under the picture, for pages whose policy forbids `data:` images. */
export function paintThumbHash(node: HTMLElement, base64: string): void {
  const hash = Uint8Array.from(atob(base64), (char) => char.charCodeAt(0));
  const { w, h, rgba } = thumbHashToRGBA(hash);
  const { r, g, b } = thumbHashToAverageRGBA(hash);
  node.style.background = `url(${rgbaToDataURL(w, h, rgba)}) center / cover rgb(${r * 255} ${g * 255} ${b * 255})`;
}
