import Photos from './photos';

export default function Page() {
  return <Photos title="One" first="a" second="b" next="/two" />;
}
