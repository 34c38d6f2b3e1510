declare global {
  /** The names in each set, by its prefix. A build writes them into `mri-icons.d.ts`. */
  // eslint-disable-next-line @typescript-eslint/no-empty-object-type -- Sets add to it.
  interface MriIconSets {}
}

/** A name such as `ui:save`. It is any text until the types of a set are included. */
export type IconName = [keyof MriIconSets] extends [never]
  ? string
  : { [Prefix in keyof MriIconSets]: `${Prefix}:${MriIconSets[Prefix]}` }[keyof MriIconSets];
