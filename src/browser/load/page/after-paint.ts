/** A hidden tab paints nothing. */
export const afterPaint = (): Promise<unknown> =>
  new Promise((resolve) =>
    document.hidden ? resolve(undefined) : requestAnimationFrame(() => setTimeout(resolve, 1)),
  );
