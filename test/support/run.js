import { spawn } from 'node:child_process';
import { once } from 'node:events';

/** Starts a program. `output` grows as it prints, and `done` resolves to its exit code. */
export function start(command, args, options) {
  const child = spawn(command, args, { stdio: ['ignore', 'pipe', 'pipe'], detached: true, ...options });
  const run = {
    stdout: '',
    output: '',
    done: once(child, 'close').then(([code]) => code),
    stop: () => (process.kill(-child.pid), run.done),
  };
  child.stdout.on('data', (text) => ((run.stdout += text), (run.output += text)));
  child.stderr.on('data', (text) => (run.output += text));
  return run;
}

export async function finish(command, args, options) {
  const run = start(command, args, options);
  const code = await run.done;
  return { code, stdout: run.stdout, output: run.output };
}

/** Runs a shell line that must succeed. */
export async function shell(line, cwd) {
  const { code, stdout, output } = await finish('sh', ['-c', line], { cwd });
  if (code) throw new Error(`"${line}" exited with ${code}:\n${output}`);
  return stdout;
}
