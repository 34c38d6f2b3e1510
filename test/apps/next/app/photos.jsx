import Image from 'next/image';
import Link from 'next/link';

export default function Photos({ title, first, second, next }) {
  return (
    <main>
      <h1>{title}</h1>
      <Image
        src={`/photos/${first}.jpg`}
        width={1600}
        height={1000}
        alt="The first photograph"
        style={{ width: '100%', height: 'auto' }}
      />
      <div style={{ position: 'relative', aspectRatio: '16 / 9' }}>
        <Image src={`/photos/${second}.jpg`} fill alt="The second photograph" style={{ objectFit: 'cover' }} />
      </div>
      {next && <Link href={next}>Next</Link>}
    </main>
  );
}
