import { svelte } from '@sveltejs/vite-plugin-svelte';
import mriImg from 'mri-img/vite';

export default { base: './', plugins: [svelte({ configFile: false }), mriImg({ source: '../images' })] };
