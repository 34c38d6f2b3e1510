/** Why a request gets no picture. The message is sent to the client, so it names no path. */
export class Refusal extends Error {
  readonly status: number;
  readonly headers: Record<string, string>;

  constructor(status: number, message: string, headers: Record<string, string> = {}) {
    super(message);
    this.status = status;
    this.headers = headers;
  }
}

const LATER = { 'retry-after': '2' };

export const tooBusy = (): Refusal =>
  new Refusal(503, 'Too many pictures are waiting to be made. Ask again in a moment.', LATER);

export const notNow = (): Refusal => new Refusal(503, 'This picture could not be made just now. Ask again.', LATER);

export const outOfReach = (): Refusal => new Refusal(503, 'The pictures are out of reach just now. Ask again.', LATER);

export const notFound = (): Refusal => new Refusal(404, 'There is no such picture.');

export const notAnImage = (): Refusal =>
  new Refusal(415, 'This file is not a whole picture. Send a JPEG, PNG, GIF, WebP, AVIF or SVG.');

export const fileTooLarge = (maxBytes: number): Refusal =>
  new Refusal(413, `This file is above the limit of ${maxBytes / 1e6} MB. Send a smaller one.`);

export const tooManyPixels = (maxPixels: number): Refusal =>
  new Refusal(413, `This picture is above the limit of ${maxPixels / 1e6} megapixels. Send a smaller one.`);
