// The analyser's settings for custom-elements.json: public members only, under the package's own entry.
const ENTRY = 'dist/src/browser/index.js';

export default {
  globs: ['src/browser/element/mri-img.ts'],
  litelement: true,
  packagejson: false,
  plugins: [
    {
      name: 'public-only',
      packageLinkPhase({ customElementsManifest: { modules } }) {
        const [module] = modules;
        const [element] = (module.declarations = module.declarations.filter(({ tagName }) => tagName));
        element.members = element.members.filter(
          (each) => !each.name.startsWith('#') && !each.static && each.privacy !== 'protected',
        );
        element.attributes = [
          ...new Map(
            element.attributes.map((each) => [each.name.toLowerCase(), { ...each, name: each.name.toLowerCase() }]),
          ).values(),
        ];
        const declaration = { name: element.name, module: ENTRY };
        module.path = ENTRY;
        module.exports = [
          { kind: 'js', name: element.name, declaration },
          { kind: 'custom-element-definition', name: element.tagName, declaration },
        ];
      },
    },
  ],
};
