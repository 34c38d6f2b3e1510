<script>
  import { MriImage } from 'mri-img/svelte';

  const { data } = $props();
</script>

<h1>A shop</h1>
{#if data.offer}<MriImage {...data.offer} />{/if}
<ul>
  {#each data.cards as { name, image } (name)}
    <li><a href="/p/{encodeURIComponent(name)}"><MriImage {...image} />{name}</a></li>
  {/each}
</ul>
