import { memo } from '../../../core/helpers/memo.js';
import { parentOf } from '../../measure/parent-of.js';

/** The kind of layout that places a box. `inline` stands for all that shrink to fit, floats too. */
export type Context = 'inline' | 'block' | 'absolute' | 'row' | 'column' | 'grid';

/** What the page's CSS asks of an element. Lengths are as computed, and so may be `auto` or percentages. */
export interface Styles {
  readonly context: Context;
  readonly display: string;
  readonly isVertical: boolean;
  readonly width: string;
  readonly height: string;
  readonly minWidth: string;
  readonly minHeight: string;
  readonly maxWidth: string;
  readonly maxHeight: string;
  readonly aspectRatio: string;
  /** Padding and border, where `box-sizing` counts them into the lengths above. */
  readonly insetX: number;
  readonly insetY: number;
  /** In a flex or grid container. `auto` margins align too, and count as `center`. */
  readonly alignX: string;
  readonly alignY: string;
}

type Container = Pick<CSSStyleDeclaration, 'display' | 'flexDirection' | 'alignItems' | 'justifyItems'>;

/** Containers read in one pass, so that siblings share the work. */
export type Containers = Map<Element, Container>;

function containerOf(element: Element, known: Containers): Container {
  const parent = parentOf(element) ?? element;
  return memo(known, parent, () => {
    const { display, flexDirection, alignItems, justifyItems } = getComputedStyle(parent);
    const hasBox = display !== 'contents' || parent === element;
    return hasBox ? { display, flexDirection, alignItems, justifyItems } : containerOf(parent, known);
  });
}

function contextOf(style: CSSStyleDeclaration, { display, flexDirection }: Container): Context {
  if (/absolute|fixed/.test(style.position)) return 'absolute';
  if (display.includes('grid')) return 'grid';
  if (display.includes('flex')) return flexDirection.startsWith('row') ? 'row' : 'column';
  return style.display.startsWith('inline') || style.float !== 'none' ? 'inline' : 'block';
}

/**
 * An element that is laid out reports its sizes in pixels, and only after a layout. `probe` is a child with no box that
 * inherits them, and so reports what the page wrote.
 */
export function readStyles(host: Element, probe: Element, known: Containers): Styles {
  const style = getComputedStyle(host);
  const written = getComputedStyle(probe);
  const container = containerOf(host, known);
  const context = contextOf(style, container);
  const isItem = context === 'row' || context === 'column' || context === 'grid';
  const isBorderBox = style.boxSizing === 'border-box';

  function inset(start: 'Left' | 'Top', end: 'Right' | 'Bottom'): number {
    if (!isBorderBox) return 0;
    const lengths = [start, end].flatMap((side) => [written[`padding${side}`], style[`border${side}Width`]]);
    return lengths.reduce((sum, length) => sum + (length.endsWith('px') ? parseFloat(length) : 0), 0);
  }

  function alignment(kind: 'align' | 'justify', ...margins: `margin${'Left' | 'Right' | 'Top' | 'Bottom'}`[]): string {
    if (!isItem) return '';
    if (margins.some((name) => written[name] === 'auto')) return 'center';
    const own = style[`${kind}Self`];
    return (own === 'auto' ? container[`${kind}Items`] : own).replace(/^legacy$/, 'normal');
  }

  return {
    context,
    display: style.display,
    isVertical: !style.writingMode.startsWith('horizontal'),
    width: written.width,
    height: written.height,
    minWidth: style.minWidth,
    minHeight: style.minHeight,
    maxWidth: style.maxWidth,
    maxHeight: style.maxHeight,
    aspectRatio: style.aspectRatio,
    insetX: inset('Left', 'Right'),
    insetY: inset('Top', 'Bottom'),
    alignX: alignment(context === 'grid' ? 'justify' : 'align', 'marginLeft', 'marginRight'),
    alignY: alignment('align', 'marginTop', 'marginBottom'),
  };
}
