// Reads an app's code for the icons that it names.
import jsTokens from 'js-tokens';

const TAG = /<mri-img\b((?:[^>{]|\{(?:[^{}]|\{[^{}]*\})*\})*)/g;
const WRITTEN_ICON = /(?<![\w:.@-])icon=\\?["']([^"'{$\\]+)\\?["']/;
/** As in `createElement('mri-img')`, or in setting `icon` on one. */
const BY_SCRIPT = /(?<!import)\(\s*["'`]mri-img["'`]|\.icon\s*=[^=]|setAttribute\(\s*["'`]icon/;

const NAME = /(["'`])([a-z][\w-]*:[^\s"'`\\${}]+)\\?\1/gi;
/** What stands before a name that is the value of an `icon` attribute or property, or one of two such values. */
const ICON_POSITION = /\bicon["'`\\]*\s*[:=,]\s*\\?([^,;{}<>"'`\n]*\?\s*(["'`][^"'`]*["'`]\s*:\s*)?)?$/;

export interface TagUse {
  /** The names that are written out in tags. */
  readonly icons: string[];
  /** Whether a tag's icon may be known only when the app runs. */
  readonly isFromData: boolean;
  readonly hasPictures: boolean;
}

/** For a page or a module as its author wrote it, where the tags of all frameworks look alike. */
export function readTags(source: string): TagUse {
  const tags = [...source.replace(/<!--[^]*?-->/g, '').matchAll(TAG)].map(([, attributes]) => ({
    icon: WRITTEN_ICON.exec(attributes!)?.[1]!.trim(),
    names: attributes!.replace(/"[^"]*"|'[^']*'|=\s*\$?\{[^{}]*\}/g, ''),
  }));
  const isPicture = (names: string): boolean => /\b(src|srcset|image)\b/.test(names);
  return {
    icons: tags.flatMap(({ icon }) => icon ?? []),
    isFromData:
      (source.includes('mri-img') && BY_SCRIPT.test(source)) ||
      tags.some(({ icon, names }) => !icon && (/\bicon\b/.test(names) || !isPicture(names))),
    hasPictures: tags.some(({ names }) => isPicture(names)),
  };
}

/** Each text in compiled code that looks like an icon's name, and whether it stands where only an icon's name would. */
export function namesIn(code: string): Map<string, boolean> {
  const text = [...jsTokens(code)].map(({ type, value }) => (type.endsWith('Comment') ? '' : value)).join('');
  const names = new Map<string, boolean>();
  for (const { 2: name, index } of text.matchAll(NAME)) {
    names.set(name!, names.get(name!) || ICON_POSITION.test(text.slice(Math.max(0, index - 160), index)));
  }
  return names;
}
