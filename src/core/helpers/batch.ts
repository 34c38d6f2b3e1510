/**
 * Joins the calls made in one turn of the event loop into one call of `run`, which answers each item in order.
 * An answer may be a promise, so that a slow item does not hold up the rest.
 */
export function batch<In, Out>(
  run: (items: In[]) => (Out | Promise<Out>)[] | Promise<(Out | Promise<Out>)[]>,
): (item: In) => Promise<Out> {
  let open: { items: In[]; answers: Promise<(Out | Promise<Out>)[]> } | undefined;
  return async (item) => {
    if (!open) {
      const items: In[] = [];
      const answers = new Promise((resolve) => setTimeout(resolve)).then(() => {
        open = undefined;
        return run(items);
      });
      open = { items, answers };
    }
    const index = open.items.push(item) - 1;
    return (await open.answers)[index]!;
  };
}
