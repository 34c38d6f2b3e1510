import './shop.css';

export const metadata = { title: 'A shop', icons: 'data:,' };
export const revalidate = 60;

export default function Layout({ children }) {
  return (
    <html lang="en">
      <head>
        <link rel="mri-manifest" href="/uploads/mri-manifest.json" />
        <link rel="mri-worker" href="/mri-sw.js?pages" />
        <script type="module" src="/mri-img/late.js" />
      </head>
      <body>{children}</body>
    </html>
  );
}
