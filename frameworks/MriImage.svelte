<script module>
  // This file is the package's entry, since Vite would leave a JavaScript one to Node, which cannot import a component.
  export { default as MriImage } from './MriImage.svelte';
</script>

<script>
  /** @type {import('./svelte.js').MriImageProps} */
  const { host, img, sources, ...others } = $props();
  const { src, ...beforeSrc } = $derived(img);
</script>

<mri-img
  {...host}
  {...others}
  class={[host.class, others.class].filter(Boolean).join(' ') || undefined}
  style={[host.style, others.style].filter(Boolean).join(';') || undefined}
>
  {#if sources}
    <picture>
      {#each sources as source}<source {...source} />{/each}<img {...beforeSrc} {src} />
    </picture>
  {:else}
    <img {...beforeSrc} {src} />
  {/if}
</mri-img>
