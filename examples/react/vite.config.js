import mriImg from 'mri-img/vite';

export default { plugins: [mriImg({ source: '../images' })] };
