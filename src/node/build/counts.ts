import type { LeftOut } from './problems.js';

export const count = (number: number, noun: string): string =>
  `${number.toLocaleString('en')} ${noun}${number === 1 ? '' : 's'}`;

export function countsByReason(files: readonly LeftOut[]): string {
  const reasons = [...new Set(files.map(({ reason }) => reason))];
  return reasons.map((reason) => `${reason}: ${files.filter((each) => each.reason === reason).length}`).join('; ');
}
