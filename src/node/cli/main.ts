import { readFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { MriError } from '../../core/mri-error.js';
import { buildCommand } from './build-command.js';
import { checkCommand } from './check-command.js';
import { columns, helpFor, parserOptions, type Command, type Values } from './command.js';
import { htmlCommand } from './html-command.js';
import { initCommand } from './init-command.js';
import { serveCommand } from './serve-command.js';
import { siteCommand } from './site-command.js';

const COMMANDS = new Map<string, Command>([
  ['build', buildCommand],
  ['site', siteCommand],
  ['init', initCommand],
  ['html', htmlCommand],
  ['serve', serveCommand],
  ['check', checkCommand],
]);

const HELP = `Usage: mri-img <command> [options]

${columns([...COMMANDS].map(([name, { argument, summary }]) => [`${name} ${argument}`, summary]))}

Run "mri-img <command> --help" for a command's options.`;

/** Returns the exit code. */
function print(text: string): number {
  console.log(text);
  return 0;
}

async function main([name = '--help', ...args]: string[]): Promise<number> {
  if (['--help', '-h', 'help'].includes(name)) return print(HELP);
  if (name === '--version' || name === '-v') {
    return print(
      (JSON.parse(readFileSync(new URL('../../../../package.json', import.meta.url), 'utf8')) as { version: string })
        .version,
    );
  }
  const command = COMMANDS.get(name);
  if (!command) throw new MriError('bad-option', `"${name}" is not a command. Use ${[...COMMANDS.keys()].join(', ')}.`);
  const { values, positionals } = parseArgs({ args, options: parserOptions(command), allowPositionals: true });
  if ((values as Values).help) return print(helpFor(name, command));
  if (positionals.length !== 1) {
    throw new MriError('bad-option', `Name one folder: mri-img ${name} ${command.argument}`);
  }
  return command.run(positionals[0]!, values as Values);
}

process.exitCode = await main(process.argv.slice(2)).catch((error: NodeJS.ErrnoException) => {
  if (error.code?.startsWith('ERR_PARSE_ARGS')) {
    console.error(`error [bad-option] ${error.message.split('. To specify a pos')[0]}. See --help.`);
  } else if (error.syscall) {
    console.error(`error [output-conflict] ${error.message}. Check the path, its permissions and the free space.`);
  } else console.error(error instanceof MriError ? `error ${error.message}` : error);
  return 2;
});
