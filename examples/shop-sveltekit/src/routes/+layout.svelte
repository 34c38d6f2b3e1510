<script>
  import './shop.css';

  const { children } = $props();
</script>

{@render children()}
