import Photos from '../photos';

export default function Page() {
  return <Photos title="Two" first="c" second="d" next="/three" />;
}
