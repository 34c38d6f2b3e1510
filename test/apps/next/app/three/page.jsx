import Photos from '../photos';

export default function Page() {
  return <Photos title="Three" first="e" second="a" />;
}
