<script lang="ts">
  import type {} from 'mri-img/svelte';

  let coin = $state({ src: 'img/btc.png', width: 64 });
  let shown = $state('');
</script>

<mri-img src={coin.src} alt="Coin" width={coin.width} onmri-variant={({ detail }) => (shown = `${detail.width} px`)}></mri-img>
<button onclick={() => (coin = { src: 'img/eth.png', width: 128 })}>Next</button>
<output>{shown}</output>
