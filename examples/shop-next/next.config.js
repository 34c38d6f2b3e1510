export default { serverExternalPackages: ['mri-img'] };
