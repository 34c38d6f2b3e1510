import { sveltekit } from '@sveltejs/kit/vite';
import mriImg from 'mri-img/vite';

export default { plugins: [sveltekit(), mriImg({ source: '../images', tags: false })] };
