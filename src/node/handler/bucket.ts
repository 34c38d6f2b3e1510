// An S3 bucket, as the source or as the cache. The client loads when a bucket is first asked.
import type { S3 } from '@aws-sdk/client-s3';
import { askRemote } from './remote.js';
import type { Source } from './source.js';
import { formatOfType, typeOfFormat, type Store } from './store.js';

/** What a variant is given time for, since its length is not known ahead. */
const USUAL_MAX_BYTES = 2_000_000;
const MAX_KEY_BYTES = 1024;

async function connect(): Promise<S3> {
  const { S3 } = await import('@aws-sdk/client-s3');
  const { AWS_REGION, AWS_DEFAULT_REGION, AWS_ENDPOINT_URL, AWS_ENDPOINT_URL_S3 } = process.env;
  return new S3({
    region: AWS_REGION || AWS_DEFAULT_REGION || 'us-east-1',
    followRegionRedirects: true,
    // Other servers than Amazon's seldom have a host name for each bucket, or its newer checksums.
    forcePathStyle: !!(AWS_ENDPOINT_URL_S3 || AWS_ENDPOINT_URL),
    requestChecksumCalculation: 'WHEN_REQUIRED',
    responseChecksumValidation: 'WHEN_REQUIRED',
    maxAttempts: 2,
    // A thumbnail must not wait for a socket behind large downloads.
    requestHandler: { httpAgent: { maxSockets: 500 }, httpsAgent: { maxSockets: 500 } },
  });
}

function unlessMissing(error: Error): undefined {
  if (error.name !== 'NotFound' && error.name !== 'NoSuchKey') throw error;
}

type Request<T> = (
  client: S3,
  object: { Bucket: string; Key: string },
  options: { abortSignal: AbortSignal },
) => Promise<T>;

/** `url` is like `s3://bucket/prefix/`. */
function openBucket(url: string): <T>(name: string, bytes: number, request: Request<T>) => Promise<T> {
  const [, Bucket = '', prefix = ''] = /^s3:\/\/([^/]+)\/(.*)/s.exec(url)!;
  let connecting: Promise<S3> | undefined;
  return async (name, bytes, request) => {
    const client = await (connecting ??= connect());
    const what = `Asking for ${JSON.stringify(url + name)}`;
    return askRemote(what, bytes, (abortSignal) => request(client, { Bucket, Key: prefix + name }, { abortSignal }));
  };
}

const bufferOf = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

export function bucketSource(url: string): Source {
  const ask = openBucket(url);
  return async (path) => {
    if (Buffer.byteLength(url + path) > MAX_KEY_BYTES) return undefined;
    const head = await ask(path, 0, (client, ...request) => client.headObject(...request).catch(unlessMissing));
    if (!head) return undefined;
    const { ETag, ContentLength: bytes = 0 } = head;
    const read = (): Promise<Buffer> =>
      ask(path, bytes, async (client, object, options) => {
        const { Body } = await client.getObject({ ...object, IfMatch: ETag }, options);
        return bufferOf(await Body!.transformToByteArray());
      });
    return { path, version: ETag && [url + path, ETag, bytes].join('\n'), bytes, read };
  };
}

export function bucketStore(url: string): Store {
  const ask = openBucket(url);
  return {
    get: (key) =>
      ask(key, USUAL_MAX_BYTES, async (client, ...request) => {
        const found = await client.getObject(...request).catch(unlessMissing);
        const data = found && bufferOf(await found.Body!.transformToByteArray());
        return data && { format: formatOfType(found.ContentType!), bytes: data.length, data };
      }),
    async put(key, { format, data }) {
      const content = { Body: data, ContentType: typeOfFormat(format) };
      await Promise.allSettled([
        ask(key, data.length, (client, object, options) => client.putObject({ ...object, ...content }, options)),
      ]);
    },
  };
}
