import mriImg from 'mri-img/vite';
import { VitePWA } from 'vite-plugin-pwa';

export default {
  base: '/app/',
  plugins: [
    mriImg({ source: '../images', worker: false }),
    // The precache holds the app. Images stay out of it: only the variants used are fetched.
    VitePWA({
      strategies: 'injectManifest',
      srcDir: '.',
      filename: 'sw.js',
      injectManifest: { globPatterns: ['**/*.{js,html}'] },
    }),
  ],
};
