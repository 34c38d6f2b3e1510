/*
 * The host cannot be a replaced element, so an invisible canvas stands in for one. It has the base size and takes the
 * host's own size rules, which makes the host rigid with no CSS and compressible under a percentage, as an <img> is.
 * It floats, with a margin that cancels its height. The picture is size-contained: neither a variant nor the alt text
 * has a say in the layout. The <i> lets the page's own lengths be read.
 *
 * WebKit lets a flex item with `overflow: clip` shrink to nothing, so the picture takes the corners instead. It also counts
 * padding into a percentage of a height that comes from a ratio, which the `max-height` undoes.
 */
export const SHADOW_STYLES = /* CSS */ `
  :host {
    display: inline-block;
    inline-size: fit-content;
  }
  :host([hidden]:not([hidden='until-found' i])),
  :host([popover]:not(:is(:popover-open))),
  i {
    display: none;
  }
  :host([draggable='false' i]) ::slotted(img) {
    -webkit-user-drag: none;
  }
  i {
    width: inherit;
    height: inherit;
    margin: inherit;
    padding: inherit;
  }
  [part],
  slot > img,
  ::slotted(*) {
    display: block !important;
    width: 100% !important;
    height: 100% !important;
    max-height: -webkit-fill-available;
    contain: size;
    overflow: clip;
    border-radius: inherit;
    object-fit: inherit;
    object-position: inherit;
  }
  #size {
    float: left;
    inline-size: inherit;
    max-inline-size: inherit;
    block-size: inherit;
    max-block-size: 100%;
    margin-block-end: -1e6px;
    contain: size;
    contain-intrinsic-size: inherit;
    aspect-ratio: inherit;
    visibility: hidden;
    scale: 0;
    transform-origin: 0 0;
  }
  .text {
    contain: none;
  }
  .text + #size {
    display: none;
  }
`;
