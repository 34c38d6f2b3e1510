import download from 'lucide-static/icons/download.svg';
import house from 'lucide-static/icons/house.svg';
import mountain from 'lucide-static/icons/mountain.svg';
import trash from 'lucide-static/icons/trash.svg';
import { cacheUsage, clearCache, prefetch } from 'mri-img';
import type {} from 'mri-img/react';
import { useEffect, useState } from 'react';

const ICONS = { download, house, mountain, trash };

export const Icon = ({ name }: { name: keyof typeof ICONS }) => <mri-img src={ICONS[name]} alt="" monochrome />;

export const Photo = ({ url, alt }: { url: string; alt: string }) => <mri-img className="photo" src={url} alt={alt} />;

/** Saves an album for offline use, or removes it again. */
export function SaveButton({ name: group, urls }: { name: string; urls: string[] }) {
  const [isSaved, setSaved] = useState(false);
  const [error, setError] = useState('');
  useEffect(() => {
    cacheUsage({ group }).then(
      ({ variants }) => setSaved(variants >= urls.length),
      () => setSaved(false),
    );
  }, [group, urls]);

  async function toggle() {
    setError('');
    if (isSaved) {
      await clearCache({ group });
    } else {
      const { failed } = await prefetch(urls, { group, sizes: [{ width: 300, height: 200 }], objectFit: 'cover' });
      if (failed[0]) throw new Error(failed[0].reason);
    }
    setSaved(!isSaved);
  }

  return (
    <>
      <button onClick={() => toggle().catch(({ message }: Error) => setError(message))}>
        <Icon name={isSaved ? 'trash' : 'download'} /> {isSaved ? 'Remove' : 'Save'} {group}
      </button>
      <output>{error}</output>
    </>
  );
}
