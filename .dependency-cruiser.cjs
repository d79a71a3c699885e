/** @type {import('dependency-cruiser').IConfiguration} */
module.exports = {
  forbidden: [{ name: 'no-cycles', severity: 'error', from: {}, to: { circular: true } }],
  // Imports of types, and dynamic ones, count too.
  options: { tsPreCompilationDeps: true, includeOnly: '^src', exclude: 'generated' },
};
