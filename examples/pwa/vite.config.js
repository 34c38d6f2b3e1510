import mriImg, { pwaIntegration } from 'mri-img/vite';
import { VitePWA } from 'vite-plugin-pwa';

export default {
  plugins: [mriImg(), VitePWA({ integration: pwaIntegration(), manifest: { name: 'Albums' } })],
  test: { environment: 'jsdom' },
};
