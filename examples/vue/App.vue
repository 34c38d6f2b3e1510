<script setup lang="ts">
import type {} from 'mri-img/vue';
import { ref } from 'vue';

const coin = ref({ src: '/img/btc.png', width: 64 });
const shown = ref('');
</script>

<template>
  <mri-img :src="coin.src" alt="Coin" :width="coin.width" @mri-variant="shown = `${$event.detail.width} px`" />
  <button @click="coin = { src: '/img/eth.png', width: 128 }">Next</button>
  <output>{{ shown }}</output>
</template>
