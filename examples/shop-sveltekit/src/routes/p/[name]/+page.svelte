<script>
  import { MriImage } from 'mri-img/svelte';

  const { data } = $props();
</script>

<h1>{data.name}</h1>
<MriImage {...data.image} />
