const hasStates = globalThis.CSS?.supports?.('selector(:state(a))');

/** For `:state()`. */
export function setState({ states }: ElementInternals, state: string): void {
  if (!hasStates || states.has(state)) return;
  states.clear();
  states.add(state);
}
