/** Runs in a built-in function's place. `native` calls that one on the same object. */
type Wrapper<T> = (self: T, native: (...args: unknown[]) => unknown, ...args: unknown[]) => unknown;

const wrapped = <T>(original: (...args: unknown[]) => unknown, wrapper: Wrapper<T>) =>
  function (this: T, ...args: unknown[]): unknown {
    return wrapper(this, original.bind(this), ...args);
  };

export function wrapMethod<T extends object>(prototype: T, name: string, wrapper: Wrapper<T>): void {
  const methods = prototype as Record<string, (...args: unknown[]) => unknown>;
  methods[name] = wrapped(methods[name]!, wrapper);
}

const accessorWrapper =
  (kind: 'get' | 'set') =>
  <T extends object>(prototype: T, name: string, wrapper: Wrapper<T>): void => {
    const original = Object.getOwnPropertyDescriptor(prototype, name)![kind]!;
    Object.defineProperty(prototype, name, { [kind]: wrapped(original, wrapper) });
  };

export const wrapGetter = accessorWrapper('get');
export const wrapSetter = accessorWrapper('set');
