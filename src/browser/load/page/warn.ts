const warned = new Set<string>();

/** Reports, once, a fault that the page has worked around. */
export function warn(error: unknown): undefined {
  const message = `mri-img: ${(error as Error).message}`;
  if (!warned.has(message)) console.warn(message);
  warned.add(message);
}
