import type { ParseArgsConfig } from 'node:util';

export type Values = Record<string, string | boolean | string[] | undefined>;

export interface Flag {
  /** What it takes, as help shows it. A flag without one is a switch. */
  readonly value?: string;
  readonly multiple?: boolean;
  readonly help: string;
}

export interface Command {
  readonly argument: string;
  readonly summary: string;
  /** Arguments as a user would type them, each with what it is for. */
  readonly examples: readonly (readonly [args: string, purpose: string])[];
  readonly flags: Readonly<Record<string, Flag>>;
  /** Resolves to the exit code. */
  run(argument: string, values: Values): Promise<number>;
}

export const parserOptions = ({ flags }: Command): ParseArgsConfig['options'] => ({
  ...Object.fromEntries(
    Object.entries(flags).map(([name, { value, multiple = false }]) => [
      name,
      { type: value ? 'string' : 'boolean', multiple },
    ]),
  ),
  help: { type: 'boolean', short: 'h' },
});

export function columns(rows: [string, string][]): string {
  const width = Math.max(...rows.map(([left]) => left.length));
  return rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}`).join('\n');
}

export const helpFor = (name: string, { argument, summary, examples, flags }: Command): string =>
  [
    `Usage: mri-img ${name} ${argument} [options]`,
    `${summary}.`,
    'Examples:\n' + examples.map(([args, purpose]) => `  # ${purpose}\n  mri-img ${name} ${args}`).join('\n'),
    'Options:\n' + columns(Object.entries(flags).map(([flag, { value, help }]) => [`--${flag} ${value ?? ''}`, help])),
  ].join('\n\n');
