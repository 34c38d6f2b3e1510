import type { MriImg } from 'mri-img';
import type {} from 'mri-img/react';
import { useEffect, useRef, useState } from 'react';

export function App() {
  const [coin, setCoin] = useState({ src: '/img/btc.png', width: 64 });
  const [shown, setShown] = useState<number>();
  const image = useRef<MriImg>(null);

  // Server-rendered markup may have loaded before hydration, which attaches no listeners to custom elements.
  useEffect(() => {
    const element = image.current!;
    const update = () => setShown(element.variant?.width);
    update();
    element.addEventListener('mri-variant', update);
    return () => element.removeEventListener('mri-variant', update);
  }, []);

  return (
    <>
      <mri-img ref={image} src={coin.src} alt="Coin" width={coin.width} />
      <button onClick={() => setCoin({ src: '/img/eth.png', width: 128 })}>Next</button>
      <output>{shown && `${shown} px`}</output>
    </>
  );
}
