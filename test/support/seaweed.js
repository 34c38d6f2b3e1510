// SeaweedFS, a real S3 server.
import { spawn, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { S3 } from '@aws-sdk/client-s3';
import { freePort } from './browser.js';
import { writeFiles } from './files.js';
import { until } from './until.js';

export const withSeaweed = {
  skip: !process.env.CI && spawnSync('weed', ['version']).error && 'SeaweedFS is not installed',
};

const KEYS = { accessKey: 'test', secretKey: 'only-for-tests' };

/** With one empty bucket. `env` has the variables that lead a client to it. */
export async function startSeaweed(Bucket) {
  const identities = [{ name: 'test', credentials: [KEYS], actions: ['Admin', 'Read', 'Write', 'List'] }];
  const folder = await writeFiles({ 's3.json': JSON.stringify({ identities }) });
  const flags = {
    dir: folder,
    ip: '127.0.0.1',
    'ip.bind': '127.0.0.1',
    'master.telemetry': false,
    'master.volumeSizeLimitMB': 16,
    'volume.max': 20,
    'volume.minFreeSpace': 0,
    s3: true,
    's3.config': join(folder, 's3.json'),
    's3.port.iceberg': 0,
  };
  for (const part of ['master', 'volume', 'filer', 's3']) {
    for (const port of ['port', 'port.grpc']) flags[`${part}.${port}`] = await freePort();
  }
  const args = Object.entries(flags).map(([name, value]) => `-${name}=${value}`);
  const server = spawn('weed', ['server', ...args], { cwd: folder, stdio: 'ignore' });
  const endpoint = `http://127.0.0.1:${flags['s3.port']}`;
  const credentials = { accessKeyId: KEYS.accessKey, secretAccessKey: KEYS.secretKey };
  const client = new S3({ endpoint, credentials, region: 'us-east-1', forcePathStyle: true });
  const stop = () => (client.destroy(), server.kill('SIGKILL'));
  await until(() => client.createBucket({ Bucket }), 90_000).catch((error) => (stop(), Promise.reject(error)));
  const env = { AWS_ENDPOINT_URL: endpoint, AWS_ACCESS_KEY_ID: KEYS.accessKey, AWS_SECRET_ACCESS_KEY: KEYS.secretKey };
  return { client, env, stop, pause: () => server.kill('SIGSTOP'), resume: () => server.kill('SIGCONT') };
}
