import { png } from './files.js';

export const USERS = { ann: [200, 0, 0], bob: [0, 0, 200] };

/** Cookies know no ports, so each site's has a name of its own. */
const cookieOf = (site) => `user${new URL(site.origin).port}`;

export const userOf = (site, request) => new RegExp(`${cookieOf(site)}=(\\w+)`).exec(request.headers.cookie ?? '')?.[1];

/** With no user, logs out. */
export const logIn = (tab, site, user) =>
  tab.evaluate((cookie) => void (document.cookie = cookie), `${cookieOf(site)}=${user ?? ';max-age=0'};path=/`);

/** A manifest entry, and the server's answer, for a picture in the colour of whoever is logged in. */
export const AVATAR = {
  width: 16,
  height: 16,
  variants: [16, 32].map((side) => ({ url: `me-${side}.png`, width: side, height: side })),
};

export async function avatarAnswer(path, user, headers, refusal = 403) {
  const side = Number(/me-(\d+)\.png$/.exec(path)?.[1] ?? 16);
  if (!user) return { status: refusal, body: '' };
  return {
    status: 200,
    body: await png(side, side, `rgb(${USERS[user]})`),
    headers: { 'content-type': 'image/png', ...headers },
  };
}
