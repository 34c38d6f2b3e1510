/** Runs in a built-in function's place. `native` calls that one, or another script's wrapper of it, on the same object. */
type Wrapper<T> = (self: T, native: (...args: unknown[]) => unknown, ...args: unknown[]) => unknown;

/**
 * Wraps a member where it is defined, and never on a prototype that inherits it, which would hide a later script's wrapper.
 * One that this browser lacks is passed over.
 */
const wrapperOf =
  (kind: 'value' | 'get' | 'set') =>
  <T extends object>(owner: T | undefined, name: string, wrapper: Wrapper<T>): void => {
    const original = owner && (Object.getOwnPropertyDescriptor(owner, name)?.[kind] as () => unknown);
    if (!original) return;
    Object.defineProperty(owner, name, {
      [kind](this: T, ...args: unknown[]): unknown {
        return wrapper(this, original.bind(this), ...args);
      },
    });
  };

export const wrapMethod = wrapperOf('value');
export const wrapGetter = wrapperOf('get');
export const wrapSetter = wrapperOf('set');
