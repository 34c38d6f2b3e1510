/** No real picture comes near this. An upload of millions of empty parts would use up a server's memory. */
const MAX_PARTS = 200_000;

export function assertFewParts(count: number): void {
  if (count > MAX_PARTS) throw new Error(`it is made of more than ${MAX_PARTS} parts`);
}
