/** Resolves to the condition's first truthy value. A condition that throws, as an assertion does, is not met yet. */
export async function until(condition, timeout = globalThis.document ? 8_000 : 20_000) {
  const deadline = Date.now() + timeout;
  // Each look costs a browser some milliseconds, so they thin out.
  for (let pause = 10; ; pause = Math.min(pause * 1.3, 80)) {
    let failure;
    try {
      const value = await condition();
      if (value) return value;
    } catch (error) {
      failure = error;
    }
    if (Date.now() > deadline) throw failure ?? new Error(`Timed out waiting for ${condition}`);
    await new Promise((resolve) => setTimeout(resolve, pause));
  }
}

/** Waits until an assertion holds, and fails with its message if it never does. */
export const eventually = (assertion, timeout) => until(async () => (await assertion(), true), timeout);
