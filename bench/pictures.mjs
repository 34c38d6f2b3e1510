// Real photographs and screenshots from Debian's packages. The encoder was tuned on every other one, starting with the first.
import { existsSync } from 'node:fs';
import { join } from 'node:path';

/** Where the packages are installed, or unpacked with `dpkg -x`. */
export const SHARE = process.env.SHARE ?? '/usr/share';

const named = (names, pathOf) => names.split(' ').map((name) => ({ name, path: join(SHARE, pathOf(name)) }));

export const PHOTOGRAPHS = [
  ...named(
    'Aqua Blinds Dune FreshFlower Garden GreenMeadow LadyBird RainDrops Storm TwoWings Wood YellowFlower',
    (name) => `backgrounds/mate/nature/${name}.jpg`,
  ),
  ...named(
    'BytheWater ColdRipple ColorfulCups DarkestHour EveningGlow FallenLeaf Grey Kite OneStandsOut Path summer_1am',
    (name) => `wallpapers/${name}/contents/images/2560x1600.jpg`,
  ),
  ...named('friends', (name) => `backgrounds/${name}_by_Aitzol_Berasategi.jpg`),
];

export const SCREENSHOTS = named(
  'synaptic wireshark aptitude thunderbird webmin fwbuilder inst-partman package-lifecycle mail-server startup-systemd',
  (name) => `doc/debian-handbook/html/en-US/images/${name}.png`,
);

export function assertInstalled() {
  const missing = [...PHOTOGRAPHS, ...SCREENSHOTS].find(({ path }) => !existsSync(path));
  if (!missing) return;
  throw new Error(
    `${missing.path} is missing. Install mate-backgrounds, plasma-workspace-wallpapers, lomiri-wallpapers-16.04 and debian-handbook.`,
  );
}
