import { useState } from 'react';
import { Icon, Photo, SaveButton } from './images';

const photos = Object.values(import.meta.glob<string>('./photos/*.jpg', { eager: true, import: 'default' }));
const ALBUMS = [
  { name: 'Home', icon: 'house', urls: photos.slice(0, 3) },
  { name: 'Away', icon: 'mountain', urls: photos.slice(3) },
] as const;

export function App() {
  const [album, setAlbum] = useState<(typeof ALBUMS)[number]>(ALBUMS[0]);
  return (
    <>
      <nav>
        {ALBUMS.map((each) => (
          <button key={each.name} aria-pressed={each === album} onClick={() => setAlbum(each)}>
            <Icon name={each.icon} /> {each.name}
          </button>
        ))}
        <SaveButton name={ALBUMS[1].name} urls={ALBUMS[1].urls} />
      </nav>
      {album.urls.map((url, i) => (
        <Photo key={url} url={url} alt={`${album.name}, photo ${i + 1}`} />
      ))}
    </>
  );
}
