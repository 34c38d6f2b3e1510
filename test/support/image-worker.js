import { drawImage, greyscale, loadImage } from '../../dist/browser/mri-img/image.js';

onmessage = async ({ data: src }) => {
  const image = (await loadImage(src, { manifest: '/fixtures/mri-manifest.json' })).map(greyscale);
  const context = new OffscreenCanvas(32, 32).getContext('2d');
  const repaint = () =>
    drawImage(context, image, 0, 0, 32, 32, { repaint }) && postMessage([...context.getImageData(1, 1, 1, 1).data]);
  repaint();
};
