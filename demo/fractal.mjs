// A large picture with detail at every scale, so that none has to be committed.
import sharp from 'sharp';

const [WIDTH, HEIGHT] = [9000, 4500];
const [REAL, IMAGINARY] = [-0.8, 0.156];
const MAX_STEPS = 300;
const SHADES_PER_STEP = 16;

const palette = Array.from({ length: (MAX_STEPS + 4) * SHADES_PER_STEP }, (_, shade) => {
  const turn = Math.sqrt(shade / SHADES_PER_STEP) * 0.62;
  const light = Math.min(1, turn / 2.6);
  return [0.2, 0.9, 1.7].map((phase) => 255 * light * (0.53 + 0.47 * Math.cos(turn + 2.4 + phase)));
});

function shadeAt(x, y) {
  let steps = 0;
  while (steps < MAX_STEPS && x * x + y * y < 64) {
    const next = x * x - y * y + REAL;
    y = 2 * x * y + IMAGINARY;
    x = next;
    steps++;
  }
  const fraction = steps < MAX_STEPS ? 3 - Math.log2(Math.log2(x * x + y * y) / 2) : 0;
  return Math.max(0, Math.floor((steps + fraction) * SHADES_PER_STEP));
}

/** A Julia set. It looks the same when turned upside down, so only half of it is computed. */
export function drawFractal(path) {
  const data = Buffer.alloc(WIDTH * HEIGHT * 3);
  const unit = 3.3 / WIDTH;
  for (let i = 0; i < (WIDTH * HEIGHT) / 2; i++) {
    const color =
      palette[shadeAt(((i % WIDTH) + 0.5 - WIDTH / 2) * unit, (Math.floor(i / WIDTH) + 0.5 - HEIGHT / 2) * unit)];
    for (let channel = 0; channel < 3; channel++)
      data[i * 3 + channel] = data[data.length - 3 - i * 3 + channel] = color[channel];
  }
  return sharp(data, { raw: { width: WIDTH, height: HEIGHT, channels: 3 } })
    .jpeg({ quality: 92 })
    .toFile(path);
}
