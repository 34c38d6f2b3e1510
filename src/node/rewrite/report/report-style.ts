/** A range input jumps to a finger that only wants to scroll, so on a touch screen just its handle can be touched. */
export const REPORT_STYLE = /* CSS */ `
:root { color-scheme: light dark; --accent: #0b6e4f; --faint: #8883; font: 16px/1.5 system-ui, sans-serif }
@media (prefers-color-scheme: dark) { :root { --accent: #5fd3a5 } }
body { max-width: 45rem; margin: auto; padding: 1rem 1rem 4rem; overflow-wrap: anywhere }
h1 { font-size: 1.75rem; line-height: 1.2 }
h2 { margin-top: 2.5rem }
h3 { margin-bottom: 0; font-size: 1rem }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: .4rem 0 .4rem .75rem; border-bottom: 1px solid var(--faint); text-align: right; vertical-align: top }
td, thead th { white-space: nowrap }
tr > :first-child { width: 100%; padding-left: 0; text-align: left }
tbody th { font-weight: normal }
@media (width < 32rem) {
  tr { display: grid; grid-template-columns: repeat(3, 1fr) }
  tr > :first-child { grid-column: 1 / -1; padding-bottom: 0; border: 0 }
}
.bar { display: block; height: .4rem; margin-top: .2rem; background: var(--faint) }
.bar .bar { margin: 0; background: var(--accent) }
figure { margin: 0 0 2rem }
.sides { display: flex; justify-content: space-between; gap: 1rem; margin: .25rem 0; font-weight: bold }
.slider { --split: 50%; position: relative; width: fit-content; max-width: 100% }
.slider img { display: block; max-width: 100%; object-fit: none; background: Canvas }
.slider img + img { position: absolute; inset: 0; clip-path: inset(0 0 0 var(--split)) }
.slider input { position: absolute; inset: 0; width: 100%; height: 100%; margin: 0; opacity: 0; cursor: ew-resize; touch-action: pan-y }
@media (any-pointer: coarse) {
  .slider input { inset: 0 -1rem; width: calc(100% + 2rem); appearance: none; pointer-events: none }
  .slider input::-webkit-slider-thumb { width: 2rem; height: 6rem; appearance: none; pointer-events: auto }
  .slider input::-moz-range-thumb { width: 2rem; height: 6rem; pointer-events: auto }
}
.slider::before, .slider::after { position: absolute; z-index: 1; left: var(--split); background: #fff; box-shadow: 0 0 0 1px #0008; pointer-events: none }
.slider::before { content: ''; top: 0; bottom: 0; width: 2px; translate: -50% }
.slider::after { content: '‹ ›'; top: 50%; width: 2rem; border-radius: 50%; color: #000; line-height: 2rem; text-align: center; translate: -50% -50% }
.slider:focus-within { outline: 3px solid var(--accent); outline-offset: 2px }
summary { padding: .4rem 0; cursor: pointer }
`;
