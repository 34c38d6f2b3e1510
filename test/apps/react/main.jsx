import { createRoot } from 'react-dom/client';
import { BrowserRouter, Link, Route, Routes } from 'react-router';
import imported from './a.jpg';

const built = (id) => '/photos/' + id + '.jpg';

const Photos = ({ title, urls, next }) => (
  <main>
    <h1>{title}</h1>
    {urls.map((url) => (
      <img key={url} src={url} alt="A photograph" />
    ))}
    {next && <Link to={next}>Next</Link>}
  </main>
);

createRoot(document.getElementById('root')).render(
  <BrowserRouter>
    <Routes>
      <Route path="/" element={<Photos title="One" urls={[imported, built('b')]} next="/two" />} />
      <Route path="/two" element={<Photos title="Two" urls={['c', 'd'].map(built)} next="/three" />} />
      <Route path="/three" element={<Photos title="Three" urls={[built('e'), imported]} />} />
    </Routes>
  </BrowserRouter>,
);
