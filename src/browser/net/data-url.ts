type Encodable = Uint8Array & { toBase64?(): string };

export const toDataUrl = (bytes: Encodable, type: string): string =>
  `data:${type};base64,${bytes.toBase64?.() ?? btoa(String.fromCharCode.apply(null, bytes as unknown as number[]))}`;

/** For a file of any size. */
export async function blobToDataUrl(blob: Blob): Promise<string> {
  const reader = new FileReader();
  reader.readAsDataURL(blob);
  await new Promise((resolve) => (reader.onloadend = resolve));
  return reader.result as string;
}
