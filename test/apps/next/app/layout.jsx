export const metadata = { title: 'Nature', icons: 'data:,' };

export default function Layout({ children }) {
  return (
    <html lang="en">
      <body style={{ maxWidth: 720, margin: 'auto', padding: 16, fontFamily: 'sans-serif' }}>{children}</body>
    </html>
  );
}
