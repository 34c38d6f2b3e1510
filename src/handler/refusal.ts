/** Why a request gets no picture. The message is sent to the client, so it names no path. */
export class Refusal extends Error {
  readonly status: number;

  constructor(status: number, message: string) {
    super(message);
    this.status = status;
  }
}

export const tooBusy = (): Refusal =>
  new Refusal(503, 'Too many pictures are waiting to be made. Ask again in a moment.');

export const notAnImage = (): Refusal =>
  new Refusal(415, 'This file is not a whole JPEG, PNG, GIF, WebP, AVIF or SVG image.');
