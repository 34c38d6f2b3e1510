import { render, screen } from '@testing-library/react';
import { expect, test } from 'vitest';
import { App } from './App';

test('opens on the first album', () => {
  render(<App />);
  expect(screen.getByRole('img', { name: 'Home, photo 1' }).getAttribute('src')).toMatch(/\.jpg$/);
  expect(screen.getAllByRole('img')).toHaveLength(3);
});
