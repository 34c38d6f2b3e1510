import vue from '@vitejs/plugin-vue';
import mriImg from 'mri-img/vite';

const compilerOptions = { isCustomElement: (tag) => tag === 'mri-img' };

export default { plugins: [vue({ template: { compilerOptions } }), mriImg({ source: '../images' })] };
