import { css } from '@lit/reactive-element';

/*
 * The host cannot be a replaced element, so an empty canvas stands in for one. It has the base size and takes the
 * host's own width rules, which makes the host rigid with no CSS and compressible under a percentage, as an <img> is.
 * The picture is size-contained: neither a variant nor the alt text has a say in the layout.
 */
export const styles = css`
  :host {
    display: inline-block;
    inline-size: fit-content;
    overflow: clip;
  }
  :host([hidden]) {
    display: none;
  }
  *,
  ::slotted(img) {
    display: block !important;
    width: 100% !important;
    height: 100% !important;
    contain: size;
    object-fit: inherit;
    object-position: inherit;
  }
  #size {
    inline-size: inherit !important;
    max-inline-size: inherit;
    block-size: 0 !important;
    contain-intrinsic-size: inherit;
    aspect-ratio: auto;
    visibility: hidden;
  }
  .text {
    contain: none;
  }
`;
