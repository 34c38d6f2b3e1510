import { headTags, manifestLink, tagText } from '../markup/head-tags.js';

/** A framework may build several times in one run, each time with a new copy of the plugin. */
const given = new Set<string>();

interface TagUrls {
  readonly manifests: string[];
  /** Whether the app imports pictures is not known in development, or in the server's build, which comes first. */
  readonly importsManifest?: string;
  readonly worker?: string;
  readonly script: string;
}

/** What to do where the framework writes its pages by itself. Undefined if it has been said already. */
export function adviceOnTags({ manifests, importsManifest, worker, script }: TagUrls): string | undefined {
  if (given.has(manifests.join())) return undefined;
  given.add(manifests.join());
  return [
    'mri-img: no index.html passes through Vite, so the plugin cannot add its tags. Put these in the <head> of your',
    'page template (src/app.html in SvelteKit), and give the plugin { tags: false }:',
    ...headTags(manifests, worker, script).map((tag) => '  ' + tagText(tag)),
    ...(importsManifest ? [`If your code imports pictures, add ${tagText(manifestLink(importsManifest))}.`] : []),
    'Run "mri-img html <output folder>" after a static build. Where a framework builds nothing for the browser, as Astro',
    'may, use "mri-img build" and "mri-img init" on its public folder in place of the plugin.',
  ].join('\n');
}
